from steadyspec.project.jobs import logged
from steadyspec.studies.melman_victor import recorded
from steadyspec.studies.physionet import double_banana
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    recordings = map(double_banana, snakemake.input.recordings)
    table = recorded.whole_head(recordings, snakemake.params.amplitude_rule, snakemake.params.seed)
    write_table(table, snakemake.output.table)
