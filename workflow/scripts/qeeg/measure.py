from steadyspec.analysis.qeeg import measure
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import logged

with logged(snakemake.log[0]):
    features, coherence = measure(
        snakemake.params.reading, snakemake.params.settings, snakemake.threads
    )
    write_table(features, snakemake.output.features)
    write_table(coherence, snakemake.output.coherence)
