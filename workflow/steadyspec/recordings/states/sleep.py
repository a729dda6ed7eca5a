"""Which states are stages of sleep, by the names that hypnograms usually give them."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from steadyspec.arrays import IntArray
from steadyspec.recordings.spans import Span, spans_between

# A bare number is no stage: one lab's 4 is REM, and another's is deep sleep. Nor is a bare S2 or R,
# which are common names for a stimulus and a response.
_STAGE = r"(sleep )?stage ?[ns]?|sleep ?[ns]|n ?rem ?|n ?"
_PATTERNS = {
    "N1": rf"({_STAGE})1",
    "N2": rf"({_STAGE})2|n(on)? ?rem( sleep)?",
    "N3": rf"({_STAGE})(3|4|3 4)|sws|(slow wave|deep) sleep",
    "REM": r"((sleep )?stage|sleep) ?r(em)?|rem( sleep)?",
}


def stage_of(state: str) -> str | None:
    words = re.sub(r"[\W_]+", " ", state).strip().casefold()
    matching = (stage for stage, pattern in _PATTERNS.items() if re.fullmatch(pattern, words))
    return next(matching, None)


def sleep_stages(states: Mapping[str, Sequence[Span]], n_samples: int) -> dict[str, IntArray]:
    """The spans of "N1", "N2", "N3" and "REM", as rows of (first, last) sample."""
    stages = {}
    for stage in _PATTERNS:
        names = [name for name in states if stage_of(name) == stage]
        spans = [span for name in names for span in states[name]]
        if spans:
            merged = spans_between(spans_between(spans, n_samples), n_samples)
            stages[stage] = np.array(merged, np.intp)
    return stages
