import mne

from steadyspec.io.tables import write_table
from steadyspec.papers.amplitude_rule import sort_by_amplitude
from steadyspec.papers.melman_thesis.recorded import clean_against_contaminated
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    people = {
        person: sort_by_amplitude(mne.io.read_raw_fif(path), 3.0, **params.amplitude_rule)
        for person, path in zip(params.people, snakemake.input.recordings, strict=True)
    }
    write_table(clean_against_contaminated(people, params.seed), output.table)
