from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.quality import quality_table
from steadyspec.cohort.tables import skipped_if_unusable
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import running
from steadyspec.seeds import stream

params = snakemake.params
seed = params.simulation_seed

with running(snakemake), skipped_if_unusable(snakemake.output, params.is_substitute):
    simulate = None if seed is None else stream(seed, "eog", snakemake.wildcards.recording)
    write_table(quality_table(**params.arguments, simulate=simulate), snakemake.output[0])
