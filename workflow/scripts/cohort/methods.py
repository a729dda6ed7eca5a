from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.files import write_text
from steadyspec.pages.methods import methods_text
from steadyspec.project.jobs import running

with running(snakemake):
    text = methods_text(
        snakemake.input.recordings, snakemake.params.exclusion, snakemake.input.contrasts
    )
    write_text(snakemake.output[0], text)
