from steadyspec.project.jobs import logged
from steadyspec.studies.melman_thesis.sizes import sizes
from steadyspec.tables import write_table

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(sizes(params.replicates, params.seed, snakemake.threads), output.table)
