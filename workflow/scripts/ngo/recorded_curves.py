from steadyspec.io.tables import write_table
from steadyspec.papers.ngo.recorded import analyse
from steadyspec.project.jobs import logged
from steadyspec.recordings.read import read_recording

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    for name, table in analyse(read_recording(snakemake.input.recording), *params.channels).items():
        write_table(table, output[name])
