"""Simulated EEG with a known spectrum: Gaussian 1/f signals, with bursts as artifacts.

Samples are (segments, channels, samples), in an arbitrary unit. Segments are independent, and the
clean signal's one-sided density is 1/f in that unit squared per hertz.

Reference: Melman and Victor (2016), section 2.2.1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import (
    InputError,
    check_choice,
    check_count,
    check_not_negative,
    check_positive,
    counted,
)
from steadyspec.seeds import Seed
from steadyspec.simulation.artifacts import ARTIFACTS


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation:
    """Simulated segments and the truth about them, from `simulate`.

    Attributes
    ----------
    data, clean
        With the artifacts and without, as (segments, channels, samples).
    sfreq
        The sampling rate in Hz.
    freqs, power
        The clean signal's true one-sided density, at these frequencies in Hz.
    hit
        Which segments hold an artifact, as (segments, channels).

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> bool((eeg.data[~eeg.hit] == eeg.clean[~eeg.hit]).all())
    True

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.
    """

    data: FloatArray
    clean: FloatArray
    sfreq: float
    freqs: FloatArray
    power: FloatArray
    hit: BoolArray

    def __repr__(self) -> str:
        n_segments, n_channels, n_samples = self.data.shape
        return (
            f"<Simulation: {counted(n_segments, 'segment')} of {n_samples / self.sfreq:g} s at "
            f"{self.sfreq:g} Hz, {counted(n_channels, 'channel')}, {self.hit.mean():.0%} hit>"
        )


def simulate(
    n_segments: int = 20,
    *,
    n_channels: int = 1,
    sfreq: float = 250.0,
    segment_seconds: float = 3.0,
    fmax: float = 100.0,
    bursts_per_segment: float = 0.25,
    burst_seconds: float = 0.5,
    burst_level: float = 3.3,
    artifact: str = "burst",
    shared_artifacts: bool = False,
    coherence: float = 0.0,
    lag_seconds: float = 0.0,
    seed: Seed = None,
) -> Simulation:
    """Simulate independent segments whose density is 1/f, and add artifacts.

    The defaults are Melman and Victor's. One seed gives the same clean signal whatever the
    artifacts.

    Parameters
    ----------
    n_segments, n_channels
        How many of each.
    sfreq
        The sampling rate in Hz.
    segment_seconds
        The length of a segment.
    fmax
        The signal has no power above this frequency, in Hz.
    bursts_per_segment
        The mean of the Poisson number of artifacts in a segment of a channel.
    burst_seconds
        The length of each.
    burst_level
        A burst's density while it lasts, as a multiple of the signal's at the lowest frequency, 1 /
        ``segment_seconds``.
    artifact
        "burst" for white noise; "blink" or "muscle" for that shape, with the same energy.
    shared_artifacts
        Give all channels the very same ones.
    coherence, lag_seconds
        Each later channel has this coherence with the first, and follows it by this time.
    seed
        A number, or a NumPy generator.

    Returns
    -------
    Simulation
        The samples, with the true spectrum.

    Examples
    --------
    >>> import steadyspec as ss
    >>> ss.simulate(20, n_channels=2, seed=1).data.shape
    (20, 2, 750)

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.
    """
    check_count("n_segments", n_segments)
    check_choice("artifact", artifact, ARTIFACTS)
    if not 0 <= coherence <= 1:
        raise InputError(f"coherence must lie from 0 to 1, not {coherence!r}.")
    check_count("n_channels", n_channels)
    check_not_negative("bursts_per_segment", bursts_per_segment)
    check_not_negative("burst_level", burst_level)
    for name, value in {
        "sfreq": sfreq,
        "segment_seconds": segment_seconds,
        "fmax": fmax,
        "burst_seconds": burst_seconds,
    }.items():
        check_positive(name, value)
    n_samples = round(segment_seconds * sfreq)
    burst_samples = round(burst_seconds * sfreq)
    if n_samples < 2 or not 1 <= burst_samples <= n_samples:
        raise InputError(
            f"A burst of {burst_samples} samples does not fit a segment of {n_samples} samples. "
            "burst_seconds must be at least one sample long, and no longer than segment_seconds."
        )

    rng = np.random.default_rng(seed)
    freqs = np.arange(n_samples // 2 + 1) * sfreq / n_samples
    power = np.divide(1, freqs, out=np.zeros_like(freqs), where=(freqs > 0) & (freqs <= fmax))
    if n_samples % 2 == 0:
        power[-1] /= 2  # A one-sided density does not double the Nyquist bin.
    clean = gaussian_signal(power, sfreq, (n_segments, n_channels, n_samples), rng)

    if coherence:
        delay = np.exp(-2j * np.pi * freqs * lag_seconds)
        delayed = fft.irfft(fft.rfft(clean[:, :1]) * delay, n_samples)
        clean[:, 1:] = np.sqrt(coherence) * delayed + np.sqrt(1 - coherence) * clean[:, 1:]

    data = clean.copy()
    counts = rng.poisson(bursts_per_segment, (n_segments, 1 if shared_artifacts else n_channels))
    deviation = np.sqrt(burst_level / freqs[1] * sfreq / 2)
    for segment, channel in np.repeat(np.argwhere(counts), counts[counts > 0], axis=0):
        start = rng.integers(n_samples - burst_samples + 1)
        where = (
            segment,
            slice(None) if shared_artifacts else channel,
            slice(start, start + burst_samples),
        )
        data[where] += deviation * ARTIFACTS[artifact](burst_samples, sfreq, rng)
    hit = np.broadcast_to(counts > 0, data.shape[:2]).copy()
    return Simulation(data=data, clean=clean, sfreq=sfreq, freqs=freqs, power=power, hit=hit)


def gaussian_signal(
    power: FloatArray, sfreq: float, shape: tuple[int, ...], rng: np.random.Generator
) -> FloatArray:
    """Gaussian signals along the last axis, with a given one-sided density at each Fourier bin."""
    n_samples = shape[-1]
    variance = power * sfreq * n_samples / 4
    # The inverse transform keeps only the real part of these bins, and has no mirror image to add.
    variance[..., [0, -1] if n_samples % 2 == 0 else [0]] *= 4
    coefficients = rng.standard_normal((*shape[:-1], 2 * power.shape[-1])).view(complex)
    return fft.irfft(coefficients * np.sqrt(variance), n_samples, overwrite_x=True)
