from steadyspec.project.jobs import logged
from steadyspec.studies.screened.comparison import comparison
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    table = comparison(snakemake.params.replicates, snakemake.params.seed, snakemake.threads)
    write_table(table, snakemake.output.table)
