"""The paper's analysis of one recording (Figures 1, 3 to 5 and 11 to 17)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.curves.boxplot import functional_boxplot, lines_of
from steadyspec.curves.periodograms import (
    LOG_BIAS_DB,
    LogPeriodograms,
    boxcar,
    cut_untapered,
    log_periodograms,
)
from steadyspec.curves.stationarity import Phases, choose_phases, early_against_late, gather_phases
from steadyspec.datasets.for_studies import Recording
from steadyspec.papers.ngo.simulated import BANDS
from steadyspec.papers.ngo.tables import functional_and_pointwise, long
from steadyspec.recordings import scalp
from steadyspec.recordings.prepare import load_signals
from steadyspec.spectra.segment_spectra import SegmentSpectra

SECONDS, PHASE_EPOCHS, FMAX = 180, 60, 50.0
PHASES, IN_DETAIL = ("early", "late"), ("Oz", "Fpz")


def analyse(recordings: Sequence[Recording]) -> dict[str, pd.DataFrame]:
    """The first three minutes, in epochs of 1 s."""
    signals = load_signals(recordings[0].reading)
    signals = signals.cropped(0, round(SECONDS * signals.sfreq) + 1).scaled(MICROVOLTS_PER_VOLT)
    spectra, names = cut_untapered(signals, 1.0, 1.0, FMAX), signals.channels
    regions = scalp.regions_by_label(names)
    every = [log_periodograms(spectra, row) for row in spectra.rows]
    rows, epochs = choose_phases(spectra.segments, PHASE_EPOCHS)
    phases = gather_phases(spectra, {names[r]: every[r].at(epochs) for r in rows}, regions, BANDS)
    region_of = {name: region for region, members in regions.items() for name in members}
    positions = pd.DataFrame(signals.positions, columns=["x", "y", "z"])
    positions = positions.assign(channel=names, region=[region_of[name] for name in names])
    areas = scalp.areas(signals.positions[rows].tolist())
    shown = {name: phases.channels[name] for name in IN_DETAIL} | phases.regions
    boxplots = [
        lines_of(functional_boxplot(half), phases.freqs).assign(name=name, phase=phase)
        for name, curves in shown.items()
        for phase, half in zip(PHASES, np.split(curves, 2), strict=True)
    ]
    row = names.index(IN_DETAIL[0])
    return _one_channel(spectra, row, every[row]) | {
        "places": positions,
        "phases": pd.concat(boxplots),
        "tests": early_against_late(phases, "bonferroni", areas, "depth"),
        "surfaces": _surfaces(phases, areas),
        "region_bands": _regions_by_band(phases),
    }


def _one_channel(
    spectra: SegmentSpectra, row: int, result: LogPeriodograms
) -> dict[str, pd.DataFrame]:
    signals = spectra.segments.signals
    channel, times = signals.channels[row], np.arange(spectra.segments.n_samples) / signals.sfreq
    kinds = {
        "raw": decibels(result.power),
        "smoothed": decibels(boxcar(result.power, result.half_widths)),
        "corrected": decibels(result.power) + LOG_BIAS_DB,
        "smoothed_corrected": result.smoothed_db,
    }
    curves = pd.concat(
        long(values, spectra.freqs, channel=channel, kind=kind) for kind, values in kinds.items()
    )
    return {
        "traces": long(spectra.segments.read(row, slice(10)), times, channel=channel),
        "periodograms": curves.assign(half_width=result.half_widths[curves["curve"]]),
        "boxplots": functional_and_pointwise(result.smoothed_db, spectra.freqs),
    }


def _surfaces(phases: Phases, areas: FloatArray | None) -> pd.DataFrame:
    return pd.concat(
        lines_of(functional_boxplot(half, weights=areas), list(phases.channels), 0).assign(
            band=band, phase=phase
        )
        for band, surfaces in phases.surfaces.items()
        for phase, half in zip(PHASES, np.split(surfaces, 2), strict=True)
    ).rename(columns={"x": "channel"})


def _regions_by_band(phases: Phases) -> pd.DataFrame:
    """The test on each region's part of each band's surface, corrected over regions."""
    regions, names, tables = (
        scalp.regions_by_label(list(phases.channels)),
        list(phases.channels),
        [],
    )
    for band, surfaces in phases.surfaces.items():
        parts = {
            region: surfaces[:, np.isin(names, members)] for region, members in regions.items()
        }
        only_regions = replace(phases, channels={}, regions=parts, surfaces={})
        tables.append(
            early_against_late(only_regions, "bonferroni", test="depth").assign(band=band)
        )
    return pd.concat(tables)
