"""Robust coherence: ours, and the two ideas that Melman and Victor mention (section 4.3).

Two channels have a known coherence and lag, and share their bursts. Each method estimates the
complex coherency from Fourier coefficients, as (segments, tapers, freqs). It is scored by its
squared magnitude, and by the error of its phase in degrees.
"""

import warnings

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.arrays import ComplexArray, FloatArray
from steadyspec.cohort.estimates import Measured
from steadyspec.errors import SteadyspecWarning
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation.bursts import simulate
from steadyspec.spectra.connectivity.coherence import coherence
from steadyspec.spectra.estimation.psd import cut_and_taper

N_SEGMENTS = 120
"""Six minutes: an ordinary recording at rest."""
LAG_SECONDS = 0.004
"""Between the channels. The true phase then stays under 180 degrees at all of `FREQS`."""
# The covariance determinant takes a search at each frequency, so all are scored at a few.
FREQS = (10.0, 30.0, 50.0, 70.0, 90.0)
CASES = {"coherent": (0.25, 0.25), "independent": (0.0, 0.25), "clean": (0.25, 0.0)}
"""The true coherence, and the bursts per segment that both channels share."""


def coherence_study(coherence_replicates: int, seed: int) -> pd.DataFrame:
    """A row per case, method and frequency."""
    rows = []
    true_phase = 2 * np.pi * np.array(FREQS) * LAG_SECONDS
    for case, (truth, rate) in CASES.items():
        runs = [
            _replicate(truth, rate, stream(seed, "coherence", case, n))
            for n in range(coherence_replicates)
        ]
        for method in runs[0]:
            coherency = np.array([run[method] for run in runs])
            errors = np.degrees(np.angle(coherency * np.exp(-1j * true_phase)))
            rows += [
                {
                    "case": case,
                    "estimator": method,
                    "frequency_hz": freq,
                    "true_coherence": truth,
                    **Measured.mean_of(np.abs(coherency[:, at]) ** 2).columns("coherence"),
                    **Measured.mean_of(np.abs(errors[:, at])).columns("phase_error_deg"),
                }
                for at, freq in enumerate(FREQS)
            ]
    return pd.DataFrame(rows)


def _replicate(truth: float, rate: float, rng: np.random.Generator) -> dict[str, ComplexArray]:
    simulation = simulate(
        N_SEGMENTS,
        n_channels=2,
        sfreq=200,
        bursts_per_segment=rate,
        shared_artifacts=True,
        coherence=truth,
        lag_seconds=LAG_SECONDS,
        seed=rng,
    )
    spectra = cut_and_taper(as_signals(simulation.data, simulation.sfreq))
    bins = np.searchsorted(spectra.freqs, np.array(FREQS) - 1e-9)
    results = {}
    with warnings.catch_warnings(action="ignore", category=SteadyspecWarning):
        for name in ("mean", "screened"):
            result = coherence(
                simulation.data, simulation.sfreq, estimator=name, interval=None, workers=1
            )
            results[name] = (np.sqrt(result.coherence) * np.exp(1j * result.phase))[0, 1, bins]
    x, y = (spectra.transform(channel, slice(None))[0][..., bins] for channel in (0, 1))
    results["median"] = _median(x, y)
    results["mcd"] = np.array([_mcd(x[..., at], y[..., at]) for at in range(len(bins))])
    return results


def _median(x: ComplexArray, y: ComplexArray) -> ComplexArray:
    """The median over segments of each spectrum and of each part of the cross-spectrum."""

    def middle(values: FloatArray) -> FloatArray:
        return np.median(values.mean(axis=1), axis=0)

    cross = x * y.conj()
    scale = np.sqrt(middle(np.abs(x) ** 2) * middle(np.abs(y) ** 2))
    return np.asarray(middle(cross.real) + 1j * middle(cross.imag), complex) / scale


def _mcd(x: ComplexArray, y: ComplexArray) -> complex:
    """From the minimum covariance determinant of the coefficients' real and imaginary parts."""
    parts = np.stack([x.real, x.imag, y.real, y.imag], axis=-1).reshape(-1, 4)
    c = robust_covariance(parts)
    cross = c[0, 2] + c[1, 3] + 1j * (c[1, 2] - c[0, 3])
    return complex(cross / np.sqrt((c[0, 0] + c[1, 1]) * (c[2, 2] + c[3, 3])))


def robust_covariance(points: FloatArray) -> FloatArray:
    """The reweighted minimum covariance determinant of centred points, up to a factor.

    Bursts only enlarge a point, so the smallest half is a good start for the concentration steps
    of Rousseeuw and Van Driessen (1999). scikit-learn's random starts would outlast all the rest.
    """
    count, dimensions = points.shape
    distances = np.sum(points**2, axis=1)
    half = np.zeros(0, int)
    while not np.array_equal(
        half, half := np.sort(np.argsort(distances)[: (count + dimensions + 2) // 2])
    ):
        distances = np.sum(points @ np.linalg.inv(points[half].T @ points[half]) * points, axis=1)
    limit = np.median(distances) * stats.chi2.ppf(0.975, dimensions) / stats.chi2.median(dimensions)
    return points[distances < limit].T @ points[distances < limit]
