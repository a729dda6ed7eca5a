from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.entries import contrast_failure
from steadyspec.project.jobs import running

with running(snakemake, contrast_failure(snakemake.wildcards.contrast)):
    run_contrast(**snakemake.params.arguments).save(snakemake.output.sidecar)
