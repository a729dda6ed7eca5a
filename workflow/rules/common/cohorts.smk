# Rules with the wildcard "section" serve the user's cohort, and also the substitute cohort: the
# public recordings that take the place of a paper's private ones.

from dataclasses import replace
from functools import cache

from steadyspec.datasets import downloads
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import did_you_mean

ON_SUBSTITUTE = [key for key, section in SECTIONS.items() if section.runs_cohort_analyses]
SUBSTITUTE_CONFIG = for_studies.substitute_config(config)


def sections_of(analysis):
    return "|".join([analysis, *ON_SUBSTITUTE])


@cache
def substitute_cohort():
    with explained():
        return for_studies.substitute_cohort(replace(COHORT, config=SUBSTITUTE_CONFIG))


@cache
def studied_cohort():
    with explained():
        return COHORT.studied()


def is_substitute(wildcards):
    return wildcards.get("section") in ON_SUBSTITUTE


def cohort(wildcards):
    if not wildcards.get("section"):
        return COHORT
    return substitute_cohort() if is_substitute(wildcards) else studied_cohort()


def members(wildcards):
    return cohort(wildcards).members()


def entry(wildcards):
    entries = cohort(wildcards).entries
    if wildcards.recording not in entries:
        hint = did_you_mean(wildcards.recording, entries)
        raise WorkflowError(f"No recording has the id {wildcards.recording!r}.{hint}")
    return entries[wildcards.recording]


def typed(kind):
    """The settings of one class in steadyspec/project/settings.py."""
    return lambda wildcards: kind.of(cohort(wildcards).config)


def reading_and(kind):
    return lambda wildcards: {
        "reading": cohort(wildcards).reading(entry(wildcards)),
        "settings": typed(kind)(wildcards),
    }


def download(wildcards):
    return [downloads.target_for(entry(wildcards).path)] if entry(wildcards).downloaded else []


def downloads_of(recordings):
    paths = (recording.reading.path for recording in recordings if recording.downloaded)
    return [downloads.target_for(path) for path in paths]


@cache
def listed_downloads():
    remote = (recording for recording in COHORT.entries.values() if recording.remote)
    return {Path(recording.path).parent.name: recording for recording in remote}


def listed_download(wildcards):
    recording = listed_downloads()[wildcards.content]
    dataset = config["datasets"][recording.dataset]
    return downloads.Download(
        recording.remote,
        recording.dataset,
        config["cache"],
        dataset["mirror"],
        dataset["retries"],
        RecordingPaths(recording.folder).failure,
    )
