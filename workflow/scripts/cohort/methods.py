from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.pages.methods import write_methods
from steadyspec.project.jobs import running

inputs = snakemake.input

with running(snakemake):
    write_methods(
        inputs.recordings, snakemake.params.exclusion, inputs.contrasts, *snakemake.output
    )
