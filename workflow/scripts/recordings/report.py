from steadyspec.analysis.findings import Findings
from steadyspec.datasets.entries import Places
from steadyspec.io.files import write_text
from steadyspec.pages.recording import recording_page
from steadyspec.project.jobs import logged

places = Places(snakemake.wildcards.recording)

with logged(snakemake.log[0], places.failure):
    write_text(places.report, recording_page(Findings.load(places.results)))
