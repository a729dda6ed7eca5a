rule order_statistics:
    """The closed forms behind the interval and the scale factor (Figures 1, 2 and 8)."""
    output:
        gaps="results/melman_victor/gaps.tsv",
        nominal="results/melman_victor/nominal_coverage.tsv",
        fewest="results/melman_victor/fewest_segments.tsv",
        mapping="results/melman_victor/rank_mapping.tsv",
        factors="results/melman_victor/scale_factors.tsv",
    log:
        "logs/melman_victor/order_statistics.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        code=script_code("melman_victor/order_statistics.py"),
    script:
        "../scripts/melman_victor/order_statistics.py"


rule simulate_signals:
    """One data set of 1/f signals at each rate of bursts (Figure 3)."""
    output:
        signals="results/melman_victor/signals.npz",
        segments="results/melman_victor/simulated_segments.tsv",
    log:
        "logs/melman_victor/simulate_signals.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        seed=config["seed"],
        code=script_code("melman_victor/simulate_signals.py"),
    script:
        "../scripts/melman_victor/simulate_signals.py"


rule simulated_spectra:
    """The standard (mean) or robust (median) spectra of those data sets (Figure 5)."""
    input:
        signals=rules.simulate_signals.output.signals,
    output:
        table="results/melman_victor/simulated_{estimator}.tsv",
    log:
        "logs/melman_victor/simulated_{estimator}.log",
    wildcard_constraints:
        estimator="mean|median",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        code=script_code("melman_victor/simulated_spectra.py"),
    script:
        "../scripts/melman_victor/simulated_spectra.py"


rule coverage_study:
    """Interval coverage at the paper's settings (Figure 6)."""
    output:
        summary="results/melman_victor/coverage.tsv",
        by_frequency="results/melman_victor/coverage_by_frequency.tsv",
    log:
        "logs/melman_victor/coverage_study.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        **STUDY_JOB,
    params:
        settings=config["studies"]["coverage"],
        seed=config["seed"],
        code=script_code("melman_victor/coverage_study.py"),
    script:
        "../scripts/melman_victor/coverage_study.py"


rule coverage_sweep:
    """Coverage and bias against contamination and length."""
    output:
        table="results/melman_victor/coverage_sweep.tsv",
    log:
        "logs/melman_victor/coverage_sweep.log",
    conda:
        ENVIRONMENT
    threads: 2
    resources:
        **STUDY_JOB,
    params:
        settings=config["studies"]["coverage_sweep"],
        seed=config["seed"],
        code=script_code("melman_victor/coverage_sweep.py"),
    script:
        "../scripts/melman_victor/coverage_sweep.py"


rule recorded_spectra:
    """Standard and robust spectra of real EEG, clean and contaminated (Figures 4 and 7)."""
    input:
        recordings=rules.preprocess_example.output,
    output:
        segments="results/melman_victor/recorded_segments.tsv",
        spectra="results/melman_victor/recorded_spectra.tsv",
        shifts="results/melman_victor/recorded_shifts.tsv",
    log:
        "logs/melman_victor/recorded_spectra.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        people=EXAMPLE_PEOPLE,
        shown=config["studies"]["shown_person"],
        amplitude_rule=config["studies"]["amplitude_rule"],
        draws=config["studies"]["contamination"]["draws"],
        seed=config["seed"],
        code=script_code("melman_victor/recorded_spectra.py"),
    script:
        "../scripts/melman_victor/recorded_spectra.py"


rule whole_head_spectra:
    """The same over the whole head, from PhysioNet's eyes-open runs (Figure 7)."""
    input:
        recordings=downloads_of(physionet_entries(run=1)),
    output:
        table="results/melman_victor/whole_head_spectra.tsv",
    log:
        "logs/melman_victor/whole_head_spectra.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        amplitude_rule=config["studies"]["amplitude_rule"],
        seed=config["seed"],
        code=script_code("melman_victor/whole_head_spectra.py"),
    script:
        "../scripts/melman_victor/whole_head_spectra.py"
