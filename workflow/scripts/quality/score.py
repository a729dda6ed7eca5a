from steadyspec.cohort.members import Member
from steadyspec.cohort.quality.unimodal import unimodal_study
from steadyspec.io.tables import read_table, write_table
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    members = [Member(**fields) for fields in snakemake.params.members]
    features = zip(members, map(read_table, snakemake.input.features), strict=True)
    scorer, tables = unimodal_study(features, snakemake.params.settings)
    scorer.save(snakemake.output.scorer)
    for name, table in tables.items():
        write_table(table, snakemake.output[name])
