

rule simulated_curves:
    """Autoregressive examples and their boxplots (Figures 2 and 6 to 10)."""
    output:
        bands="results/ngo/bands.tsv",
        families="results/ngo/families.tsv",
        series="results/ngo/series.tsv",
        curves="results/ngo/curves.tsv",
        boxplots="results/ngo/boxplots.tsv",
        planted_curves="results/ngo/planted_curves.tsv",
        planted="results/ngo/planted.tsv",
    log:
        "logs/ngo/simulated_curves.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        seed=config["seed"],
        code=script_code("ngo/simulated_curves.py"),
    script:
        "../scripts/ngo/simulated_curves.py"


rule depth_test_study:
    """The depth test's size and power (Table 1)."""
    output:
        table="results/ngo/table_1.tsv",
    log:
        "logs/ngo/depth_test_study.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        replicates=config["studies"]["depth_test"]["replicates"],
        seed=config["seed"],
        code=script_code("ngo/depth_test_study.py"),
    script:
        "../scripts/ngo/depth_test_study.py"


rule recorded_curves:
    """Boxplots and tests of stationarity on a real recording (Figures 1, 3 to 5, 11 to 17)."""
    input:
        recording=shown_recording,
    output:
        places="results/ngo/{source}_places.tsv",
        traces="results/ngo/{source}_traces.tsv",
        periodograms="results/ngo/{source}_periodograms.tsv",
        boxplots="results/ngo/{source}_boxplots.tsv",
        phases="results/ngo/{source}_phases.tsv",
        tests="results/ngo/{source}_tests.tsv",
        surfaces="results/ngo/{source}_surfaces.tsv",
        region_bands="results/ngo/{source}_region_bands.tsv",
    log:
        "logs/ngo/{source}_curves.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **STUDY_JOB,
    params:
        channels=["Oz", "Fpz"],
        code=script_code("ngo/recorded_curves.py"),
    script:
        "../scripts/ngo/recorded_curves.py"
