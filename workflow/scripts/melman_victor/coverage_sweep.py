from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor.coverage import coverage_sweep
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    table = coverage_sweep(
        **snakemake.params.settings, seed=snakemake.params.seed, workers=snakemake.threads
    )
    write_table(table, snakemake.output.table)
