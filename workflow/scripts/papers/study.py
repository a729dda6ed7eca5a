"""Call a study's function with its rule's parameters, and save each result under its name.

Four parameters are for this script: function, code, needs and dataset. The last two go with the
input "inventory". The function then gets only the recordings that meet its needs, and if too few
do, the outputs hold the reason, so that the paper's other figures can still be made.
"""

from steadyspec.project.workers import hand_over

hand_over(globals())

import inspect
from functools import partial

import numpy as np
import pandas as pd

from steadyspec.cohort.tables import skipped_if_unusable
from steadyspec.datasets.inventory import Needs
from steadyspec.io.files import atomic
from steadyspec.io.tables import read_table, write_table
from steadyspec.project.jobs import running
from steadyspec.sections.catalogue import load_function
from steadyspec.sections.caveats import with_caveats
from steadyspec.sections.running import suitable_recordings

arguments = dict(snakemake.params.items())
del arguments["code"]
inventory = snakemake.input.get("inventory")

with running(snakemake), skipped_if_unusable(snakemake.output, is_optional=bool(inventory)):
    function = load_function(arguments.pop("function"))
    if inventory:
        needs = Needs(**arguments.pop("needs"))
        rows = needs.met_by(read_table(inventory), arguments.pop("dataset"))
        arguments["recordings"] = suitable_recordings(arguments["recordings"], rows)
    if "workers" in inspect.signature(function).parameters:
        arguments["workers"] = snakemake.threads
    results = with_caveats(partial(function, **arguments))
    for name, path in snakemake.output.items():
        if path.endswith(".npz"):
            with atomic(path) as unfinished:
                np.savez(unfinished, allow_pickle=False, **results[name])
        else:
            write_table(results if isinstance(results, pd.DataFrame) else results[name], path)
