"""When each state holds."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from steadyspec.recordings.files.source import Source
from steadyspec.recordings.reading import StateRules
from steadyspec.recordings.spans import Event, Span, interrupts, spans_between

# BrainVision and EEGLAB give a marker the length of one sample.
_MARKER_SAMPLES = 1.5
# MNE's mark between concatenated recordings. Other joins are cuts or dropouts within one run.
_BETWEEN_RUNS = "BAD boundary"


def spans_by_state(events: Iterable[Event], sfreq: float, n_samples: int) -> dict[str, list[Span]]:
    """In the order in which they first hold. Spans of one state that touch are joined."""
    spans = defaultdict[str, list[Span]](list)
    for onset, duration, name, _ in sorted(events):
        first, last = (
            max(0, round(onset * sfreq)),
            min(n_samples, round((onset + duration) * sfreq)),
        )
        if last > first:
            own = spans[name]
            # Rounded times can leave a sample between two epochs.
            own.append((min(first, own[-1][1]) if own and first - own[-1][1] == 1 else first, last))
    return {n: spans_between(spans_between(own, n_samples), n_samples) for n, own in spans.items()}


def lasting(events: Iterable[Event], sfreq: float) -> list[Event]:
    """The annotations that are states as they stand."""
    return [
        one for one in events if one.duration * sfreq > _MARKER_SAMPLES and not interrupts(one.text)
    ]


def states_of(source: Source, rules: StateRules) -> list[Event]:
    """A file's annotations and markers, as the config says to take them."""
    events = [one for one in source.events if not one.channels]
    lengths = {_key(name): length for name, length in rules.markers.items()}

    def listed(event: Event) -> str | None:
        # BrainVision puts the marker's type before its name.
        names = (_key(event.text), _key(event.text.partition("/")[2]))
        return next(filter(lengths.__contains__, names), None)

    fastest = max(channel.sfreq for channel in source.channels)
    states = lasting((one for one in events if not listed(one)), fastest)
    markers = sorted(filter(listed, [*events, *_triggers(source)])) if lengths else []
    runs = [one for one in events if one.text == _BETWEEN_RUNS]
    onsets = np.sort([*(one.onset for one in markers + runs), np.inf])
    for one in markers:
        following, length = (
            onsets[np.searchsorted(onsets, one.onset, "right")],
            lengths[listed(one) or ""],
        )
        end = min(following, source.seconds if length == "next" else one.onset + float(length))
        states.append(one._replace(duration=end - one.onset))
    renamed, ignored = {_key(old): new for old, new in rules.rename.items()}, _pattern(rules.ignore)
    named = (
        (one, renamed.get(_key(one.text)) or renamed.get(listed(one) or "", one.text))
        for one in states
    )
    return [
        one._replace(text=name)
        for one, name in named
        if not any(ignored.fullmatch(_key(text)) for text in (one.text, name, listed(one) or name))
    ]


def _key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _pattern(names: Sequence[str]) -> re.Pattern[str]:
    """Only * is special, since Sleep-EDF has a stage called "Sleep stage ?"."""
    return re.compile("|".join(re.escape(_key(name)).replace(r"\*", ".*") for name in names))


def _triggers(source: Source) -> Iterator[Event]:
    """Each code that a trigger channel takes on."""
    for index, channel in enumerate(source.channels):
        if channel.kind == "stim":
            codes = np.nan_to_num(np.concatenate([piece[0] for piece in source.pieces([index])]))
            for at in np.flatnonzero((np.diff(codes, prepend=0) != 0) & (codes != 0)).tolist():
                yield Event(at / channel.sfreq, 0.0, f"{codes[at]:.10g}")
