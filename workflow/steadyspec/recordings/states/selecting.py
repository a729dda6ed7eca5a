"""The signals of some states alone. They lie end to end, so that nothing else judges them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from steadyspec.arrays import IntArray
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.recordings import spans as in_time
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import Span
from steadyspec.recordings.states.timing import lasting, spans_by_state
from steadyspec.recordings.store import ChannelStore
from steadyspec.recordings.user_data import Data, as_signals

During = str | Sequence[str] | None


def signals_during(data: Data, sfreq: float | None, during: During) -> Signals:
    signals = as_signals(data, sfreq)
    if during is None:
        return signals
    if not hasattr(data, "annotations"):
        raise InputError("An array has no annotations. For during=, give an MNE Raw or Epochs.")
    names = [str(name) for name in np.ravel(during).tolist()]
    events = _of_epochs(data, signals) if signals.is_cut else in_time.events_of(data)
    states = spans_by_state(lasting(events, signals.sfreq), signals.sfreq, signals.n_samples)
    for name in set(names) & {event.text for event in events} - states.keys():
        raise InputError(
            f"during={name!r} names a marker or a BAD span, not a state. Give a marker a length, "
            "as with raw.annotations.set_durations."
        )
    return within(signals, spans_of(names, states))


def _of_epochs(epochs: Any, signals: Signals) -> list[in_time.Event]:
    """For the epochs that the signals kept."""
    epochs = epochs if epochs.preload else epochs.copy().drop_bad(verbose="error")
    return in_time.states_of_epochs(
        epochs, np.isin(in_time.epoch_onsets(epochs), signals.epoch_onsets)
    )


def spans_of(names: Sequence[str], states: Mapping[str, list[Span]]) -> list[Span]:
    """The time in any of these states, cut wherever one of them begins or ends."""
    for name in names or [""]:
        if name not in states:
            known = f" There are {listing(list(states), 12)}." if states else " There are none."
            raise InputError(f"No state is called {name!r}.{did_you_mean(name, states) or known}")
    spans = np.array([span for name in names for span in states[name]])
    edges = np.unique(spans)
    begun, ended = (np.searchsorted(np.sort(side), edges[:-1], "right") for side in spans.T)
    return [(first, last) for first, last in np.c_[edges[:-1], edges[1:]][begun > ended].tolist()]


def within(signals: Signals, spans: Sequence[Span]) -> Signals:
    kept = in_time.overlaps(
        *(np.array(group, np.intp).reshape(-1, 2) for group in (signals.stretches, spans))
    )
    if not len(kept):
        raise InputError("All of that state is marked BAD. Check the annotations.")
    ends = np.cumsum(np.diff(kept))
    joined = np.c_[np.r_[0, ends[:-1]], ends]

    def moved(holes: Mapping[str, IntArray]) -> dict[str, IntArray]:
        moved = {
            name: np.interp(times, kept.ravel(), joined.ravel()).round().astype(np.intp)
            for name, times in holes.items()
        }
        return {name: times[times[:, 1] > times[:, 0]] for name, times in moved.items()}

    signals = replace(
        signals,
        flat=moved(signals.flat),
        marked=moved(signals.marked),
        sleep=moved(signals.sleep),
        good=moved(signals.good),
        sensors={kind: within(sensor, spans) for kind, sensor in signals.sensors.items()},
    )
    if signals.is_cut:
        which = kept[:, 0] // signals.samples.shape[-1]
        onsets = signals.epoch_onsets and tuple(signals.epoch_onsets[index] for index in which)
        return replace(signals, samples=signals.samples[which], epoch_onsets=onsets)
    wanted = in_time.inside(kept, signals.n_samples)
    if isinstance(signals.samples, np.ndarray):
        samples: Any = np.compress(wanted, signals.samples, axis=1)
    else:
        samples = ChannelStore([int(ends[-1])] * len(signals.channels))
        for row, whole in enumerate(signals.samples):
            samples.write(row, whole[wanted])
    spans = [(first, last) for first, last in joined.tolist()]
    return replace(signals, samples=samples, spans=spans, origins=tuple(kept[:, 0].tolist()))
