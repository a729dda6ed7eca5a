"""NumPy and MATLAB arrays, with the rate, unit and labels where variables beside them say."""

import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.kinds import take_as_eeg
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.sizes import unpacked_bytes
from steadyspec.recordings.files.source import Channel, Source, in_pieces, joins_at
from steadyspec.recordings.formats import clocks, columns, losses, rates
from steadyspec.recordings.reading import SKIPPED, Hints
from steadyspec.recordings.spans import Event

_RATE_NAME = re.compile(r"s?f(req|s|sample)|s(amp(le|ling)?)?_?(r|rate|freq(uency)?)(_?hz)?|fs_?hz")
_UNIT_NAME = re.compile(r"(chan|ch_|data_?|eeg_?)?units?")
_LABEL_NAME = re.compile(r"(ch|chan|channel|elec|electrode)s?_?(names?|labels?)?|labels?")
_TIME_NAME = re.compile(r"t|times?|time_?stamps?|time_?(s|ms)")
_DATA_NAMES = ("data", "eeg", "trial")
# Times in minutes give a rate 60 times too high. A clock above this ratio is not in seconds.
_MOST_CLOCK_RATIO = 30
# An array with under this share of the largest one's numbers is a description, and not the EEG.
_LEAST_SHARE = 0.1


def open_numpy(path: Path, hints: Hints) -> Source:
    limits.check_loadable(unpacked_bytes(path))
    if not zipfile.is_zipfile(path):
        return _from_variables("NumPy", path, {"data": np.load(path, mmap_mode="r")}, hints)
    variables = {}
    with np.load(path) as arrays:
        for name in arrays:
            try:
                variables[name] = arrays[name]
            except ValueError as error:
                # Pickled objects can run code, so they are passed over.
                if "allow_pickle" not in str(error):
                    raise
    return _from_variables("NumPy", path, variables, hints)


def open_matlab(path: Path, hints: Hints) -> Source:
    from pymatreader import read_mat

    limits.check_loadable(unpacked_bytes(path))
    return _from_variables("MATLAB", path, dict(_flatten(read_mat(path))), hints)


