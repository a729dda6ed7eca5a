from steadyspec.io.tables import write_table
from steadyspec.papers.screened.comparison import comparison
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    table = comparison(snakemake.params.replicates, snakemake.params.seed, snakemake.threads)
    write_table(table, snakemake.output.table)
