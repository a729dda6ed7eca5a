"""A file's EOG, ECG and EMG channels, which are evidence of what in the EEG is not brain."""

from contextlib import ExitStack, closing

import numpy as np

from steadyspec.recordings.preprocessing.excerpt import Excerpt
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.signals import SENSOR_TYPES, Signals

# In Hz. A slower channel holds a rate or an envelope, and not the signal itself.
_LEAST_SFREQ = 32.0


def read_sensors(
    excerpt: Excerpt, analysed: list[int], steps: Preprocessing, stack: ExitStack
) -> dict[str, Signals]:
    """By type, filtered as the EEG is, in the unit of the file. ``stack`` closes their files."""
    sensors = {}
    for kind in SENSOR_TYPES:
        picks = [
            index
            for index, channel in enumerate(excerpt.source.channels)
            if channel.kind == kind
            and channel.sfreq >= _LEAST_SFREQ
            and not channel.bad
            and index not in analysed
        ]
        if not picks:
            continue
        channels = [excerpt.source.channels[index] for index in picks]
        store = stack.enter_context(closing(excerpt.spool(picks)))
        for row, channel in enumerate(channels):
            store.replace(row, excerpt.filtered(np.array(store[row]), channel, steps))
        names = tuple(channel.name for channel in channels)
        rates = tuple(channel.sfreq for channel in channels)
        sensors[kind] = Signals(store, excerpt.sfreq, names, excerpt.spans, own_rates=rates)
    return sensors
