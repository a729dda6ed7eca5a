"""The formats that MNE reads, some with a vendor's package."""

import filecmp
import re
import warnings
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path, PureWindowsPath
from typing import Literal

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings.channels import units
from steadyspec.recordings.files import limits, sizes
from steadyspec.recordings.files.identify import first_bytes, parts_of
from steadyspec.recordings.files.source import PIECE_VALUES, Channel, Source, joins_at
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.signals import BRAIN_VOLTAGE_TYPES
from steadyspec.recordings.spans import events_of, spoiled_epochs, states_of_epochs

# EEGLAB stores microvolts, and does not say so.
_EEGLAB_VOLTS = 1e-6
# The codes of ISO 11073, as GDF 2 uses them.
_GDF_UNITS = {4256: "V", 4274: "mV", 4275: "uV", 4276: "nV"}


def open_any(path: Path, hints: Hints) -> Source:
    if path.suffix.lower() == ".gdf":
        return _open_gdf(path)
    return from_raw(mne.io.read_raw(path), path.suffix.lstrip(".").upper(), path)


def _open_gdf(path: Path) -> Source:
    """MNE takes most spellings of a unit for volts, so the units are read from the header."""
    raw = mne.io.read_raw_gdf(path)
    source = from_raw(raw, "GDF", path)
    count = len(source.channels)
    header = first_bytes(path, 256 * (count + 1))
    # After each channel's label and transducer, GDF 1 has 8 characters. GDF 2 has 6, and a code.
    fields = header[256 + 96 * count :]
    has_codes = float(header[4:8]) >= 1.9
    texts = np.frombuffer(fields, "S6" if has_codes else "S8", count)
    codes = np.frombuffer(fields, "<u2", count, 6 * count) * has_codes
    applied = raw._raw_extras[0]["units"]
    for channel, text, code, factor in zip(source.channels, texts, codes, applied, strict=True):
        unit = _GDF_UNITS.get(int(code)) or text.decode("latin-1").strip(" \0")
        if channel.kind is None and not units.is_blank(unit):
            channel.applied = float(factor)
            channel.volts = units.volts_per(unit)
            channel.why_not_eeg = "" if channel.volts else f"its unit is {unit!r}"
    return source


def open_egi(path: Path, hints: Hints) -> Source:
    raw = mne.io.read_raw_egi(path)
    source = from_raw(raw, "EGI", path)
    # Samples in A/D units are scaled by range / 2^bits. That gives µV, which MNE takes for volts.
    bits, full_range = np.frombuffer(first_bytes(path, 30)[26:], ">i2").tolist()
    for channel, details in zip(source.channels, raw.info["chs"], strict=True):
        if bits and full_range and np.isclose(details["cal"], full_range / 2**bits, atol=0):
            channel.volts = 1e-6 if channel.kind is None else channel.volts
    return source


def open_curry(path: Path, hints: Hints) -> Source:
    import_module("curryreader")  # MNE would look at the file first, and blame that.
    limits.check_loadable(path.stat().st_size)
    try:
        recording = mne.io.read_raw_curry(path)
    except NotImplementedError:
        raise InputError(
            "it holds averages of epochs, whose spectrum is not that of the EEG. Export the "
            "continuous recording, or the single epochs."
        ) from None
    if isinstance(recording, mne.BaseEpochs):
        return from_epochs(recording.drop_bad(), "Curry epochs", path)
    return from_raw(recording, "Curry", path)


def open_nicolet(path: Path, hints: Hints) -> Source:
    return from_raw(mne.io.read_raw_nicolet(path, "eeg"), "Nicolet", path)


def open_neuroscan(path: Path, hints: Hints) -> Source:
    try:
        raw = mne.io.read_raw_cnt(path)
    except RuntimeError as error:
        if "bytes per sample" not in str(error):
            raise
        raw = mne.io.read_raw_cnt(path, data_format=_neuroscan_format(path))
    source = from_raw(raw, "Neuroscan", path)
    # The file has only where each trace lay on the screen, which MNE wraps around a sphere.
    for channel in source.channels:
        channel.position = None
    raw.set_montage(None)
    return source


