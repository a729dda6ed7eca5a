from steadyspec.io.tables import write_table
from steadyspec.papers import physionet
from steadyspec.papers.melman_thesis import recorded
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    bipolar = physionet.people(snakemake.input.opened, snakemake.input.closed, bipolar=True)
    table = recorded.closed_against_open(bipolar, params.amplitude_rule, params.seed)
    write_table(table, output.comparisons)
    people = physionet.people(snakemake.input.opened, snakemake.input.closed)
    write_table(recorded.alpha_rise(people, params.seed), output.alpha)
