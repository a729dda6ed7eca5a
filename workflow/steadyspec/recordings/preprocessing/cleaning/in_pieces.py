"""Clean a recording of any length, a block at a time."""

from collections.abc import Sequence

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.recordings.preprocessing.cleaning.cleaners import fit_cleaner
from steadyspec.recordings.spans import Span, inside
from steadyspec.recordings.store import ChannelStore

# In samples: so much of every channel is in memory at a time.
_BLOCK = 2**15
# The cleaner is fitted on this many stretches, spread over the recording.
_STRETCHES = 16
# Each lasts up to this long, so that it holds several blinks or steps.
_STRETCH_SECONDS = 20
# In samples. It bounds the memory that those stretches take at high sampling rates.
_LONGEST_STRETCH = 2**14


def cleaned(
    name: str, eeg: ChannelStore, noise: Sequence[FloatArray], spans: Sequence[Span], sfreq: float
) -> tuple[ChannelStore, float]:
    """A cleaned copy, and the share of the time that is NaN in it because some channel was."""
    n_channels, n_samples = eeg.shape
    usable = inside(spans, n_samples)
    marked_good = usable.sum()
    for row in range(n_channels):
        usable &= np.isfinite(eeg[row])
    for samples in noise:
        usable &= np.isfinite(samples)

    def read(times: IntArray) -> tuple[FloatArray, FloatArray]:
        noisy = np.reshape([samples[times] for samples in noise], (len(noise), len(times)))
        return np.array([eeg[row][times] for row in range(n_channels)]), noisy

    stretches = np.array_split(np.flatnonzero(usable), _STRETCHES)
    length = min(round(_STRETCH_SECONDS * sfreq), _LONGEST_STRETCH)
    clean = fit_cleaner(
        name, *read(np.concatenate([stretch[:length] for stretch in stretches])), sfreq
    )
    result = ChannelStore([n_samples] * n_channels)
    for start in range(0, n_samples, _BLOCK):
        is_usable = usable[start : start + _BLOCK]
        block = np.full((n_channels, len(is_usable)), np.nan)
        if is_usable.any():
            block[:, is_usable] = clean(*read(start + np.flatnonzero(is_usable)))
        for row, samples in enumerate(block):
            result.write(row, samples, start)
    return result, float(1 - usable.sum() / marked_good)
