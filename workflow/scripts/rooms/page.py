from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.io.files import write_text
from steadyspec.io.tables import read_table
from steadyspec.pages.papers import papers_page
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    claims = read_table(snakemake.input.claims)
    write_text(snakemake.output.page, papers_page(snakemake.params.rooms, claims))
