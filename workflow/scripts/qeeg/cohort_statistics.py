from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.qeeg.consistency import consistency_study
from steadyspec.cohort.qeeg.networks import network_study
from steadyspec.io.tables import read_table, write_named
from steadyspec.project.jobs import logged

members, (settings,) = snakemake.params.members, snakemake.params.settings

with logged(snakemake.log[0]):
    features = zip(members, map(read_table, snakemake.input.features), strict=True)
    coherence = zip(members, map(read_table, snakemake.input.coherence), strict=True)
    write_named(consistency_study(features, settings), snakemake.output)
    write_named(network_study(coherence, settings), snakemake.output)
