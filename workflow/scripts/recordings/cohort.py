from steadyspec.pages.cohort import write_cohort
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    write_cohort(snakemake.params.entries, snakemake.params.passed_over, snakemake.params.pages)
