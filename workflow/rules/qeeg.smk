QEEG_TABLES = [
    *("variation", "stationarity", "within", "between", "repeatability", "summary", "places"),
    *("graphs", "edges", "fiedler", "graph_tests"),
]


rule recording_features:
    """One recording's features at every epoch length, and its band coherence."""
    input:
        download=download,
        saved=saved_coherence,
    output:
        features="results/{section}/features/{recording}.tsv",
        coherence="results/{section}/coherence/{recording}.tsv",
    log:
        "logs/{section}/features/{recording}.log",
    wildcard_constraints:
        section=sections_of("qeeg"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **READING_JOB,
    params:
        arguments=reading_and(settings.FeatureSettings),
        is_substitute=is_substitute,
        code=code("qeeg/measure.py"),
    script:
        "../scripts/qeeg/measure.py"


rule feature_statistics:
    """Stationarity, consistency and networks over a cohort (Nahmias, chapter 2 and appendix A)."""
    input:
        features=member_files("features"),
        coherence=member_files("coherence"),
    output:
        **{name: f"results/{{section}}/{name}.tsv" for name in QEEG_TABLES},
    log:
        "logs/{section}/statistics.log",
    wildcard_constraints:
        section=sections_of("qeeg"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **job_resources(1000, 30, memory_per_mb=4, minutes_per_mb=0.5),
    params:
        members=members,
        settings=typed(settings.QeegSettings),
        is_substitute=is_substitute,
        code=code("qeeg/cohort_statistics.py"),
    script:
        "../scripts/qeeg/cohort_statistics.py"


rule qeeg:
    """The features and networks of your recordings, with their figures and page."""
    input:
        "results/qeeg/index.html",
