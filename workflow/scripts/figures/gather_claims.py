from steadyspec.project.workers import hand_over

hand_over(globals())

import pandas as pd

from steadyspec.io.tables import read_table, write_table
from steadyspec.papers.claims import judge
from steadyspec.project.jobs import running

with running(snakemake):
    tables = [table for table in map(read_table, snakemake.input) if len(table)]
    write_table(pd.concat(tables or [judge("", [])]), snakemake.output[0])
