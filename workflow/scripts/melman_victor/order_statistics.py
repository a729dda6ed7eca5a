from steadyspec.io.tables import write_table
from steadyspec.papers.melman_victor import theory
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    write_table(theory.gaps(), snakemake.output.gaps)
    write_table(theory.nominal_coverage(), snakemake.output.nominal)
    write_table(theory.fewest_segments(), snakemake.output.fewest)
    write_table(theory.rank_mapping(), snakemake.output.mapping)
    write_table(theory.scale_factors(), snakemake.output.factors)
