from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.datasets import example
from steadyspec.project.jobs import running

with running(snakemake):
    wheel = example.fetch(snakemake.params.cache)
    example.extract(wheel, {Path(path).stem: path for path in snakemake.output})
