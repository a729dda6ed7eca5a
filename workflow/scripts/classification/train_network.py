from steadyspec.project.workers import hand_over

hand_over(globals())

from steadyspec.cohort.classification.task import Task, final_network
from steadyspec.project.jobs import running

params = snakemake.params

with running(snakemake):
    task = Task.load(params.members, snakemake.input.epochs, params.label)
    print("Channels, in order:", *task.channels)
    final_network(task, params.passes, params.seed).save(snakemake.output[0])
