from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.quality.unimodal import unimodal_study
from steadyspec.io.tables import read_table, write_named
from steadyspec.project.jobs import logged

members, (settings,) = snakemake.params.members, snakemake.params.settings

with logged(snakemake.log[0]):
    features = zip(members, map(read_table, snakemake.input.features), strict=True)
    scorer, tables = unimodal_study(features, settings)
    scorer.save(snakemake.output.scorer)
    write_named(tables, snakemake.output)
