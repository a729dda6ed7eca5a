import numpy as np

from steadyspec.io.files import atomic
from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor import simulated
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    sets = simulated.data_sets(snakemake.params.seed)
    with atomic(snakemake.output.signals) as partial:
        np.savez(partial, allow_pickle=False, **sets)
    write_table(simulated.example_segments(sets), snakemake.output.segments)
