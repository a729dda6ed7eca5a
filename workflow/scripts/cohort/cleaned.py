from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.cohort.cleaned import list_cleaned
from steadyspec.project.jobs import running

with running(snakemake) as more_outputs:
    lists = dict(zip(snakemake.params.recordings, snakemake.input, strict=True))
    more_outputs += list_cleaned(lists, Path(snakemake.output[0]))
