"""Figure 5: band power and coherence through a night, simulated or recorded.

The night is cut into windows of up to five minutes. Each gives a row for each band, with the
median's power in µV² and the mean's coherence. Reference: Dumermuth and Molinari, Figure 5.
"""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError, SteadyspecWarning
from steadyspec.papers import choosing
from steadyspec.recordings.segments import cut
from steadyspec.recordings.spans import inside
from steadyspec.sections.caveats import add_caveat
from steadyspec.seeds import stream
from steadyspec.simulation.bursts import gaussian_signal
from steadyspec.spectra.band_tables import band_coherence, band_power
from steadyspec.spectra.bands import DEFAULT_BANDS
from steadyspec.spectra.connectivity.coherence import coherence
from steadyspec.spectra.estimation.psd import psd

_LONGEST_WINDOW = 300
"""In seconds: the five minutes of the simulated night's windows."""
_FEWEST_WINDOWS = 48
"""A shorter recording gets shorter windows, so that its course still has this many points."""
_FEWEST_SEGMENTS = 6
"""A window with fewer usable segments is left out."""


def night(seed: int) -> pd.DataFrame:
    """Seven hours of two channels in cycles of 90 minutes, analysed five minutes at a time."""
    sfreq = 100.0
    freqs = np.arange(151) / 3
    tables = []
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
        unshared = gaussian_signal(power * (1 - shared), sfreq, (100, 2, 300), rng)
        samples = unshared + gaussian_signal(power * shared, sfreq, (100, 1, 300), rng)
        tables.append(_bands(samples, sfreq).assign(hour=hour, rem=is_rem))
    return pd.concat(tables)


def recorded_night(recordings: Sequence[Recording]) -> pd.DataFrame:
    """The shown recording or else the longest, near C3 and C4."""
    recording = max(recordings, key=lambda candidate: (candidate.is_shown, candidate.seconds))
    with choosing.opened(recording) as (signals, prepared):
        signals = signals.named(choosing.near(signals, "C3", "C4"))
        segments = cut(signals, 3)
        sfreq = signals.sfreq
        rows = range(len(signals.channels))
        whole = np.isfinite(segments.amplitudes()).all(axis=0)
        length = min(round(_LONGEST_WINDOW * sfreq), signals.n_samples // _FEWEST_WINDOWS)
        is_rem = inside(prepared.states.get("REM", []), signals.n_samples)
        tables = []
        for window, first in enumerate(range(0, signals.n_samples - length + 1, length)):
            chosen = np.flatnonzero(whole & (segments.starts // length == window))
            if len(chosen) >= _FEWEST_SEGMENTS:
                samples = np.stack([segments.read(row, chosen) for row in rows], axis=1)
                table = _bands(samples * MICROVOLTS_PER_VOLT, sfreq)
                hour = (prepared.start + (first + length / 2) / sfreq) / 3600
                tables.append(
                    table.assign(hour=hour, rem=is_rem[first : first + length].mean() > 0.5)
                )
    if not tables:
        raise InputError(f"{recording.name} has so many gaps that no window gives a spectrum.")
    table = pd.concat(tables).dropna(subset="power")
    event = np.nan if recording.event is None else recording.event / 3600
    if event > (prepared.start + signals.n_samples / sfreq) / 3600:
        add_caveat(f"The event of {recording.name} lies beyond its end.")
        event = np.nan
    return table.assign(
        recording=recording.name, channel=" and ".join(signals.channels), event_hour=event
    )


def _bands(samples: FloatArray, sfreq: float) -> pd.DataFrame:
    """The first channel's median power and, if there is a second, their coherence."""
    with warnings.catch_warnings(action="ignore", category=SteadyspecWarning):
        table = band_power(psd(samples[:, :1], sfreq, workers=1), DEFAULT_BANDS)[["band", "power"]]
        if samples.shape[1] == 1:
            return table.assign(coherence=np.nan)
        linked = coherence(samples, sfreq, estimator="mean", interval=None, workers=1)
    return table.assign(coherence=band_coherence(linked, DEFAULT_BANDS)["coherence"].to_numpy())
