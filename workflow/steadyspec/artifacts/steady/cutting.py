"""Cut a recording into the blocks that the searches for steady interference work on."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.steady.block import Block
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import inside, overlaps

_BLOCK_SECONDS = 240.0
"""Long enough to show a weak line, and short enough to follow a muscle or an electrode."""
_SHORTEST_BLOCK_SECONDS = 30.0
"""Many fast channels shorten the blocks to save memory, but not below this."""
_MOST_VALUES = 2**22
"""The number of samples in a block, of all channels together."""
_FADE_SECONDS = 4.0
"""Neighbouring blocks share this much time, over which one fades into the other."""


class Extent(NamedTuple):
    """Where a block lies in the recording, in samples."""

    first: int
    last: int
    fade_in: int
    fade_out: int

    def fade(self, waveform: FloatArray) -> None:
        """In place. The weights of two neighbouring blocks add up to 1."""
        waveform[:, : self.fade_in] *= _ramp(self.fade_in)
        waveform[:, waveform.shape[1] - self.fade_out :] *= _ramp(self.fade_out)[::-1]


def _ramp(length: int) -> FloatArray:
    return (np.arange(length) + 0.5) / length


def extents_of(signals: Signals) -> list[Extent]:
    seconds = _MOST_VALUES / len(signals.channels) / signals.sfreq
    seconds = min(max(seconds, _SHORTEST_BLOCK_SECONDS), _BLOCK_SECONDS)
    total = signals.n_samples
    n_blocks = max(1, round(total / signals.sfreq / seconds))
    edges = np.linspace(0, total, n_blocks + 1).astype(int)
    half = round(_FADE_SECONDS * signals.sfreq / 2)
    length = signals.samples.shape[-1]
    if signals.is_cut and length < seconds * signals.sfreq / 2:
        # Short epochs stay whole, and need no fading since time jumps between them anyway.
        edges = edges // length * length
        half = 0
    extents = []
    for first, last in pairwise(edges.tolist()):
        before = half if first > 0 else 0
        after = half if last < total else 0
        extents.append(Extent(first - before, last + after, 2 * before, 2 * after))
    return extents


def read_block(signals: Signals, extent: Extent, head: Head) -> tuple[Block, float]:
    """The block, and the factor that brings its samples back to the signals' unit."""
    limits = np.array([[extent.first, extent.last]])
    stretches = overlaps(np.array(signals.stretches, np.intp).reshape(-1, 2), limits) - extent.first
    samples, valid = _bridged(signals, extent, stretches)
    # A power of two changes no digit, and keeps single precision in range whatever the unit.
    largest = max(samples.max(), -samples.min())
    scale = float(2.0 ** (np.frexp(largest)[1] - 16))
    samples /= scale
    sensors = {
        kind: _bridged(sensor, extent, stretches)[0] for kind, sensor in signals.sensors.items()
    }
    asleep = None
    if signals.sleep:
        spans = [span for stage in ("N2", "N3") for span in signals.sleep.get(stage, ())]
        asleep = inside(np.clip(spans, extent.first, extent.last) - extent.first, samples.shape[1])
    return Block(samples, valid, stretches, signals.sfreq, head, sensors, asleep), scale


def _bridged(signals: Signals, extent: Extent, stretches: IntArray) -> tuple[FloatArray, BoolArray]:
    """The samples with a straight line across each hole, and where they are not holes."""
    rows = range(len(signals.channels))
    samples = np.array([signals.read(row, extent.first, extent.last) for row in rows])
    valid = np.isfinite(samples) & inside(stretches, samples.shape[1])
    for first, last in stretches.tolist():
        stretch = samples[:, first:last]
        for row in np.flatnonzero(stretch[:, 0] == stretch[:, -1]):
            valid[row, first:last] &= np.ptp(stretch[row]) > 0
    for row in np.flatnonzero(~valid.all(axis=1)):
        known = np.flatnonzero(valid[row])
        holes = np.flatnonzero(~valid[row])
        samples[row, holes] = np.interp(holes, known, samples[row, known]) if len(known) else 0
    return samples, valid
