from steadyspec.cohort.classification.task import Task
from steadyspec.io.tables import write_table
from steadyspec.papers.nahmias.multimodal import multimodal_study
from steadyspec.project.jobs import logged

params, settings = snakemake.params, snakemake.params.settings

with logged(snakemake.log[0]):
    task = Task.load(params.members, snakemake.input.epochs, settings["label"])
    tables = multimodal_study(task.examples, settings["folds"], settings["passes"], params.seed)
    for name, table in tables.items():
        write_table(table, snakemake.output[name])
