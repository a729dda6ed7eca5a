"""How much interference each channel had, and at which frequencies.

What was removed is measured as the power before over the power after, as (channels, freqs) in steps
of 0.25 Hz. These ratios are averaged over the blocks, and reported in dB for each range of
frequencies in which they stand out.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import FloatArray, IntArray, decibels
from steadyspec.artifacts.steady.block import Block, Doubt
from steadyspec.artifacts.steady.windows import (
    Windows,
    differences,
    squared,
    steady_weights,
    weighted_spectra,
)
from steadyspec.recordings.spans import runs

_STEP_HZ = 0.25
"""The resolution at which the amounts are measured."""
_NOTABLE_DB = 0.5
"""Less than this is not reported. It lies within the sampling error of most recordings."""
_DOUBTFUL_DB = 1.0
"""The same for what is kept. That gives a warning, and its size is only a rough estimate."""
_STUDIED_UP_TO_HZ = 45.0
"""Above this, many recordings hold only a filter's stopband, which would dilute an average."""
_SKIRT_HZ = 3.0
_SKIRT_SHARE = 0.01
"""Within that distance of a strong line, what is under this share of it is only its leakage."""
_BROAD_SMOOTHING_HZ = 1.25
"""The width of the running mean that finds the range of a broad kind of interference."""


class Interference(NamedTuple):
    """A row of `find_interference`."""

    channel: str
    kind: str
    low_hz: float
    high_hz: float
    excess_db: float
    removed: bool


def _freqs(sfreq: float) -> FloatArray:
    return np.arange(0, sfreq / 2 + 1e-9, _STEP_HZ)


def power_ratios(before: Block, after: Block, changed: IntArray) -> FloatArray:
    """The power before a removal over that after it, as (channels, freqs).

    ``changed`` are the rows from which something was removed.
    """
    freqs = _freqs(before.sfreq)
    windows = Windows.covering(before.stretches, before.sfreq, 1 / _STEP_HZ, overlap=0.0)
    power_before, power_after = (
        squared(windows.transform(differences(block.samples[changed], block.stretches)))
        for block in (before, after)
    )
    weights = steady_weights(power_after.sum(axis=-1), windows.usable(before.valid[changed]))
    above = weighted_spectra(power_before, weights)
    below = weighted_spectra(power_after, weights)
    measured = np.divide(above, below, np.ones_like(above), where=below > 0)
    ratios = np.ones((len(before.samples), len(freqs)))
    ratios[changed] = np.reshape(
        [np.interp(freqs, windows.freqs, row) for row in measured], (-1, len(freqs))
    )
    return ratios


class Amounts:
    """Adds up the blocks of one recording. Each counts by its length."""

    def __init__(self, channels: Sequence[str], sfreq: float) -> None:
        self._channels = channels
        self._freqs = _freqs(sfreq)
        self._n_samples = 0
        # The power that interference adds, as a multiple of the rest, times the blocks' lengths.
        shape = (len(channels), len(self._freqs))
        self._added: dict[tuple[str, bool], FloatArray] = defaultdict(lambda: np.zeros(shape))

    def add(
        self,
        ratios: Mapping[str, FloatArray],
        doubts: Mapping[str, Sequence[Doubt]],
        n_samples: int,
    ) -> None:
        self._n_samples += n_samples
        for kind, ratio in ratios.items():
            self._added[kind, True] += n_samples * (ratio - 1)
        for kind, of_kind in doubts.items():
            for doubt in of_kind:
                middle = (doubt.low_hz + doubt.high_hz) / 2
                reach = max(doubt.high_hz - middle, _STEP_HZ / 2)
                added = n_samples * (10 ** (doubt.excess_db / 10) - 1)
                self._added[kind, False][doubt.row, np.abs(self._freqs - middle) <= reach] += added

    def interference(self) -> tuple[Interference, ...]:
        """In the order of the channels."""
        rows = []
        for row, channel in enumerate(self._channels):
            for (kind, removed), added in self._added.items():
                ratios = 1 + added[row] / self._n_samples
                least_db = _NOTABLE_DB if removed else _DOUBTFUL_DB
                for bins in _ranges(ratios, least_db, is_broad=removed and kind != "lines"):
                    low_hz = max(float(self._freqs[bins.start]) - _STEP_HZ / 2, 0.0)
                    high_hz = float(min(self._freqs[bins.stop - 1] + _STEP_HZ / 2, self._freqs[-1]))
                    excess_db = _excess_db(kind, self._freqs[bins], ratios[bins])
                    rows.append(Interference(channel, kind, low_hz, high_hz, excess_db, removed))
        return tuple(rows)


def _excess_db(kind: str, freqs: FloatArray, ratios: FloatArray) -> float:
    """A broad range is averaged in dB, so that all of its frequencies count alike."""
    if kind == "lines":
        return float(decibels(ratios.mean()))
    is_studied = freqs <= max(_STUDIED_UP_TO_HZ, freqs[0])
    return float(decibels(np.maximum(ratios[is_studied], 1)).mean())


def _ranges(ratios: FloatArray, least_db: float, is_broad: bool) -> Iterator[slice]:
    """The runs of frequencies at which the power is notably raised. A broad kind has one."""
    notable = 10 ** (least_db / 10)
    if not is_broad:
        nearby = ndimage.maximum_filter1d(ratios, 2 * round(_SKIRT_HZ / _STEP_HZ) + 1)
        is_raised = ratios > np.maximum(notable, _SKIRT_SHARE * nearby)
        yield from (slice(*run) for run in runs(is_raised))
        return
    smooth = ndimage.uniform_filter1d(ratios, round(_BROAD_SMOOTHING_HZ / _STEP_HZ))
    raised = np.flatnonzero((smooth > notable) & (ratios > notable))
    if len(raised):
        yield slice(raised[0], raised[-1] + 1)
