from steadyspec.io.tables import write_table
from steadyspec.papers.melman_thesis import posterior
from steadyspec.project.jobs import logged

output = snakemake.output

with logged(snakemake.log[0]):
    write_table(posterior.bounded_boxes(), output.boxes)
    write_table(posterior.density(), output.density)
    write_table(posterior.intervals(), output.intervals)
