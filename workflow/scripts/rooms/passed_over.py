from steadyspec.project.workers import hand_over

hand_over(globals())

import pandas as pd

from steadyspec.io.tables import why_not_in, write_table
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    rows = [
        (member.id, analysis, reason)
        for analysis, paths in snakemake.input.items()
        for member, reason in zip(snakemake.params.members, map(why_not_in, paths), strict=True)
        if reason
    ]
    write_table(
        pd.DataFrame(rows, columns=["recording", "analysis", "reason"]), snakemake.output[0]
    )
