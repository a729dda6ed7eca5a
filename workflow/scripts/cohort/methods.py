from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.files import write_text
from steadyspec.pages.methods import methods_text
from steadyspec.project.jobs import logged

sidecars = [RecordingPaths(folder).sidecar for folder in snakemake.params.folders]

with logged(snakemake.log[0]):
    rules, contrasts = snakemake.params.exclusion[0], snakemake.input.contrasts
    write_text(snakemake.output[0], methods_text(sidecars, rules, contrasts))
