from steadyspec.analysis.annotations import WITH_GAPS, write_annotations
from steadyspec.analysis.findings import remove_optional_tables
from steadyspec.analysis.recording import analyze
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.project.jobs import logged

paths = RecordingPaths(snakemake.wildcards.recording)

with logged(snakemake.log[0], paths.failure):
    # If this job fails, the last run's files must not pass for its results.
    for stale in (paths.report, paths.results / WITH_GAPS):
        stale.unlink(missing_ok=True)
    remove_optional_tables(paths.results)
    findings = analyze(**snakemake.params.arguments, workers=snakemake.threads)
    write_annotations(findings, paths.results)
    findings.save(paths.results)
