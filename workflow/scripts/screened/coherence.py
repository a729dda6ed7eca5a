from steadyspec.io.tables import write_table
from steadyspec.papers.screened.coherence import coherence_study
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    table = coherence_study(snakemake.params.replicates, snakemake.params.seed)
    write_table(table, snakemake.output.table)
