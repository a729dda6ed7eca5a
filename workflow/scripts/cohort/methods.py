from steadyspec.io.files import write_text
from steadyspec.pages.methods import methods_text
from steadyspec.project.jobs import logged

sidecars, (exclusion,) = snakemake.input, snakemake.params.exclusion

with logged(snakemake.log[0]):
    write_text(
        snakemake.output[0], methods_text(sidecars.recordings, exclusion, sidecars.contrasts)
    )
