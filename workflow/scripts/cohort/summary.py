from steadyspec.cohort.summary import gather
from steadyspec.io.files import write_text
from steadyspec.pages.cohort import cohort_page
from steadyspec.project.jobs import logged

params = snakemake.params

with logged(snakemake.log[0]):
    status = gather(params.entries)
    write_text(snakemake.output.page, cohort_page(status, params.passed_over, params.pages))
