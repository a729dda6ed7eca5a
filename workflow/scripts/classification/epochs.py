from steadyspec.analysis.epochs import spaced_epochs
from steadyspec.project.jobs import logged

settings = snakemake.params.settings

with logged(snakemake.log[0]):
    epochs = spaced_epochs(snakemake.params.reading, settings["epoch_seconds"], settings["epochs"])
    epochs.save(snakemake.output[0])
