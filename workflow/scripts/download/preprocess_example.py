from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.files import atomic
from steadyspec.project.jobs import running
from steadyspec.recordings.example import read_example

with running(snakemake):
    for arrays, recording in zip(snakemake.input, snakemake.output, strict=True):
        with atomic(recording) as partial:
            read_example(arrays).save(partial)
