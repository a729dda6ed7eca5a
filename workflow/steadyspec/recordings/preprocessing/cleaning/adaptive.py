"""The H∞ filter, and its Volterra extension for motion (Nahmias, section 1.4.2)."""

from itertools import combinations_with_replacement

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray, decibels

# The bound on the gain from disturbance to error, and how fast the true weights may drift.
_GAMMA, _DRIFT, _FIRST_COVARIANCE = 1.15, 1e-8, 0.01
_VOLTERRA_DEGREE, _VOLTERRA_LAGS = 3, 2
_HALF_WIDTH_HZ, _MOST_BANDS, _HIGHEST_HZ, _PROMINENCE_DB = 0.6, 6, 15.0, 10.0


class NarrowBands:
    """The noise channels in a narrow band around each peak of their spectrum, such as a gait's.

    An electrode answers each harmonic with a gain and a delay of its own, which a few lags of the
    whole signal cannot fit (Kilicarslan and Contreras-Vidal, 2019).
    """

    def __init__(self, noise: FloatArray, sfreq: float) -> None:
        freqs, power = signal.welch(
            noise / noise.std(axis=1, keepdims=True), sfreq, nperseg=round(8 * sfreq)
        )
        levels = decibels(power.sum(axis=0)[freqs <= _HIGHEST_HZ])
        peaks, _ = signal.find_peaks(levels, prominence=_PROMINENCE_DB, wlen=17, distance=4)
        peaks = peaks[np.argsort(-levels[peaks])[:_MOST_BANDS]]
        self.centres, self._rows = freqs[peaks], power[:, peaks].argmax(axis=0)
        self._poles = np.exp(2 * np.pi * (1j * self.centres - _HALF_WIDTH_HZ) / sfreq)
        self._states = np.zeros((len(peaks), 3), complex)

    def __call__(self, noise: FloatArray) -> list[FloatArray]:
        """For each band, its strongest channel: in phase, and a quarter turn later."""
        parts = []
        for row, pole, state in zip(self._rows, self._poles, self._states, strict=True):
            band, state[:] = signal.lfilter([1], np.poly([pole] * 3), noise[row], zi=state)
            parts += [band.real, band.imag]
        return parts


class HInfinity:
    """Subtracts a slowly changing mixture of the noise channels, and remembers it between calls."""

    def __init__(
        self,
        eeg: FloatArray,
        noise: FloatArray,
        volterra: bool = False,
        bands: NarrowBands | None = None,
    ) -> None:
        """Learns the scales from a sample, and settles on it, so that the start is cleaned too."""
        self._volterra, self._past = volterra, np.zeros((len(noise), _VOLTERRA_LAGS))
        self._bands = bands
        self._centre, self._spread = noise.mean(axis=1)[:, None], noise.std(axis=1)[:, None]
        self._level = eeg.mean(axis=1, keepdims=True)
        self._scales = np.sqrt(np.mean(self._terms(noise) ** 2, axis=0))
        self._weights = np.zeros((len(self._scales), len(eeg)))
        self._covariance = _FIRST_COVARIANCE * np.eye(len(self._scales))
        self(eeg[:, :6000], noise[:, :6000])

    def _terms(self, noise: FloatArray) -> FloatArray:
        """As (samples, terms): a constant, the channels, any bands, products and lags."""
        now = (noise - self._centre) / self._spread
        terms = [np.ones(now.shape[1]), *now, *(self._bands(now) if self._bands else ())]
        if self._volterra:
            for degree in range(2, _VOLTERRA_DEGREE + 1):
                terms += [np.prod(rows, 0) for rows in combinations_with_replacement(now, degree)]
            longer = np.hstack([self._past, now])
            for lag in range(_VOLTERRA_LAGS):
                terms += list(longer[:, lag : lag + now.shape[1]])
            self._past = longer[:, -_VOLTERRA_LAGS:]
        return np.transpose(terms)

    def __call__(self, eeg: FloatArray, noise: FloatArray) -> FloatArray:
        weights, covariance, cleaned = self._weights, self._covariance, (eeg - self._level).T.copy()
        share, drift = 1 - _GAMMA**-2, _DRIFT * np.eye(len(covariance))
        for terms, error in zip(self._terms(noise) / self._scales, cleaned, strict=True):
            error -= terms @ weights
            direction = covariance @ terms
            size = terms @ direction
            # The filter exists only while size < γ². Beyond that, the step must not overshoot.
            gain = (direction / max(1 + share * size, size))[:, np.newaxis]
            weights += gain * error
            covariance += drift - gain * (share * direction)
        return cleaned.T + self._level
