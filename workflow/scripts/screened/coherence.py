from steadyspec.project.jobs import logged
from steadyspec.studies.screened.coherence import coherence_study
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    table = coherence_study(snakemake.params.replicates, snakemake.params.seed)
    write_table(table, snakemake.output.table)
