from steadyspec.cohort.classification.task import Task, classification_study
from steadyspec.io.tables import write_named
from steadyspec.project.jobs import logged

members, (settings,) = snakemake.params.members, snakemake.params.settings

with logged(snakemake.log[0]):
    task = Task.load(members, snakemake.input.epochs, settings.label)
    if snakemake.wildcards.task == "planted":
        task.plant(settings.seed)
    write_named(classification_study(task, settings, snakemake.threads), snakemake.output)
