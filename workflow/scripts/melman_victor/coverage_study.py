from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor.coverage import coverage_study
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    summary, by_frequency = coverage_study(
        **snakemake.params.settings, seed=snakemake.params.seed, workers=snakemake.threads
    )
    write_table(summary, snakemake.output.summary)
    write_table(by_frequency, snakemake.output.by_frequency)
