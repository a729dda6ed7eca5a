"""The waveform that repeats with every beat, in each channel.

Each channel is modelled as one cubic spline that starts anew at every beat, scaled by that beat's
size. Least squares separates beats that overlap, the spline places a beat between two samples, and
Huber's iteration keeps blinks and movements out of the fit. Arrays are (channels, samples), in the
block's unit.

Reference: this is average artifact subtraction (Allen et al., 1998, NeuroImage 8:229).
"""

import numpy as np
from scipy import fft, linalg, sparse
from scipy.interpolate import BSpline

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.steady.beat_times import Beats
from steadyspec.artifacts.steady.block import Block
from steadyspec.artifacts.steady.coarse import Coarse

BEFORE_SECONDS = 0.28
"""The P wave begins up to this long before the QRS complex."""
AFTER_SECONDS = 0.55
"""The T wave is over by this time."""
QRS_KNOT_SECONDS = 0.004
"""The spline's step within the QRS complex, which has little power above 100 Hz."""
QRS_HALF_SECONDS = 0.08
"""How far to each side of a beat that fine step is used."""
WAVE_KNOT_SECONDS = 0.02
"""The step elsewhere. P and T waves are smooth, and a finer spline would take in more EEG."""
DRIFT_HZ = 0.4
"""Slower activity is left out of the fit. It is below the slowest heart rate."""
OUTLIER = 2.5
"""In standard deviations. A larger residual counts only as this much."""
GAIN_TOLERANCE = 0.4
"""As a share. Subtracting with a gain that is off by a half or more would add power."""


def beat_waveform(block: Block, rows: IntArray, beats: Beats, coarse: Coarse) -> FloatArray:
    """As (rows, samples): what repeats with the beats, and what else an ECG channel explains."""
    design = _design(block, beats, coarse)
    normal = (design.T @ design).toarray()
    # With a very regular heart, overlapping beats cannot be told apart without a small ridge.
    normal[np.diag_indices_from(normal)] += 1e-3 * len(beats.ticks)
    factors = linalg.cho_factor(normal)

    def fit(samples: FloatArray, valid: BoolArray) -> tuple[FloatArray, FloatArray]:
        """The part that repeats, and the residual with its outliers cut down."""
        fitted = np.zeros(len(samples))
        # The first pass must take the whole QRS complex, which is itself an outlier.
        residual = _without_drift(samples, coarse.origins, block.sfreq) * valid
        for _ in range(3):
            fitted += design @ linalg.cho_solve(factors, design.T @ residual) / valid.mean()
            residual = _without_drift(samples - fitted, coarse.origins, block.sfreq) * valid
            limit = OUTLIER * np.median(np.abs(residual[valid][::5])) / 0.6745
            residual = np.clip(residual, -limit, limit)
        return fitted, residual

    everywhere = np.ones(block.samples.shape[1], bool)
    leads = [(lead, *fit(lead, everywhere)) for lead in block.sensors.get("ecg", np.zeros(0))[:1]]
    waveform = np.zeros((len(rows), block.samples.shape[1]))
    for fitted, row in zip(waveform, rows, strict=True):
        fitted[:], residual = fit(block.samples[row], block.valid[row])
        for lead, lead_fitted, lead_residual in leads:
            gain = _shared_gain(fitted, residual, lead_fitted, lead_residual)
            fitted += gain * (lead - lead_fitted - np.mean(lead - lead_fitted))
    return waveform * block.valid[rows]


def _shared_gain(
    fitted: FloatArray, residual: FloatArray, lead_fitted: FloatArray, lead_residual: FloatArray
) -> float:
    """How much of what varies from beat to beat in the ECG reaches an EEG channel.

    It is 0 unless that agrees with how much of the average beat does. So the ECG's own noise is not
    added to the EEG, and brain activity at a reference that both share is not taken from it.
    """
    gains = []
    for eeg, ecg in ((fitted, lead_fitted), (residual, lead_residual)):
        steps = np.diff(ecg)
        gains.append(float(np.diff(eeg) @ steps / (steps @ steps + 1e-300)))
    of_beat, of_rest = gains
    return of_beat if abs(of_rest - of_beat) < GAIN_TOLERANCE * abs(of_beat) else 0.0


def _without_drift(samples: FloatArray, stretches: IntArray, sfreq: float) -> FloatArray:
    """The cosine transform has no edge to ring at, so it serves epochs as well."""
    fast = np.zeros_like(samples)
    lengths = np.diff(stretches)[:, 0]
    for length in np.unique(lengths):
        places = stretches[lengths == length, :1] + np.arange(length)
        padding = fft.next_fast_len(int(length), real=True) - length
        cosines = fft.dct(np.pad(samples[places], ((0, 0), (0, padding)), "symmetric"))
        cosines[:, : 1 + int(2 * DRIFT_HZ * length / sfreq)] = 0
        fast[places] = fft.idct(cosines)[:, :length]
    return fast


def _design(block: Block, beats: Beats, coarse: Coarse) -> sparse.csr_array:
    """As (samples, spline coefficients). A beat reaches only the samples of its own stretch."""
    times, stretch, sizes = _with_unseen(beats, coarse)
    offsets = np.arange(-int(BEFORE_SECONDS * block.sfreq), int(AFTER_SECONDS * block.sfreq))
    places = np.ceil(times).astype(np.intp)[:, np.newaxis] + offsets
    inside = (places >= coarse.origins[stretch, :1]) & (places < coarse.origins[stretch, 1:])
    beat = np.nonzero(inside)[0]
    lags = (places[inside] - times[beat]) / block.sfreq
    # Without its first and last two functions, the spline starts and ends smoothly at zero.
    splines = BSpline.design_matrix(lags, _knots(block.sfreq), 3, extrapolate=True)[:, 2:-2]
    shape = (block.samples.shape[1], len(lags))
    placing = sparse.csr_array((sizes[beat], (places[inside], np.arange(len(lags)))), shape)
    return placing @ splines


def _knots(sfreq: float) -> FloatArray:
    fine = max(QRS_KNOT_SECONDS, 0.75 / sfreq)
    wide = max(WAVE_KNOT_SECONDS, fine)
    pieces = (
        (-BEFORE_SECONDS, -QRS_HALF_SECONDS, wide),
        (-QRS_HALF_SECONDS, QRS_HALF_SECONDS, fine),
        (QRS_HALF_SECONDS, AFTER_SECONDS, wide),
    )
    inner = [np.linspace(a, b, round((b - a) / step), endpoint=False) for a, b, step in pieces]
    return np.concatenate([[-BEFORE_SECONDS] * 3, *inner, [AFTER_SECONDS] * 4])


def _with_unseen(beats: Beats, coarse: Coarse) -> tuple[FloatArray, IntArray, FloatArray]:
    """Times in samples, stretches and sizes, with the beats that came just before a stretch.

    Their T waves reach into it, which matters in short epochs.
    """
    ticks = beats.ticks
    stretch = beats.stretch
    sizes = beats.sizes
    if np.isfinite(beats.intervals).any():
        stretches, firsts = np.unique(stretch, return_index=True)
        earlier = ticks[firsts] - np.nanmedian(beats.intervals) * coarse.rate
        unseen = earlier < coarse.stretches[stretches, 0] - coarse.ticks(QRS_HALF_SECONDS)
        ticks = np.r_[ticks, earlier[unseen]]
        stretch = np.r_[stretch, stretches[unseen]]
        sizes = np.r_[sizes, np.ones(unseen.sum())]
    return coarse.in_samples(ticks, stretch), stretch, sizes
