from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.findings import Findings
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.files import write_text
from steadyspec.pages.recording import recording_page
from steadyspec.project.jobs import running

paths = RecordingPaths(snakemake.wildcards.recording)

with running(snakemake, paths.failure):
    findings = Findings.load(paths.results, leave_on_disk=["state_spectrum"])
    write_text(paths.report, recording_page(findings, cohort_page="../../cohort/index.html"))
