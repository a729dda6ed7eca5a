"""What one recording gives to a contrast: a spectrum, and the facts that could confound it."""

import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis.channels import channel_table
from steadyspec.analysis.cleanliness import Cleanliness, cleanliness_of
from steadyspec.analysis.findings import read_sidecar, sound
from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLT_DB, FloatArray, decibels
from steadyspec.artifacts.steady.find import interference_table
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import InputError, collected_notes, listing
from steadyspec.io.tables import read_rows, read_table
from steadyspec.notes import Note, stored_notes
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.spectra.estimation.estimators import Interval, make_estimator
from steadyspec.spectra.estimation.screening import FEWEST_TO_SCREEN
from steadyspec.spectra.estimation.spectra_builder import SpectraBuilder
from steadyspec.spectra.inference.compare import Grid

ESTIMATORS = ("mean", "median", "screened")
TOO_SHORT_TO_SCREEN = "it has too little clean time to screen; estimator: median would use it"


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
    by_estimator: Mapping[str, pd.DataFrame]
    """Like ``levels``, for each of `ESTIMATORS`."""
    notes: Sequence[Note]
    interference: pd.DataFrame
    """As interference.tsv. A saved state has that of its whole recording."""


def sample_of(part: Part, contrast: Contrast) -> Sample:
    if missing := [name for name, value in part.values.items() if value is None]:
        raise Excluded(f"its {listing(missing)} is missing")
    if part.saved_in and _is_over_limit(part, RecordingPaths(part.saved_in)):
        part = replace(part, saved_in=None)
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
        if contrast.estimator == "screened" and sample.by_estimator["median"].notna().any(
            axis=None
        ):
            raise Excluded(TOO_SHORT_TO_SCREEN)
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
    can_screen = len(spectra.segments) >= FEWEST_TO_SCREEN
    names = [name for name in ESTIMATORS if name != "screened" or can_screen]
    builder = SpectraBuilder(spectra, [(make_estimator(name), Interval(None)) for name in names])
    # These are not repeated as warnings, since each finding counts the notes that concern it.
    with collected_notes() as notes:
        spectra.feed([builder], workers=1)
        estimates = dict(zip(names, builder.result(), strict=True))
        interference = spectra.screen.cleaned().interference if can_screen else ()
    robust = estimates[names[-1]]
    found = channel_table(prepared, robust, estimates["median"], len(spectra.segments))
    levels = {}
    for name, spectrum in estimates.items():
        every_channel = pd.DataFrame(decibels(spectrum.power) + MICROVOLT_DB, spectrum.channels)
        levels[name] = every_channel.iloc[prepared.sound_rows]
    levels.setdefault("screened", levels["median"] * np.nan)
    return Sample(
        part,
        levels[estimator],
        Grid.of(spectra),
        found.tables["channels"],
        prepared.record.left_out,
        prepared.excerpt.source.format,
        found.sidecar["mains_hz"],
        cleanliness_of(
            spectra, prepared.sound_rows, seconds or prepared.excerpt.stop - prepared.start
        ),
        states,
        levels,
        list(dict.fromkeys([*prepared.record.notes, *notes, *robust.notes])),
        interference_table(interference),
    )


def _is_over_limit(part: Part, paths: RecordingPaths) -> bool:
    """A recording with many states has saved the spectra of only the longest."""
    if not part.states:
        return False
    name, *_ = _matching(part.states, list(read_table(paths.table("states"))["state"]))
    return name in read_sidecar(paths.results).get("states_over_limit", ())


def _saved(part: Part, paths: RecordingPaths, contrast: Contrast) -> Sample:
    sidecar = read_sidecar(paths.results)
    channels = read_table(paths.table("channels"))
    facts: Mapping[str, Any] = sidecar["cleanliness"]
    times = {}
    notes = stored_notes(sidecar)
    if part.states:
        states = read_table(paths.table("states")).set_index("state")
        name, *_ = _matching(part.states, states.index)
        facts = states.loc[name]
        if facts["why_not"]:
            raise Excluded(f"its state {name} gives no spectrum ({facts['why_not']})")
        table = read_rows(paths.table("state_spectrum"), lambda rows: rows["state"] == name)
        with np.load(paths.results / "views.npz") as views:
            spans = views["state_spans"]
        in_state = spans[spans[:, 0] == states.index.get_loc(name), 1:]
        times[name] = in_state + sidecar["segments"]["start_seconds"]
        channels = _as_in_state(channels, sidecar.get("state_verdicts", {}).get(name, {}))
        notes = _notes_in_state(paths.results, 1 + sidecar["states"].index(name), notes)
    else:
        table = read_table(paths.table("spectrum"))
    grid = _grid(sidecar["segments"]["seconds_each"], sidecar["segments"]["sfreq"])
    table = table.assign(bin=(table["frequency_hz"] * grid.seconds).round().astype(int))
    levels = {}
    for estimator in ESTIMATORS:
        rows = table[table["estimator"] == estimator]
        power = rows.pivot(index="channel", columns="bin", values="power").astype(float)
        power = power.reindex(sound(channels)["channel"], columns=range(len(grid.freqs)))
        levels[estimator] = pd.DataFrame(decibels(power.to_numpy()), power.index)
    interference = interference_table(())
    if "interference" in sidecar["tables"]:
        interference = read_table(paths.table("interference"))
    return Sample(
        part,
        levels[contrast.estimator],
        grid,
        channels,
        sidecar["channels_left_out"],
        sidecar["input"]["format"],
        sidecar["mains_hz"],
        Cleanliness(*(facts[name] for name in Cleanliness._fields)),
        times,
        levels,
        notes,
        interference,
    )


def _notes_in_state(folder: Path, number: int, of_recording: Sequence[Note]) -> list[Note]:
    """A state is screened by itself, so its spectrum's notes replace those of the whole."""
    with np.load(folder / "views.npz") as views:
        of_whole, of_state = (
            [Note.from_json(note) for note in json.loads(str(views[f"fit_{at}_facts"]))["notes"]]
            for at in (0, number)
        )
    return [note for note in of_recording if note not in of_whole] + of_state


def _as_in_state(channels: pd.DataFrame, verdicts: Mapping[str, str]) -> pd.DataFrame:
    pairs = zip(channels["channel"], channels["status"], strict=True)
    return channels.assign(status=[verdicts.get(name, status) for name, status in pairs])
