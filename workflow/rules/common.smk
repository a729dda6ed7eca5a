import gc
import os
import sys
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path

from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.datasets import downloads, for_studies
from steadyspec.datasets.cohorts import (
    EXAMPLE_PEOPLE,
    load_cohort,
    megabytes,
    megabytes_to_read,
)
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.datasets.plans import plan, plans
from steadyspec.errors import InputError, did_you_mean
from steadyspec.project import hosting, layout, settings, workers
from steadyspec.project.catalogue import catalogue, studies
from steadyspec.project.config import load_config

# A plan is millions of objects that all live on, and searching them for garbage is much of its time.
gc.set_threshold(100_000, 50, 100)

sys.executable = hosting.plain_python()

IS_MODULE = not workflow.modifier.is_main_snakefile()
PREFIX = workflow.modifier.path_modifier.replace_prefix("results/").removesuffix("results/")
ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")
ROOMS = catalogue()
STAND_INS = [key for key, room in ROOMS.items() if room.stand_in]
RECORDING_TABLES = [
    *(
        "spectrum",
        "band_power",
        "channels",
        "artifacts",
        "interference",
        "outliers",
        "stationarity",
    ),
    *("parameters", "peaks", "band_coherence"),
    *("states", "state_spectrum", "state_band_power", "state_parameters"),
]
RECORDING_FILES = [
    "recording.json",  # First, so that a job that takes it depends on all of these.
    *(f"{table}.tsv" for table in RECORDING_TABLES),
    *("views.npz", "artifacts-annot.fif", "outliers-annot.fif"),
]
CONTRASTS_PAGE = "contrasts/index.html"


@contextmanager
def explained():
    try:
        yield
    except InputError as error:
        raise WorkflowError(str(error)) from None


def settings_of(given):
    """A module has only the config that it is given, since the folder's is another workflow's."""
    if IS_MODULE:
        return load_config(None, given, "the module's config") | {workers.PREFIX: PREFIX}
    hosting.check_profile(sys.argv, Path(workflow.main_snakefile))
    return load_config(layout.PROJECT_CONFIG, given)


def default_targets():
    pages = ["results/index.html", "results/claims.tsv"] if config["papers"] else []
    return pages + recording_targets()


# The user's recordings


def recording_targets():
    if not COHORT.entries:
        return []
    return [
        rules.cohort_summary.output.page,
        *rules.cohort_methods.output,
        *(f"results/{page}" for page in cohort_pages().values()),
    ]


def removed_recordings(wildcards):
    """The cohort's page names the folders of results whose recordings are no longer listed."""
    folders = Path(PREFIX, RecordingPaths("").results).glob("*/")
    return sorted(folder.name for folder in folders if folder.name not in COHORT.entries)


def cohort_pages():
    """The other pages about the user's recordings, which the cohort's index links to."""
    pages = {ROOMS[key].title: f"{key}/index.html" for key in config["analyses"]}
    return pages | ({"Contrasts": CONTRASTS_PAGE} if CONTRASTS else {})


def contrast_inputs(wildcards):
    parts = CONTRASTS[wildcards.contrast].parts
    return [
        *(
            f"results/recordings/{one.saved_in}/{name}"
            for one in parts
            if one.saved_in
            for name in (
                "channels.tsv",
                "recording.json",
                *(("state_spectrum.tsv", "states.tsv") if one.states else ("spectrum.tsv",)),
            )
        ),
        *downloads_of(one for one in parts if not one.saved_in),
    ]


def contrast_labels(wildcards):
    contrast = CONTRASTS[wildcards.contrast]
    return {"names": contrast.names, "term": contrast.term}


# A rule with the wildcard "room" serves the user's cohort, and any paper's stand-in for its own.


def rooms_of(analysis):
    return "|".join([analysis, *STAND_INS])


@cache
def cohort_in(room):
    with explained():
        return for_studies.stand_in(as_seen_by(room)) if room in STAND_INS else COHORT.studied()


def as_seen_by(room):
    return replace(COHORT, config=ROOMS[room].config(config))


def is_stand_in(wildcards):
    return cohort(wildcards).is_stand_in


def cohort(wildcards):
    return cohort_in(wildcards.room) if wildcards.get("room") else COHORT


def entry(wildcards):
    entries = cohort(wildcards).entries
    if wildcards.recording not in entries:
        hint = did_you_mean(wildcards.recording, entries)
        raise WorkflowError(f"No recording has the id {wildcards.recording!r}.{hint}")
    return entries[wildcards.recording]


def download(wildcards):
    return [downloads.target_for(entry(wildcards).path)] if entry(wildcards).downloaded else []


def downloads_of(recordings):
    return [downloads.target_for(one.reading.path) for one in recordings if one.downloaded]


@cache
def listed_downloads():
    return {Path(one.path).parent.name: one for one in COHORT.entries.values() if one.remote}


def listed_download(wildcards):
    one = listed_downloads()[wildcards.content]
    own, failure = config["datasets"][one.dataset], RecordingPaths(one.folder).failure
    return downloads.Download(
        one.remote, one.dataset, config["cache"], own["mirror"], own["retries"], failure
    )


def members(wildcards):
    return cohort(wildcards).members()


def member_files(kind, suffix="tsv"):
    return lambda wildcards: [
        f"results/{wildcards.room}/{kind}/{folder}.{suffix}" for folder in cohort(wildcards).entries
    ]


def recording_tables(name):
    return lambda wildcards: [
        f"results/recordings/{folder}/{name}.tsv" for folder in cohort_in("cohort_spectra").entries
    ]


def typed(kind):
    """In a list, since Snakemake ignores changes to a parameter that is not of a built-in type."""
    return lambda wildcards: [kind.of(cohort(wildcards).config)]


def reading_and(kind):
    return lambda wildcards: {
        "reading": cohort(wildcards).reading(entry(wildcards)),
        "settings": kind.of(cohort(wildcards).config),
    }


def analysis_arguments(wildcards):
    own = {"identifier": entry(wildcards).id, "event": entry(wildcards).overrides.get("event")}
    return own | reading_and(settings.AnalysisSettings)(wildcards)


def saved_coherence(wildcards):
    path = RecordingPaths(wildcards.recording).table("band_coherence")
    return [] if cohort(wildcards).is_stand_in else [str(path)]


def saved_scorer(wildcards):
    """In a module with a prefix, only an absolute path stays the user's own."""
    path = cohort(wildcards).config["quality"]["scorer"]
    return (os.path.abspath(path) if PREFIX else path) if path else []


def eog_seed(wildcards):
    is_simulated = is_stand_in(wildcards) and not for_studies.has_own_noise(config)
    return config["seed"] if is_simulated else None


def model_settings(wildcards):
    kinds = {"svm": settings.SvmSettings, "network": settings.NetworkSettings}
    return typed(kinds[wildcards.model])(wildcards)


def model_threads(wildcards):
    """PyTorch has one random state for all threads, so only the SVM's shuffles share the work."""
    return threads_if_spare(2) if wildcards.model == "svm" else 1


def labelled_epochs(wildcards):
    """A label that cannot work is refused here, before any job runs."""
    from steadyspec.cohort.classification.labels import check_labels

    own = settings.ValidationSettings.of(cohort(wildcards).config)
    if not is_stand_in(wildcards):
        with explained():
            check_labels(members(wildcards), own.label, own.folds)
    return member_files("epochs", "npz")(wildcards)
