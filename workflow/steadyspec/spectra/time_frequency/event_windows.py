"""Tapered windows that slide along each trial, and their Fourier coefficients.

A window is centred on each time. It is used only where it lies wholly within the trial, and within
an unbroken stretch of the recording. Coefficients are (freqs, times, tapers, trials), scaled so
that the mean of their squares over tapers is a one-sided density, in the input's unit² per hertz.

Reference: Mitra and Pesaran (1999), Biophysical Journal 76:691. It is the transform of MNE's
``tfr_array_multitaper``, whose ``time_bandwidth`` is twice ours.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.errors import InputError, check_positive
from steadyspec.recordings.segments import in_blocks
from steadyspec.recordings.signals import Signals
from steadyspec.spectra.estimation import tapers

DEFAULT_RANGE_HZ = (4, 40)
"""In steps of 1 Hz. Lower frequencies need a longer baseline than most tasks have."""
DEFAULT_WINDOW_SECONDS = 0.5
FEWEST_CYCLES = 2.0
"""In a window. With fewer, a frequency cannot be told from drift."""

Reader = Callable[[IntArray, int], FloatArray]
"""Gives one channel's windows with these starts and this length, as (windows, samples)."""


@dataclass(frozen=True, eq=False)
class Grid:
    """The frequencies and times of a result. Samples count from the event."""

    sfreq: float
    freqs: FloatArray
    lengths: IntArray
    """Of each frequency's window, in samples."""
    centres: IntArray
    time_bandwidth: float
    trial: tuple[int, int]
    """The first and the last sample, both included, as are those of the next."""
    baseline: tuple[int, int]

    @property
    def times(self) -> FloatArray:
        return self.centres / self.sfreq

    @property
    def starts(self) -> IntArray:
        """As (freqs, times)."""
        return self.centres - self.lengths[:, np.newaxis] // 2

    def within(self, limits: tuple[int, int]) -> BoolArray:
        """As (freqs, times): the windows that lie wholly between two samples."""
        ends = self.starts + self.lengths[:, np.newaxis] - 1
        return (self.starts >= limits[0]) & (ends <= limits[1])

    def groups(self) -> Iterator[tuple[IntArray, int]]:
        """The rows of the frequencies that share a length of window, and that length."""
        for length in np.unique(self.lengths).tolist():
            yield np.flatnonzero(self.lengths == length), length


