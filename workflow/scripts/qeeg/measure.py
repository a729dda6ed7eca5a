from steadyspec.analysis.qeeg import measure
from steadyspec.project.jobs import logged
from steadyspec.tables import write_table

with logged(snakemake.log[0]):
    features, coherence = measure(
        snakemake.params.reading, snakemake.params.settings, snakemake.threads
    )
    write_table(features, snakemake.output.features)
    write_table(coherence, snakemake.output.coherence)
