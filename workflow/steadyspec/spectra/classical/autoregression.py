"""Autoregressive prewhitening, and the robust filter that replaces spikes.

An autoregression predicts each sample from the few before it. Its prediction errors have a nearly
flat spectrum, which smoothing does not distort. The robust filter replaces a sample whose error is
very large by what the model expects there.

``series`` holds one channel's segments as (segments, samples), in the input's unit, each with its
mean or median subtracted.

Reference: Kleiner, Martin and Thomson (1979). Robust estimation of power spectra.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, signal, stats

from steadyspec.arrays import ComplexArray, FloatArray

_TRUSTED = 3.5
"""In standard deviations of the prediction error. A sample with a smaller error stays unchanged."""
_IGNORED = 5.0
"""In the same unit. A sample with a larger error is replaced. Between the two, it counts in part.
"""
_MOST_ROWS = 50_000
"""The most samples that a fit predicts. A longer series is thinned evenly, to save time."""
_STRETCH = 448
"""In samples. The filter runs on many stretches of this length at once, which is faster."""
_RUN_IN = 64
"""In samples. The filter starts this early, so that its starting state no longer matters."""
_STRETCHES_AT_ONCE = 2048
"""This limits the memory that the filter uses."""


class Model(NamedTuple):
    coefficients: FloatArray
    """x[t] is predicted by coefficients[0]·x[t−1] + coefficients[1]·x[t−2] + ..."""
    scale: float
    """The standard deviation of the prediction error."""

    @property
    def whitener(self) -> FloatArray:
        return np.r_[1, -self.coefficients]

    def response(self, n_samples: int) -> ComplexArray:
        """What whitening multiplies each Fourier coefficient by."""
        return fft.rfft(self.whitener, n_samples)

    def residuals(self, series: FloatArray) -> FloatArray:
        order = len(self.coefficients)
        errors = signal.lfilter(self.whitener, [1.0], series)
        # The first samples have no past. The model holds backward too, so they use their future.
        errors[:, :order] = (
            sliding_window_view(series[:, : 2 * order], order + 1, axis=1) @ self.whitener
        )
        return errors


def fit(series: FloatArray, order: int, robust: bool = False) -> Model:
    """Fit by least squares. A robust fit is repeated without the outlying values and errors."""
    windows = sliding_window_view(series, order + 1, axis=1)
    step = 1 + windows[..., 0].size // _MOST_ROWS
    rows = windows[np.unravel_index(np.arange(0, windows[..., 0].size, step), windows.shape[:2])]
    past = rows[:, -2::-1]
    present = rows[:, -1]
    in_range = np.abs(rows).max(axis=1) <= (_IGNORED * _spread(present) if robust else np.inf)
    keep = in_range = in_range if in_range.sum() > 10 * order else np.ones_like(in_range)
    for _ in range(8 if robust else 1):
        coefficients = np.linalg.lstsq(past[keep], present[keep])[0]
        errors = present - past @ coefficients
        scale = _spread(errors[keep]) if robust else float(errors.std())
        keep = in_range & (np.abs(errors) <= _TRUSTED * scale)
    return Model(coefficients, max(scale, 1e-9 * float(np.abs(present).mean())))


def clean(series: FloatArray, order: int) -> FloatArray:
    """Replace samples that the model cannot explain with what their neighbours imply."""
    cleaned = _filter(series, fit(series, order, robust=True))
    return _filter(series, fit(cleaned, order, robust=True))


def _spread(values: FloatArray) -> float:
    return float(stats.median_abs_deviation(values, scale="normal") or values.std())


def _filter(series: FloatArray, model: Model) -> FloatArray:
    """Run the robust filter. It is recursive in time, so it runs on many stretches at once."""
    n_samples = series.shape[1]
    order = len(model.coefficients)
    stretch = min(_STRETCH, n_samples)
    after = -n_samples % stretch + order
    padded = np.pad(series, ((0, 0), (_RUN_IN, after)), constant_values=np.nan)
    stretches = sliding_window_view(padded, _RUN_IN + stretch + order, axis=1)[:, ::stretch]
    stretches = stretches.reshape(-1, stretches.shape[-1])
    spread = _spread(series.ravel())
    batches = np.array_split(stretches, 1 + len(stretches) // _STRETCHES_AT_ONCE)
    filtered = np.vstack([_kalman(batch.T, model, spread).T for batch in batches])
    return filtered[:, _RUN_IN : _RUN_IN + stretch].reshape(len(series), -1)[:, :n_samples]


def _kalman(observed: FloatArray, model: Model, spread: float) -> FloatArray:
    """A Kalman filter on (times, stretches) that gives less weight to what it cannot predict.

    Its state is the last few true values. Each value is output when it leaves the state, after
    later samples have corrected it. The uncertainty grows while samples are ignored, so the filter
    follows the signal again after a run of outliers.
    """
    a = model.coefficients
    n_times, n_stretches = observed.shape
    order = len(a)
    state = np.zeros((order, n_stretches))
    covariance = np.zeros((order, order, n_stretches))
    covariance[range(order), range(order)] = spread**2
    result = np.empty_like(observed)
    for time in range(n_times):
        with_past = np.tensordot(a, covariance, 1)
        covariance[1:, 1:] = covariance[:-1, :-1].copy()
        covariance[0, 1:] = covariance[1:, 0] = with_past[:-1]
        covariance[0, 0] = variance = np.maximum(a @ with_past, 0) + model.scale**2
        state = np.vstack([a @ state, state[:-1]])
        missing = np.isnan(observed[time])
        error = np.where(missing, 0.0, observed[time] - state[0])
        trust = np.clip(
            (_IGNORED - np.abs(error) / np.sqrt(variance)) / (_IGNORED - _TRUSTED), 0, 1
        )
        gain = covariance[0] * (trust * ~missing / variance)
        state += gain * error
        covariance -= gain[:, np.newaxis] * covariance[0]
        if missing.any() and time < _RUN_IN:
            covariance[..., missing] = spread**2 * np.eye(order)[..., np.newaxis]
        result[max(0, time - order + 1)] = state[-1]
    return result
