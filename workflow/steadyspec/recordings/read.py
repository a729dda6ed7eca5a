"""Read a whole recording into an MNE object."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import warn
from steadyspec.io.delimited import split_names
from steadyspec.io.files import AnyPath
from steadyspec.recordings.channels import kinds
from steadyspec.recordings.files.opening import NO_REFERENCE, fastest_rate, naming_file, open_source
from steadyspec.recordings.files.source import Channel, Source
from steadyspec.recordings.preprocessing import scale
from steadyspec.recordings.preprocessing.excerpt import Excerpt
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.signals import BRAIN_VOLTAGE_TYPES, OWN_RATES
from steadyspec.recordings.spans import Event, is_join
from steadyspec.recordings.states.files import add_states


def read_recording(
    path: AnyPath,
    sfreq: float | None = None,
    unit: str | None = None,
    states: AnyPath | None = None,
    *,
    read_as: str | None = None,
    column_names: Sequence[str] | str | None = None,
    variable: str | None = None,
) -> mne.io.BaseRaw | mne.BaseEpochs:
    """Read a recording into MNE, in volts, with clean labels and the right channel types.

    Parameters
    ----------
    path
        A file in any of the formats that docs/formats.md lists.
    sfreq, unit
        The rate in Hz, and the unit of the stored numbers: "V", "mV", "uV" or "nV". They are needed
        where the file does not say, and overrule it where it does.
    states
        A hypnogram or a file of events, which becomes annotations with the names or codes that it
        has. By default, one beside the recording that is named after it.
    read_as
        The format, where the extension does not tell it. For text, "text" has a column for each
        channel, "text_rows" a row for each, and "text_stacked" the channels one after another in
        a single column. docs/formats.md lists the others.
    column_names
        A name for each column of a table, or for each channel of an array, in place of the file's.
        "time_s" or "time_ms" marks a clock, and "skip" a column that is not to be used.
    variable
        Which array of a MATLAB or NumPy file, or which stream of an XDF file, is the EEG.

    Returns
    -------
    Raw or Epochs
        Epochs for an epoched file.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import numpy as np, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rest.npy")
    ...     np.save(path, np.random.default_rng(0).normal(scale=20, size=(2, 1000)))
    ...     raw = ss.read_recording(path, sfreq=100, unit="uV")
    >>> round(raw.get_data().std() * 1e6)
    20

    References
    ----------
    Gramfort et al. (2013). MEG and EEG data analysis with MNE-Python.
    """
    path = Path(path).expanduser()
    if isinstance(column_names, str):
        column_names = split_names(column_names)
    names = () if column_names is None else tuple(map(str, column_names))
    hints = Hints(sfreq, unit, variable, read_as=read_as, column_names=names)
    with naming_file(path):
        source = open_source(path, hints)
        add_states(source, Path(states).expanduser() if states else None)
        eeg = [source.channels[index] for index in source.eeg()]
        scale.check_units_known(eeg, hints)
        pieces = list(source.pieces(range(len(source.channels))))
        rows = [np.concatenate(parts) for parts in zip(*pieces, strict=True)]
        del pieces
        factors = np.array(
            [(channel.volts or channel.applied) / channel.applied for channel in source.channels]
        )
        factors[source.eeg()] = scale.factors_to_volts(
            [rows[index] for index in source.eeg()], eeg, hints, source.notes, refuse=False
        )
        recording = _to_mne(source, rows, factors)
    source.notes += kinds.notes_on_unknown(source.channels) + kinds.notes_on_no_eeg(source.channels)
    if source.is_unreferenced:
        source.notes.append(NO_REFERENCE)
    for note in source.notes:
        warn(replace(note, message=f"{path}: {note.message}"))
    return recording


def _to_mne(
    source: Source, rows: list[FloatArray], factors: FloatArray
) -> mne.io.BaseRaw | mne.BaseEpochs:
    channels = source.channels
    sfreq = fastest_rate([channels[index] for index in source.eeg()] or channels)
    whole = Excerpt(source, 0.0, source.seconds, sfreq, [channel.label for channel in channels])
    samples = np.empty((len(channels), whole.n_samples))
    for index, channel in enumerate(channels):
        samples[index] = _at_common_rate(rows[index] * factors[index], channel, whole)
    info = _info(source, sfreq)
    native = source.native
    if source.n_epochs:
        cut = samples.reshape(len(channels), source.n_epochs, -1).swapaxes(0, 1)
        if not isinstance(native, mne.BaseEpochs):
            return _as_epochs(cut, info, source)
        epochs = mne.EpochsArray(
            cut, info, native.events, native.tmin, native.event_id, metadata=native.metadata,
            proj=False, on_missing="ignore",
        )  # fmt: skip
        return epochs.set_annotations(_renamed(native.annotations, channels))
    raw = mne.io.RawArray(samples, info, first_samp=getattr(native, "first_samp", 0))
    return raw.set_annotations(_annotations(source.events, channels), emit_warning=False)


def _as_epochs(samples: FloatArray, info: mne.Info, source: Source) -> mne.BaseEpochs:
    """Epochs that lie end to end in the file, with its annotations."""
    n_epochs, _, n_samples = samples.shape
    events = np.c_[np.arange(n_epochs) * n_samples, np.tile([0, 1], (n_epochs, 1))]
    epochs = mne.EpochsArray(samples, info, events)
    marked = [event for event in source.events if not is_join(event.text)]
    return epochs.set_annotations(_annotations(marked, source.channels))


def _annotations(events: list[Event], channels: list[Channel]) -> mne.Annotations | None:
    if not events:
        return None
    onsets, durations, texts, labels = zip(*events, strict=True)
    return _renamed(mne.Annotations(onsets, durations, texts, ch_names=labels), channels)


def _renamed(
    annotations: mne.Annotations | None, channels: list[Channel]
) -> mne.Annotations | None:
    """With the channels' clean names. Those about channels that the file lacks are dropped."""
    if annotations is None:
        return None
    names = {channel.label: channel.name for channel in reversed(channels)}
    annotations = annotations[
        [not labels or any(map(names.get, labels)) for labels in annotations.ch_names]
    ]
    for index, labels in enumerate(annotations.ch_names):
        annotations.ch_names[index] = tuple(filter(None, map(names.get, labels)))
    return annotations


