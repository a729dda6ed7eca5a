from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.figures import style
from steadyspec.project.jobs import running
from steadyspec.sections.running import first_possible

with running(snakemake), style.styled():
    outcome = first_possible(snakemake.params.plans)
    # A notice replaces whatever other data once gave.
    figure = outcome.result or style.notice(f"Left out. {outcome.left_out}")
    style.save(figure, snakemake.output.png, snakemake.output.pdf)
    outcome.save_note(snakemake.output.note)
