# The tables that each recording has, and that the cohort's summary joins into one each.
JOINED_TABLES = [
    "band_power",
    "interference",
    "measures",
    "parameters",
    "peaks",
    "stationarity",
    "states",
    "state_band_power",
    "state_measures",
    "state_parameters",
    "state_spectrum",
]
RECORDING_TABLES = ["spectrum", "channels", "artifacts", "outliers", "band_coherence"]
RECORDING_FILES = [
    "recording.json",  # First, so that a job that takes it depends on all of these.
    *(f"{table}.tsv" for table in RECORDING_TABLES + JOINED_TABLES),
    "views.npz",
    "artifacts-annot.fif",
    "outliers-annot.fif",
]
COHORT_TABLES = ["recordings", "passed_over", "group_band_power", "notes", *JOINED_TABLES]


wildcard_constraints:
    recording=r"[\w.-]+",


rule analyze_recording:
    """Read and preprocess one recording, and write its tables."""
    input:
        download=download,
    output:
        [f"results/recordings/{{recording}}/{name}" for name in RECORDING_FILES],
    log:
        "logs/recordings/{recording}/analyze.log",
    group:
        "recording"
    conda:
        ENVIRONMENT
    threads: recording_threads
    resources:
        **READING_JOB,
    params:
        arguments=analysis_arguments,
        code=code("recordings/analyze.py"),
    script:
        "../scripts/recordings/analyze.py"


rule recording_report:
    """Draw one recording's report from its saved results."""
    input:
        "results/recordings/{recording}/recording.json",
    output:
        "results/recordings/{recording}/report.html",
    log:
        "logs/recordings/{recording}/report.log",
    priority: 1
    group:
        "recording"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **REPORT_JOB,
    params:
        code=code("recordings/report.py"),
    script:
        "../scripts/recordings/report.py"


rule cohort_summary:
    """Join the recordings' tables, and write the index page."""
    input:
        [f"results/recordings/{folder}/report.html" for folder in COHORT.entries],
    output:
        expand("results/cohort/{table}.tsv", table=COHORT_TABLES),
        page="results/cohort/index.html",
    log:
        "logs/cohort/summary.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **job_resources(1500, 10, minutes_per_mb=0.01, memory_per_mb=0.1),
    params:
        entries=lambda wildcards: COHORT.listed(),
        passed_over=lambda wildcards: COHORT.passed_over,
        exclusion=EXCLUSION,
        pages=cohort_pages(),
        removed=removed_recordings,
        code=code("cohort/summary.py"),
    script:
        "../scripts/cohort/summary.py"


rule cohort_methods:
    """Say what was done and found, in words for a paper."""
    input:
        recordings=[f"results/recordings/{folder}/recording.json" for folder in COHORT.entries],
        contrasts=expand("results/contrasts/{name}.json", name=CONTRASTS),
    output:
        text="results/cohort/methods.md",
        references="results/cohort/references.bib",
    log:
        "logs/cohort/methods.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        exclusion=EXCLUSION,
        code=code("cohort/methods.py"),
    script:
        "../scripts/cohort/methods.py"


rule recordings:
    """A report for every recording, and the cohort's tables."""
    input:
        recording_targets(),
