from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.summary import gather
from steadyspec.io.files import write_text
from steadyspec.pages.cohort import cohort_page
from steadyspec.project.jobs import running

params = snakemake.params

with running(snakemake):
    summary = gather(params.entries, params.passed_over, params.exclusion)
    write_text(snakemake.output.page, cohort_page(summary, params.pages))
