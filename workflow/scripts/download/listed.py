from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.project.jobs import running

with running(snakemake, snakemake.params.download.failure):
    snakemake.params.download.into(Path(snakemake.output[0]))
