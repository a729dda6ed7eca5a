# The cleaned signals, for use in other programs.


rule clean_recording:
    """Write one recording's cleaned signal. The list names its files, which depend on its format."""
    input:
        download=download,
    output:
        "results/recordings/{recording}/cleaned_files.json",
    log:
        "logs/recordings/{recording}/clean.log",
    conda:
        ENVIRONMENT
    threads: recording_threads
    resources:
        **CLEANING_JOB,
    params:
        arguments=reading_and(settings.ExportSettings),
        stem=cleaned_stem,
        code=code("recordings/clean.py"),
    script:
        "../scripts/recordings/clean.py"


rule list_cleaned:
    """List the cleaned signals, and describe those of BIDS input as a derivatives data set."""
    input:
        [f"results/recordings/{folder}/cleaned_files.json" for folder in COHORT.entries],
    output:
        "results/cohort/cleaned.tsv",
    log:
        "logs/cohort/cleaned.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **SMALL_JOB,
    params:
        recordings=lambda wildcards: [recording.id for recording in COHORT.entries.values()],
        code=code("cohort/cleaned.py"),
    script:
        "../scripts/cohort/cleaned.py"


rule cleaned:
    """Every recording's cleaned signal, as FIF or EDF."""
    input:
        rules.list_cleaned.output,
