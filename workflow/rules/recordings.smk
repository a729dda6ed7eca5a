wildcard_constraints:
    recording=r"[\w.-]+",


rule analyze_recording:
    """Read and preprocess one recording, and compute its tables."""
    input:
        download=lambda wildcards: downloads_of([entry(wildcards)]),
    output:
        expand("results/recordings/{{recording}}/{table}.tsv", table=RECORDING_TABLES),
        "results/recordings/{recording}/views.npz",
        "results/recordings/{recording}/recording.json",
        "results/recordings/{recording}/artifacts-annot.fif",
        "results/recordings/{recording}/outliers-annot.fif",
    log:
        "logs/recordings/{recording}/analyze.log",
    group:
        "recording"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **reading_resources(entry),
    params:
        id=lambda wildcards: entry(wildcards).id,
        reading=lambda wildcards: datasets.reading_of(entry(wildcards), config),
        settings={key: config[key] for key in RECORDING_SETTINGS},
        code=script_code("recordings/analyze.py"),
    script:
        "../scripts/recordings/analyze.py"


rule recording_report:
    """Draw one recording's report from its tables."""
    input:
        rules.analyze_recording.output,
    output:
        "results/recordings/{recording}/report.html",
    log:
        "logs/recordings/{recording}/report.log",
    group:
        "recording"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        code=script_code("recordings/report.py"),
    script:
        "../scripts/recordings/report.py"


rule cohort_summary:
    """Join the recordings' tables, and write the index page."""
    input:
        expand(rules.recording_report.output, recording=COHORT.entries),
    output:
        expand("results/cohort/{table}.tsv", table=["recordings", *COHORT_TABLES]),
        "results/cohort/index.html",
        # After a failure the files above are written anyway, and this one is not.
        complete=touch("results/cohort/.complete"),
    log:
        "logs/cohort/summary.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **job_resources(1500, 10, minutes_per_mb=0.01, memory_per_mb=0.1),
    params:
        entries=datasets.listed(COHORT),
        passed_over=COHORT.passed_over,
        pages=cohort_pages(),
        code=script_code("recordings/cohort.py"),
    script:
        "../scripts/recordings/cohort.py"


rule recordings:
    """A report for every recording, and the cohort's tables."""
    input:
        recording_targets(),


onerror:
    summarise_what_finished()
