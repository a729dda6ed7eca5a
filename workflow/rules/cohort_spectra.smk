

rule spectra_statistics:
    """The cohort's average spectrum, correlations and principal components."""
    input:
        spectra=recording_tables("spectrum"),
        channels=recording_tables("channels"),
    output:
        average="results/cohort_spectra/average.tsv",
        correlation="results/cohort_spectra/correlation.tsv",
        loadings="results/cohort_spectra/loadings.tsv",
        scores="results/cohort_spectra/scores.tsv",
    log:
        "logs/cohort_spectra/spectra_statistics.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        **TABLES_JOB,
    params:
        names=lambda wildcards: [member.id for member in studied_cohort().members()],
        code=code("cohort/spectra.py"),
    script:
        "../scripts/cohort/spectra.py"


rule cohort_spectra:
    """The cohort's spectra, with their figure and page."""
    input:
        "results/cohort_spectra/index.html",
