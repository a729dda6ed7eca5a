"""Every recording that the config asks for, and what its jobs need to know."""

import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from steadyspec.datasets.discover import discover, name_entries
from steadyspec.datasets.entries import Entry, by_folder
from steadyspec.errors import InputError
from steadyspec.io.text import read_start

BUILT_IN = ("example", "physionet")
PHYSIONET_RUNS = {1: "eyes_open", 2: "eyes_closed"}
_EXAMPLE_SECONDS = 1050.0
_PRESETS = {
    # At 100 Hz, the dissertation's band-pass of 0.5 to 50 Hz is a high-pass after resampling.
    "nahmias": {
        "channels": "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split(),  # noqa: SIM905
        "start": 60.0,
        "resample": 100.0,
        "highpass": 0.5,
        "reference": "average",
    }
}


@dataclass(frozen=True)
class Cohort:
    entries: dict[str, Entry]
    """By the name of each one's results folder."""
    passed_over: list[str]


def load_cohort(config: dict[str, Any]) -> Cohort:
    entries = [example_entry(person) for person in config["example"]["people"]]
    entries += [
        physionet_entry(person, run)
        for person in physionet_people(config)
        for run in PHYSIONET_RUNS
    ]
    passed_over: list[str] = []
    for name, dataset in config["datasets"].items():
        if name in BUILT_IN:
            raise InputError(f"datasets.{name}: this name is taken by a download. Choose another.")
        for entry in discover(dataset["paths"], passed_over):
            entry.dataset = name
            entries.append(entry)
    name_entries(entries)
    return Cohort(by_folder(entries), passed_over)


def example_entry(person: str) -> Entry:
    path, labels = f"resources/example/{person}_raw.fif", {"person": f"example_{person}"}
    return Entry(f"example_{person}", path, "example.people", "example", labels, downloaded=True)


def example_halves(people: list[str]) -> list[Entry]:
    """Each half of an example recording as a visit of its own, at the dissertation's rate."""
    halves = []
    for whole in map(example_entry, people):
        for visit, name in enumerate(("first", "second")):
            span = {
                "start": visit * _EXAMPLE_SECONDS / 2,
                "stop": (visit + 1) * _EXAMPLE_SECONDS / 2,
            }
            labels = whole.labels | {"session": f"{name} half"}
            halves.append(
                replace(
                    whole,
                    id=f"{whole.id}_{visit + 1}",
                    labels=labels,
                    overrides=span | {"resample": 100.0},
                )
            )
    return halves


def physionet_people(config: dict[str, Any]) -> list[int]:
    people = config["physionet"]["people"]
    return list(range(1, people + 1)) if isinstance(people, int) else people


def physionet_entry(person: int, run: int) -> Entry:
    name = f"S{person:03}R{run:02}"
    labels = {"person": f"S{person:03}", "condition": PHYSIONET_RUNS[run]}
    path = f"resources/physionet/{name}.edf"
    return Entry(name, path, "physionet.people", "physionet", labels, downloaded=True)


def reading_of(entry: Entry, config: dict[str, Any]) -> dict[str, Any]:
    """How to read and preprocess a recording: all that can change its signals, and no more."""
    dataset = config[entry.dataset] if entry.downloaded else config["datasets"][entry.dataset]
    own, steps = entry.overrides, dict(dataset["preprocessing"])
    preset = _PRESETS.get(steps.pop("preset"), {})
    steps |= {key: value for key, value in preset.items() if steps[key] is None}
    return {
        "path": entry.path,
        "stamp": [] if entry.downloaded else _stamp(Path(entry.path)),
        "event": own.get("event"),
        "hints": {name: own.get(name) for name in ("sfreq", "unit", "variable")}
        | {"fallback_sfreq": dataset.get("sfreq"), "fallback_unit": dataset.get("unit")},
        "preprocessing": steps | {key: own[key] for key in steps if key in own},
    }


@cache
def megabytes(path: str) -> float:
    """The size of a recording's files, or 0 for a download that is yet to come."""
    return sum(size for _, size, _ in _stamp(Path(path))) / 1e6


def listed(cohort: Cohort) -> list[dict[str, Any]]:
    """The entries as plain data, without the line numbers that move when a row is added."""
    return [asdict(entry) | {"origin": ""} for entry in cohort.entries.values()]


def _stamp(path: Path) -> list[tuple[str, int, int]]:
    """The size and time of a recording's files.

    They are a parameter of its job, not its input, so that a missing file fails that job alone and
    no character in a name means anything to Snakemake.
    """
    parts = [path, *(path.with_suffix(suffix) for suffix in (".eeg", ".vmrk", ".fdt"))]
    if path.stem.endswith(("_eeg", "_ieeg")):
        stem = path.stem.rpartition("_")[0]
        parts += [path.with_name(f"{stem}_{kind}.tsv") for kind in ("channels", "events")]
    if path.suffix.lower() == ".vhdr":
        named = re.findall(r"^(?:Data|Marker)File=(.+)$", read_start(path), re.MULTILINE)
        parts += [path.parent / name.strip() for name in named]
    stamps = []
    for part in dict.fromkeys(parts):
        with suppress(OSError):
            status = part.stat()
            stamps.append((part.name, status.st_size, status.st_mtime_ns))
    return stamps
