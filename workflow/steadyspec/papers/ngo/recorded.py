"""The paper's analysis of one recording (Figures 1, 3 to 5 and 11 to 17)."""

from dataclasses import replace

import mne
import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.curves.boxplot import functional_boxplot, lines_of
from steadyspec.curves.periodograms import LOG_BIAS_DB, boxcar, cut_untapered, log_periodograms
from steadyspec.curves.stationarity import Phases, early_against_late, split_phases
from steadyspec.papers.ngo.simulated import BANDS
from steadyspec.papers.ngo.tables import functional_and_pointwise, long
from steadyspec.recordings import scalp
from steadyspec.recordings.signals import as_signals
from steadyspec.spectra.segment_spectra import SegmentSpectra

SECONDS, PHASE_EPOCHS, FMAX = 180, 60, 50.0
PHASES = ("early", "late")


def analyse(raw: mne.io.BaseRaw, channel: str, other: str) -> dict[str, pd.DataFrame]:
    """The first three minutes, in epochs of 1 s. Two channels are shown in detail."""
    signals = as_signals(raw.copy().crop(0, min(SECONDS, raw.times[-1])), None)
    signals = replace(signals, samples=signals.samples * MICROVOLTS_PER_VOLT)
    spectra = cut_untapered(signals, 1.0, 1.0, FMAX)
    regions = scalp.regions_by_label(signals.channels)
    phases = split_phases(spectra, PHASE_EPOCHS, regions, BANDS)
    positions = pd.DataFrame(
        [details["loc"][:3] for details in raw.info["chs"]], columns=["x", "y", "z"]
    )
    region_of = {name: region for region, names in regions.items() for name in names}
    positions = positions.assign(
        channel=raw.ch_names, region=[region_of[name] for name in raw.ch_names]
    )
    areas = scalp.areas(list(map(tuple, positions[["x", "y", "z"]].to_numpy())))
    shown = {name: phases.channels[name] for name in (channel, other)} | phases.regions
    boxplots = [
        lines_of(functional_boxplot(half), phases.freqs).assign(name=name, phase=phase)
        for name, curves in shown.items()
        for phase, half in zip(PHASES, np.split(curves, 2), strict=True)
    ]
    return _one_channel(spectra, channel) | {
        "places": positions,
        "phases": pd.concat(boxplots),
        "tests": early_against_late(phases, "bonferroni", areas, "depth"),
        "surfaces": _surfaces(phases, areas),
        "region_bands": _regions_by_band(phases),
    }


def _one_channel(spectra: SegmentSpectra, channel: str) -> dict[str, pd.DataFrame]:
    signals = spectra.segments.signals
    row = signals.channels.index(channel)
    result, times = (
        log_periodograms(spectra, row),
        np.arange(spectra.segments.n_samples) / signals.sfreq,
    )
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
