from steadyspec.io.tables import read_table, write_tables
from steadyspec.papers.claims import judge
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    write_tables([*map(read_table, snakemake.input)] or [judge("", [])], snakemake.output[0])
