import mne

from steadyspec.io.tables import write_table
from steadyspec.papers.dumermuth_molinari import recorded
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    paths = zip(params.people, snakemake.input.recordings, strict=True)
    people = {person: mne.io.read_raw_fif(path, preload=True) for person, path in paths}
    shown = people[params.shown]
    write_table(recorded.sequence(shown), output.sequence)
    for name, table in (
        recorded.robust_filter(shown, params.seed) | recorded.quarters(people)
    ).items():
        write_table(table, output[name])
