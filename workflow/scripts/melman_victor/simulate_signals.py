import numpy as np

from steadyspec.files import atomic
from steadyspec.project.jobs import logged
from steadyspec.studies.melman_victor import simulated
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    sets = simulated.data_sets(snakemake.params.seed)
    with atomic(snakemake.output.signals) as partial:
        np.savez(partial, allow_pickle=False, **sets)
    write_table(simulated.example_segments(sets), snakemake.output.segments)