def _at_common_rate(samples: FloatArray, channel: Channel, whole: Excerpt) -> FloatArray:
    """What is flat, missing or BAD keeps its stored values, so that it can still be told."""
    if len(samples) == whole.n_samples:
        return samples
    held = samples[np.arange(whole.n_samples) * len(samples) // whole.n_samples]
    if channel.kind == "stim":
        return held
    whole.blank(samples, channel)
    resampled = whole.at_common_rate(samples, channel)
    return np.where(np.isnan(resampled), held, resampled)


def _info(source: Source, sfreq: float) -> mne.Info:
    channels = source.channels
    if source.native is None:
        info = mne.create_info(
            [channel.name for channel in channels], sfreq, [channel.kind for channel in channels]
        )
    else:
        info = source.native.info.copy()
        info.rename_channels({channel.label: channel.name for channel in channels})
        kinds = zip(channels, info.get_channel_types(), strict=True)
        changed = {
            channel.name: channel.kind
            for channel, kind in kinds
            if kind != channel.kind
            and ("eeg" in (kind, channel.kind) and kind not in BRAIN_VOLTAGE_TYPES[1:])
        }
        info.set_channel_types(changed, on_unit_change="ignore")
    info.set_meas_date(source.date)
    info["line_freq"] = source.mains
    if passbands := [channel.passband for channel in channels if channel.kind == "eeg"]:
        lows, highs = zip(*passbands, strict=True)
        # MNE's own filters write these two, and it has no public way to state them.
        with info._unlock():
            info["highpass"] = max(lows)
            info["lowpass"] = min(*highs, sfreq / 2)
    info["bads"] = [channel.name for channel in channels if channel.bad]
    positions = {
        channel.name: channel.position
        for channel in channels
        if channel.position and channel.kind == "eeg"
    }
    if positions and not info["dig"]:
        montage = mne.channels.make_dig_montage(positions, coord_frame="head")
        info.set_montage(montage, on_missing="ignore")
    if slower := {channel.name: channel.sfreq for channel in channels if channel.sfreq < sfreq}:
        info["temp"] = {OWN_RATES: slower}
    return info
