from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.files import write_text
from steadyspec.pages.contrasts import contrasts_page
from steadyspec.project.jobs import running

with running(snakemake):
    write_text(snakemake.output.page, contrasts_page(snakemake.input.sidecars))
