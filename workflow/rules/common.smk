import os
import sys
from pathlib import Path

# In a checkout the core lies beside the rules, and need not be installed.
sys.path.append(str(Path(workflow.current_basedir.get_path_or_uri(secret_free=True)).parent))

from steadyspec.datasets import selection as datasets
from steadyspec.cohort.contrasts.sides import plan_contrast
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import InputError, did_you_mean
from steadyspec.project import layout, lock, papers
from steadyspec.project.config import load_config
from steadyspec.project.fingerprints import module_code, script_code

ENVIRONMENT = str(layout.ROOT / "envs" / "environment.yaml")
CATALOGUE = papers.catalogue()
EXAMPLE_PEOPLE = [f"sub-0{number}" for number in range(1, 6)]
RECORDING_SETTINGS = ["seed", "spectra", "bands", "curves", "parameters"]
RECORDING_TABLES = [
    "spectrum",
    "band_power",
    "channels",
    "artifacts",
    "outliers",
    "stationarity",
    "parameters",
    "peaks",
    "band_coherence",
]
COHORT_TABLES = ["band_power", "parameters", "peaks", "stationarity"]


def checked_inputs(overrides):
    try:
        checked = load_config(layout.PROJECT_CONFIG, overrides)
        cohort = datasets.load_cohort(checked)
        contrasts = {name: plan_contrast(name, cohort, checked) for name in checked["contrasts"]}
        return checked, cohort, contrasts
    except InputError as error:
        raise WorkflowError(str(error)) from None


def claim_folder():
    global HELD_LOCK
    try:
        HELD_LOCK = lock.lock(Path())
    except InputError as error:
        raise WorkflowError(str(error)) from None
    lock.remove_partial_files(Path())


def default_targets():
    pages = ["results/index.html", "results/claims.tsv"] if config["papers"] else []
    return pages + recording_targets()


def recording_targets():
    if not COHORT.entries:
        return []
    # Asking for each file makes Snakemake replace one that was deleted.
    files = [*(f"{table}.tsv" for table in RECORDING_TABLES), "recording.json", "report.html"]
    return [
        *(f"results/recordings/{folder}/{name}" for folder in COHORT.entries for name in files),
        *rules.cohort_summary.output,
        *(f"results/{page}" for page in cohort_pages().values()),
    ]


def cohort_pages():
    """The other pages about the user's recordings, which the cohort's index links to."""
    pages = {CATALOGUE[key].title: f"{key}/index.html" for key in config["analyses"]}
    return pages | ({"Contrasts": "contrasts/index.html"} if CONTRASTS else {})


def contrast_downloads(name):
    members = [*CONTRASTS[name]["members"]["a"], *CONTRASTS[name]["members"]["b"]]
    return [member["reading"]["path"] for member in members if member["downloaded"]]


def entry(wildcards):
    if wildcards.recording not in COHORT.entries:
        hint = did_you_mean(wildcards.recording, COHORT.entries)
        raise WorkflowError(f"No recording has the id {wildcards.recording!r}.{hint}")
    return COHORT.entries[wildcards.recording]


def cohort_entries():
    """For analyses of the cohort. The example recordings count only if there are no others."""
    entries = list(COHORT.entries.values())
    if not entries:
        raise WorkflowError("This target needs recordings. Add some under datasets.")
    return [one for one in entries if one.dataset != "example"] or entries


def cohort_readings(wildcards):
    return {one.id: datasets.reading_of(one, config) for one in cohort_entries()}


def cohort_downloads(wildcards):
    return downloads_of(cohort_entries())


def spectrum_tables(wildcards):
    return [f"results/recordings/{one.folder}/spectrum.tsv" for one in cohort_entries()]


def downloads_of(entries):
    return [one.path for one in entries if one.downloaded]


def physionet_entries(run):
    return [datasets.physionet_entry(person, run) for person in datasets.physionet_people(config)]


def shown_recording(wildcards):
    """The one recording of a download that a paper's figures show."""
    if wildcards.source == "physionet":
        return downloads_of(physionet_entries(run=2))[0]
    return datasets.example_entry(config["studies"]["shown_person"]).path


def summarise_what_finished():
    """A failed recording keeps the cohort's rule from running, but must not hide the others."""
    paths = [RecordingPaths(folder) for folder in COHORT.entries]
    started = any(one.failure.exists() or one.report.exists() for one in paths)
    if started and not all(one.report.exists() for one in paths):
        from steadyspec.pages.cohort import write_cohort

        Path(rules.cohort_summary.output.complete).unlink(missing_ok=True)
        write_cohort(datasets.listed(COHORT), COHORT.passed_over, cohort_pages())
        logger.error("Some recordings failed. results/cohort/index.html says which, and why.")


def papers_in(scope):
    """The papers on a page. Its scope is its folder: "", "simulations/" or a paper's own."""
    if scope == "simulations/":
        return papers.select(config["papers"] or CATALOGUE, ["simulation"])
    keys = [Path(scope).name] if scope else config["papers"]
    optional = {"physionet": physionet_entries(1), "label": config["classification"]["label"]}
    return papers.select(keys, ["simulation", "example", "own", *filter(optional.get, optional)])


def claims_in(wildcards):
    return [
        f"{claims.stem}.tsv"
        for paper in papers_in(wildcards.scope)
        for claims in paper.claims.values()
    ]


def figures_in(wildcards):
    return [
        f"{figure.stem}.{suffix}"
        for paper in papers_in(wildcards.scope)
        for figure in paper.figures.values()
        for suffix in ("png", "pdf")
    ]


def page_contents(wildcards):
    return [
        {
            "key": paper.key,
            "title": paper.title,
            "citation": paper.citation,
            "figures": [
                {"title": figure.title, "caption": caption(figure), "path": f"{figure.stem}.png"}
                for figure in paper.figures.values()
            ],
        }
        for paper in papers_in(wildcards.scope)
    ]


def caption(figure):
    return figure.caption.format(**config["studies"])


def exhibit(wildcards):
    paper = CATALOGUE[wildcards.paper]
    known = paper.figures | paper.claims
    if wildcards.name not in known:
        raise WorkflowError(f"{paper.key} has no {wildcards.name}. It has {', '.join(known)}.")
    return known[wildcards.name]


def figure_labels(wildcards):
    return {"figure": exhibit(wildcards).title}
