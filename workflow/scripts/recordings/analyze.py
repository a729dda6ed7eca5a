from steadyspec.analysis.curves import outlier_annotations
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.entries import Places
from steadyspec.files import atomic
from steadyspec.project.jobs import logged

params, places = snakemake.params, Places(snakemake.wildcards.recording)

with logged(snakemake.log[0], places.failure):
    # If this job fails, the last run's report must not pass for its result.
    places.report.unlink(missing_ok=True)
    findings = analyze(params.id, params.reading, params.settings, snakemake.threads)
    with atomic(snakemake.output.annotations) as partial:
        outlier_annotations(findings.tables["outliers"]).save(partial)
    findings.save(places.results)
