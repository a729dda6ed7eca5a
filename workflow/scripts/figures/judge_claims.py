from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.tables import write_table
from steadyspec.papers.claims import judge
from steadyspec.project.jobs import running
from steadyspec.sections.running import first_possible

with running(snakemake):
    outcome = first_possible(snakemake.params.plans)
    write_table(judge("", []) if outcome.left_out else outcome.result, snakemake.output.table)
    outcome.save_note(snakemake.output.note)
