"""A sample of each channel's short-time spectra, by which channels are compared.

Up to 150 windows of 2 s are spread over the recording. Each loses its linear trend and gets a Hann
taper. Their Fourier coefficients are kept as (channels, windows, freqs), in the samples' unit.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Self

import numpy as np
from scipy import fft

from steadyspec.arrays import ComplexArray, FloatArray
from steadyspec.recordings.segments import find_unusable
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import Span, inside
from steadyspec.recordings.store import ChannelStore

_SECONDS = 2.0
"""The length of a window, which gives bins of 0.5 Hz."""
_MOST_WINDOWS = 150
"""More would not change a median."""
_MOST_PAIRS = 2**24
"""Covariances held at once, which bounds the memory for a dense cap."""
_TOP_HZ = 66.0
"""Just above the mains."""


class Survey:
    """Every channel is cut at the same times, whatever its rate, and gives the same frequencies."""

    def __init__(self, spans: Sequence[Span], sfreq: float, n_channels: int) -> None:
        """The spans are in samples at ``sfreq``."""
        longest = max(last - first for first, last in spans)
        length = min(round(_SECONDS * sfreq), longest)
        starts = np.concatenate(
            [np.arange(first, last - length + 1, length) for first, last in spans]
        )
        count = min(len(starts), _MOST_WINDOWS, max(8, _MOST_PAIRS // n_channels**2))
        self._starts = starts[np.linspace(0, len(starts) - 1, count).round().astype(int)] / sfreq
        self._seconds = length / sfreq
        self.freqs: FloatArray = np.arange(int(_TOP_HZ * self._seconds)) / self._seconds
        self.shape = (count, len(self.freqs))
        """Of one channel's coefficients."""
        self.coefficients: ComplexArray = np.empty((n_channels, *self.shape), complex)
        """Each channel must be added before they are read."""
        self.flat_shares = [0.0] * n_channels

    @classmethod
    def of(cls, signals: Signals) -> Self:
        survey = cls(signals.stretches, signals.sfreq, len(signals.channels))
        usable = inside(signals.stretches, signals.n_samples)
        for row, name in enumerate(signals.channels):
            samples = signals.read(row, 0, signals.n_samples)
            wanted = usable & ~inside(signals.marked.get(name, ()), signals.n_samples)
            lost = np.count_nonzero(wanted & ~np.isfinite(samples))
            survey.add(row, samples, signals.sfreq, int(lost) / max(1, int(wanted.sum())))
        return survey

    def add(self, row: int, samples: FloatArray, sfreq: float, flat_share: float) -> None:
        """One channel, which is NaN where it is flat, missing or BAD."""
        self.coefficients[row] = self.transform(samples, sfreq)
        self.flat_shares[row] = flat_share

    def transform(self, samples: FloatArray, sfreq: float) -> ComplexArray:
        """One channel's coefficients, as (windows, freqs)."""
        length = min(len(samples), max(4, round(self._seconds * sfreq)))
        firsts = np.minimum(np.round(self._starts * sfreq).astype(int), len(samples) - length)
        windows = samples[firsts[:, np.newaxis] + np.arange(length)]
        unusable = np.any(find_unusable(windows), axis=0)
        windows[unusable] = 0
        ramp = np.arange(length) - (length - 1) / 2
        windows = windows - windows.mean(axis=1, keepdims=True)
        windows -= np.outer(windows @ ramp / max(1, ramp @ ramp), ramp)
        taper = np.hanning(length + 1)[:-1]
        spectra = fft.rfft(windows * taper)[:, : len(self.freqs)]
        coefficients = np.full(self.shape, np.nan, complex)
        # So scaled, a band's squares sum to its variance.
        coefficients[~unusable, : spectra.shape[1]] = spectra[~unusable] * np.sqrt(
            2 / length / (taper @ taper)
        )
        return coefficients

    def band(self, low: float, high: float) -> ComplexArray:
        """As (channels, windows, freqs). NaN in windows and at frequencies that a channel lacks."""
        inside = (self.freqs >= low) & (self.freqs < high)
        return self.coefficients.compress(inside, axis=-1)


class StateSurveys:
    """A survey of each state. They wait on disk, so that memory does not grow with their number."""

    def __init__(self, states: Mapping[str, Sequence[Span]], sfreq: float, n_channels: int) -> None:
        self._states = states
        self._sfreq = sfreq
        self._n_channels = n_channels
        # A complex number is stored as two floats.
        sizes = [2 * math.prod(self._empty(name).shape) for name in states]
        self._store = ChannelStore([size for size in sizes for _ in range(n_channels)])

    def _empty(self, name: str) -> Survey:
        return Survey(self._states[name], self._sfreq, self._n_channels)

    def add(self, row: int, samples: FloatArray, sfreq: float) -> None:
        for number, name in enumerate(self._states):
            coefficients = self._empty(name).transform(samples, sfreq)
            self._store.write(number * self._n_channels + row, coefficients.view(float).ravel())

    def __iter__(self) -> Iterator[tuple[str, Survey]]:
        """Once every channel has been added."""
        for number, name in enumerate(self._states):
            survey = self._empty(name)
            if not survey.coefficients.size:  # Its stretches are too short for any frequency.
                continue
            for row in range(self._n_channels):
                stored = self._store[number * self._n_channels + row]
                survey.coefficients[row] = stored.view(complex).reshape(survey.shape)
            yield name, survey