def _neuroscan_format(path: Path) -> Literal["int16", "int32"]:
    """Where the header does not tell. The upper half of a sample of 32 bits hardly ever changes."""
    start = first_bytes(path, 2**20)
    n_channels = int.from_bytes(start[370:372], "little")
    samples = start[900 + 75 * n_channels :]
    rows = np.frombuffer(samples, "<i2", len(samples) // (4 * n_channels) * 2 * n_channels)
    rows = rows.reshape(-1, n_channels, 2)
    lower, upper = np.mean(rows[1:] != rows[:-1], axis=(0, 1))
    return "int32" if upper < lower / 2 else "int16"


def open_ant(path: Path, hints: Hints) -> Source:
    start = first_bytes(path, 12)
    declared = int.from_bytes(start[4 : 12 if start.startswith(b"RF64") else 8], "little")
    # The vendor's library would read past the end, and crash the process.
    if declared > path.stat().st_size:
        raise InputError("it is truncated: it is shorter than its header states. Copy it again.")
    return from_raw(mne.io.read_raw_ant(path, impedance_annotation="BAD_impedance"), "ANT", path)


def open_fif(path: Path, hints: Hints) -> Source:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            recording = mne.io.read_raw_fif(path, verbose="warning")
        except ValueError as error:
            if "No raw data" not in str(error):
                raise
            recording = mne.read_epochs(path, proj=False, preload=False)
    if pending := [
        projector["desc"] for projector in recording.info["projs"] if not projector["active"]
    ]:
        recording.apply_proj()
    is_raw = isinstance(recording, mne.io.BaseRaw)
    source = (
        from_raw(recording, "FIF", path) if is_raw else from_epochs(recording, "FIF epochs", path)
    )
    source.steps += [f"Applied the file's projector {name!r}" for name in pending]
    if any(re.search("Invalid tag|truncated", str(warning.message)) for warning in caught):
        advice = "Copy it again to get the rest."
        source.notes.append(doubt("truncated", "The file is truncated.", advice))
    return source


def open_eeglab(path: Path, hints: Hints) -> Source:
    limits.check_loadable(sizes.unpacked_bytes(path))
    _check_names_its_own(path)
    try:
        raw = mne.io.read_raw_eeglab(path)
    except TypeError as error:
        if "number of trials" not in str(error):
            raise
        limits.check_loadable(sum(part.stat().st_size for part in parts_of(path)))
        return from_epochs(mne.read_epochs_eeglab(path), "EEGLAB epochs", path, _EEGLAB_VOLTS)
    source = from_raw(raw, "EEGLAB", path, _EEGLAB_VOLTS)
    samples = Path(raw.filenames[0])
    expected = 4 * len(raw.ch_names) * int(raw.n_times)
    if samples.suffix == ".fdt" and samples.stat().st_size != expected:
        raise InputError(
            f"{samples.name} has {samples.stat().st_size:,} bytes, but should have {expected:,}. "
            "It is truncated, or belongs to another set. Copy both files again."
        )
    return source


def _check_names_its_own(path: Path) -> None:
    """A set that was renamed still names its old samples, which may now be another's."""
    from pymatreader import read_mat

    if not (sibling := path.with_suffix(".fdt")).is_file():
        return
    fields = read_mat(path, variable_names=["EEG", "data"])
    name = fields.get("EEG", fields).get("data")
    named = path.with_name(PureWindowsPath(name).name) if isinstance(name, str) else sibling
    if named.is_file() and not filecmp.cmp(named, sibling):
        raise InputError(
            f"it names {named.name} as its data, but a different {sibling.name} lies beside it. "
            "The files were probably renamed. Move the .set and its .fdt to a folder of their "
            "own, and give both their old names again."
        )


def from_raw(raw: mne.io.BaseRaw, name: str, path: Path, volts: float = 1.0) -> Source:
    """``volts`` is the unit that MNE took the stored numbers to be in."""

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        step = max(1, PIECE_VALUES // len(raw.ch_names))
        for start in range(0, raw.n_times, step):
            yield raw.get_data(list(picks), start, min(start + step, raw.n_times))

    files = [path, *(Path(name) for name in raw.filenames if name)]
    channels = channels_of(raw.info, int(raw.n_times), volts)
    return Source(
        name, files, channels, pieces, events_of(raw), native=raw, mains=raw.info["line_freq"]
    )


def from_epochs(epochs: mne.BaseEpochs, name: str, path: Path, volts: float = 1.0) -> Source:
    n_epochs = len(epochs.events)
    n_samples = len(epochs.times)
    sfreq = epochs.info["sfreq"]
    events = joins_at(range(n_samples, n_epochs * n_samples, n_samples), sfreq)
    events += spoiled_epochs(epochs) + states_of_epochs(epochs)

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        step = max(1, PIECE_VALUES // (len(epochs.ch_names) * n_samples))
        for start in range(0, n_epochs, step):
            yield from epochs.get_data(list(picks), item=slice(start, start + step))

    channels = channels_of(epochs.info, n_epochs * n_samples, volts)
    return Source(name, [path], channels, pieces, events, native=epochs, n_epochs=n_epochs)


def channels_of(info: mne.Info, n_samples: int, volts: float) -> list[Channel]:
    limits.check_header(len(info.ch_names), info["sfreq"], n_samples)
    channels = []
    for details, kind in zip(info["chs"], info.get_channel_types(), strict=True):
        label = details["ch_name"]
        (x, y, z) = details["loc"][:3]
        channel = Channel(label, info["sfreq"], n_samples, volts, volts, bad=label in info["bads"])
        channel.filtered(info["highpass"], info["lowpass"])
        # MNE calls a channel EEG whenever the file is silent, so its label still has a say.
        if kind not in BRAIN_VOLTAGE_TYPES:
            channel.kind = kind
            channel.why_not_eeg = f"the file marks it as {kind}"
        elif kind != "eeg":
            channel.kind = "eeg"
        elif np.isfinite([x, y, z]).all() and (x, y, z) != (0, 0, 0):
            channel.position = (x, y, z)
        channels.append(channel)
    return channels
