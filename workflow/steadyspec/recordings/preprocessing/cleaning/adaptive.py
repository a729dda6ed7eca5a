"""The H∞ filter, and its Volterra extension for motion (Nahmias, section 1.4.2).

The filter predicts each EEG channel from the noise channels, and subtracts the prediction. Its
weights are updated at every sample. EEG and noise are (channels, samples), each in any unit, and
the result has the EEG's unit.
"""

from itertools import combinations_with_replacement

import numpy as np
from scipy import signal

from steadyspec.arrays import FloatArray, decibels

# The bound on the gain from disturbance to error. The nearer to 1, the faster the weights adapt.
_GAMMA = 1.15
# The variance by which the true weights may change at each sample. Larger values also remove EEG.
_DRIFT = 1e-8
# The variance of the weights before the first sample, for terms of unit size.
_FIRST_COVARIANCE = 0.01
# The Volterra terms include products of up to this many noise channels.
_VOLTERRA_DEGREE = 3
# They also include this many past samples of each, since an electrode responds with a delay.
_VOLTERRA_LAGS = 2
# A band reaches this far to each side of its peak, so that it follows a changing pace.
_HALF_WIDTH_HZ = 0.6
# Up to this many peaks get a band. They are the first harmonics of a gait.
_MOST_BANDS = 6
# Steps come at about 2 Hz, so those harmonics lie under this frequency.
_HIGHEST_HZ = 15.0
# A peak must stand this far above its surroundings, which noise does not.
_PROMINENCE_DB = 10.0
# In samples. The filter runs over this much once before it is used, so that its weights settle.
_SETTLING = 6000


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
        self.centres = freqs[peaks]
        self._rows = power[:, peaks].argmax(axis=0)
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
        self._volterra = volterra
        self._past = np.zeros((len(noise), _VOLTERRA_LAGS))
        self._bands = bands
        self._centre = noise.mean(axis=1)[:, None]
        self._spread = noise.std(axis=1)[:, None]
        self._level = eeg.mean(axis=1, keepdims=True)
        self._scales = np.sqrt(np.mean(self._terms(noise) ** 2, axis=0))
        self._weights = np.zeros((len(self._scales), len(eeg)))
        self._covariance = _FIRST_COVARIANCE * np.eye(len(self._scales))
        self(eeg[:, :_SETTLING], noise[:, :_SETTLING])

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
        weights = self._weights
        covariance = self._covariance
        cleaned = (eeg - self._level).T.copy()
        share = 1 - _GAMMA**-2
        drift = _DRIFT * np.eye(len(covariance))
        for terms, error in zip(self._terms(noise) / self._scales, cleaned, strict=True):
            error -= terms @ weights
            direction = covariance @ terms
            size = terms @ direction
            # The filter exists only while size < γ². Beyond that, the step must not overshoot.
            gain = (direction / max(1 + share * size, size))[:, np.newaxis]
            weights += gain * error
            covariance += drift - gain * (share * direction)
        return cleaned.T + self._level
