from steadyspec.cohort.spectra.statistics import on_common_grid, statistics
from steadyspec.io.tables import read_table, write_table
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    spectra = zip(params.names, map(read_table, snakemake.input.spectra), strict=True)
    for name, table in statistics(on_common_grid(spectra)).items():
        write_table(table, output[name])
