from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.analysis.qeeg import measure
from steadyspec.cohort.tables import skipped_if_unusable
from steadyspec.io.tables import read_table, write_table
from steadyspec.project.jobs import running

with running(snakemake), skipped_if_unusable(snakemake.output, snakemake.params.is_substitute):
    saved = next(map(read_table, snakemake.input.saved), None)
    features, coherence = measure(
        **snakemake.params.arguments, saved=saved, workers=snakemake.threads
    )
    write_table(features, snakemake.output.features)
    write_table(coherence, snakemake.output.coherence)
