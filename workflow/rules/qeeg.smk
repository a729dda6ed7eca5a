# The same rules serve the user's cohort (qeeg) and the dissertation's analogue (nahmias).


rule recording_features:
    """One recording's features at every epoch length, and its band coherence."""
    input:
        download=lambda wildcards: downloads_of([member(wildcards)]),
    output:
        features="results/{study}/features/{recording}.tsv",
        coherence="results/{study}/coherence/{recording}.tsv",
    log:
        "logs/{study}/features/{recording}.log",
    wildcard_constraints:
        study="qeeg|nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **reading_resources(member),
    params:
        reading=lambda wildcards: datasets.reading_of(member(wildcards), config),
        settings=lambda wildcards: settings_of("qeeg", wildcards, "epoch_seconds", "coherence"),
        code=script_code("qeeg/measure.py"),
    script:
        "../scripts/qeeg/measure.py"


rule feature_statistics:
    """Stationarity, consistency and networks over a cohort (Nahmias, chapter 2 and appendix A)."""
    input:
        features=member_files("features"),
        coherence=member_files("coherence"),
    output:
        **{name: f"results/{{study}}/{name}.tsv" for name in QEEG_TABLES},
    log:
        "logs/{study}/statistics.log",
    wildcard_constraints:
        study="qeeg|nahmias",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **job_resources(1000, 30, memory_per_mb=4, minutes_per_mb=0.5),
    params:
        members=described_members,
        settings=lambda wildcards: settings_of(
            "qeeg", wildcards, "shuffles", "threshold", "rich_degree", "compare"
        ),
        seed=config["seed"],
        code=script_code("qeeg/cohort_statistics.py"),
    script:
        "../scripts/qeeg/cohort_statistics.py"
