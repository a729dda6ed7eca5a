from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.tables import read_table, write_table
from steadyspec.project.catalogue import load_function
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    judge = load_function(snakemake.params.function)
    write_table(judge(*map(read_table, snakemake.input.tables)), snakemake.output.table)
