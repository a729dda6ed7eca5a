rule screened_comparison:
    """Error and coverage of the screened estimator and its alternatives, on simulations."""
    output:
        table="results/screened/comparison.tsv",
    log:
        "logs/screened/comparison_study.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["screened"]["replicates"],
        seed=config["seed"],
        code=script_code("screened/comparison.py"),
    script:
        "../scripts/screened/comparison.py"


rule screened_coherence:
    """Coherence and phase under shared bursts, by four methods."""
    output:
        table="results/screened/coherence.tsv",
    log:
        "logs/screened/coherence_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["screened"]["coherence_replicates"],
        seed=config["seed"],
        code=script_code("screened/coherence.py"),
    script:
        "../scripts/screened/coherence.py"


rule added_artifacts:
    """Add artifacts to the user's own recordings, and see which estimator recovers their spectra."""
    input:
        downloads=cohort_downloads,
        donors=rules.preprocess_example.output,
    output:
        summary="results/screened/added_artifacts.tsv",
        by_recording="results/screened/added_artifacts_by_recording.tsv",
    log:
        "logs/screened/added_artifacts.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        readings=cohort_readings,
        seed=config["seed"],
        code=script_code("screened/added_artifacts.py"),
    script:
        "../scripts/screened/added_artifacts.py"
