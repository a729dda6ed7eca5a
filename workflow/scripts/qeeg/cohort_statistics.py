from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.qeeg.consistency import consistency_study
from steadyspec.cohort.qeeg.networks import network_study
from steadyspec.cohort.tables import read_results, skipped_if_unusable
from steadyspec.io.descriptions import write_described
from steadyspec.project.jobs import running

members = snakemake.params.members
settings = snakemake.params.settings

with running(snakemake), skipped_if_unusable(snakemake.output, snakemake.params.is_substitute):
    features = read_results(members, snakemake.input.features)
    coherence = read_results(members, snakemake.input.coherence)
    write_described(consistency_study(features, settings), snakemake.output, "qeeg")
    write_described(network_study(coherence, settings), snakemake.output, "qeeg")
