"""Chapter 4: hours around a dose, in two simulated patients or in recordings that have an event.

Each patient gives the spectra of the hour before and after the dose, spectrograms by the mean and
by the median, and two traces. Power is in µV²/Hz. Reference: Melman's thesis, chapter 4.
"""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd

from steadyspec.analysis.event import SPAN_SECONDS, AroundEvent
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.cohort.tables import or_why_not
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError
from steadyspec.papers import choosing
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.simulation import dose
from steadyspec.spectra.estimation.estimators import PAPER_INTERVALS, Interval
from steadyspec.spectra.estimation.psd import cut_and_taper, psd
from steadyspec.spectra.time_frequency.spectrogram import SpectrogramBuilder, whole_windows

PATIENTS = {"Simulated A": 0.2, "Simulated B": 1.0}
"""The share of segments that hold the 10 Hz rhythm."""
EVENT = 3600.0 * dose.DOSE_HOUR
"""The time of the simulated dose, in seconds."""
WINDOW = 60.0
"""The seconds behind each column of a spectrogram."""
_TABLES = ("spectra", "spectrograms", "traces")
_SHORTEST_WINDOW = 9.0
"""In seconds: three segments, the fewest whose median can resist an artifact."""
_FEWEST_WINDOWS = 20
"""A short recording gets shorter windows, so that its spectrogram has this many columns."""


def dose_study(replicates: int, seed: int) -> dict[str, pd.DataFrame]:
    patients = [
        _simulated(name, share, stream(seed, "dose", name)) for name, share in PATIENTS.items()
    ]
    tables = {name: pd.concat(parts) for name, *parts in zip(_TABLES, *patients, strict=True)}
    changes = (_changes(stream(seed, "dose", "changes", run)) for run in range(replicates))
    return tables | {"changes": pd.DataFrame(changes)}


def _simulated(name: str, alpha_share: float, rng: np.random.Generator) -> list[pd.DataFrame]:
    samples, truth = dose.simulate_dose(alpha_share, rng)
    signals = Signals(
        samples[np.newaxis] / MICROVOLTS_PER_VOLT, dose.SFREQ, (name,), [(0, len(samples))]
    )
    spectra, *others = _around(signals, EVENT)
    event = round(EVENT / dose.SEGMENT_SECONDS)
    span = round(SPAN_SECONDS / dose.SEGMENT_SECONDS)
    shown = (dose.FREQS >= 1) & (dose.FREQS <= 40)
    truths = [
        pd.DataFrame({"frequency_hz": dose.FREQS, "power": truth[part].mean(axis=0)})[shown].assign(
            channel=name, period=period, estimator="truth"
        )
        for period, part in (
            ("before", slice(event - span, event)),
            ("after", slice(event, event + span)),
        )
    ]
    return [pd.concat([spectra, *truths]), *others]


def _changes(rng: np.random.Generator) -> dict[str, float]:
    """What Figure 4.1 shows, in dB, for one more patient like its own."""
    samples, _ = dose.simulate_dose(PATIENTS["Simulated A"], rng, 2 * dose.DOSE_HOUR)
    before, after = np.split(samples, 2)

    def level(hour: FloatArray, estimator: str) -> FloatArray:
        return decibels(
            psd(hour, dose.SFREQ, estimator=estimator, interval=None, workers=1).power[0]
        )

    peak, beta, alpha = (np.abs(dose.FREQS - freq).argmin() for freq in (7.4, 25, 10))
    median = level(before, "median")
    change = level(after, "median") - median
    loss = median - level(before, "mean")
    return {"peak": change[peak], "beta": change[beta], "intermittent": loss[alpha]}


def around_events(recordings: Sequence[Recording]) -> dict[str, pd.DataFrame]:
    """Two recordings, those with an event first. Without one, the middle is the event."""
    ordered = sorted(
        recordings, key=lambda recording: (recording.event is None, not recording.is_shown)
    )
    found = _recorded(ordered)

    def take(which: str) -> list[pd.DataFrame]:
        for tables in found:
            return tables
        raise InputError(
            f"It needs a {which} recording with EEG before and after an event, or a long one."
        )

    return {
        name: table
        for which in ("first", "second")
        for name, table in or_why_not(
            [f"{which}_{table}" for table in _TABLES], partial(take, which)
        ).items()
    }


def _recorded(recordings: Sequence[Recording]) -> Iterator[list[pd.DataFrame]]:
    for recording in recordings:
        try:
            with choosing.opened(recording) as (signals, prepared):
                signals = signals.named(choosing.near(signals, "Cz"))
                middle = prepared.start + signals.n_samples / signals.sfreq / 2
                event = middle if recording.event is None else recording.event
                tables = _around(signals, event, prepared.start)
        except InputError as error:
            choosing.pass_over(recording, error)
        else:
            yield [table.assign(recording=recording.name) for table in tables]


def _around(signals: Signals, event: float, start: float = 0.0) -> list[pd.DataFrame]:
    """Of one channel: spectra on both sides of the event, spectrograms, and two traces."""
    fmax = choosing.top_frequency(signals, 40.0)
    seconds = signals.n_samples / signals.sfreq
    window = float(np.clip(seconds / _FEWEST_WINDOWS // 3 * 3, _SHORTEST_WINDOW, WINDOW))
    segments = cut_and_taper(signals, fmin=1.0, fmax=fmax)
    by_segment = [SpectrogramBuilder(segments, kind, window) for kind in PAPER_INTERVALS]
    intervals = {kind: Interval(how) for kind, how in PAPER_INTERVALS.items()}
    around = AroundEvent([0], event, intervals, start)
    segments.feed([*by_segment, around], workers=1)
    tables = around.findings().tables
    if "event_spectra" not in tables or tables["event_spectra"]["period"].nunique() < 2:
        raise InputError("it has no EEG on one side of its event.")
    frames = [builder.result().to_frame() for builder in by_segment]
    if max(last - first for first, last in signals.spans) >= 2 * window * signals.sfreq:
        windows = whole_windows(signals, window, fmin=1.0, fmax=fmax)
        windows.feed([raw := SpectrogramBuilder(windows, "raw", window)], workers=1)
        # It has twenty times as many frequencies as can be drawn.
        frame = raw.result().to_frame()
        drawn = windows.freqs[np.abs(windows.freqs[:, None] - segments.freqs).argmin(axis=0)]
        frames.insert(0, frame[frame["frequency_hz"].isin(drawn)])
    spectrograms = pd.concat(frames).assign(start_s=start, event_s=event)
    spectrograms["power"] *= MICROVOLTS_PER_VOLT**2
    return [tables["event_spectra"], spectrograms, tables["event_traces"]]