def _flatten(struct: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in struct.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _from_variables(form: str, path: Path, variables: Mapping[str, Any], hints: Hints) -> Source:
    name = _choose_variable(variables, hints.variable)
    beside = _nearest_first(variables, name)
    stretches, is_epoched = _stretches(name, beside)
    n_channels = len(stretches[0])
    lengths = [stretch.shape[-1] for stretch in stretches]
    clock = _clock(beside, lengths[0])
    sfreq, notes = _rate(beside, clock, hints)
    limits.check_header(n_channels, sfreq, sum(lengths))
    labels = _texts(beside, _LABEL_NAME, [n_channels])
    # EEGLAB's structs are in microvolts, and do not say so.
    stated_units = (
        _in_header(beside, "chanunit", labels)
        or _texts(beside, _UNIT_NAME, [n_channels, 1])
        or ["uV" if _is_eeglab(beside) else ""]
    )
    channels = [
        Channel(labels[at] if labels else f"ch{at + 1}", sfreq, sum(lengths), units.volts_per(unit))
        for at, unit in enumerate(stated_units * (n_channels // len(stated_units)))
    ]
    if hints.column_names:
        _name_channels(channels, hints.names_for(n_channels, "channel"))
    elif not labels and not is_epoched:
        columns.tell_by_values(channels, stretches[0], hints)
    for channel, kind in zip(channels, _in_header(beside, "chantype", labels), strict=False):
        if kind.casefold() in ("eog", "ecg", "emg", "trigger"):
            channel.kind = kind.casefold().replace("trigger", "stim")
            channel.why_not_eeg = f"the file marks it as {kind}"

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        for stretch in stretches:
            yield from in_pieces(stretch, picks)

    clock = clock._replace(breaks=[]) if len(stretches) > 1 else clock
    events = joins_at(clock.breaks + np.cumsum(lengths)[:-1].tolist(), sfreq)
    events += _eeglab_events(beside, sfreq) if _is_eeglab(beside) and not is_epoched else []
    form = f"{form}, variable {name}" if len(variables) > 1 else form
    n_epochs = len(stretches) if is_epoched else None
    notes += losses.notes_on_breaks(clock.breaks)
    return Source(
        form, [path], channels, pieces, events, notes, n_epochs=n_epochs, rate_is_uncertain=True
    )


def _name_channels(channels: Sequence[Channel], names: Sequence[str]) -> None:
    for channel, name in zip(channels, names, strict=True):
        if name == SKIPPED or columns.is_clock_name(name):
            channel.kind = "misc"
            channel.why_not_eeg = f"column_names calls it {name!r}"
        channel.label = channel.label if name == SKIPPED else name
    take_as_eeg([channel for channel in channels if channel.kind is None])


def _rate(
    variables: Mapping[str, Any], clock: clocks.Clock, hints: Hints
) -> tuple[float, list[Note]]:
    """A variable may date from before the samples were resampled, and then their times differ."""
    found = (
        (name, float(np.ravel(value)[0]))
        for name, value in variables.items()
        if _RATE_NAME.fullmatch(_last_part(name)) and _is_scalar(value)
    )
    name, stated = next(found, ("", 0.0))
    if not stated or (clock.sfreq and ".hdr." in f".{name}"):
        return rates.settle_rate([], clock.sfreq, hints)
    is_telling = clock.sfreq and clock.sfreq < _MOST_CLOCK_RATIO * stated and not hints.sfreq
    return rates.settle_rate([stated], clock.sfreq, hints) if is_telling else (stated, [])


def _nearest_first(variables: Mapping[str, Any], name: str) -> dict[str, Any]:
    """A struct's own fields describe it. Those in its header or history may be out of date."""
    home = name.split(".")[:-1]

    def distance(other: str) -> tuple[bool, int]:
        path = other.split(".")[:-1]
        return path[: len(home)] != home, abs(len(path) - len(home))

    return {
        key: variables[key] for key in sorted(variables, key=distance) if ".cfg." not in f".{key}"
    }


def _named(variables: Mapping[str, Any], pattern: re.Pattern[str]) -> Iterator[Any]:
    return (value for name, value in variables.items() if pattern.fullmatch(_last_part(name)))


def _is_eeglab(variables: Mapping[str, Any]) -> bool:
    return {"pnts", "nbchan"} <= set(map(_last_part, variables))


def _clock(variables: Mapping[str, Any], n_samples: int) -> clocks.Clock:
    for name, value in variables.items():
        if _TIME_NAME.fullmatch(_last_part(name)) and _size(value) and not _is_eeglab(variables):
            times = np.ravel(value[0] if isinstance(value, list) else value).astype(float)
            if (
                len(times) == n_samples
                and (seconds := columns.clock_in_seconds(_last_part(name), times)) is not None
            ):
                return clocks.read_clock(seconds)
    return clocks.Clock(None, [])


def _last_part(name: str) -> str:
    return name.rpartition(".")[2].casefold()


def _is_scalar(value: Any) -> bool:
    return isinstance(value, int | float | np.number) or (
        isinstance(value, np.ndarray) and _size(value) == 1
    )


def _size(value: Any) -> int:
    """How many real numbers an array, or a cell array of arrays, holds."""
    if isinstance(value, list):
        return sum(map(_size, value))
    return value.size if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" else 0


def _choose_variable(variables: Mapping[str, Any], wanted: str | None) -> str:
    sizes = {name: size for name, value in variables.items() if (size := _size(value)) > 1}
    if not sizes:
        raise InputError("it holds no array of real numbers. Save the EEG as such an array.")
    if wanted:
        if wanted not in sizes:
            raise InputError(f"it has no array {wanted!r}.{did_you_mean(wanted, sizes)}")
        return wanted
    large = [name for name, size in sizes.items() if size / max(sizes.values()) > _LEAST_SHARE]
    large = [name for name in large if not columns.is_clock_name(_last_part(name))] or large
    usual = [name for name in large if _last_part(name) in _DATA_NAMES]
    if len(usual or large) > 1:
        raise InputError(
            f"any of the arrays {listing(large)} could be the EEG. Name it in the sheet's "
            '"variable" column, or as variable= in Python.'
        )
    return (usual or large)[0]


def _stretches(name: str, variables: Mapping[str, Any]) -> tuple[list[NDArray[Any]], bool]:
    """Each unbroken stretch as (channels, samples), and whether they are epochs."""
    value = variables[name]
    if isinstance(value, list):  # FieldTrip's trials
        trials = [np.atleast_2d(trial) for trial in value]
        if len({trial.shape[:-1] for trial in trials}) > 1:
            raise InputError(
                f"the cells of {name} have different numbers of channels. Save each cell in a "
                "file of its own."
            )
        return trials, len(trials) > 1 and len({trial.shape for trial in trials}) == 1
    if value.ndim == 2 and _last_part(name) == "trial" and _texts(variables, _LABEL_NAME, [1]):
        value = value[:, np.newaxis]  # MATLAB's axis of one channel is lost in reading.
    if value.ndim <= 2:
        value = np.atleast_2d(value)
        return [value.T if value.shape[0] > value.shape[1] else value], False
    if value.ndim == 3 and "pnts" in map(_last_part, variables):  # EEGLAB's order
        value = value.transpose(2, 0, 1)
    if value.ndim > 3 or value.shape[1] > value.shape[2]:
        raise InputError(
            f"{name} has the shape {value.shape}. Save it as (channels, samples), or as "
            "(epochs, channels, samples)."
        )
    return list(value), len(value) > 1


def _in_header(variables: Mapping[str, Any], field: str, labels: list[str]) -> list[str]:
    """FieldTrip's header still lists the channels that were since removed or put in order."""
    for name in variables:
        if _last_part(name) == field and labels:
            listed = variables.get(f"{name[: -len(field)]}label", ())
            known = dict(zip(np.ravel(listed), np.ravel(variables[name]), strict=False))
            if known.keys() >= set(labels):
                return [str(known[label]) for label in labels]
    return []


def _eeglab_events(variables: Mapping[str, Any], sfreq: float) -> list[Event]:
    fields = {".".join(name.split(".")[-2:]): value for name, value in variables.items()}
    types, latencies = (
        np.array(fields.get(name, ()), object).ravel() for name in ("event.type", "event.latency")
    )
    return [
        Event((float(latency) - 1) / sfreq, 0.0, str(kind))
        for kind, latency in zip(types, latencies, strict=False)
        if _is_scalar(latency)
    ]


def _texts(variables: Mapping[str, Any], pattern: re.Pattern[str], counts: list[int]) -> list[str]:
    """The first variable of such a name that holds so many words."""
    for value in _named(variables, pattern):
        words = list(value) if isinstance(value, list) else np.ravel(value).tolist()
        if len(words) in counts and all(isinstance(word, str | bytes) for word in words):
            return [(word.decode() if isinstance(word, bytes) else word).strip() for word in words]
    return []
