"""The recordings that a paper's study can ask for by name."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from steadyspec.datasets import cohorts
from steadyspec.datasets.cohorts import EXAMPLE_PEOPLE, Cohort
from steadyspec.datasets.entries import Entry, by_folder
from steadyspec.errors import InputError, did_you_mean
from steadyspec.project.config import Config
from steadyspec.recordings.reading import Reading

FEWEST_FOLDS = 3
_LIKELY_LABELS = ("group", "condition", "session")
_SPELLED = {"physionet": "PhysioNet"}


@dataclass(frozen=True)
class Recording:
    name: str
    person: str
    reading: Reading
    labels: Mapping[str, str]
    downloaded: bool = True
    event: float | None = None
    is_shown: bool = False
    """Whether the figures take it before the others."""
    seconds: float = 0.0
    """Its usable time, once the inventory has told."""


def dataset_of(selection: str, config: Config) -> str:
    """The example recordings have eight channels, so PhysioNet's cover the whole head for them."""
    name = config["studies"]["dataset"]
    if selection == "whole_head" and name == "example" and config["physionet"]["people"]:
        return "physionet"
    return "example" if selection == "example" else name


def words_for(selection: str, config: Config) -> str:
    name = "your" if selection == "own" else dataset_of(selection, config)
    return name if name.endswith("recordings") else f"{_SPELLED.get(name, name)} recordings"


def has_own_noise(config: Config) -> bool:
    """Whether the studies' data set names channels that record noise. If not, EOG is simulated."""
    dataset = config["datasets"].get(config["studies"]["dataset"])
    return bool(dataset and dataset["preprocessing"]["noise_channels"])


def stand_in_words(config: Config) -> dict[str, str]:
    """For captions and claims."""
    data, is_example = words_for("stand_in", config), config["studies"]["dataset"] == "example"
    visits = (
        "each half of one"
        if is_example
        else "each of a person's first two, whatever its condition,"
    )
    noise = "noise channels of" if has_own_noise(config) else "simulated EOG on"
    return {"visits": f"{data}; {visits} stands for a visit", "noise": f"{noise} the {data}"}


def inventory_of(selection: str, config: Config) -> str:
    if dataset_of(selection, config) == config["studies"]["dataset"] and selection != "stand_in":
        selection = "studied"
    return f"results/inventory/{selection}.tsv"


def select(selection: str, cohort: Cohort) -> list[Recording]:
    """Our two downloads come as they were published, whatever preprocessing their reports have."""
    config = cohort.config
    if selection in ("own", "stand_in"):
        own = cohort.studied() if selection == "own" else stand_in(cohort)
        return [_recording(one, own.reading(one)) for one in own.entries.values()]
    name = dataset_of(selection, config)
    found = [
        _recording(one, cohort.reading(one) if name in config["datasets"] else Reading(one.path))
        for one in _entries(name, cohort)
    ]
    if name == "example":
        found = [
            replace(
                one, name=person, person=person, reading=replace(one.reading, known_good=["all"])
            )
            for one, person in zip(found, EXAMPLE_PEOPLE, strict=True)
        ]
    wanted = config["studies"]["shown_person"] if name == config["studies"]["dataset"] else None
    names = {key for one in found for key in (one.name, one.person)}
    if wanted and wanted not in names:
        raise InputError(
            f"studies.shown_person: the data set {name} has no person or recording {wanted!r}."
            f"{did_you_mean(wanted, names)} Name one of it, or leave the setting out."
        )
    wanted = wanted or ("sub-02" if name == "example" else None)
    return [replace(one, is_shown=wanted in (one.name, one.person)) for one in found]


def stand_in(cohort: Cohort) -> Cohort:
    """The studies' data set as a cohort. Without a label, a column that has two classes serves."""
    name, settings = cohort.config["studies"]["dataset"], cohort.config["classification"]
    entries = cohorts.example_halves() if name == "example" else _entries(name, cohort)
    columns = [settings["label"].casefold()] if settings["label"] else _LIKELY_LABELS
    sizes = {column: _people_in_rarer_class(entries, column) for column in columns}
    label = next((one for one in columns if sizes[one] >= FEWEST_FOLDS), None)
    people = sizes[label] if label else len({one.person for one in entries})
    folds = max(FEWEST_FOLDS, min(settings["folds"], people))
    settings = settings | {"label": label or settings["label"], "folds": folds}
    return Cohort(
        by_folder(entries), cohort.config | {"classification": settings}, is_stand_in=True
    )


def _people_in_rarer_class(entries: list[Entry], column: str) -> int:
    """Zero unless the column has two classes. Recordings that it leaves blank are in neither."""
    classes = {one.labels.get(column, "") for one in entries} - {""}
    counts = [len({one.person for one in entries if one.labels.get(column) == c}) for c in classes]
    return min(counts) if len(classes) == 2 else 0


def check_settings(config: Config) -> None:
    name, known = config["studies"]["dataset"], ["example", "physionet", *config["datasets"]]
    if name not in known:
        raise InputError(
            f"studies.dataset cannot be {name!r}.{did_you_mean(name, known)} Choose from "
            f"{', '.join(known)}, or add it under datasets."
        )
    rule = config["studies"]["amplitude_rule"]
    if rule["clean_below"] >= rule["contaminated_above"]:
        raise InputError("studies.amplitude_rule: clean_below must be under contaminated_above.")


def _entries(name: str, cohort: Cohort) -> list[Entry]:
    if name == "example":
        return [*map(cohorts.example_entry, EXAMPLE_PEOPLE)]
    if not (entries := [one for one in cohort.entries.values() if one.dataset == name]):
        fix = "Set physionet.people" if name == "physionet" else f"Fill in datasets.{name}.paths"
        raise InputError(f"studies.dataset: {name} has no recordings. {fix}.")
    return entries


def _recording(entry: Entry, reading: Reading) -> Recording:
    event = entry.overrides.get("event")
    return Recording(entry.id, entry.person, reading, entry.labels, entry.downloaded, event)
