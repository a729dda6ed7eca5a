"""A recording's epochs as curves: boxplots, outlying epochs, and early against late."""

import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.inputs import Settings
from steadyspec.arrays import MICROVOLT_DB
from steadyspec.curves.boxplot import FEWEST_CURVES, functional_boxplot, lines_of
from steadyspec.curves.periodograms import cut_untapered, log_periodograms
from steadyspec.curves.stationarity import early_against_late, split_phases
from steadyspec.errors import InputError, listing, warn
from steadyspec.recordings import scalp
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.references import find_channel
from steadyspec.spectra.segment_spectra import SegmentSpectra

_OUTLIER_COLUMNS = ["channel", "range", "onset_s", "duration_s", "depth"]
# Depth averages over frequency, so a blink, which is wild in a few bins only, can rank as central
# and widen the fences. A second boxplot of the slow end finds it.
_SLOW_BELOW_HZ = 8.0
_TEST_COLUMNS = ["kind", "name", "late_minus_early_db", "p", "p_corrected", "depth_p"]


def add_curves(findings: Findings, prepared: Prepared, rows: list[int], settings: Settings) -> None:
    """What a recording is too short for is explained in its report, and costs nothing else."""
    options, notes = settings["curves"], findings.sidecar.setdefault("curves", {})
    findings.tables["outliers"] = pd.DataFrame(columns=_OUTLIER_COLUMNS)
    findings.tables["stationarity"] = pd.DataFrame(columns=_TEST_COLUMNS)
    try:
        seconds = prepared.epoch_seconds or options["epoch_seconds"]
        plan = cut_untapered(prepared.signals, seconds, options["fmin"], options["fmax"])
        notes |= {"epoch_seconds": seconds, "epochs": len(plan.segments)}
        _add_boxplots(findings, prepared, plan, rows, options["factor"])
        regions = _regions(prepared, options["regions"])
        phases = split_phases(plan, options["phase_epochs"], regions, settings["bands"])
    except InputError as error:
        notes["why_not"] = str(error)
        return
    areas = scalp.areas([c.position for c in prepared.channels if c.name in phases.channels])
    tests, by_depth = (
        early_against_late(phases, options["correction"], areas, test)
        for test in ("serial_rank", "depth")
    )
    findings.tables["stationarity"] = tests.assign(depth_p=by_depth["p"].to_numpy())
    notes |= {"phase_epochs": phases.n_epochs, "regions": regions}


def _add_boxplots(
    findings: Findings, prepared: Prepared, plan: SegmentSpectra, featured: list[int], factor: float
) -> None:
    signals, outliers, lines = prepared.signals, [], {}
    duration = plan.segments.n_samples / signals.sfreq
    for row, name in enumerate(signals.channels):
        curves = log_periodograms(plan, row)
        if len(curves.power) < FEWEST_CURVES:
            continue
        boxplot = functional_boxplot(curves.smoothed_db + MICROVOLT_DB, factor=factor)
        onsets = prepared.start + plan.segments.starts[curves.kept] / signals.sfreq
        ranges, slow = {"all": boxplot}, plan.freqs < _SLOW_BELOW_HZ
        if slow.any() and not slow.all():
            ranges["slow"] = functional_boxplot(curves.smoothed_db[:, slow], factor=factor)
        for part, found in ranges.items():
            outliers += [
                (name, part, onsets[at], duration, found.depth[at]) for at in found.outliers
            ]
        if row in featured:
            lines[row] = lines_of(boxplot, plan.freqs).assign(channel=name)
    if not lines:
        raise InputError(f"Too few epochs for a boxplot, which takes {FEWEST_CURVES}.")
    findings.tables["boxplots"] = pd.concat([lines[row] for row in featured if row in lines])
    findings.tables["outliers"] = pd.DataFrame(outliers, columns=_OUTLIER_COLUMNS)


def _regions(prepared: Prepared, configured: dict[str, list[str]]) -> dict[str, list[str]]:
    channels = prepared.channels
    if not configured:
        return scalp.regions_by_label([channel.name for channel in channels if channel.position])
    found = {name: find_channel(name, channels) for names in configured.values() for name in names}
    if absent := [name for name, row in found.items() if row is None]:
        warn(f"curves.regions names {listing(absent)}, which this recording lacks.")
    return {
        region: [channels[row].name for name in names if (row := found[name]) is not None]
        for region, names in configured.items()
    }
