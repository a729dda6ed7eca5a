from steadyspec.io.tables import write_table
from steadyspec.papers.dumermuth_molinari import simulated
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(simulated.frequency_windows(), output.windows)
    write_table(simulated.checks(params.replicates, params.seed), output.checks)
    write_table(simulated.night(params.seed), output.night)
