from steadyspec.project.jobs import logged
from steadyspec.studies.ngo.simulated import rejection_rates
from steadyspec.tables import write_table

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(rejection_rates(params.replicates, params.seed), output.table)
