from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.findings import write_sidecar
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.entries import contrast_failure
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import running

with running(snakemake, contrast_failure(snakemake.wildcards.contrast)):
    table, regions, sidecar = run_contrast(**snakemake.params.arguments)
    write_table(table, snakemake.output.table)
    write_table(regions, snakemake.output.regions)
    write_sidecar(sidecar, snakemake.output.sidecar)
