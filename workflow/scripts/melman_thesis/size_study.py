from steadyspec.io.tables import write_table
from steadyspec.papers.melman_thesis.sizes import sizes
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(sizes(params.replicates, params.seed, snakemake.threads), output.table)
