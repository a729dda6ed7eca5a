from steadyspec.project.workers import hand_over

hand_over(globals())

from dataclasses import replace

from steadyspec.cohort.quality.unimodal import unimodal_study
from steadyspec.cohort.tables import read_results, skipped_if_unusable
from steadyspec.io.descriptions import write_described
from steadyspec.project.jobs import running

members = snakemake.params.members
settings = replace(snakemake.params.settings, scorer=snakemake.input.saved or None)

with running(snakemake), skipped_if_unusable(snakemake.output, snakemake.params.is_substitute):
    features = read_results(members, snakemake.input.features)
    scorer, tables = unimodal_study(features, settings)
    scorer.save(snakemake.output.scorer)
    write_described(tables, snakemake.output, "quality")
