"""The standard and robust tests on real EEG (Figures 3.8 and 3.9).

Both sides are (segments, channels, samples) in µV. In Figure 3.8 they come from one recording, so
any difference is a false finding. In Figure 3.9 they are eyes closed and eyes open, where alpha
truly differs. Reference: Melman's thesis, chapter 3.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.cohort.tables import or_why_not
from steadyspec.datasets.for_studies import Recording
from steadyspec.datasets.inventory import eyes_in
from steadyspec.errors import InputError
from steadyspec.papers import choosing
from steadyspec.papers.amplitude_rule import SortedSegments, sort_by_amplitude, too_few
from steadyspec.recordings.signals import Signals
from steadyspec.sections.caveats import with_caveats
from steadyspec.seeds import stream
from steadyspec.spectra.inference.compare import compare

People = Sequence[Sequence[Recording]]
"""Each one's recordings."""


def clean_against_contaminated(
    recordings: Sequence[Recording],
    people: int,
    clean_below: float,
    contaminated_above: float,
    seed: int,
) -> pd.DataFrame:
    """As in the thesis: 21 clean and 9 contaminated segments against 30 other clean ones."""
    tables: list[pd.DataFrame] = []
    for of_person in choosing.by_person(recordings, people):
        options = (
            (
                recording,
                seconds,
                sort_by_amplitude(signals, seconds, clean_below, contaminated_above),
            )
            for recording, signals in choosing.loaded(of_person, choosing.TEN_TWENTY)
            for seconds in (3.0, 1.0)
        )
        if found := next((option for option in options if option[2].has(51, 9)), None):
            recording, seconds, segments = found
            clean, contaminated = segments.draw(
                51, 9, stream(seed, "false positives", recording.name)
            )
            a, b = (
                segments.samples[rows] for rows in (np.r_[clean[:21], contaminated], clean[21:])
            )
            keys = {
                "person": recording.person,
                "recording": recording.name,
                "segment_seconds": seconds,
            }
            tables += (table.assign(**keys) for table in _both_tests(a, b, segments, seed))
    if not tables:
        raise too_few(51, 9)
    return pd.concat(tables)


def eyes_closed(
    recordings: Sequence[Recording],
    people: int,
    clean_below: float,
    contaminated_above: float,
    seed: int,
) -> dict[str, pd.DataFrame]:
    everyone = choosing.by_person(recordings, people)
    figure = partial(_closed_against_open, everyone, clean_below, contaminated_above, seed)
    # The two use different channels, so each has its own caveats.
    return or_why_not(["eyes"], lambda: [with_caveats(figure)]) | {
        "alpha_rise": with_caveats(partial(_alpha_rise, everyone, seed))
    }


def _pairs(people: People, **options: Any) -> Iterator[tuple[str, Signals, Signals]]:
    """Each person with their first runs of eyes open and closed, on the channels good in both."""
    for of_person in people:
        runs = [
            next(recording for recording in of_person if eyes_in(recording) == eyes)
            for eyes in ("open", "closed")
        ]
        if len(both := [signals for _, signals in choosing.loaded(runs, **options)]) == 2:
            opened, closed = both
            shared = [name for name in opened.channels if name in closed.channels]
            if shared and opened.sfreq == closed.sfreq:
                yield of_person[0].person, opened.named(shared), closed.named(shared)


def _closed_against_open(
    people: People, clean_below: float, contaminated_above: float, seed: int
) -> pd.DataFrame:
    """Twenty segments of 1 s a side, from the first person in whom the rule finds enough."""
    for name, *runs in _pairs(people, **choosing.DOUBLE_BANANA):
        opened, closed = (
            sort_by_amplitude(run, 1.0, clean_below, contaminated_above) for run in runs
        )
        if not (opened.has(20, 6) and closed.has(20, 0)):
            continue
        rng = stream(seed, "eyes")
        clean, contaminated = opened.draw(20, 6, rng)
        shut = closed.samples[closed.draw(20, 0, rng)[0]]
        sets = {"clean": clean, "30% contaminated": np.r_[clean[6:], contaminated]}
        return pd.concat(
            table.assign(person=name, recording=name, data=data)
            for data, chosen in sets.items()
            for table in _both_tests(shut, opened.samples[chosen], opened, seed)
        )
    raise too_few(20, 6, "a person with eyes-closed data, and eyes-open data")


def _alpha_rise(people: People, seed: int) -> pd.DataFrame:
    """The alpha band near Oz, from a comparison of whole runs that is corrected over the head."""
    tables = []
    for name, opened, closed in _pairs(people):
        fmax = choosing.top_frequency(opened, 45)
        (back,) = choosing.near(opened, "Oz")
        table = compare(
            closed, opened, test="median_permutation", seed=seed, fmax=fmax, workers=1
        ).to_frame()
        is_alpha = table["frequency_hz"].between(8, 12, "left")
        tables.append(table[(table["channel"] == back) & is_alpha].assign(person=name))
    if not tables:
        raise InputError(
            "It needs a person whose two recordings share a sampling rate and a good channel."
        )
    return pd.concat(tables)


def _both_tests(
    a: FloatArray, b: FloatArray, like: SortedSegments, seed: int
) -> Iterator[pd.DataFrame]:
    a = a * MICROVOLTS_PER_VOLT
    b = b * MICROVOLTS_PER_VOLT
    fmax = min(45, like.fmax)
    for test in ("two_group", "median_permutation"):
        result = compare(a, b, like.sfreq, test=test, seed=seed, fmin=1, fmax=fmax, workers=1)
        yield result.to_frame().assign(
            channel=np.repeat(like.channels, len(result.freqs)), test=test
        )
