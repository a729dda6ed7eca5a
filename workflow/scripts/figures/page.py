from steadyspec.project.workers import hand_over

hand_over(globals())

from pathlib import Path

from steadyspec.io.files import write_text
from steadyspec.io.tables import read_table
from steadyspec.pages.papers import papers_page
from steadyspec.project.jobs import running

with running(snakemake):
    page = Path(snakemake.output.page)
    recordings = [*map(read_table, snakemake.input.recordings)]
    write_text(page, papers_page(snakemake.params.sections, recordings, page.parent))
