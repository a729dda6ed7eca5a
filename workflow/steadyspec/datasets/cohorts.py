"""Every recording that the config asks for, and what its jobs need to know."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from steadyspec.datasets.discover import discover, name_entries
from steadyspec.datasets.entries import Entry, Member, by_folder
from steadyspec.datasets.folders import parts_of
from steadyspec.errors import InputError
from steadyspec.project.config import Config
from steadyspec.recordings.files import sizes
from steadyspec.recordings.reading import Hints, Preprocessing, Reading, StateRules

# Each example recording has 100 trials of 10.5 s.
_EXAMPLE_SECONDS = 1050.0
EXAMPLE_PEOPLE = tuple(f"sub-0{number}" for number in range(1, 6))
PHYSIONET_RUNS = {"eyes_open": 1, "eyes_closed": 2}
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
    config: Config
    passed_over: Mapping[str, str] = field(default_factory=dict)
    """Files in the folders that are not analysed, each with the reason."""
    is_substitute: bool = False
    """In place of a paper's own recordings. Those that cannot serve are passed over."""

    def reading(self, entry: Entry) -> Reading:
        dataset = self.config["datasets"].get(entry.dataset) or self.config[entry.dataset]
        in_sheet = entry.overrides
        steps = dict(dataset["preprocessing"])
        preset = _PRESETS.get(steps.pop("preset"), {})
        steps |= {key: value for key, value in preset.items() if steps[key] is None}
        steps |= {key: in_sheet[key] for key in steps if key in in_sheet}
        hints = Hints(
            in_sheet.get("sfreq"),
            in_sheet.get("unit"),
            in_sheet.get("variable"),
            dataset.get("sfreq"),
            dataset.get("unit"),
            in_sheet.get("read_as") or dataset.get("read_as"),
            tuple(in_sheet.get("column_names") or dataset.get("column_names") or ()),
        )
        states = in_sheet.get("states_path")
        files = _files(None if entry.downloaded else Path(entry.path), states)
        return Reading(
            entry.path,
            hints,
            Preprocessing(**steps),
            tuple(map(str, files)),
            in_sheet.get("known_bad", ()),
            in_sheet.get("known_good", ()),
            states,
            StateRules(**(dataset.get("states") or self.config["states"])),
            in_sheet.get("corrections", ()),
        )

    def studied(self) -> "Cohort":
        """For analyses of the cohort. The example recordings count only if there are no others."""
        if not self.entries:
            raise InputError("This target needs recordings. Add some under datasets.")
        of_the_user = {
            folder: entry for folder, entry in self.entries.items() if entry.dataset != "example"
        }
        return replace(self, entries=of_the_user or self.entries)

    def listed(self) -> list[Entry]:
        """The entries without their line numbers, which move when a row is added."""
        return [replace(entry, origin="") for entry in self.entries.values()]

    def members(self) -> list[Member]:
        return [Member(entry.id, entry.person, entry.labels) for entry in self.entries.values()]


def load_cohort(config: Config) -> Cohort:
    entries = [example_entry(person) for person in config["example"]["people"]]
    for runs in zip(*(physionet_entries(config, run) for run in PHYSIONET_RUNS), strict=True):
        entries += runs
    passed_over: dict[str, str] = {}
    for name, dataset in config["datasets"].items():
        if name in ("example", "physionet"):
            raise InputError(f"datasets.{name}: this name is taken by a download. Choose another.")
        working_folder = Path(dataset.get("working_folder") or "").expanduser()
        for entry in discover(
            dataset["paths"], passed_over, dataset.get("read_as"), working_folder
        ):
            entry.dataset = name
            entries.append(entry)
    name_entries(entries)
    return Cohort(by_folder(entries), config, passed_over)


def example_entry(person: str) -> Entry:
    path = f"resources/example/{person}_raw.fif"
    labels = {"person": f"example_{person}"}
    return Entry(f"example_{person}", path, "example.people", "example", labels, downloaded=True)


def example_halves() -> list[Entry]:
    """Each half of an example recording as a visit of its own, at 100 Hz."""
    halves = []
    seconds = _EXAMPLE_SECONDS / 2
    for whole in map(example_entry, EXAMPLE_PEOPLE):
        for visit, name in enumerate(("first", "second")):
            steps = {
                "start": visit * seconds,
                "stop": (visit + 1) * seconds,
                "resample": 100.0,
                "known_good": ["all"],
            }
            labels = whole.labels | {"session": f"{name} half"}
            halves.append(
                replace(whole, id=f"{whole.id}_{visit + 1}", labels=labels, overrides=steps)
            )
    return halves


def physionet_entries(config: Config, condition: str) -> list[Entry]:
    people = config["physionet"]["people"]
    entries = []
    for person in range(1, people + 1) if isinstance(people, int) else people:
        name = f"S{person:03}R{PHYSIONET_RUNS[condition]:02}"
        labels = {"person": f"S{person:03}", "condition": condition}
        path = f"resources/physionet/{name}.edf"
        entries.append(Entry(name, path, "physionet.people", "physionet", labels, downloaded=True))
    return entries


@cache
def megabytes(path: str) -> float:
    """The size of a recording's files, or 0 for a download that is yet to come."""
    return sum(file.stat().st_size for file in _files(Path(path))) / 1e6


@cache
def megabytes_to_read(path: str) -> float:
    return sizes.bytes_to_read(Path(path)) / 1e6


def _files(path: Path | None, states: str | None = None) -> list[Path]:
    """Those of a recording's files that exist.

    They are a parameter of its job, not its input, so that a missing file fails that job alone and
    no character in a name means anything to Snakemake.
    """
    parts = [*([path, *parts_of(path)] if path else []), *([Path(states)] if states else [])]
    parts += sorted(path.glob("**/*")) if path and path.is_dir() else []
    return list(filter(os.path.isfile, dict.fromkeys(parts)))
