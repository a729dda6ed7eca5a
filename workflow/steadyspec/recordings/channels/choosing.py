"""Which of a file's channels are analysed."""

from steadyspec.errors import InputError, listing
from steadyspec.recordings.channels import kinds
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.opening import fastest_rate
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.preprocessing import references
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.record import Record


def choose_channels(source: Source, reading: Reading, record: Record) -> list[int]:
    channels = source.channels
    settings = reading.preprocessing
    known_good = {references.find_channel(name, channels) for name in reading.known_good}
    will_interpolate = settings.bad_channels == "interpolate"
    named = references.rows_named(settings.channels or (), channels, "channels")
    unwanted = [*settings.exclude, *(settings.noise_channels or ())]
    excluded = {references.find_channel(name, channels) for name in unwanted}
    wanted = [index for index in named or source.eeg() if index not in excluded]
    if wanted:
        fastest_rate([channels[index] for index in wanted])
    if not named:
        rest = [channel for index, channel in enumerate(channels) if index not in excluded]
        record.add(*kinds.notes_on_unknown(rest))
    for index, channel in enumerate(channels):
        if index not in wanted:
            is_unwanted = index in excluded or channel.kind == "eeg"
            reason = "not chosen" if is_unwanted else f"not EEG: {channel.why_not_eeg}"
            record.left_out[channel.name] = reason
        elif channel.bad and not (named or will_interpolate or index in known_good):
            record.left_out[channel.name] = "marked bad in the file"
        elif channel.sfreq < limits.LEAST_SFREQ:
            record.left_out[channel.name] = f"sampled at only {channel.sfreq:g} Hz"
    picks = [index for index in wanted if channels[index].name not in record.left_out]
    if not picks:
        reasons = [f"{name} ({why})" for name, why in record.left_out.items()]
        raise InputError(
            f"no EEG channel is left: {listing(reasons, 4)}. Check that this is the file with the "
            "raw EEG. If some of these channels are EEG, name them with --channels, or in "
            "preprocessing.channels."
        )
    return picks
