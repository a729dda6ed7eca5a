"""The paper's analysis of one recording (Figures 1, 3 to 5 and 11 to 17).

Each epoch of 1 s gives a smoothed log periodogram, in dB re 1 µV²/Hz. The early and the late epochs
get functional boxplots, and the depth test compares them by channel, region and band.
Reference: Ngo et al. (2015).
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.cohort.tables import or_why_not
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
from steadyspec.errors import InputError
from steadyspec.papers import choosing
from steadyspec.papers.ngo.simulated import BANDS
from steadyspec.papers.ngo.tables import functional_and_pointwise, long
from steadyspec.recordings.channels import scalp
from steadyspec.recordings.channels.labels import standard_positions
from steadyspec.recordings.signals import Signals
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra

SECONDS = 180
"""The length of the paper's recording."""
PHASE_EPOCHS = 60
"""In the early phase and in the late one: the first and the last minute."""
FMAX = 50.0
"""In Hz: the top of the paper's gamma band."""
PHASES = ("early", "late")
IN_DETAIL = ("Oz", "Fpz")


def analyse(recordings: Sequence[Recording]) -> dict[str, pd.DataFrame]:
    """The first three minutes, in epochs of 1 s."""
    ordered = choosing.preferring("closed", recordings)
    recording, signals = choosing.first_loaded(ordered, seconds=SECONDS + 1)
    signals = signals.cropped(0, round(SECONDS * signals.sfreq) + 1).scaled(MICROVOLTS_PER_VOLT)
    spectra = cut_untapered(signals, 1.0, 1.0, choosing.top_frequency(signals, FMAX), "auto")
    rows, epochs = choose_phases(spectra.segments, PHASE_EPOCHS)
    tested = signals.of_rows(rows)
    every = {signals.channels[row]: log_periodograms(spectra, row) for row in rows}
    positions = choosing.positions_of(tested)
    regions = _regions(tested)
    chosen = {name: curves.at(epochs) for name, curves in every.items()}
    phases = gather_phases(spectra, chosen, regions, BANDS)
    region_of = {name: region for region, members in regions.items() for name in members}
    places = pd.DataFrame(positions, columns=["x", "y", "z"]).assign(
        channel=tested.channels, region=[region_of.get(name, "") for name in tested.channels]
    )
    areas = scalp.areas(positions.tolist()) if np.isfinite(positions).all() else None
    in_detail = choosing.near(tested, *IN_DETAIL)
    shown = {name: phases.channels[name] for name in in_detail} | phases.regions
    boxplots = [
        lines_of(functional_boxplot(half), phases.freqs).assign(name=name, phase=phase)
        for name, curves in shown.items()
        for phase, half in zip(PHASES, np.split(curves, 2), strict=True)
    ]
    tables = _one_channel(spectra, signals.channels.index(in_detail[0]), every[in_detail[0]]) | {
        "places": places,
        "phases": pd.concat(boxplots),
        "tests": early_against_late(phases, "bonferroni", areas, "depth"),
    }
    tables = {name: table.assign(recording=recording.name) for name, table in tables.items()}
    return tables | or_why_not(
        ["surfaces", "region_bands"],
        lambda: [_surfaces(phases, areas), _regions_by_band(phases, regions)],
    )


def _regions(signals: Signals) -> dict[str, list[str]]:
    """By label or, on a numbered cap, by the label of the nearest standard electrode."""
    if regions := {} if signals.has_sockets else scalp.regions_by_label(signals.channels):
        return regions
    for name, position in zip(signals.channels, choosing.positions_of(signals), strict=True):
        if np.isfinite(position).all():
            like = min(
                choosing.TEN_TWENTY,
                key=lambda electrode: math.dist(standard_positions()[electrode], position),
            )
            regions.setdefault(next(iter(scalp.regions_by_label([like]))), []).append(name)
    return regions


def _one_channel(
    spectra: SegmentSpectra, row: int, result: LogPeriodograms
) -> dict[str, pd.DataFrame]:
    signals = spectra.segments.signals
    channel = signals.channels[row]
    times = np.arange(spectra.segments.n_samples) / signals.sfreq
    first = spectra.segments.read(row, np.flatnonzero(result.kept)[:10])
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
        "traces": long(first - first.mean(axis=1, keepdims=True), times, channel=channel),
        "periodograms": curves.assign(half_width=result.half_widths[curves["curve"]]),
        "boxplots": functional_and_pointwise(result.smoothed_db, spectra.freqs),
    }


def _surfaces(phases: Phases, areas: FloatArray | None) -> pd.DataFrame:
    if not phases.surfaces or not phases.regions:
        raise InputError("It needs good channels whose positions are known.")
    return pd.concat(
        lines_of(functional_boxplot(half, weights=areas), list(phases.channels), 0).assign(
            band=band, phase=phase
        )
        for band, surfaces in phases.surfaces.items()
        for phase, half in zip(PHASES, np.split(surfaces, 2), strict=True)
    ).rename(columns={"x": "channel"})


def _regions_by_band(phases: Phases, regions: dict[str, list[str]]) -> pd.DataFrame:
    """The test on each region's part of each band's surface, corrected over regions."""
    names = list(phases.channels)
    tables = []
    for band, surfaces in phases.surfaces.items():
        parts = {
            region: surfaces[:, np.isin(names, members)] for region, members in regions.items()
        }
        only_regions = replace(phases, channels={}, regions=parts, surfaces={})
        tables.append(
            early_against_late(only_regions, "bonferroni", test="depth").assign(band=band)
        )
    return pd.concat(tables)
