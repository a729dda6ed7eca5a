"""A recording's epochs as curves: boxplots, outlying epochs, and early against late.

Each epoch's log periodogram is one curve. The functional boxplot of a channel's curves finds its
outlying epochs, and a rank test compares the first epochs with the last. `steadyspec.curves` has
the methods, which follow Ngo et al. (2015). Levels are in dB re 1 µV²/Hz.
"""

from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLT_DB
from steadyspec.curves.boxplot import FEWEST_CURVES, LINES, curves_of, functional_boxplot, lines_of
from steadyspec.curves.periodograms import LogPeriodograms, cut_untapered, log_periodograms
from steadyspec.curves.stationarity import choose_phases, early_against_late, gather_phases
from steadyspec.errors import InputError, listing, warn
from steadyspec.notes import Note
from steadyspec.project.settings import CurveSettings
from steadyspec.recordings.channels import scalp
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing.references import find_channel
from steadyspec.spectra.bands import Bands
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.threads import side_by_side, thread_map

_OUTLIER_COLUMNS = ["channel", "range", "onset_s", "duration_s", "depth"]
# Depth averages over frequency, so a blink, which is large in a few bins only, can rank as central
# and widen the fences. A second boxplot of the slow end finds it.
_SLOW_BELOW_HZ = 8.0
# The report draws up to this many outlying curves of a channel. More would hide the boxplot.
_SHOWN_OUTLIERS = 8
_TEST_COLUMNS = ["kind", "name", "late_minus_early_db", "p", "p_corrected", "depth_p"]


def curve_tables(
    prepared: Prepared, featured: list[int], settings: CurveSettings, bands: Bands, workers: int
) -> Findings:
    """If the recording is too short for these, its report says so, and the rest goes on."""
    seconds = prepared.epoch_seconds or settings.epoch_seconds
    tables = {
        "outliers": pd.DataFrame(columns=_OUTLIER_COLUMNS),
        "stationarity": pd.DataFrame(columns=_TEST_COLUMNS),
    }
    details: dict[str, object] = {}
    views = {}
    try:
        spectra = cut_untapered(prepared.signals, seconds, settings.fmin, settings.fmax, "auto")
        details |= {"epoch_seconds": seconds, "epochs": len(spectra.segments)}
        boxplots, early_and_late = _by_channel(spectra, prepared.start, featured, settings, workers)
        tables = tables | boxplots.tables
        views = boxplots.views
        regions = _regions(prepared, settings.regions)
        sound = {prepared.channels[row].name for row in prepared.sound_rows}
        early_and_late = {
            name: periodograms for name, periodograms in early_and_late.items() if name in sound
        } or early_and_late
        phases = gather_phases(spectra, early_and_late, regions, bands)
    except InputError as error:
        return Findings(tables, views, {"curves": details | {"why_not": str(error)}})
    areas = scalp.areas([c.position for c in prepared.channels if c.name in phases.channels])
    tests, by_depth = (
        early_against_late(phases, settings.correction, areas, test)
        for test in ("serial_rank", "depth")
    )
    tables["stationarity"] = tests.assign(depth_p=by_depth["p"].to_numpy())
    details |= {"phase_epochs": phases.n_epochs, "regions": regions}
    return Findings(tables, views, {"curves": details})


def _by_channel(
    spectra: SegmentSpectra,
    start: float,
    featured: list[int],
    settings: CurveSettings,
    workers: int,
) -> tuple[Findings, dict[str, LogPeriodograms]]:
    """The boxplots, and each channel's early and late periodograms."""
    segments = spectra.segments
    signals = spectra.segments.signals
    factor = settings.factor
    tested, epochs = choose_phases(segments, settings.phase_epochs)
    duration = segments.n_samples / signals.sfreq
    slow = spectra.freqs < _SLOW_BELOW_HZ
    lines = np.full(
        (len(signals.channels), len(LINES) + _SHOWN_OUTLIERS, len(slow)), np.nan, np.float16
    )
    tables = {}
    chosen = {}

    def outliers_of(row: int) -> list[tuple[str, str, float, float, float]]:
        name = signals.channels[row]
        curves = log_periodograms(spectra, row)
        if row in tested:
            chosen[row] = curves.at(epochs)
        if len(curves.power) < FEWEST_CURVES:
            return []
        boxplot = functional_boxplot(curves.smoothed_db + MICROVOLT_DB, factor=factor)
        drawn = list(curves_of(boxplot, _SHOWN_OUTLIERS).values())
        lines[row, : len(drawn)] = drawn
        if row in featured:
            tables[row] = lines_of(boxplot, spectra.freqs).assign(channel=name)
        onsets = start + segments.starts[curves.kept] / signals.sfreq
        ranges = {"all": boxplot}
        if slow.any() and not slow.all():
            ranges["slow"] = functional_boxplot(curves.smoothed_db[:, slow], factor=factor)
        return [
            (name, part, onsets[at], duration, found.depth[at])
            for part, found in ranges.items()
            for at in found.outliers
        ]

    workers = side_by_side(workers, signals.n_samples)
    outliers = chain.from_iterable(thread_map(outliers_of, spectra.rows, workers))
    if not tables:
        raise InputError(f"A boxplot needs at least {FEWEST_CURVES} epochs, and there are fewer.")
    boxplots = Findings(
        {
            "outliers": pd.DataFrame(outliers, columns=_OUTLIER_COLUMNS),
            "boxplots": pd.concat([tables[row] for row in featured if row in tables]),
        },
        {"boxplot_freqs": spectra.freqs, "boxplot_db": lines},
    )
    return boxplots, {signals.channels[row]: chosen[row] for row in tested}


def _regions(prepared: Prepared, configured: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    channels = prepared.channels
    if not configured:
        return scalp.regions_by_label([channel.name for channel in channels if channel.position])
    found = {name: find_channel(name, channels) for names in configured.values() for name in names}
    if absent := [name for name, row in found.items() if row is None]:
        warn(
            Note(
                kind="unknown_channels",
                severity="doubt",
                message=f"The setting curves.regions names {listing(absent)}, which this recording "
                "does not have.",
                advice="Check the spelling.",
            )
        )
    return {
        region: [channels[row].name for name in names if (row := found[name]) is not None]
        for region, names in configured.items()
    }
