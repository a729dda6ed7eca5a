"""The channels that record the noise, for cleaners and for quality scores."""

from contextlib import closing

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.recordings.preprocessing import scale
from steadyspec.recordings.preprocessing.excerpt import Excerpt
from steadyspec.recordings.preprocessing.references import rows_named
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.signals import Signals


def read_noise(excerpt: Excerpt, reading: Reading, in_volts: bool = False) -> Signals | None:
    """The channels that are named for it, or else the EOG, filtered as the EEG is.

    Dead ones are left out. Flat stretches stay, since a sensor at rest records no noise.
    Cleaners need no unit.
    """
    every = excerpt.source.channels
    steps = reading.preprocessing
    picks = rows_named(steps.noise_channels or (), every, "noise_channels")
    picks = picks or [at for at, channel in enumerate(every) if channel.kind == "eog"]
    if not picks:
        return None
    with closing(excerpt.spool(picks)) as store:
        live = [row for row, samples in enumerate(store) if _varies(samples)]
        channels = [every[picks[row]] for row in live]
        factors = np.ones(len(live))
        store.keep(live)
        if not live:
            return None
        if in_volts:
            scale.check_units_known(channels, reading.hints)
            factors = scale.factors_to_volts(
                store, channels, reading.hints, [], refuse=steps.check_amplitude
            )
        rows = [
            excerpt.filtered(store[at] * factors[at], channel, steps)
            for at, channel in enumerate(channels)
        ]
    names, rates = zip(*((channel.name, channel.sfreq) for channel in channels), strict=True)
    return Signals(np.array(rows), excerpt.sfreq, names, excerpt.spans, own_rates=rates)


def _varies(samples: FloatArray) -> bool:
    return bool(np.fmin.reduce(samples) < np.fmax.reduce(samples))
