from steadyspec.io.tables import write_table
from steadyspec.papers.dumermuth_molinari.recorded import over_the_head
from steadyspec.project.jobs import logged
from steadyspec.recordings.read import read_recording

output = snakemake.output

with logged(snakemake.log[0]):
    for name, table in over_the_head(read_recording(snakemake.input.recording)).items():
        write_table(table, output[name])
