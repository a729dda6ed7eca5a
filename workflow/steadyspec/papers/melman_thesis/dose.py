"""Chapter 4 on two simulated patients, since the real ones' recordings are private."""

import numpy as np
import pandas as pd

from steadyspec.analysis.event import SPAN_SECONDS, AroundEvent
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.simulation import dose
from steadyspec.spectra.estimators import PAPER_INTERVALS, Interval
from steadyspec.spectra.psd import cut_and_taper
from steadyspec.spectra.spectrogram import SpectrogramBuilder, whole_windows

PATIENTS = {"Simulated A": 0.2, "Simulated B": 1.0}
"""The share of segments that hold the 10 Hz rhythm."""
EVENT, WINDOW = 3600.0 * dose.DOSE_HOUR, 60.0


def dose_study(seed: int) -> dict[str, pd.DataFrame]:
    patients = [
        _patient(name, share, stream(seed, "dose", name)) for name, share in PATIENTS.items()
    ]
    return {name: pd.concat(tables[name] for tables in patients) for name in patients[0]}


def _patient(name: str, alpha_share: float, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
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
    windows = whole_windows(signals, WINDOW, fmin=1.0, fmax=40.0)
    raw = SpectrogramBuilder(windows, "raw", WINDOW)
    windows.feed([raw], workers=1)
    by_segment = [SpectrogramBuilder(segments, kind, WINDOW) for kind in PAPER_INTERVALS]
    around = AroundEvent([0], EVENT, {kind: Interval(how) for kind, how in PAPER_INTERVALS.items()})
    segments.feed([*by_segment, around], workers=1)
    frames = [builder.result().to_frame() for builder in (raw, *by_segment)]
    # The raw one has twenty times as many frequencies as can be drawn.
    spectrograms = pd.concat(frame[frame["frequency_hz"].isin(segments.freqs)] for frame in frames)
    spectrograms["power"] *= MICROVOLTS_PER_VOLT**2
    tables = around.findings().tables
    spectra = pd.concat([tables["event_spectra"], *truths])
    return {"spectra": spectra, "spectrograms": spectrograms, "traces": tables["event_traces"]}
