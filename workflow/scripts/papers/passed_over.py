from steadyspec.project.workers import hand_over

hand_over(globals())

import pandas as pd

from steadyspec.datasets.inventory import narrowing
from steadyspec.io.tables import read_table, why_not_in, write_table
from steadyspec.project.jobs import running

with running(snakemake):
    rows = [
        (member.id, analysis, reason)
        for analysis, paths in snakemake.input.items()
        if analysis != "inventory"
        for member, reason in zip(snakemake.params.members, map(why_not_in, paths), strict=True)
        if reason
    ]
    rows += [(name, "all", why) for name, why in narrowing(read_table(snakemake.input.inventory))]
    write_table(
        pd.DataFrame(rows, columns=["recording", "analysis", "reason"]), snakemake.output[0]
    )
