"""EEGLAB, FIF, and whatever else MNE reads."""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings import limits
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.signals import BRAIN_VOLTAGE_TYPES
from steadyspec.recordings.source import PIECE_VALUES, Channel, Event, Source, joins_at
from steadyspec.recordings.spans import good_epochs

_EEGLAB_VOLTS = 1e-6


def open_any(path: Path, hints: Hints) -> Source:
    return from_raw(mne.io.read_raw(path), path.suffix.lstrip(".").upper(), path)


def open_fif(path: Path, hints: Hints) -> Source:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            source = from_raw(mne.io.read_raw_fif(path, verbose="warning"), "FIF", path)
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            source = from_epochs(mne.read_epochs(path, proj=False), "FIF epochs", path)
    if any(re.search("Invalid tag|truncated", str(warning.message)) for warning in caught):
        source.warnings.append("The file is truncated. Copy it again to get the rest.")
    return source


def open_eeglab(path: Path, hints: Hints) -> Source:
    limits.check_loadable(path.stat().st_size)
    try:
        raw = mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        source = from_epochs(mne.read_epochs_eeglab(path), "EEGLAB epochs", path, _EEGLAB_VOLTS)
        source.files += filter(Path.exists, [path.with_suffix(".fdt")])
        return source
    source = from_raw(raw, "EEGLAB", path, _EEGLAB_VOLTS)
    samples, expected = source.files[-1], 4 * len(raw.ch_names) * int(raw.n_times)
    if samples.suffix == ".fdt" and samples.stat().st_size != expected:
        raise InputError(
            f"{samples.name} has {samples.stat().st_size:,} bytes where {expected:,} are due, so "
            "it is truncated or belongs to another set. Copy both files again."
        )
    return source


def from_raw(raw: mne.io.BaseRaw, name: str, path: Path, volts: float = 1.0) -> Source:
    """``volts`` is the unit that MNE took the stored numbers to be in."""

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        step = max(1, PIECE_VALUES // len(raw.ch_names))
        for start in range(0, raw.n_times, step):
            yield raw.get_data(list(picks), start, min(start + step, raw.n_times))

    files = list(dict.fromkeys([path.resolve(), *(Path(f).resolve() for f in raw.filenames if f)]))
    channels = channels_of(raw.info, int(raw.n_times), volts)
    return Source(name, files, channels, pieces, events_of(raw), native=raw)


def from_epochs(epochs: mne.BaseEpochs, name: str, path: Path, volts: float = 1.0) -> Source:
    n_epochs, n_samples, sfreq = len(epochs), len(epochs.times), epochs.info["sfreq"]
    events = joins_at(range(n_samples, n_epochs * n_samples, n_samples), sfreq)
    events += [
        Event(index * n_samples / sfreq, n_samples / sfreq, "BAD epoch")
        for index in np.flatnonzero(~good_epochs(epochs))
    ]

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        yield from epochs.get_data(list(picks))

    channels = channels_of(epochs.info, n_epochs * n_samples, volts)
    return Source(name, [path], channels, pieces, events, native=epochs, n_epochs=n_epochs)


def events_of(raw: mne.io.BaseRaw) -> list[Event]:
    return [
        Event(note["onset"] - raw.first_time, note["duration"], str(note["description"]))
        for note in raw.annotations
    ]


def channels_of(info: mne.Info, n_samples: int, volts: float) -> list[Channel]:
    limits.check_header(len(info.ch_names), info["sfreq"], n_samples)
    channels = []
    for details, kind in zip(info["chs"], info.get_channel_types(), strict=True):
        label, (x, y, z) = details["ch_name"], details["loc"][:3]
        channel = Channel(label, info["sfreq"], n_samples, volts, volts, bad=label in info["bads"])
        # MNE calls a channel EEG whenever the file is silent, so its label still has a say.
        if kind not in BRAIN_VOLTAGE_TYPES:
            channel.kind, channel.why_not_eeg = kind, f"the file marks it as {kind}"
        elif kind != "eeg":
            channel.kind = "eeg"
        elif np.isfinite([x, y, z]).all() and (x, y, z) != (0, 0, 0):
            channel.position = (x, y, z)
        channels.append(channel)
    return channels
