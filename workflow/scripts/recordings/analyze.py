from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.annotations import WITH_GAPS, write_annotations
from steadyspec.analysis.findings import remove_optional_tables
from steadyspec.analysis.recording import analyze
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.files import write_text
from steadyspec.pages.recording import recording_page
from steadyspec.project.jobs import logged

paths = RecordingPaths(snakemake.wildcards.recording)

with logged(snakemake.log[0], paths.failure):
    # If this job fails, the last run's files must not pass for its results.
    (paths.results / WITH_GAPS).unlink(missing_ok=True)
    remove_optional_tables(paths.results)
    findings = analyze(**snakemake.params.arguments, workers=snakemake.threads)
    write_annotations(findings, paths.results)
    findings.save(paths.results)
    write_text(paths.report, recording_page(findings))
