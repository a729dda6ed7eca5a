

rule bayes_box_example:
    """The Bayes box on two samples of six (Figures 3.1 to 3.3)."""
    output:
        boxes="results/melman_thesis/boxes.tsv",
        density="results/melman_thesis/posterior.tsv",
        intervals="results/melman_thesis/posterior_intervals.tsv",
    log:
        "logs/melman_thesis/bayes_box_example.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        code=script_code("melman_thesis/bayes_box_example.py"),
    script:
        "../scripts/melman_thesis/bayes_box_example.py"


rule roc_study:
    """The five tests' p-values, ROC curves and areas (Figures 3.4 to 3.7)."""
    output:
        scenarios="results/melman_thesis/scenarios.tsv",
        p="results/melman_thesis/p_values.tsv",
        correlations="results/melman_thesis/p_correlations.tsv",
        curves="results/melman_thesis/roc.tsv",
        areas="results/melman_thesis/auc.tsv",
    log:
        "logs/melman_thesis/roc_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["tests"]["roc_replicates"],
        seed=config["seed"],
        code=script_code("melman_thesis/roc_study.py"),
    script:
        "../scripts/melman_thesis/roc_study.py"


rule size_study:
    """How often each test rejects a true null."""
    output:
        table="results/melman_thesis/sizes.tsv",
    log:
        "logs/melman_thesis/size_study.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["tests"]["size_replicates"],
        seed=config["seed"],
        code=script_code("melman_thesis/size_study.py"),
    script:
        "../scripts/melman_thesis/size_study.py"


rule false_positives:
    """Clean against contaminated segments of one recording (Figure 3.8)."""
    input:
        recordings=expand("resources/example/{person}_raw.fif", person=SHOWN_FIRST),
    output:
        table="results/melman_thesis/false_positives.tsv",
    log:
        "logs/melman_thesis/false_positives.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        people=SHOWN_FIRST,
        amplitude_rule=config["studies"]["amplitude_rule"],
        seed=config["seed"],
        code=script_code("melman_thesis/false_positives.py"),
    script:
        "../scripts/melman_thesis/false_positives.py"


rule eyes_closed:
    """Eyes closed against eyes open, on PhysioNet (Figure 3.9)."""
    input:
        opened=downloads_of(physionet_entries(run=1)),
        closed=downloads_of(physionet_entries(run=2)),
    output:
        comparisons="results/melman_thesis/eyes.tsv",
        alpha="results/melman_thesis/alpha_rise.tsv",
    log:
        "logs/melman_thesis/eyes_closed.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        amplitude_rule=config["studies"]["amplitude_rule"],
        seed=config["seed"],
        code=script_code("melman_thesis/eyes_closed.py"),
    script:
        "../scripts/melman_thesis/eyes_closed.py"


rule dose_study:
    """Five simulated hours around a dose (Figures 4.1 to 4.5)."""
    output:
        spectra="results/melman_thesis/dose_spectra.tsv",
        spectrograms="results/melman_thesis/dose_spectrograms.tsv",
        traces="results/melman_thesis/dose_traces.tsv",
    log:
        "logs/melman_thesis/dose_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        seed=config["seed"],
        code=script_code("melman_thesis/dose_study.py"),
    script:
        "../scripts/melman_thesis/dose_study.py"
