from steadyspec.analysis.contrast import run_contrast
from steadyspec.analysis.findings import write_sidecar
from steadyspec.project.jobs import logged
from steadyspec.tables import write_table

params = snakemake.params

with logged(snakemake.log[0]):
    table, sidecar = run_contrast(params.plan, params.spectra, params.seed)
    write_table(table, snakemake.output.table)
    write_sidecar(sidecar, snakemake.output.sidecar)
