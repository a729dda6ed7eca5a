from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.epochs import spaced_epochs
from steadyspec.cohort.tables import skipped_if_unusable
from steadyspec.project.jobs import running

with running(snakemake), skipped_if_unusable(snakemake.output, snakemake.params.is_substitute):
    spaced_epochs(**snakemake.params.arguments).save(snakemake.output[0])
