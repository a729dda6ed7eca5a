# Melman and Victor (2016): the median spectrum, and its interval from order statistics.


rule order_statistics:
    """Exact values behind the median's interval and its scale factor (Figures 1, 2 and 8)."""
    output:
        gaps="results/melman_victor/gaps.tsv",
        nominal_coverage="results/melman_victor/nominal_coverage.tsv",
        fewest_segments="results/melman_victor/fewest_segments.tsv",
        rank_mapping="results/melman_victor/rank_mapping.tsv",
        scale_factors="results/melman_victor/scale_factors.tsv",
    log:
        "logs/melman_victor/order_statistics.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.theory.order_statistics"),
    script:
        "../../scripts/papers/study.py"


rule simulate_signals:
    """Simulate one data set of 1/f signals at each rate of bursts (Figure 3)."""
    output:
        signals="results/melman_victor/signals.npz",
        simulated_segments="results/melman_victor/simulated_segments.tsv",
    log:
        "logs/melman_victor/simulate_signals.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.simulated.simulate_signals"),
        seed=config["seed"],
    script:
        "../../scripts/papers/study.py"


rule simulated_spectra:
    """The mean and the median spectra of those data sets (Figure 5)."""
    output:
        mean="results/melman_victor/simulated_mean.tsv",
        median="results/melman_victor/simulated_median.tsv",
    log:
        "logs/melman_victor/simulated_spectra.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.simulated.simulated_spectra"),
        seed=config["seed"],
    script:
        "../../scripts/papers/study.py"


rule coverage_study:
    """How often each interval holds the true spectrum, at the paper's settings (Figure 6)."""
    output:
        coverage="results/melman_victor/coverage.tsv",
        coverage_by_frequency="results/melman_victor/coverage_by_frequency.tsv",
    log:
        "logs/melman_victor/coverage_study.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: threads_if_spare(2)
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.coverage.coverage_study"),
        seed=config["seed"],
        replicates=config["studies"]["coverage"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule coverage_sweep:
    """Coverage and bias over a range of contamination and of recording length."""
    output:
        coverage_sweep="results/melman_victor/coverage_sweep.tsv",
    log:
        "logs/melman_victor/coverage_sweep.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: threads_if_spare(2)
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.coverage.coverage_sweep"),
        seed=config["seed"],
        replicates=config["studies"]["coverage_sweep"]["replicates"],
        bursts_per_segment=config["studies"]["coverage_sweep"]["bursts_per_segment"],
        segments=config["studies"]["coverage_sweep"]["segments"],
    script:
        "../../scripts/papers/study.py"


rule recorded_spectra:
    """Mean and median spectra of real EEG, clean and contaminated (Figures 4 and 7)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        segments="results/melman_victor/recorded_segments.tsv",
        spectra="results/melman_victor/recorded_spectra.tsv",
        shifts="results/melman_victor/recorded_shifts.tsv",
    log:
        "logs/melman_victor/recorded_spectra.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.recorded.recorded_spectra"),
        recordings=recordings_of("studied"),
        needs={"seconds": 25},
        dataset=dataset_name("studied"),
        seed=config["seed"],
        clean_below=config["studies"]["amplitude_rule"]["clean_below"],
        contaminated_above=config["studies"]["amplitude_rule"]["contaminated_above"],
        people=config["studies"]["people"],
        draws=config["studies"]["contamination"]["draws"],
    script:
        "../../scripts/papers/study.py"


rule whole_head_spectra:
    """Mean and median spectra of real EEG over the whole head (Figure 7)."""
    input:
        downloads=downloads_for("whole_head"),
        inventory=inventory_of("whole_head"),
    output:
        whole_head_spectra="results/melman_victor/whole_head_spectra.tsv",
    log:
        "logs/melman_victor/whole_head_spectra.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("melman_victor.recorded.whole_head"),
        recordings=recordings_of("whole_head"),
        needs={"banana_pairs": 12, "seconds": 25},
        dataset=dataset_name("whole_head"),
        seed=config["seed"],
        clean_below=config["studies"]["amplitude_rule"]["clean_below"],
        contaminated_above=config["studies"]["amplitude_rule"]["contaminated_above"],
        draws=config["studies"]["contamination"]["draws"],
    script:
        "../../scripts/papers/study.py"


rule melman_victor:
    """The figures and claims of Melman and Victor's paper."""
    input:
        "results/melman_victor/index.html",
