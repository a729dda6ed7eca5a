from steadyspec.cohort.classification.task import Task, classification_study
from steadyspec.io.tables import write_table
from steadyspec.project.jobs import logged

params, wildcards = snakemake.params, snakemake.wildcards

with logged(snakemake.log[0]):
    task = Task.load(params.members, snakemake.input.epochs, params.settings["label"])
    if wildcards.task == "planted":
        task.plant(params.seed)
    tables = classification_study(
        task, wildcards.model, params.settings, params.seed, snakemake.threads
    )
    for name, table in tables.items():
        write_table(table, snakemake.output[name])
