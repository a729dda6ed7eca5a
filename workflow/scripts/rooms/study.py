from steadyspec.project.workers import hand_over

hand_over(globals())

import numpy as np
import pandas as pd

from steadyspec.cohort.tables import excused
from steadyspec.exhibits import run_study
from steadyspec.io.files import atomic
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import running

params, outputs = snakemake.params, dict(snakemake.output.items())
(plan,) = params.plan

with running(snakemake), excused(snakemake.output, bool(plan.inventory)):
    workers = {"workers": snakemake.threads} if params.takes_workers else {}
    results = run_study(plan, params.recordings, **workers)
    for name, path in outputs.items():
        if path.endswith(".npz"):
            with atomic(path) as partial:
                np.savez(partial, allow_pickle=False, **results[name])
        else:
            write_table(results if isinstance(results, pd.DataFrame) else results[name], path)
