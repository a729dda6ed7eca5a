from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.figures import style
from steadyspec.io.tables import read_table
from steadyspec.project.catalogue import load_function
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]), style.styled():
    draw = load_function(snakemake.params.function)
    tables = [read_table(path) for path in snakemake.input.tables]
    # An analysis that lacked the recordings it needs left its reason in place of results.
    reasons = [table["why_not"].item() for table in tables if "why_not" in table]
    figure = style.notice(reasons[0]) if reasons else draw(*tables, **snakemake.params.arguments)
    style.save(figure, snakemake.output.png, snakemake.output.pdf)
