from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor import recorded
from steadyspec.papers.physionet import double_banana
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    recordings = map(double_banana, snakemake.input.recordings)
    table = recorded.whole_head(recordings, snakemake.params.amplitude_rule, snakemake.params.seed)
    write_table(table, snakemake.output.table)
