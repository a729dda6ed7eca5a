# Ngo et al. (2015): functional boxplots of spectra, and a test of their depth.


rule simulated_curves:
    """Autoregressive signals and the functional boxplots of their spectra (Figures 2, 6 to 10)."""
    output:
        bands="results/ngo/bands.tsv",
        families="results/ngo/families.tsv",
        series="results/ngo/series.tsv",
        curves="results/ngo/curves.tsv",
        boxplots="results/ngo/boxplots.tsv",
        second_peaks="results/ngo/second_peaks.tsv",
        planted_sweep="results/ngo/planted_sweep.tsv",
        planted_curves="results/ngo/planted_curves.tsv",
        planted="results/ngo/planted.tsv",
    log:
        "logs/ngo/simulated_curves.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("ngo.simulated.simulated_curves"),
        seed=config["seed"],
        replicates=config["studies"]["boxplots"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule depth_test_study:
    """The size and the power of the depth test (Table 1)."""
    output:
        table_1="results/ngo/table_1.tsv",
    log:
        "logs/ngo/depth_test_study.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("ngo.simulated.rejection_rates"),
        seed=config["seed"],
        replicates=config["studies"]["depth_test"]["replicates"],
    script:
        "../../scripts/papers/study.py"


rule recorded_curves:
    """Boxplots and tests of stationarity on a real recording (Figures 1, 3 to 5, 11 to 17)."""
    input:
        downloads=downloads_for("studied"),
        inventory=inventory_of("studied"),
    output:
        places="results/ngo/example_places.tsv",
        traces="results/ngo/example_traces.tsv",
        periodograms="results/ngo/example_periodograms.tsv",
        boxplots="results/ngo/example_boxplots.tsv",
        phases="results/ngo/example_phases.tsv",
        tests="results/ngo/example_tests.tsv",
        surfaces="results/ngo/example_surfaces.tsv",
        region_bands="results/ngo/example_region_bands.tsv",
    log:
        "logs/ngo/recorded_curves.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("ngo.recorded.analyse"),
        recordings=recordings_of("studied"),
        needs={"seconds": 24},
        dataset=dataset_name("studied"),
    script:
        "../../scripts/papers/study.py"


rule whole_head_curves:
    """Boxplots and tests of stationarity on a recording of the whole head."""
    input:
        downloads=downloads_for("whole_head"),
        inventory=inventory_of("whole_head"),
    output:
        places="results/ngo/physionet_places.tsv",
        traces="results/ngo/physionet_traces.tsv",
        periodograms="results/ngo/physionet_periodograms.tsv",
        boxplots="results/ngo/physionet_boxplots.tsv",
        phases="results/ngo/physionet_phases.tsv",
        tests="results/ngo/physionet_tests.tsv",
        surfaces="results/ngo/physionet_surfaces.tsv",
        region_bands="results/ngo/physionet_region_bands.tsv",
    log:
        "logs/ngo/whole_head_curves.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        **study("ngo.recorded.analyse"),
        recordings=recordings_of("whole_head"),
        needs={"seconds": 24},
        dataset=dataset_name("whole_head"),
    script:
        "../../scripts/papers/study.py"


rule ngo:
    """The figures and claims of the paper of Ngo et al."""
    input:
        "results/ngo/index.html",
