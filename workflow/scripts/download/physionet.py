from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.datasets import physionet
from steadyspec.project.jobs import running

params = snakemake.params

with running(snakemake):
    for run in snakemake.output:
        physionet.fetch(run, params.cache, params.mirror, params.retries)
