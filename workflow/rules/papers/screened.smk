# Our own estimator, screened, against the alternatives.


rule screened_comparison:
    """Error and coverage of the screened estimator and its alternatives."""
    output:
        comparison="results/screened/comparison.tsv",
    log:
        "logs/screened/screened_comparison.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: threads_if_spare(2)
    resources:
        **STUDY_JOB,
    params:
        **study("screened.comparison.comparison"),
        seed=config["seed"],
        replicates=config["studies"]["screened"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule screened_coherence:
    """Coherence and phase under shared bursts, by four methods."""
    output:
        coherence="results/screened/coherence.tsv",
    log:
        "logs/screened/screened_coherence.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("screened.coherence.coherence_study"),
        seed=config["seed"],
        coherence_replicates=config["studies"]["screened"]["coherence_replicates"],
    script:
        "../../scripts/papers/study.py"


rule added_artifacts:
    """Which estimator recovers the spectra of your own recordings from added artifacts."""
    input:
        downloads=downloads_for("user"),
        donors=downloads_for("example"),
    output:
        added_artifacts="results/screened/added_artifacts.tsv",
        added_artifacts_by_recording="results/screened/added_artifacts_by_recording.tsv",
    log:
        "logs/screened/added_artifacts.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("screened.added_artifacts.added_artifacts"),
        recordings=recordings_of("user"),
        donors=recordings_of("example"),
        seed=config["seed"],
    script:
        "../../scripts/papers/study.py"


rule screened:
    """The figures and claims of the screened estimator."""
    input:
        "results/screened/index.html",
