from steadyspec.cohort.spectra.statistics import on_common_grid, statistics
from steadyspec.io.tables import read_table, write_named
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    spectra = zip(snakemake.params.names, map(read_table, snakemake.input.spectra), strict=True)
    write_named(statistics(on_common_grid(spectra)), snakemake.output)
