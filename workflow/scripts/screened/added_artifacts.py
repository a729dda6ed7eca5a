import mne
import pandas as pd

from steadyspec.analysis.inputs import prepared_from
from steadyspec.io.tables import write_table
from steadyspec.papers.screened import added_artifacts as study
from steadyspec.project.jobs import logged
from steadyspec.seeds import stream

with logged(snakemake.log[0]):
    bank, rows = study.collect_artifacts(map(mne.io.read_raw_fif, snakemake.input.donors)), []
    for name, reading in snakemake.params.readings.items():
        with prepared_from(reading) as prepared:
            rng = stream(snakemake.params.seed, "added_artifacts", name)
            rows += [
                {"recording": name} | row
                for row in study.score_recording(prepared.signals, bank, rng)
            ]
    write_table(pd.DataFrame(rows), snakemake.output.by_recording)
    write_table(study.summarise(pd.DataFrame(rows)), snakemake.output.summary)
