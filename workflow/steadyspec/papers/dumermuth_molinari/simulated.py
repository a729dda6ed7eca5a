"""Tapers, interval coverage, the robust filter, and a simulated night (Figures 1, 2 and 5).

The signal is a second-order autoregression with a peak at 10 Hz, whose spectrum is known exactly.
Errors are RMS over frequencies, in dB. Reference: Dumermuth and Molinari.
"""

import numpy as np
import pandas as pd
from scipy import fft

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.estimates import Measured
from steadyspec.papers.dumermuth_molinari.course import night
from steadyspec.seeds import stream
from steadyspec.simulation import autoregressive
from steadyspec.spectra.classical.coherence import smoothed_coherence
from steadyspec.spectra.classical.periodogram import smoothed_periodogram
from steadyspec.spectra.estimation import tapers

SFREQ = 250.0
"""In Hz: a usual rate for EEG."""
ALPHA = autoregressive.rhythm(10, SFREQ, 0.95)


def classical_simulations(replicates: int, seed: int) -> dict[str, pd.DataFrame]:
    return {
        "windows": frequency_windows(),
        "checks": checks(replicates, seed),
        "night": night(seed),
    }


def frequency_windows() -> pd.DataFrame:
    """Each taper's squared transform, and the share of it that lies beyond ten bins."""
    tables = []
    freqs = fft.rfftfreq(2000)
    for name in tapers.SINGLE_TAPERS:
        for length in (50, 100, 200):
            (taper,) = tapers.single(name, length)
            gain = np.abs(fft.rfft(taper, 2000)) ** 2
            columns = {
                "taper": name,
                "length": length,
                "cycles_per_sample": freqs,
                "gain_db": decibels(np.maximum(gain, 1e-30)),
                "leakage_db": decibels(gain[freqs * length > 10].sum() / gain.sum()),
                "power_factor": taper.max() ** 2 * length,
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def checks(replicates: int, seed: int) -> pd.DataFrame:
    """On a minute of an AR(2) alpha rhythm, clean and with spikes in 2% of its samples."""
    runs = pd.DataFrame([_replicate(stream(seed, "classical", run)) for run in range(replicates)])
    return pd.DataFrame(
        {"measure": name, "replicates": replicates, **Measured.mean_of(values).columns("value")}
        for name, values in runs.items()
    )


def _replicate(rng: np.random.Generator) -> dict[str, float]:
    clean, independent = (autoregressive.realise(ALPHA, round(60 * SFREQ), rng) for _ in range(2))
    spiky = autoregressive.add_spikes(clean, 0.02, 10, rng)
    plain, robust, plain_spiky, robust_spiky = (
        smoothed_periodogram(samples, SFREQ, robust=robust, fmin=1)
        for samples in (clean, spiky)
        for robust in (False, True)
    )
    truth = autoregressive.true_density(ALPHA, plain.freqs, SFREQ)
    pair = smoothed_coherence([clean, clean + independent], SFREQ, fmin=1)

    def rms(ratio: FloatArray) -> float:
        return float(np.sqrt(np.mean(decibels(ratio) ** 2)))

    return {
        "chi2_coverage": float(np.mean((plain.lower <= truth) & (truth <= plain.upper))),
        "fisher_coverage": float(np.mean((pair.lower[0, 1] <= 0.5) & (pair.upper[0, 1] >= 0.5))),
        "plain_error_db": rms(plain_spiky.power / truth),
        "robust_error_db": rms(robust_spiky.power / truth),
        "clean_disagreement_db": rms(robust.power / plain.power),
    }
