from steadyspec.project.jobs import logged
from steadyspec.studies import physionet
from steadyspec.studies.melman_thesis import recorded
from steadyspec.tables import write_table

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    bipolar = physionet.people(snakemake.input.opened, snakemake.input.closed, bipolar=True)
    table = recorded.closed_against_open(bipolar, params.amplitude_rule, params.seed)
    write_table(table, output.comparisons)
    people = physionet.people(snakemake.input.opened, snakemake.input.closed)
    write_table(recorded.alpha_rise(people, params.seed), output.alpha)
