import mne

from steadyspec.project.jobs import logged
from steadyspec.studies.amplitude_rule import sort_by_amplitude
from steadyspec.studies.melman_victor import recorded
from steadyspec.tables import write_table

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
