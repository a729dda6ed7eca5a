from steadyspec.analysis.annotations import WITH_GAPS, write_annotations
from steadyspec.analysis.findings import remove_optional_tables
from steadyspec.analysis.recording import analyze
from steadyspec.datasets.entries import Places
from steadyspec.project.jobs import logged

params, places = snakemake.params, Places(snakemake.wildcards.recording)

with logged(snakemake.log[0], places.failure):
    # If this job fails, the last run's files must not pass for its results.
    for stale in (places.report, places.results / WITH_GAPS):
        stale.unlink(missing_ok=True)
    remove_optional_tables(places.results)
    findings = analyze(params.id, params.reading, params.settings, snakemake.threads)
    write_annotations(findings, places.results)
    findings.save(places.results)
