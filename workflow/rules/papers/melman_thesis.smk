# Melman's thesis: robust tests between two spectra. Its chapter 2 draws on melman_victor.smk.


rule bayes_box_example:
    """The Bayes box for two samples of six values (Figures 3.1 to 3.3)."""
    output:
        boxes="results/melman_thesis/boxes.tsv",
        posterior="results/melman_thesis/posterior.tsv",
        posterior_intervals="results/melman_thesis/posterior_intervals.tsv",
    log:
        "logs/melman_thesis/bayes_box_example.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.posterior.bayes_box_example"),
    script:
        "../../scripts/papers/study.py"


rule roc_study:
    """The p-values, ROC curves and areas under them of five tests (Figures 3.4 to 3.7)."""
    output:
        scenarios="results/melman_thesis/scenarios.tsv",
        p_values="results/melman_thesis/p_values.tsv",
        p_correlations="results/melman_thesis/p_correlations.tsv",
        roc="results/melman_thesis/roc.tsv",
        auc="results/melman_thesis/auc.tsv",
    log:
        "logs/melman_thesis/roc_study.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.roc.roc_study"),
        seed=config["seed"],
        roc_replicates=config["studies"]["tests"]["roc_replicates"],
    script:
        "../../scripts/papers/study.py"


rule size_study:
    """How often each test rejects a true null hypothesis."""
    output:
        sizes="results/melman_thesis/sizes.tsv",
    log:
        "logs/melman_thesis/size_study.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: threads_if_spare(2)
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.sizes.sizes"),
        seed=config["seed"],
        size_replicates=config["studies"]["tests"]["size_replicates"],
    script:
        "../../scripts/papers/study.py"


rule false_positives:
    """Test clean against contaminated segments of one recording (Figure 3.8)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        false_positives="results/melman_thesis/false_positives.tsv",
    log:
        "logs/melman_thesis/false_positives.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.recorded.clean_against_contaminated"),
        recordings=recordings_of("studied"),
        needs={"seconds": 60},
        dataset=dataset_name("studied"),
        seed=config["seed"],
        clean_below=config["studies"]["amplitude_rule"]["clean_below"],
        contaminated_above=config["studies"]["amplitude_rule"]["contaminated_above"],
        people=config["studies"]["people"],
    script:
        "../../scripts/papers/study.py"


rule eyes_closed:
    """Test eyes closed against eyes open (Figure 3.9)."""
    input:
        downloads=downloads_for("whole_head"),
        inventory=inventory_of("whole_head"),
    output:
        eyes="results/melman_thesis/eyes.tsv",
        alpha_rise="results/melman_thesis/alpha_rise.tsv",
    log:
        "logs/melman_thesis/eyes_closed.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.recorded.eyes_closed"),
        recordings=recordings_of("whole_head"),
        needs={"both_eyes": True, "seconds": 25},
        dataset=dataset_name("whole_head"),
        seed=config["seed"],
        clean_below=config["studies"]["amplitude_rule"]["clean_below"],
        contaminated_above=config["studies"]["amplitude_rule"]["contaminated_above"],
        people=config["studies"]["people"],
    script:
        "../../scripts/papers/study.py"


rule dose_study:
    """Simulate five hours around a dose of a drug (Figures 4.1 to 4.5)."""
    output:
        spectra="results/melman_thesis/dose_spectra.tsv",
        spectrograms="results/melman_thesis/dose_spectrograms.tsv",
        traces="results/melman_thesis/dose_traces.tsv",
        changes="results/melman_thesis/dose_changes.tsv",
    log:
        "logs/melman_thesis/dose_study.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.dose.dose_study"),
        seed=config["seed"],
        replicates=config["studies"]["dose"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule around_events:
    """Figures 4.1 to 4.5 for two real recordings that have an event, or are long."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        first_spectra="results/melman_thesis/first_spectra.tsv",
        first_spectrograms="results/melman_thesis/first_spectrograms.tsv",
        first_traces="results/melman_thesis/first_traces.tsv",
        second_spectra="results/melman_thesis/second_spectra.tsv",
        second_spectrograms="results/melman_thesis/second_spectrograms.tsv",
        second_traces="results/melman_thesis/second_traces.tsv",
    log:
        "logs/melman_thesis/around_events.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_thesis.dose.around_events"),
        recordings=recordings_of("studied"),
        needs={"seconds": 60, "event_or_seconds": 1800},
        dataset=dataset_name("studied"),
    script:
        "../../scripts/papers/study.py"


rule melman_thesis:
    """The figures and claims of Melman's thesis."""
    input:
        "results/melman_thesis/index.html",
