"""Hann windows that cover a block, and their spectra.

Every search here works on first differences. They flatten the EEG's spectrum and remove drift, so
that strong slow activity does not leak into the faster frequencies. A ratio of two powers at one
frequency is the same for the differences as for the signal.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray

# Single precision halves the time, and its rounding lies 140 dB under the signal.
SingleArray = NDArray[np.float32]

_USUAL_POWER = 2.0
"""A window with more than this multiple of the median power holds a transient, and weighs less."""
_LEAST_VALID_SHARE = 0.95
"""A window of which less than this share is valid is not used."""


def differences(samples: FloatArray, stretches: IntArray) -> SingleArray:
    """Each sample minus the one before it. The first of a stretch repeats the second."""
    steps = np.empty(samples.shape, np.float32)
    np.subtract(samples[:, 1:], samples[:, :-1], out=steps[:, 1:], casting="same_kind")
    steps[:, 0] = 0
    firsts = stretches[np.diff(stretches)[:, 0] > 1, 0]
    steps[:, firsts] = steps[:, firsts + 1]
    return steps


def difference_gain(freqs: FloatArray, sfreq: float) -> FloatArray:
    """The power of the differences divided by that of the signal."""
    return (2 * np.sin(np.pi * freqs / sfreq)) ** 2


def usual_stretch(stretches: IntArray) -> int:
    """In samples. At least half of the time lies in stretches this long or longer."""
    lengths = np.sort(np.diff(stretches)[:, 0])
    return int(lengths[np.searchsorted(np.cumsum(lengths), lengths.sum() / 2)])


@dataclass(frozen=True, eq=False)
class Windows:
    """Windows of one length. They reach both ends of a stretch, and none crosses a break."""

    starts: IntArray
    length: int
    stretch_numbers: IntArray
    """The stretch that each window lies in."""
    sfreq: float

    @classmethod
    def covering(
        cls, stretches: IntArray, sfreq: float, seconds: float, overlap: float = 0.5
    ) -> Self:
        """They are shorter than ``seconds`` where most stretches are, as with short epochs."""
        length = min(round(seconds * sfreq), usual_stretch(stretches))
        spare = np.diff(stretches)[:, 0] - length
        counts = np.where(spare < 0, 0, np.ceil(spare / (length * (1 - overlap))) + 1).astype(int)
        numbers = np.repeat(np.arange(len(stretches)), counts)
        position = np.arange(len(numbers)) - np.repeat(np.cumsum(counts) - counts, counts)
        offsets = position * spare[numbers] // np.maximum(counts[numbers] - 1, 1)
        return cls(stretches[numbers, 0] + offsets, length, numbers, sfreq)

    @property
    def seconds(self) -> float:
        return self.length / self.sfreq

    @property
    def middles(self) -> FloatArray:
        """In samples."""
        return self.starts.astype(float) + (self.length - 1) / 2

    @cached_property
    def freqs(self) -> FloatArray:
        return fft.rfftfreq(self.length, 1 / self.sfreq)

    @cached_property
    def taper(self) -> SingleArray:
        """Its sum is 2, so that a sinusoid's Fourier coefficient is its amplitude."""
        hann = np.sin(np.pi * (np.arange(self.length) + 0.5) / self.length) ** 2
        return (hann * (2 / hann.sum())).astype(np.float32)

    def tapered(self, values: NDArray[np.inexact]) -> NDArray[np.inexact]:
        """From (..., samples) to (..., windows, length)."""
        cut = sliding_window_view(values, self.length, axis=-1)[..., self.starts, :]
        cut *= self.taper
        return cut

    def transform(self, steps: SingleArray) -> NDArray[np.complex64]:
        """Fourier coefficients, as (channels, windows, freqs)."""
        return fft.rfft(self.tapered(steps), overwrite_x=True)

    def usable(self, valid: BoolArray) -> BoolArray:
        """As (channels, windows)."""
        usable = np.ones((len(valid), len(self.starts)), bool)
        for row in np.flatnonzero(~valid.all(axis=1)):
            counts = np.r_[0, np.cumsum(valid[row])]
            inside = counts[self.starts + self.length] - counts[self.starts]
            usable[row] = inside >= _LEAST_VALID_SHARE * self.length
        return usable

    def smoothed(
        self, values: ComplexArray, weights: FloatArray, spread: float, leave_out: bool = False
    ) -> ComplexArray:
        """A running Gaussian mean along the windows of each stretch, which are the last axis.

        ``spread`` is its standard deviation in windows. ``leave_out`` omits each window's own
        value.
        """
        reach = max(int(3 * spread), 1)
        kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / spread) ** 2)
        kernel[reach] = not leave_out
        # Empty places between the stretches keep one from reaching into the next.
        places = np.arange(len(self.starts)) + reach * self.stretch_numbers

        def running_sum(terms: NDArray[np.inexact]) -> NDArray[np.inexact]:
            spaced = np.zeros((*terms.shape[:-1], places[-1] + 1), terms.dtype)
            spaced[..., places] = terms
            return ndimage.convolve1d(spaced, kernel, mode="constant")[..., places]

        totals = running_sum(weights)
        return running_sum(values * weights) / np.where(totals > 0, totals, np.inf)


def squared(coefficients: NDArray[np.complexfloating]) -> NDArray[np.floating]:
    return np.square(coefficients.real) + np.square(coefficients.imag)


def steady_weights(power: NDArray[np.floating], usable: BoolArray) -> FloatArray:
    """Weights from 0 to 1 that keep transients from ruling a mean. Windows are the last axis."""
    usable = np.broadcast_to(usable, power.shape)
    ordered = np.sort(np.where(usable, power, np.inf))
    middle = np.maximum(usable.sum(axis=-1, keepdims=True) - 1, 0) // 2
    limit = _USUAL_POWER * np.take_along_axis(ordered, middle, axis=-1)
    weights = np.ones(power.shape)
    np.divide(limit, power, out=weights, where=power > limit)
    return weights**2 * usable


def weighted_spectra(power: NDArray[np.floating], weights: FloatArray) -> FloatArray:
    """From (channels, windows, freqs) to (channels, freqs). Zero where no window has weight."""
    shares = weights / np.maximum(weights.sum(axis=1, keepdims=True), np.finfo(float).tiny)
    return (shares[:, np.newaxis].astype(power.dtype) @ power)[:, 0].astype(float)
