import numpy as np

from steadyspec.project.jobs import logged
from steadyspec.studies.melman_victor import simulated
from steadyspec.tables import write_table

with logged(snakemake.log[0]), np.load(snakemake.input.signals) as sets:
    write_table(simulated.spectra(sets, snakemake.wildcards.estimator), snakemake.output.table)
