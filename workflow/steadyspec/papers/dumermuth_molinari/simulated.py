"""Tapers, interval coverage, the robust filter, and a simulated night (Figures 1, 2 and 5)."""

import numpy as np
import pandas as pd
from scipy import fft

from steadyspec.arrays import FloatArray, decibels
from steadyspec.measured import Measured
from steadyspec.seeds import stream
from steadyspec.simulation import autoregressive
from steadyspec.simulation.bursts import gaussian_signal
from steadyspec.spectra import tapers
from steadyspec.spectra.band_tables import band_coherence, band_power
from steadyspec.spectra.bands import DEFAULT_BANDS
from steadyspec.spectra.coherence import coherence
from steadyspec.spectra.psd import psd
from steadyspec.spectra.smoothed import smoothed_coherence, smoothed_periodogram

SFREQ = 250.0
ALPHA = autoregressive.rhythm(10, SFREQ, 0.95)


def classical_simulations(replicates: int, seed: int) -> dict[str, pd.DataFrame]:
    return {
        "windows": frequency_windows(),
        "checks": checks(replicates, seed),
        "night": night(seed),
    }


def frequency_windows() -> pd.DataFrame:
    """Each taper's squared transform, and the share of it that lies beyond ten bins."""
    tables, freqs = [], fft.rfftfreq(2000)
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
    clean, other = (autoregressive.realise(ALPHA, round(60 * SFREQ), rng) for _ in range(2))
    spiky = autoregressive.add_spikes(clean, 0.02, 10, rng)
    plain, robust, plain_spiky, robust_spiky = (
        smoothed_periodogram(samples, SFREQ, robust=robust, fmin=1)
        for samples in (clean, spiky)
        for robust in (False, True)
    )
    truth = autoregressive.true_density(ALPHA, plain.freqs, SFREQ)
    pair = smoothed_coherence([clean, clean + other], SFREQ, fmin=1)

    def rms(ratio: FloatArray) -> float:
        return float(np.sqrt(np.mean(decibels(ratio) ** 2)))

    return {
        "chi2_coverage": float(np.mean((plain.lower <= truth) & (truth <= plain.upper))),
        "fisher_coverage": float(np.mean((pair.lower[0, 1] <= 0.5) & (pair.upper[0, 1] >= 0.5))),
        "plain_error_db": rms(plain_spiky.power / truth),
        "robust_error_db": rms(robust_spiky.power / truth),
        "clean_disagreement_db": rms(robust.power / plain.power),
    }


def night(seed: int) -> pd.DataFrame:
    """Seven hours of two channels in cycles of 90 minutes, analysed five minutes at a time."""
    sfreq, freqs, tables = 100.0, np.arange(151) / 3, []
    for hour in np.arange(0, 7, 1 / 12):
        rng = stream(seed, "night", round(12 * hour))
        depth = np.sin(np.pi * hour / 1.5) ** 2 * np.exp(-hour / 6)
        is_rem = hour > 1 and abs((hour + 0.75) % 1.5 - 0.75) < 0.15
        spindles = 6 * (not is_rem) * (1 - depth) * np.exp(-((freqs - 13.5) ** 2))
        power = (
            30
            / np.maximum(freqs, 0.5) ** (1.3 + 0.5 * depth)
            * (1 + 12 * depth * np.exp(-freqs / 3))
            + spindles
        )
        shared = np.clip(0.45 + 0.25 * is_rem + 0.3 * spindles / power, 0, 0.95)
        own = gaussian_signal(power * (1 - shared), sfreq, (100, 2, 300), rng)
        samples = own + gaussian_signal(power * shared, sfreq, (100, 1, 300), rng)
        powers = band_power(psd(samples, sfreq, workers=1), DEFAULT_BANDS).query("channel == '0'")
        pairs = band_coherence(
            coherence(samples, sfreq, estimator="mean", interval=None, workers=1), DEFAULT_BANDS
        )
        tables.append(
            powers[["band", "power"]].assign(
                coherence=pairs["coherence"].to_numpy(), hour=hour, rem=is_rem
            )
        )
    return pd.concat(tables)
