from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.contrasts.figures import contrast
from steadyspec.figures import style
from steadyspec.io.tables import read_table
from steadyspec.project.jobs import running

with running(snakemake), style.styled():
    figure = contrast(read_table(snakemake.input[0]), **snakemake.params.labels)
    style.save(figure, *snakemake.output)
