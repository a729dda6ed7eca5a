from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.datasets.inventory import inventory
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import running

with running(snakemake):
    write_table(inventory(snakemake.params.recordings, snakemake.params.label), snakemake.output[0])
