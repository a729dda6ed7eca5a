from steadyspec.io.tables import write_table
from steadyspec.papers.ngo import simulated
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    write_table(simulated.band_examples(params.seed), output.bands)
    write_table(simulated.family_examples(params.seed), output.families)
    for name, table in simulated.two_groups(params.seed).items():
        write_table(table, output[name])
