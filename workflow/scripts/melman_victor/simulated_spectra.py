import numpy as np

from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor import simulated
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]), np.load(snakemake.input.signals) as sets:
    write_table(simulated.spectra(sets, snakemake.wildcards.estimator), snakemake.output.table)
