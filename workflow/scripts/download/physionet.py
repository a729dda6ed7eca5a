from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.datasets import physionet
from steadyspec.project.jobs import logged

params = snakemake.params

with logged(snakemake.log[0]):
    for run in snakemake.output:
        physionet.fetch(run, params.cache, params.mirror, params.retries)
