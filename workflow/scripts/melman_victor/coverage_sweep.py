from steadyspec.project.jobs import logged
from steadyspec.studies.melman_victor.coverage import coverage_sweep
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    table = coverage_sweep(
        **snakemake.params.settings, seed=snakemake.params.seed, workers=snakemake.threads
    )
    write_table(table, snakemake.output.table)
