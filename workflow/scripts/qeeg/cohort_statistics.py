from steadyspec.cohort.members import Member
from steadyspec.cohort.qeeg.consistency import consistency_study
from steadyspec.cohort.qeeg.networks import network_study
from steadyspec.io.tables import read_table, write_table
from steadyspec.project.jobs import logged

params = snakemake.params

with logged(snakemake.log[0]):
    members = [Member(**fields) for fields in params.members]
    features = zip(members, map(read_table, snakemake.input.features), strict=True)
    coherence = zip(members, map(read_table, snakemake.input.coherence), strict=True)
    tables = consistency_study(features, params.settings["shuffles"], params.seed)
    for name, table in (tables | network_study(coherence, params.settings)).items():
        write_table(table, snakemake.output[name])
