"""Chapter 4 on two simulated patients, since the real ones' recordings are private."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.analysis.event import SPAN_SECONDS, around_event, rhythm_traces
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.simulation import dose
from steadyspec.spectra.estimators import PAPER_INTERVALS
from steadyspec.spectra.psd import cut_and_taper
from steadyspec.spectra.spectrogram import estimate_spectrogram, whole_windows

PATIENTS = {"Simulated A": 0.2, "Simulated B": 1.0}
"""The share of segments that hold the 10 Hz rhythm."""
EVENT, WINDOW = 3600.0 * dose.DOSE_HOUR, 60.0


class DoseTables(NamedTuple):
    spectra: pd.DataFrame
    spectrograms: pd.DataFrame
    traces: pd.DataFrame


def dose_study(seed: int) -> DoseTables:
    patients = [
        _patient(name, share, stream(seed, "dose", name)) for name, share in PATIENTS.items()
    ]
    return DoseTables(*map(pd.concat, zip(*patients, strict=True)))


def _patient(name: str, alpha_share: float, rng: np.random.Generator) -> DoseTables:
    samples, truth = dose.simulate_dose(alpha_share, rng)
    signals = Signals(
        samples[np.newaxis] / MICROVOLTS_PER_VOLT, dose.SFREQ, (name,), [(0, len(samples))]
    )
    segments = cut_and_taper(signals, fmin=1.0, fmax=40.0)
    event, span = round(EVENT / dose.SEGMENT_SECONDS), round(SPAN_SECONDS / dose.SEGMENT_SECONDS)
    truths = [
        pd.DataFrame(
            {"frequency_hz": segments.freqs, "power": part.mean(axis=0)[segments.band]}
        ).assign(channel=name, period=period, estimator="truth")
        for period, part in (
            ("before", truth[event - span : event]),
            ("after", truth[event : event + span]),
        )
    ]
    plans = {
        "raw": whole_windows(signals, WINDOW, fmin=1.0, fmax=40.0),
        "mean": segments,
        "median": segments,
    }
    frames = [
        estimate_spectrogram(plan, kind, WINDOW, workers=1).to_frame()
        for kind, plan in plans.items()
    ]
    # The raw one has twenty times as many frequencies as can be drawn.
    spectrograms = pd.concat(frame[frame["frequency_hz"].isin(segments.freqs)] for frame in frames)
    spectrograms["power"] *= MICROVOLTS_PER_VOLT**2
    spectra = pd.concat([around_event(segments, [0], EVENT, PAPER_INTERVALS), *truths])
    return DoseTables(spectra, spectrograms, rhythm_traces(segments, 0))
