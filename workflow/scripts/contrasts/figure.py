from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.contrasts.figures import ONE_COLUMN_MM, TWO_COLUMNS_MM, save_figure
from steadyspec.project.jobs import running

output = snakemake.output

with running(snakemake):
    save_figure(snakemake.input.sidecar, TWO_COLUMNS_MM, [output.png, output.pdf, output.svg])
    save_figure(snakemake.input.sidecar, ONE_COLUMN_MM, [output.narrow_pdf, output.narrow_svg])
