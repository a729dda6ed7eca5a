"""A recording through time: spectrograms, what screening set aside, and spectra around an event."""

import math
from contextlib import suppress

import numpy as np

from steadyspec.analysis import event as around
from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.errors import InputError, warn
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.estimators import FEWEST_TO_SCREEN
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.spectrogram import estimate_spectrogram, whole_windows
from steadyspec.spectra.spectrogram_result import quadrants, sum_of_medians
from steadyspec.spectra.spectrum import Spectrum

FEWEST_WINDOWS, _MOST_WINDOWS, _MOST_FREQS = 6, 600, 400
_SHOWN_UP_TO_HZ = 100.0


def add_spectrograms(
    findings: Findings, prepared: Prepared, plan: SegmentSpectra, rows: list[int], window: float
) -> None:
    """The window shrinks to fit a short recording, and grows for a very long one."""
    signals = prepared.signals
    total, each = signals.samples.shape[-1] / signals.sfreq, plan.segments.n_samples / signals.sfreq
    per_window = min(round(window / each), int(total / each / FEWEST_WINDOWS))
    per_window = max(per_window, math.ceil(total / each / _MOST_WINDOWS))
    if per_window < 3:
        return
    window = per_window * each
    n_windows = int(total / window + 1e-9)
    plans = dict.fromkeys(
        ("mean", "median", "screened")[: 2 + (per_window >= FEWEST_TO_SCREEN)], plan
    )
    with suppress(InputError):  # Epochs and trials leave no unbroken window.
        plans = {
            "raw": whole_windows(signals, window, fmin=plan.freqs[0], fmax=plan.freqs[-1])
        } | plans
    for name, spectra in plans.items():
        result = estimate_spectrogram(spectra, name, window, rows=rows, workers=1)
        _store(findings, name, result.freqs, result.power[..., :n_windows])
        if name == "mean":
            findings.views["spectrogram_times"] = result.times[:n_windows]
    positions = {
        channel.name: channel.position for channel in prepared.channels if channel.position
    }
    if groups := quadrants(signals.channels, positions):
        short = each * math.ceil(total / each / _MOST_WINDOWS)
        parts = (
            estimate_spectrogram(plan, "mean", short, rows=group, workers=1) for group in groups
        )
        _store(findings, "quadrants", plan.freqs, sum_of_medians(part.power for part in parts))
        findings.sidecar["quadrant_window_seconds"] = short
    findings.sidecar["spectrogram_window_seconds"] = window


def _shown(freqs: FloatArray) -> slice:
    count = max(2, int(np.searchsorted(freqs, max(_SHOWN_UP_TO_HZ, 2 * freqs[0]), side="right")))
    return slice(0, count, math.ceil(count / _MOST_FREQS))


def _store(findings: Findings, name: str, freqs: FloatArray, power: FloatArray) -> None:
    levels = decibels(power[..., _shown(freqs), :] * MICROVOLTS_PER_VOLT**2)
    findings.views[f"spectrogram_{name}_freqs"] = freqs[_shown(freqs)]
    findings.views[f"spectrogram_{name}_db"] = levels.astype(np.float16)


def add_screening_map(
    findings: Findings, plan: SegmentSpectra, screened: Spectrum, rows: list[int]
) -> None:
    """The share set aside in each stretch of time, for the featured channels and for all."""
    if screened.weights is None:
        return
    signals, shown = plan.segments.signals, _shown(screened.freqs)
    total, each = signals.samples.shape[-1] / signals.sfreq, plan.segments.n_samples / signals.sfreq
    window = each * math.ceil(total / each / _MOST_WINDOWS)
    columns = ((screened.segment_starts + each / 2) // window).astype(int)
    n_columns = max(math.ceil(total / window - 0.5), columns[-1] + 1)
    aside = np.zeros((len(signals.channels), n_columns, len(screened.freqs[shown])), np.float32)
    usable = np.zeros((len(signals.channels), n_columns, 1), np.float32)
    for row in range(len(signals.channels)):
        weights = screened.weights[:, row]
        has_data = weights.any(axis=1) | np.isfinite(plan.segments.amplitudes(row))
        np.add.at(aside[row], columns[has_data], ~weights[has_data, shown])
        np.add.at(usable[row], columns[has_data], np.isfinite(screened.power[row]).any())
    with np.errstate(divide="ignore", invalid="ignore"):
        aside *= usable > 0
        shares = np.concatenate(
            [aside[rows] / usable[rows], [aside.sum(axis=0) / usable.sum(axis=0)]]
        )
    findings.views |= {
        "set_aside": shares.swapaxes(1, 2).astype(np.float16),
        "set_aside_freqs": screened.freqs[shown],
        "set_aside_times": (np.arange(n_columns) + 0.5) * window,
    }
    findings.sidecar["share_set_aside"] = float(aside.sum() / usable.sum() / aside.shape[-1])


def add_event(
    findings: Findings, prepared: Prepared, plan: SegmentSpectra, rows: list[int], event: float
) -> None:
    try:
        findings.tables["event_spectra"] = around.around_event(
            plan, rows, event - prepared.start, dict.fromkeys(("mean", "median"), "serial")
        )
    except InputError as error:
        warn(f"There are no spectra around the event: {error}")
        return
    findings.tables["event_traces"] = around.rhythm_traces(plan, rows[-1], prepared.start)
    findings.sidecar["event_seconds"] = event
