"""What the analyses of one recording give, and how it is stored."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from steadyspec.errors import InputError
from steadyspec.io.descriptions import describe_table
from steadyspec.io.files import AnyPath, atomic, write_text
from steadyspec.io.tables import RowFilter, columns_of, read_rows, read_table, write_table

if TYPE_CHECKING:
    from steadyspec.spectra.estimation.spectrum import Spectrum

FORMAT_VERSION = 1
"""Of the stored results. It rises only if an earlier release could no longer read them."""
GAPS_KEY = "partings"
GAPS_VIEW = "parting_db"
"""The names under which format 1 stores how far the mean lies above the median."""
NOTABLE_GAP_DB = 3.0
"""A mean this far above the median has half of its power in a minority of the segments."""
TABLES_BY_STATE = ("spectrum", "band_power", "parameters", "measures")
"""The tables that a recording also has by state, as state_NAME."""
# These make up most of the bytes, and none is known to seven digits.
BULKY = ("power", "lower", "upper", "coherence", "imaginary", "wpli")
# Not every recording has these, so Snakemake cannot clear them away before a rerun.
OPTIONAL_TABLES = (
    *("boxplots", "components", "event_spectra", "event_traces"),
    *("event_change", "event_comparisons", "event_time_courses"),
)
TRACES_FOLDER = "traces"
"""Beside a long recording's report, with the pieces of its signal that the viewer loads."""


@dataclass(frozen=True)
class Findings:
    """Each step of the analysis returns its own, and they are joined at the end."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    """Each is stored as NAME.tsv."""
    views: dict[str, NDArray[Any]] = field(default_factory=dict)
    """Arrays that the report draws, stored in views.npz."""
    sidecar: dict[str, Any] = field(default_factory=dict)
    """Stored as recording.json."""
    spectra: dict[tuple[str | None, str], "Spectrum"] = field(default_factory=dict)
    """By state and estimator, for use in Python. The whole recording's state is None."""
    files: Mapping[str, bytes] = field(default_factory=dict)
    """The content of each file in TRACES_FOLDER, by its path. `load` leaves them on the disk."""
    on_disk: dict[str, Path] = field(default_factory=dict)
    """Tables that are not in memory, because they can be very large. Each is already stored."""

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(
            self.tables | other.tables,
            self.views | other.views,
            self.sidecar | other.sidecar,
            self.spectra | other.spectra,
            other.files or self.files,
            self.on_disk | other.on_disk,
        )

    def rows_of(self, name: str, wanted: RowFilter) -> pd.DataFrame:
        """Some rows of a table, whether it is in memory or on disk."""
        if name in self.on_disk:
            return read_rows(self.on_disk[name], wanted)
        return self.tables[name][wanted(self.tables[name])]

    def save(self, folder: Path) -> None:
        for name, table in self.tables.items():
            write_table(table, folder / f"{name}.tsv", BULKY)
            describe_table(folder / f"{name}.tsv", table.columns)
        for path in self.on_disk.values():
            describe_table(path, columns_of(path))
        remove_traces(folder)
        for name, content in self.files.items():
            with atomic(folder / name) as partial:
                partial.write_bytes(content)
        with atomic(folder / "views.npz") as partial:
            np.savez_compressed(partial, allow_pickle=False, **self.views)
        names = sorted([*self.tables, *self.on_disk])
        write_sidecar(self.sidecar | {"tables": names}, folder / "recording.json")

    @classmethod
    def load(cls, folder: Path, leave_on_disk: Collection[str] = ()) -> "Findings":
        sidecar = read_sidecar(folder)
        paths = {name: folder / f"{name}.tsv" for name in sidecar["tables"]}
        on_disk = {name: path for name, path in paths.items() if name in leave_on_disk}
        tables = {name: read_table(path) for name, path in paths.items() if name not in on_disk}
        with np.load(folder / "views.npz") as views:
            return cls(tables, dict(views), sidecar, on_disk=on_disk)


def remove_traces(folder: Path) -> None:
    """Those of an earlier run, and nothing else that the folder may hold."""
    traces = folder / TRACES_FOLDER
    for path in traces.glob("*.js"):
        if path.stem.isdigit():
            path.unlink()
    if traces.is_dir() and not any(traces.iterdir()):
        traces.rmdir()


def analysed(channels: pd.DataFrame) -> pd.DataFrame:
    """The rows of channels.tsv that have spectra. Earlier releases stored no verdicts."""
    verdicts = {"status": "good", "reason": "", "handling": "kept"}
    channels = channels.assign(
        **{name: text for name, text in verdicts.items() if name not in channels}
    )
    return channels[channels["handling"] != "dropped"]


def sound(channels: pd.DataFrame) -> pd.DataFrame:
    """Those that may go into a scalp map or a group's statistics."""
    return analysed(channels).query("status == 'good' or handling == 'interpolated'")


def are_named_as_in_file(channels: pd.DataFrame) -> bool:
    """False if labels were cleaned, or if a channel may be a pair that we derived."""
    names = channels["channel"]
    return bool((names == channels["label"]).all() and not names.str.contains("-").any())


def write_sidecar(content: dict[str, Any], path: AnyPath) -> None:
    versioned = {"format_version": FORMAT_VERSION, **content}
    write_text(path, json.dumps(versioned, indent=2, default=_plain) + "\n")


def read_sidecar(folder: Path) -> dict[str, Any]:
    sidecar = json.loads((folder / "recording.json").read_text(encoding="utf-8"))
    if sidecar["format_version"] > FORMAT_VERSION:
        raise InputError(f"{folder}: a later release of steadyspec wrote these results. Upgrade.")
    return sidecar


def _plain(value: Any) -> object:
    """A NumPy number, or a function that was given as a measure in Python."""
    return getattr(value, "__name__", "a function") if callable(value) else value.item()
