"""Five hours of EEG with a dose at one hour, after the patients of Melman's thesis (chapter 4).

The signal is one channel in µV. It is Gaussian in each segment, with a density that is known.
"""

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.simulation.artifacts import burst
from steadyspec.simulation.bursts import gaussian_signal

SFREQ = 100.0
"""In Hz. It is enough for the beta rhythm at 25 Hz, and keeps five hours small."""
SEGMENT_SECONDS = 3.0
"""The spectrum changes from one segment to the next, and never within one."""
HOURS = 5
"""Long enough for the drug to wear off."""
DOSE_HOUR = 1
"""The hour before the dose is the baseline."""
N_SAMPLES = round(SFREQ * SEGMENT_SECONDS)
FREQS = np.arange(N_SAMPLES // 2 + 1) / SEGMENT_SECONDS


def simulate_dose(
    alpha_share: float, rng: np.random.Generator, length: float = HOURS
) -> tuple[FloatArray, FloatArray]:
    """Samples in µV, and each segment's true steady density in µV²/Hz, as (segments, freqs).

    ``length`` is in hours.
    The drug takes away a 7.5 Hz peak and brings 25 Hz beta, and wears off over the hours. A 10 Hz
    rhythm fills ``alpha_share`` of the segments, and is steady only if it fills all. Bursts are
    most frequent from hour 4 to 4.5.
    """
    hours = np.arange(0, length * 3600, SEGMENT_SECONDS)[:, np.newaxis] / 3600
    since = np.maximum(hours - DOSE_HOUR, 0)
    effect = (1 - np.exp(-since / 0.08)) / (1 + np.exp((since - 2.5) / 0.4))
    steady = 20 / np.maximum(FREQS, 1) + 25 * (1 - effect) * _peak(7.5, 0.4)
    steady += 4 * effect * _peak(25, 2.5)
    alpha = 30 * _peak(10, 0.3) * (rng.random(hours.shape) < alpha_share)
    samples = gaussian_signal(steady + alpha, SFREQ, (len(hours), N_SAMPLES), rng)
    rate = np.where((hours[:, 0] >= 4) & (hours[:, 0] < 4.5), 0.35, 0.08)
    burst_samples = round(SFREQ / 2)
    for segment in np.flatnonzero(rng.random(len(hours)) < rate):
        start = rng.integers(N_SAMPLES - burst_samples)
        samples[segment, start : start + burst_samples] += 60 * burst(burst_samples, SFREQ, rng)
    return samples.ravel(), steady + alpha * (alpha_share == 1)


def _peak(centre: float, width: float) -> FloatArray:
    return np.exp(-(((FREQS - centre) / width) ** 2) / 2)
