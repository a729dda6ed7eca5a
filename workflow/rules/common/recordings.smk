# For recordings.smk and contrasts.smk.

from steadyspec.datasets.derivatives import cleaned_stems

CONTRASTS_PAGE = "contrasts/index.html"


def analysis_arguments(wildcards):
    recording = entry(wildcards)
    arguments = {"identifier": recording.id, "event": recording.overrides.get("event")}
    return arguments | reading_and(settings.AnalysisSettings)(wildcards)


@cache
def all_cleaned_stems():
    return cleaned_stems(COHORT.entries.values())


def cleaned_stem(wildcards):
    return all_cleaned_stems()[entry(wildcards).folder]


def recording_targets():
    if not COHORT.entries:
        return []
    return [
        rules.cohort_summary.output.page,
        *rules.cohort_methods.output,
        *(["results/cohort/cleaned.tsv"] if config["outputs"]["cleaned"] else []),
        *(f"results/{page}" for page in cohort_pages().values()),
    ]


def removed_recordings(wildcards):
    """The cohort's page names the folders of results whose recordings are no longer listed."""
    folders = Path(PREFIX, RecordingPaths("").results).glob("*/")
    return sorted(folder.name for folder in folders if folder.name not in COHORT.entries)


def cohort_pages():
    """The other pages about the user's recordings, which the cohort's index links to."""
    pages = {SECTIONS[key].title: f"{key}/index.html" for key in config["analyses"]}
    return pages | ({"Contrasts": CONTRASTS_PAGE} if CONTRASTS else {})


def contrast_inputs(wildcards):
    """The saved spectra where they suffice, and otherwise the recordings."""
    parts = CONTRASTS[wildcards.contrast].parts
    paths = []
    for part in parts:
        if part.saved_in:
            spectra = ["state_spectrum.tsv", "states.tsv"] if part.states else ["spectrum.tsv"]
            names = ["channels.tsv", "recording.json", *spectra]
            paths += [f"results/recordings/{part.saved_in}/{name}" for name in names]
    return paths + downloads_of(part for part in parts if not part.saved_in)
