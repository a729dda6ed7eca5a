from steadyspec.project.jobs import logged
from steadyspec.studies.melman_thesis.dose import dose_study
from steadyspec.tables import write_table

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    for name, table in dose_study(params.seed)._asdict().items():
        write_table(table, output[name])
