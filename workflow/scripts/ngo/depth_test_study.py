from steadyspec.io.tables import write_table
from steadyspec.papers.ngo.simulated import rejection_rates
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(rejection_rates(params.replicates, params.seed), output.table)
