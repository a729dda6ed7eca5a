from steadyspec.project.jobs import logged
from steadyspec.studies.nahmias.classification import Task
from steadyspec.studies.nahmias.multimodal import multimodal_study
from steadyspec.tables import write_table

params, settings = snakemake.params, snakemake.params.settings

with logged(snakemake.log[0]):
    task = Task.load(params.members, snakemake.input.epochs, settings["label"])
    tables = multimodal_study(task.examples, settings["folds"], settings["passes"], params.seed)
    for name, table in tables.items():
        write_table(table, snakemake.output[name])
