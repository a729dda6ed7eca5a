from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.analysis.annotations import OPTIONAL_ANNOTATIONS, write_annotations
from steadyspec.analysis.findings import OPTIONAL_TABLES, remove_traces
from steadyspec.analysis.recording import analyze
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.project.jobs import running
from steadyspec.project.provenance import record_of

paths = RecordingPaths(snakemake.wildcards.recording)
optional = [paths.results / name for name in OPTIONAL_ANNOTATIONS]
optional += [paths.results / (name + end) for name in OPTIONAL_TABLES for end in (".tsv", ".json")]
descriptions = [
    Path(path).with_suffix(".json") for path in snakemake.output if path.endswith(".tsv")
]

with running(snakemake, paths.failure) as more_outputs:
    # If this job fails, the last run's files must not pass for its results.
    for path in (*optional, *descriptions, paths.report, record_of(paths.report)):
        path.unlink(missing_ok=True)
    remove_traces(paths.results)
    findings = analyze(
        **snakemake.params.arguments,
        workers=snakemake.threads,
        state_spectra_path=paths.table("state_spectrum"),
    )
    write_annotations(findings, paths.results)
    findings.save(paths.results)
    more_outputs += [path for path in optional if path.exists()]
    more_outputs += [paths.results / f"{name}.json" for name in findings.tables]
    more_outputs += [paths.results / name for name in findings.files]
