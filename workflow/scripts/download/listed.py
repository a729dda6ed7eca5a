from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.project.jobs import logged

with logged(snakemake.log[0], snakemake.params.download.failure):
    snakemake.params.download.into(Path(snakemake.output[0]))
