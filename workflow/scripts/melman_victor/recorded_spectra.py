import mne

from steadyspec.io.tables import write_table
from steadyspec.papers.amplitude_rule import sort_by_amplitude
from steadyspec.papers.melman_victor import recorded
from steadyspec.project.jobs import logged

params, output = snakemake.params, snakemake.output

with logged(snakemake.log[0]):
    people = {
        person: {
            seconds: sort_by_amplitude(mne.io.read_raw_fif(path), seconds, **params.amplitude_rule)
            for seconds in recorded.SEGMENT_SECONDS
        }
        for person, path in zip(params.people, snakemake.input.recordings, strict=True)
    }
    write_table(recorded.shifts(people, params.draws, params.seed), output.shifts)
    write_table(recorded.mixed_spectra(people[params.shown], params.seed), output.spectra)
    write_table(recorded.typical_segments(people[params.shown]), output.segments)
