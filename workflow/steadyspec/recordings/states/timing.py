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
        first = max(0, round(onset * sfreq))
        last = min(n_samples, round((onset + duration) * sfreq))
        if last > first:
            of_state = spans[name]
            if of_state and first - of_state[-1][1] == 1:
                first -= 1  # Rounded times can leave a sample between two epochs.
            of_state.append((first, last))
    return {
        name: spans_between(spans_between(of_state, n_samples), n_samples)
        for name, of_state in spans.items()
    }


def lasting(events: Iterable[Event], sfreq: float) -> list[Event]:
    """The annotations that are states as they stand."""
    return [
        event
        for event in events
        if event.duration * sfreq > _MARKER_SAMPLES and not interrupts(event.text)
    ]


def states_of(source: Source, rules: StateRules) -> list[Event]:
    """A file's annotations and markers, as the config says to take them."""
    events = [event for event in source.events if not event.channels]
    lengths = {_key(name): length for name, length in rules.markers.items()}

    def listed(event: Event) -> str | None:
        # BrainVision puts the marker's type before its name.
        names = (_key(event.text), _key(event.text.partition("/")[2]))
        return next(filter(lengths.__contains__, names), None)

    fastest = max(channel.sfreq for channel in source.channels)
    states = lasting((event for event in events if not listed(event)), fastest)
    markers = sorted(filter(listed, [*events, *triggers(source)])) if lengths else []
    runs = [event for event in events if event.text == _BETWEEN_RUNS]
    onsets = np.sort([*(event.onset for event in markers + runs), np.inf])
    for event in markers:
        following = onsets[np.searchsorted(onsets, event.onset, "right")]
        length = lengths[listed(event) or ""]
        end = min(following, source.seconds if length == "next" else event.onset + float(length))
        states.append(event._replace(duration=end - event.onset))
    renamed = {_key(old): new for old, new in rules.rename.items()}
    patterns = [(_pattern([old]), new) for old, new in rules.rename.items() if "*" in old]

    def new_name(event: Event) -> str:
        """A name that is given in full goes before a pattern."""
        keys = [_key(event.text), *filter(None, [listed(event)])]
        in_full = (renamed[key] for key in keys if key in renamed)
        matching = (new for pattern, new in patterns if any(map(pattern.fullmatch, keys)))
        return next(in_full, None) or next(matching, event.text)

    ignored = _pattern(rules.ignore)
    named = ((event, new_name(event)) for event in states)
    return [
        event._replace(text=name)
        for event, name in named
        if not any(
            ignored.fullmatch(_key(text)) for text in (event.text, name, listed(event) or name)
        )
    ]


def _key(name: str) -> str:
    return " ".join(name.split()).casefold()


def _pattern(names: Sequence[str]) -> re.Pattern[str]:
    """Only * is special, since Sleep-EDF has a stage called "Sleep stage ?"."""
    return re.compile("|".join(re.escape(_key(name)).replace(r"\*", ".*") for name in names))


def triggers(source: Source) -> Iterator[Event]:
    """Each code that a trigger channel takes on."""
    for index, channel in enumerate(source.channels):
        if channel.kind == "stim":
            codes = np.nan_to_num(np.concatenate([piece[0] for piece in source.pieces([index])]))
            for at in np.flatnonzero((np.diff(codes, prepend=0) != 0) & (codes != 0)).tolist():
                yield Event(at / channel.sfreq, 0.0, f"{codes[at]:.10g}")
