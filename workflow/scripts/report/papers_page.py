import pandas as pd

from steadyspec.io.files import write_text
from steadyspec.io.tables import read_table, write_table
from steadyspec.pages.papers import papers_page
from steadyspec.papers.claims import judge
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    claims = pd.concat([read_table(path) for path in snakemake.input.claims] or [judge("", [])])
    write_table(claims, snakemake.output.claims)
    write_text(snakemake.output.page, papers_page(snakemake.params.papers, claims))
