from steadyspec.analysis.curves import outlier_annotations
from steadyspec.analysis.findings import remove_optional_tables
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.entries import Places
from steadyspec.files import atomic
from steadyspec.project.jobs import logged

params, places = snakemake.params, Places(snakemake.wildcards.recording)

with logged(snakemake.log[0], places.failure):
    # If this job fails, the last run's files must not pass for its results.
    places.report.unlink(missing_ok=True)
    remove_optional_tables(places.results)
    findings = analyze(params.id, params.reading, params.settings, snakemake.threads)
    with atomic(snakemake.output.annotations) as partial:
        outlier_annotations(findings.tables["outliers"]).save(partial)
    findings.save(places.results)
