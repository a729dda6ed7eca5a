"""The spectrum that one recording gives to a contrast between people."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import read_sidecar, sound
from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLT_DB, decibels
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import InputError
from steadyspec.io.tables import read_table
from steadyspec.recordings.opening import naming_file
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.references import rows_named
from steadyspec.recordings.source import Channel
from steadyspec.spectra.compare import Grid
from steadyspec.spectra.estimators import Interval, make_estimator
from steadyspec.spectra.screening import FEWEST_TO_SCREEN
from steadyspec.spectra.segment_spectra import select_band
from steadyspec.spectra.spectra_builder import SpectraBuilder


class Levels(NamedTuple):
    decibels: pd.DataFrame
    """Re 1 µV²/Hz, as (channels, freqs). Bad channels are NaN."""
    grid: Grid
    has_warnings: bool = False
    """In a report of its own."""


def levels_of(part: Part, contrast: Contrast) -> Levels:
    if part.saved_in is None:
        return _computed(part, contrast)
    with naming_file(part.reading.path):
        return _saved(RecordingPaths(part.saved_in), contrast)


def _computed(part: Part, contrast: Contrast) -> Levels:
    with prepare(part.reading) as prepared:
        spectra = segments_of(prepared, contrast.spectra)
        every = [*prepared.channels, *prepared.record.dropped]
        rows = rows_named(contrast.channels or (), every, "channels") or list(range(len(every)))
        good = [row for row in rows if row in prepared.sound_rows]
        method = (make_estimator(contrast.estimator), Interval(None))
        builder = SpectraBuilder(spectra, [method], rows=good or [0])
        spectra.feed([builder], workers=1)
        (spectrum,) = builder.result()
    levels = pd.DataFrame(decibels(spectrum.power) + MICROVOLT_DB, spectrum.channels)
    return Levels(
        levels.iloc[: len(good)].reindex([every[row].name for row in rows]), Grid.of(spectra)
    )


def _saved(paths: RecordingPaths, contrast: Contrast) -> Levels:
    sidecar, table = read_sidecar(paths.results), read_table(paths.table("spectrum"))
    table, listed = (
        table[table["estimator"] == contrast.estimator],
        read_table(paths.table("channels")),
    )
    channels = [
        Channel(one.label, one.sfreq, 0, None, name=one.channel) for one in listed.itertuples()
    ]
    if table.empty:
        raise InputError(
            f"the {contrast.estimator} estimator takes {FEWEST_TO_SCREEN} segments. Lower "
            "spectra.segment_seconds, or give the contrast another estimator."
        )
    with np.load(paths.results / "views.npz") as views:
        freqs = views["freqs"]
    band = select_band(freqs, contrast.spectra.fmin, contrast.spectra.fmax)
    # The table's frequencies are rounded, and it has no rows where there is no estimate.
    table = table.assign(bin=np.searchsorted(freqs, table["frequency_hz"] * (1 - 1e-8)))
    rows = rows_named(contrast.channels or (), channels, "channels") or range(len(channels))
    names = [channels[row].name for row in rows]
    power = table.pivot(index="channel", columns="bin", values="power")
    power = power.reindex(names, columns=range(len(freqs))[band])
    grid = Grid(freqs[band], sidecar["segments"]["seconds_each"], sidecar["segments"]["sfreq"])
    levels = _of_good(pd.DataFrame(decibels(power), names), list(sound(listed)["channel"]))
    return Levels(levels, grid, bool(sidecar["warnings"]))


def _of_good(levels: pd.DataFrame, good: Sequence[str]) -> pd.DataFrame:
    return levels[levels.index.isin(good)].reindex(levels.index)
