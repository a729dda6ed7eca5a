from steadyspec.io.tables import write_table
from steadyspec.papers.melman_thesis import roc
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    p = roc.p_values(params.replicates, params.seed)
    curves, areas = roc.curves_and_areas(p)
    write_table(roc.scenarios(), output.scenarios)
    write_table(p, output.p)
    write_table(roc.correlations(p), output.correlations)
    write_table(curves, output.curves)
    write_table(areas, output.areas)
