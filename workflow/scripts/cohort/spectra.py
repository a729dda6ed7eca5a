from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.spectra.statistics import of_good_channels, on_common_grid, statistics
from steadyspec.io.descriptions import write_described
from steadyspec.io.tables import read_table
from steadyspec.project.jobs import running

with running(snakemake):
    tables = (
        map(read_table, paths) for paths in (snakemake.input.spectra, snakemake.input.channels)
    )
    spectra = zip(snakemake.params.names, map(of_good_channels, *tables), strict=True)
    write_described(statistics(on_common_grid(spectra)), snakemake.output, "cohort_spectra")
