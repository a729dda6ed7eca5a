"""The recordings that a study can ask for by name."""

from typing import NamedTuple

from steadyspec.datasets import cohorts
from steadyspec.datasets.cohorts import EXAMPLE_PEOPLE, Cohort
from steadyspec.errors import InputError
from steadyspec.recordings.reading import Reading


class Recording(NamedTuple):
    name: str
    person: str
    reading: Reading
    downloaded: bool = True


def select(selection: str, cohort: Cohort) -> list[Recording]:
    """Downloads come as they were published, whatever preprocessing their reports have."""
    config = cohort.config
    match selection.split("."):
        case ["own"]:
            return _prepared_as_set(cohort.studied())
        case ["example", "halves"]:
            return _prepared_as_set(cohorts.example_halves(config))
        case ["example", *shown]:
            people = [config["studies"]["shown_person"]] if shown else EXAMPLE_PEOPLE
            return [Recording(one, one, Reading(cohorts.example_entry(one).path)) for one in people]
        case ["physionet", condition, *shown]:
            if not (entries := cohorts.physionet_entries(config, condition)):
                raise InputError("This target needs PhysioNet's recordings. Set physionet.people.")
            entries = entries[:1] if shown else entries
            return [Recording(one.id, one.person, Reading(one.path)) for one in entries]
    raise ValueError(f"{selection!r} names no recordings.")


def _prepared_as_set(cohort: Cohort) -> list[Recording]:
    entries = cohort.entries.values()
    return [Recording(one.id, one.person, cohort.reading(one), one.downloaded) for one in entries]
