from steadyspec.io.tables import write_table
from steadyspec.papers.melman_thesis.dose import dose_study
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    for name, table in dose_study(params.seed)._asdict().items():
        write_table(table, output[name])
