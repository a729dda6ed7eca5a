"""The recordings that a paper's study can ask for, by the name of a selection.

studied      the data set that ``studies.dataset`` names
whole_head   the same, or PhysioNet's in place of the example recordings, which have eight channels
substitute   that data set as a cohort with visits and a label, in place of a paper's private one
example      the example recordings
user         the user's own recordings
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from steadyspec.datasets import cohorts
from steadyspec.datasets.cohorts import EXAMPLE_PEOPLE, Cohort
from steadyspec.datasets.entries import Entry, by_folder
from steadyspec.errors import InputError, did_you_mean
from steadyspec.project.config import Config, load_config
from steadyspec.recordings.reading import Reading

FEWEST_FOLDS = 3
"""Of the cross-validation. A label is used only if each class has a person for every fold."""
INVENTORIES = {"studied": "studied", "whole_head": "whole_head", "substitute": "stand_in"}
"""The selections that have an inventory, each with the released name of its file."""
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
    """Its usable time. It is 0 until it is read from the inventory."""


def dataset_of(selection: str, config: Config) -> str:
    """The example recordings have eight channels, so PhysioNet's cover the whole head for them."""
    name = config["studies"]["dataset"]
    if selection == "whole_head" and name == "example" and config["physionet"]["people"]:
        return "physionet"
    return "example" if selection == "example" else name


def words_for(selection: str, config: Config) -> str:
    name = "your" if selection == "user" else dataset_of(selection, config)
    return name if name.endswith("recordings") else f"{_SPELLED.get(name, name)} recordings"


def has_own_noise(config: Config) -> bool:
    """Whether the studies' data set names channels that record noise. If not, EOG is simulated."""
    dataset = config["datasets"].get(config["studies"]["dataset"])
    return bool(dataset and dataset["preprocessing"]["noise_channels"])


def substitute_words(config: Config) -> dict[str, str]:
    """For captions and claims."""
    data = words_for("substitute", config)
    is_example = config["studies"]["dataset"] == "example"
    visits = (
        "each half of one"
        if is_example
        else "each of a person's first two, whatever its condition,"
    )
    noise = "noise channels of" if has_own_noise(config) else "simulated EOG on"
    return {"visits": f"{data}; {visits} stands for a visit", "noise": f"{noise} the {data}"}


def inventory_of(selection: str, config: Config) -> str:
    if dataset_of(selection, config) == config["studies"]["dataset"] and selection != "substitute":
        selection = "studied"
    return f"results/inventory/{INVENTORIES[selection]}.tsv"


def select(selection: str, cohort: Cohort) -> list[Recording]:
    """Our two downloads come as they were published, whatever preprocessing their reports have."""
    config = cohort.config
    if selection in ("user", "substitute"):
        source = cohort.studied() if selection == "user" else substitute_cohort(cohort)
        return [_recording(entry, source.reading(entry)) for entry in source.entries.values()]
    name = dataset_of(selection, config)
    found = [
        _recording(
            entry, cohort.reading(entry) if name in config["datasets"] else Reading(entry.path)
        )
        for entry in _entries(name, cohort)
    ]
    if name == "example":
        found = [
            replace(
                recording,
                name=person,
                person=person,
                reading=replace(recording.reading, known_good=["all"]),
            )
            for recording, person in zip(found, EXAMPLE_PEOPLE, strict=True)
        ]
    wanted = config["studies"]["shown_person"] if name == config["studies"]["dataset"] else None
    names = {key for recording in found for key in (recording.name, recording.person)}
    if wanted and wanted not in names:
        raise InputError(
            f"studies.shown_person: the data set {name} has no person or recording {wanted!r}."
            f"{did_you_mean(wanted, names)} Name one that it has, or leave the setting out."
        )
    wanted = wanted or ("sub-02" if name == "example" else None)
    return [
        replace(recording, is_shown=wanted in (recording.name, recording.person))
        for recording in found
    ]


def substitute_config(config: Config) -> Config:
    """The config with which the analyses of a cohort run on the substitute cohort.

    The settings under ``studies`` overrule the analyses' own. For the example recordings the
    analyses' own count for nothing. For a user's data set they count where the user changed them.
    """
    defaults = _default_config()
    groups = {}
    for name in ("bands", "spectra", "qeeg", "classification", "quality"):
        of_studies = config["studies"].get(name, {})
        if config["studies"]["dataset"] == "example":
            groups[name] = defaults[name] | of_studies
        elif of_studies:
            # Short epochs suit the example's trials alone. Few shuffles suit any first look.
            base = defaults[name] | (of_studies if name == "classification" else {})
            of_analysis = _changed(config[name], defaults[name])
            groups[name] = base | of_analysis | _changed(of_studies, defaults["studies"][name])
    return config | groups


_default_config = cache(load_config)


def _changed(settings: Config, defaults: Config) -> Config:
    return {name: value for name, value in settings.items() if value != defaults[name]}


def substitute_cohort(cohort: Cohort) -> Cohort:
    """The studies' data set as a cohort. The default label is a column with two classes."""
    name = cohort.config["studies"]["dataset"]
    settings = cohort.config["classification"]
    entries = cohorts.example_halves() if name == "example" else _entries(name, cohort)
    columns = [settings["label"].casefold()] if settings["label"] else _LIKELY_LABELS
    sizes = {column: _people_in_rarer_class(entries, column) for column in columns}
    label = next((column for column in columns if sizes[column] >= FEWEST_FOLDS), None)
    people = sizes[label] if label else len({entry.person for entry in entries})
    folds = max(FEWEST_FOLDS, min(settings["folds"], people))
    settings = settings | {"label": label or settings["label"], "folds": folds}
    return Cohort(
        by_folder(entries), cohort.config | {"classification": settings}, is_substitute=True
    )


def _people_in_rarer_class(entries: list[Entry], column: str) -> int:
    """Zero unless the column has two classes. Recordings that it leaves blank are in neither."""
    classes = {entry.labels.get(column, "") for entry in entries} - {""}
    counts = [
        len({entry.person for entry in entries if entry.labels.get(column) == c}) for c in classes
    ]
    return min(counts) if len(classes) == 2 else 0


def check_settings(config: Config) -> None:
    name = config["studies"]["dataset"]
    known = ["example", "physionet", *config["datasets"]]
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
    if not (entries := [entry for entry in cohort.entries.values() if entry.dataset == name]):
        fix = "Set physionet.people" if name == "physionet" else f"Fill in datasets.{name}.paths"
        raise InputError(f"studies.dataset names {name}, which has no recordings. {fix}.")
    return entries


def _recording(entry: Entry, reading: Reading) -> Recording:
    event = entry.overrides.get("event")
    return Recording(entry.id, entry.person, reading, entry.labels, entry.downloaded, event)
