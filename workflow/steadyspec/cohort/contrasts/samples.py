"""What one recording gives to a contrast: a spectrum, and the facts that could confound it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis.channels import channel_table
from steadyspec.analysis.cleanliness import Cleanliness, cleanliness_of
from steadyspec.analysis.findings import read_sidecar, sound
from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLT_DB, FloatArray, decibels
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import InputError, listing
from steadyspec.io.tables import read_table
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.spectra.estimation.estimators import Interval, make_estimator
from steadyspec.spectra.estimation.spectra_builder import SpectraBuilder
from steadyspec.spectra.inference.compare import Grid


class Excluded(Exception):
    """A recording stays out of a contrast, for this reason."""


@dataclass(frozen=True, eq=False)
class Sample:
    part: Part
    levels: pd.DataFrame
    """In dB re 1 µV²/Hz, with a row for each good channel and a column for each bin's number."""
    grid: Grid
    channels: pd.DataFrame
    """As channels.tsv."""
    others: Collection[str]
    """The file's channels that were left out."""
    format: str
    mains: float | None
    cleanliness: Cleanliness
    states: Mapping[str, FloatArray]
    """Those of the part's that it has, each with its spans in seconds of the file."""
    has_warnings: bool = False
    """In a report of its own."""


def sample_of(part: Part, contrast: Contrast) -> Sample:
    if missing := [name for name, value in part.values.items() if value is None]:
        raise Excluded(f"its {listing(missing)} is missing")
    if part.saved_in:
        return _admitted(_saved(part, RecordingPaths(part.saved_in), contrast), contrast)
    with opened(part, contrast) as (_, sample):
        return sample


@contextmanager
def opened(part: Part, contrast: Contrast) -> Iterator[tuple[Prepared, Sample]]:
    """The part's own time, from its file."""
    with prepare(part.reading) as prepared:
        states = {
            name: prepared.start + np.divide(prepared.states[name], prepared.signals.sfreq)
            for name in _matching(part.states, prepared.states)
        }
        try:
            prepared = prepared.during(list(states)) if states else prepared
            sample = _computed(part, prepared, states, contrast)
        except InputError as error:
            if not part.states:
                raise
            raise Excluded(f"its state gives no spectrum ({error})") from None
        yield prepared, _admitted(sample, contrast)


def _admitted(sample: Sample, contrast: Contrast) -> Sample:
    channels = sample.channels
    is_bad = (channels["status"] != "good") & ~channels["reason"].str.contains("online reference")
    if reason := contrast.exclusion.why_excluded(*sample.cleanliness[:2], int(is_bad.sum())):
        raise Excluded(reason)
    if not sample.levels.notna().any(axis=None):
        raise Excluded(f"it has no good channel with a {contrast.estimator} spectrum")
    return sample


def _matching(wanted: Sequence[str], states: Collection[str]) -> list[str]:
    folded = [name.casefold() for name in wanted if name not in states]
    names = [name for name in states if name in wanted or name.casefold() in folded]
    if wanted and not names:
        raise Excluded(
            f"it has no state {' or '.join(wanted)}, only {listing(list(states)) or 'none'}"
        )
    return names


def _grid(seconds: float, sfreq: float) -> Grid:
    n_samples = round(seconds * sfreq)
    return Grid(np.arange(n_samples // 2 + 1) * sfreq / n_samples, seconds, sfreq)


def _computed(
    part: Part, prepared: Prepared, states: Mapping[str, FloatArray], contrast: Contrast
) -> Sample:
    seconds = sum(np.diff(spans).sum() for spans in states.values())
    spectra = segments_of(prepared, replace(contrast.spectra, fmin=0, fmax=None))
    estimator = "median" if contrast.unit == "segment" else contrast.estimator
    methods = [(make_estimator(name), Interval(None)) for name in (estimator, "median")]
    builder = SpectraBuilder(spectra, methods)
    spectra.feed([builder], workers=1)
    spectrum, as_recorded = builder.result()
    found = channel_table(prepared, spectrum, as_recorded, len(spectra.segments))
    levels = pd.DataFrame(decibels(spectrum.power) + MICROVOLT_DB, spectrum.channels)
    return Sample(
        part,
        levels.iloc[prepared.sound_rows],
        Grid.of(spectra),
        found.tables["channels"],
        prepared.record.left_out,
        prepared.excerpt.source.format,
        found.sidecar["mains_hz"],
        cleanliness_of(
            spectra, prepared.sound_rows, seconds or prepared.excerpt.stop - prepared.start
        ),
        states,
    )


def _saved(part: Part, paths: RecordingPaths, contrast: Contrast) -> Sample:
    sidecar, channels = read_sidecar(paths.results), read_table(paths.table("channels"))
    table = read_table(paths.table("state_spectrum" if part.states else "spectrum"))
    facts: Mapping[str, Any] = sidecar["cleanliness"] | {"message": sidecar["warnings"]}
    times = {}
    if part.states:
        states = read_table(paths.table("states")).set_index("state")
        name, *_ = _matching(part.states, states.index)
        facts, table = states.loc[name], table[table["state"] == name]
        if facts["why_not"]:
            raise Excluded(f"its state {name} gives no spectrum ({facts['why_not']})")
        with np.load(paths.results / "views.npz") as views:
            spans = views["state_spans"]
        own = spans[spans[:, 0] == states.index.get_loc(name), 1:]
        times[name] = own + sidecar["segments"]["start_seconds"]
        channels = _as_in_state(channels, sidecar.get("state_verdicts", {}).get(name, {}))
    grid = _grid(sidecar["segments"]["seconds_each"], sidecar["segments"]["sfreq"])
    table = table[table["estimator"] == contrast.estimator]
    table = table.assign(bin=(table["frequency_hz"] * grid.seconds).round().astype(int))
    power = table.pivot(index="channel", columns="bin", values="power").astype(float)
    power = power.reindex(sound(channels)["channel"], columns=range(len(grid.freqs)))
    return Sample(
        part,
        pd.DataFrame(decibels(power.to_numpy()), power.index),
        grid,
        channels,
        sidecar["channels_left_out"],
        sidecar["input"]["format"],
        sidecar["mains_hz"],
        Cleanliness(*(facts[name] for name in Cleanliness._fields)),
        times,
        bool(facts["message"]),
    )


def _as_in_state(channels: pd.DataFrame, verdicts: Mapping[str, str]) -> pd.DataFrame:
    return channels.assign(status=channels["channel"].map(verdicts).fillna(channels["status"]))
