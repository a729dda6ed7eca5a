"""Which trials there are: from annotations, from a trigger channel, or from epochs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, counted, did_you_mean, listing
from steadyspec.recordings import spans as in_time
from steadyspec.recordings.signals import Signals

EventNames = str | int | Sequence[str | int] | None

FEWEST_TRIALS = 5
"""With fewer, an interval would span more than 10 dB."""


@dataclass(frozen=True, eq=False)
class Trials:
    name: str
    zeros: IntArray
    """The sample of each trial's event, in the order of time. Epochs count as lying end to end."""
    onsets: FloatArray
    """The same in seconds on the recording's clock."""

    def __post_init__(self) -> None:
        if len(self.zeros) < FEWEST_TRIALS:
            raise InputError(
                f"The event {self.name!r} has only {counted(len(self.zeros), 'usable trial')}, and "
                f"an interval needs at least {FEWEST_TRIALS}. Pool several events, as in "
                "['left', 'right'], or join several runs."
            )


def names_of(event: EventNames) -> list[str]:
    listed = [event] if isinstance(event, str | Integral) else event
    if (
        not isinstance(listed, Sequence)
        or not listed
        or not all(isinstance(name, str | Integral) for name in listed)
    ):
        raise InputError(
            f"event={event!r} must be an annotation's name, a trigger's code, or a list of them."
        )
    return [str(name) for name in listed]


def trials_of_raw(raw: Any, event: EventNames) -> Trials:
    markers = [(note.onset, note.text) for note in in_time.events_of(raw)]
    sfreq = raw.info["sfreq"]
    for row, kind in enumerate(raw.get_channel_types()):
        if kind == "stim":
            codes = np.nan_to_num(raw.get_data([row])[0])
            # A code that is on at the first sample began at an unknown time.
            changes = np.flatnonzero((np.diff(codes) != 0) & (codes[1:] != 0)) + 1
            markers += [(sample / sfreq, f"{codes[sample]:.10g}") for sample in changes]
    return trials_of_markers(markers, event, sfreq)


def trials_of_markers(
    markers: Iterable[tuple[float, str]], event: EventNames, sfreq: float
) -> Trials:
    """``markers`` are pairs of a time, in seconds from the first sample, and a name."""
    times: dict[str, list[float]] = {}
    for onset, text in markers:
        if not in_time.interrupts(text):
            times.setdefault(text, []).append(onset)
    if event is None:
        raise InputError(f"Name the event that begins each trial. {_known(times)}")
    names = names_of(event)
    onsets = [onset for name in names for text in _matching(name, times) for onset in times[text]]
    zeros = np.unique(np.round(np.array(onsets) * sfreq).astype(np.intp))
    return Trials(" + ".join(names), zeros, zeros / sfreq)


def trials_of_epochs(epochs: Any, signals: Signals, event: EventNames) -> Trials:
    """``signals`` hold the epochs that no BAD annotation spoils. None takes all of them."""
    epochs = epochs if epochs.preload else epochs.copy().drop_bad(verbose="error")
    codes = epochs.events[np.isin(in_time.epoch_onsets(epochs), signals.epoch_onsets), 2]
    members = {name: np.flatnonzero(codes == code) for name, code in epochs.event_id.items()}
    names = list(members) if event is None else names_of(event)
    chosen = []
    for name in names:
        by_code = [text for text, code in epochs.event_id.items() if str(code) == name]
        by_code = by_code if name not in members else []
        chosen += [members[text] for text in by_code or _matching(name, members, tags=True)]
    indices = np.unique(np.concatenate(chosen))
    onsets = np.array(signals.epoch_onsets)[indices] - epochs.times[0]
    order = np.argsort(onsets, kind="stable")
    zeros = indices * len(epochs.times) - round(epochs.times[0] * signals.sfreq)
    return Trials(" + ".join(names), zeros[order], onsets[order])


def _matching(name: str, known: dict[str, Any], tags: bool = False) -> list[str]:
    """The exact name or, failing that, those that differ only in case, spaces or a marker's type.

    With ``tags``, "left" also chooses "auditory/left" and "visual/left", as it does in MNE.
    """

    def plain(text: str) -> str:
        return " ".join(text.split()).casefold()

    if tags and (found := [text for text in known if {*name.split("/")} <= {*text.split("/")}]):
        return found
    if name in known:
        return [name]
    # BrainVision puts the marker's type before its name.
    if found := [
        text for text in known if plain(name) in (plain(text), plain(text.partition("/")[2]))
    ]:
        return found
    raise InputError(f"There is no event {name!r}.{did_you_mean(name, known)} {_known(known)}")


def _known(known: dict[str, Any]) -> str:
    if not known:
        return "The recording has no annotations and no triggers."
    counts = [f"{name!r} ({len(members)})" for name, members in sorted(known.items())]
    return f"The events, with their counts, are {listing(counts, 30)}."
