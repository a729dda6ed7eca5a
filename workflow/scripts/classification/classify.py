from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.classification.task import Task, classification_study
from steadyspec.cohort.tables import skipped_if_unusable
from steadyspec.io.descriptions import write_described
from steadyspec.project.jobs import running

members = snakemake.params.members
settings = snakemake.params.settings

with running(snakemake), skipped_if_unusable(snakemake.output, snakemake.params.is_substitute):
    if snakemake.wildcards.task == "planted":
        task = Task.planted(members, snakemake.input.epochs, settings.seed)
    else:
        task = Task.load(members, snakemake.input.epochs, settings.label)
    tables = classification_study(task, settings, snakemake.threads)
    write_described(tables, snakemake.output, "classification")
