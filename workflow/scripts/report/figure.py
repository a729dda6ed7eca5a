from steadyspec.figures import style
from steadyspec.project.jobs import logged
from steadyspec.project.papers import load_function
from steadyspec.tables import read_table

with logged(snakemake.log[0]), style.styled():
    draw = load_function(snakemake.params.function)
    figure = draw(*map(read_table, snakemake.input.tables), **snakemake.params.options)
    style.save(figure, snakemake.output.png, snakemake.output.pdf)