def make_grid(
    sfreq: float,
    trial: tuple[float, float],
    baseline: Sequence[float | None],
    freqs: ArrayLike | None,
    window_seconds: float | None,
    n_cycles: ArrayLike | None,
    time_bandwidth: float,
    step_seconds: float,
) -> Grid:
    """``trial`` and ``baseline`` are in seconds from the event."""
    check_positive("step_seconds", step_seconds)
    check_positive("time_bandwidth", time_bandwidth)
    first, last = (round(seconds * sfreq) for seconds in trial)
    low, high = (round(seconds * sfreq) for seconds in _checked_baseline(baseline, trial, sfreq))
    low = max(low, first)
    high = min(high, last)
    frequencies = _checked_freqs(freqs, sfreq, window_seconds, time_bandwidth)
    lengths = np.round(_window_seconds(frequencies, window_seconds, n_cycles) * sfreq).astype(
        np.intp
    )
    if (too_long := lengths > high - low + 1).any():
        seconds = (high - low) / sfreq
        raise InputError(
            f"The baseline lasts {seconds:.3g} s, which is too short for "
            f"{frequencies[too_long][0]:g} Hz: its window lasts {lengths[too_long][0] / sfreq:.3g} "
            f"s, and must fit in the baseline. Use a longer baseline, or use "
            f"window_seconds={seconds:.3g} with freqs from "
            f"{np.ceil(FEWEST_CYCLES / max(seconds, 1 / sfreq)):g} Hz upward."
        )
    steps = np.arange(np.floor(trial[0] / step_seconds), np.ceil(trial[1] / step_seconds) + 1)
    centres = np.unique(np.round(steps * step_seconds * sfreq).astype(np.intp))
    grid = Grid(sfreq, frequencies, lengths, centres, time_bandwidth, (first, last), (low, high))
    # A window that only just fits in the baseline may fall between two steps.
    missed = lengths[~grid.within(grid.baseline).any(axis=1)]
    centres = centres[grid.within(grid.trial).any(axis=0)]
    if len(missed):
        centres = np.union1d(centres, low + missed.max() // 2)
    return Grid(sfreq, frequencies, lengths, centres, time_bandwidth, (first, last), (low, high))


def _checked_baseline(
    baseline: Any, trial: tuple[float, float], sfreq: float
) -> tuple[float, float]:
    if np.shape(baseline) != (2,) or not all(
        edge is None or (isinstance(edge, Real) and np.isfinite(float(edge))) for edge in baseline
    ):
        raise InputError(
            f"baseline={baseline!r} must be a start and an end in seconds from the event, such as "
            "(-1, 0)."
        )
    low, high = (
        limit if edge is None else edge for edge, limit in zip(baseline, trial, strict=True)
    )
    if low >= high:
        raise InputError(
            f"The baseline, {low:g} to {high:g} s, must begin before it ends. The trial runs from "
            f"{trial[0]:g} to {trial[1]:g} s."
        )
    if low < trial[0] - 1 / sfreq or high > trial[1] + 1 / sfreq:
        raise InputError(
            f"The baseline, {low:g} to {high:g} s, lies outside the trial, which runs from "
            f"{trial[0]:g} to {trial[1]:g} s. Move the baseline, or make the trials longer."
        )
    return low, high


def _checked_freqs(
    freqs: ArrayLike | None, sfreq: float, window_seconds: float | None, time_bandwidth: float
) -> FloatArray:
    if window_seconds is not None:
        check_positive("window_seconds", window_seconds)
    if freqs is None:
        seconds = window_seconds or DEFAULT_WINDOW_SECONDS
        low = max(DEFAULT_RANGE_HZ[0], np.ceil(FEWEST_CYCLES / seconds - 1e-9))
        high = min(DEFAULT_RANGE_HZ[1], sfreq / 2 - time_bandwidth / seconds)
        if high < low:
            raise InputError(
                f"No frequency up to {DEFAULT_RANGE_HZ[1]} Hz suits a window of {seconds:g} s at a "
                f"sampling rate of {sfreq:g} Hz. Give freqs, or use a longer window."
            )
        return np.arange(low, np.floor(high) + 1, dtype=float)
    given = np.atleast_1d(freqs)
    if (
        given.dtype.kind not in "iuf"
        or given.ndim != 1
        or not len(given)
        or not np.all(np.diff(given.astype(float), prepend=0, append=sfreq / 2) > 0)
    ):
        raise InputError(
            f"freqs must be frequencies in rising order, above 0 and below {sfreq / 2:g} Hz, which "
            "is half the sampling rate."
        )
    return given.astype(float)


def _window_seconds(
    freqs: FloatArray, window_seconds: float | None, n_cycles: ArrayLike | None
) -> FloatArray:
    if n_cycles is None:
        return np.maximum(window_seconds or DEFAULT_WINDOW_SECONDS, FEWEST_CYCLES / freqs)
    if window_seconds is not None:
        raise InputError(
            "Give window_seconds or n_cycles, not both: each sets the window's length."
        )
    cycles = np.asarray(n_cycles)
    if (
        cycles.dtype.kind not in "iuf"
        or cycles.shape not in ((), freqs.shape)
        or not np.all(np.isfinite(cycles) & (cycles >= 1))
    ):
        raise InputError("n_cycles must be a number of 1 or more, or one for each frequency.")
    return cycles / freqs


class Windows:
    """Where the windows of all trials lie in the signals."""

    def __init__(self, grid: Grid, signals: Signals, zeros: IntArray) -> None:
        self.grid = grid
        self.starts = grid.starts[..., np.newaxis] + zeros
        """As (freqs, times, trials), as is the next."""
        stretches = np.array(signals.stretches, np.intp).reshape(-1, 2)
        stretch = np.searchsorted(stretches[:, 0], self.starts, "right") - 1
        ends = self.starts + grid.lengths[:, np.newaxis, np.newaxis]
        self.unbroken = grid.within(grid.trial)[..., np.newaxis] & (stretch >= 0)
        self.unbroken &= ends <= np.r_[stretches[:, 1], 0][stretch]
        if not signals.is_cut:
            self.unbroken &= ~_beyond_a_join(self.starts, stretches, zeros)
        self._kernels = {length: _kernel(grid, rows, length) for rows, length in grid.groups()}

    def each(self, measure: Callable[[IntArray, int], IntArray]) -> IntArray:
        """As (freqs, times, trials): a whole number for each unbroken window, and else 0."""
        values = np.zeros(self.starts.shape, np.intp)
        for rows, length in self.grid.groups():
            unbroken = self.unbroken[rows[0]]
            if unbroken.any():
                values[rows[0], unbroken] = measure(self.starts[rows[0], unbroken], length)
                values[rows] = values[rows[0]]
        return values

    def coefficients(self, read: Reader) -> ComplexArray:
        """NaN where a window is broken, flat or has a missing sample."""
        n_freqs, n_times, n_trials = self.starts.shape
        n_tapers = int(2 * self.grid.time_bandwidth) - 1
        result = np.full((n_freqs, n_times, n_tapers, n_trials), np.nan, complex)
        for rows, length in self.grid.groups():
            times, trials = np.nonzero(self.unbroken[rows[0]])
            for block in in_blocks(len(times), length):
                windows = read(self.starts[rows[0], times[block], trials[block]], length)
                windows[~np.isfinite(windows).all(axis=1) | (np.ptp(windows, axis=1) == 0)] = np.nan
                products = (windows - windows.mean(axis=1, keepdims=True)) @ self._kernels[length]
                values = products.view(complex).reshape(len(windows), len(rows), n_tapers)
                result[rows, times[block, np.newaxis], :, trials[block, np.newaxis]] = values
        return result


def _beyond_a_join(starts: IntArray, stretches: IntArray, zeros: IntArray) -> BoolArray:
    """Where two stretches were joined, time jumps, so the far side is no part of the trial."""
    joins = stretches[1:, 0][stretches[1:, 0] == stretches[:-1, 1]]
    return np.searchsorted(joins, starts, "right") != np.searchsorted(joins, zeros, "right")


def _kernel(grid: Grid, rows: IntArray, length: int) -> FloatArray:
    """As (samples, freqs × tapers × real and imaginary part)."""
    seconds = (np.arange(length) - length // 2) / grid.sfreq
    waves = np.exp(-2j * np.pi * np.outer(seconds, grid.freqs[rows])) * np.sqrt(2 / grid.sfreq)
    tapered = waves[..., np.newaxis] * tapers.slepian(length, grid.time_bandwidth).T[:, np.newaxis]
    return np.ascontiguousarray(tapered).reshape(length, -1).view(float)
