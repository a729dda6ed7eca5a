from steadyspec.project.workers import hand_over

hand_over(globals())

import pandas as pd

from steadyspec.io.tables import read_table, write_table
from steadyspec.papers.claims import judge
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    write_table(
        pd.concat([*map(read_table, snakemake.input)] or [judge("", [])]), snakemake.output[0]
    )
