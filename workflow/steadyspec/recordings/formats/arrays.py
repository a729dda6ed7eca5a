"""NumPy and MATLAB arrays, with the rate, unit and labels where variables beside them say."""

import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.recordings import limits, units
from steadyspec.recordings.formats import columns
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.source import Channel, Source, joins_at

_RATE_NAMES = ("sfreq", "fs", "srate", "fsample", "sampling_rate", "sample_rate", "samplerate")
_LABEL_NAMES = ("ch_names", "channels", "channel_names", "labels", "label")
_DATA_NAMES = ("data", "eeg", "trial")


def open_numpy(path: Path, hints: Hints) -> Source:
    if not zipfile.is_zipfile(path):
        limits.check_loadable(path.stat().st_size)
        return _from_variables("NumPy", path, {"data": np.load(path, mmap_mode="r")}, hints)
    with zipfile.ZipFile(path) as archive:
        limits.check_loadable(sum(member.file_size for member in archive.infolist()))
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

    limits.check_loadable(path.stat().st_size)
    return _from_variables("MATLAB", path, dict(_flatten(read_mat(path))), hints)


def _flatten(struct: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in struct.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        elif not name.startswith("__"):
            yield prefix + name, value


def _from_variables(form: str, path: Path, variables: Mapping[str, Any], hints: Hints) -> Source:
    name = _choose_variable(variables, hints.variable)
    stretches, is_epoched = _stretches(name, variables)
    n_channels, lengths = len(stretches[0]), [stretch.shape[-1] for stretch in stretches]
    stated = next((value for value in _named(variables, _RATE_NAMES) if _is_scalar(value)), None)
    sfreq = hints.required_sfreq() if stated is None else float(np.asarray(stated).item())
    limits.check_header(n_channels, sfreq, sum(lengths))
    unit = next((str(np.ravel(value)[0]) for value in _named(variables, ("unit", "units"))), "")
    labels = _labels(variables, n_channels)
    channels = [
        Channel(
            labels[index] if labels else f"ch{index + 1}",
            sfreq,
            sum(lengths),
            units.volts_per(unit),
        )
        for index in range(n_channels)
    ]
    if not labels and not is_epoched:
        for channel, row in zip(channels, stretches[0], strict=True):
            if np.ptp(row) and (what := columns.what_else(row.astype(float))):
                channel.kind, channel.why_not_eeg = "misc", f"its values are those of a {what}"

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        for stretch in stretches:
            yield [np.asarray(stretch[pick], dtype=float) for pick in picks]

    joins = joins_at(np.cumsum(lengths)[:-1].tolist(), sfreq)
    form = f"{form}, variable {name}" if len(variables) > 1 else form
    n_epochs = len(stretches) if is_epoched else None
    return Source(form, [path], channels, pieces, joins, n_epochs=n_epochs)


def _named(variables: Mapping[str, Any], names: Sequence[str]) -> Iterator[Any]:
    for wanted in names:
        yield from (v for name, v in variables.items() if _last_part(name) == wanted and np.size(v))


def _last_part(name: str) -> str:
    return name.rpartition(".")[2].casefold()


def _is_scalar(value: Any) -> bool:
    return np.size(value) == 1 and np.asarray(value).dtype.kind in "iuf"


def _size(value: Any) -> int:
    """How many real numbers an array, or a cell array of arrays, holds."""
    if isinstance(value, list):
        return sum(map(_size, value))
    return value.size if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" else 0


def _choose_variable(variables: Mapping[str, Any], wanted: str | None) -> str:
    sizes = {name: size for name, value in variables.items() if (size := _size(value)) > 1}
    if not sizes:
        raise InputError("it holds no array of real numbers. Save the samples as one.")
    if wanted:
        if wanted not in sizes:
            raise InputError(f"it has no array {wanted!r}.{did_you_mean(wanted, sizes)}")
        return wanted
    large = [name for name, size in sizes.items() if 10 * size > max(sizes.values())]
    large = [name for name in large if not columns.is_clock_name(_last_part(name))] or large
    usual = [name for name in large if _last_part(name) in _DATA_NAMES]
    if len(usual or large) > 1:
        raise InputError(
            f"any of the arrays {listing(large)} could be the EEG. Name it in the sheet's "
            '"variable" column, or save it alone.'
        )
    return (usual or large)[0]


def _stretches(name: str, variables: Mapping[str, Any]) -> tuple[list[NDArray[Any]], bool]:
    """Each unbroken stretch as (channels, samples), and whether they are epochs."""
    value = variables[name]
    if isinstance(value, list):  # FieldTrip's trials
        trials = [np.atleast_2d(trial) for trial in value]
        if len({trial.shape[:-1] for trial in trials}) > 1:
            raise InputError(f"the cells of {name} differ in their channels. Save one to a file.")
        return trials, len(trials) > 1 and len({trial.shape for trial in trials}) == 1
    if value.ndim <= 2:
        value = np.atleast_2d(value)
        return [value.T if value.shape[0] > value.shape[1] else value], False
    if value.ndim == 3 and list(_named(variables, ["pnts"])):  # EEGLAB's order
        value = value.transpose(2, 0, 1)
    if value.ndim > 3 or value.shape[1] > value.shape[2]:
        raise InputError(
            f"{name} has the shape {value.shape}. Save it as (channels, samples), or as "
            "(epochs, channels, samples)."
        )
    return list(value), len(value) > 1


def _labels(variables: Mapping[str, Any], n_channels: int) -> list[str] | None:
    for value in _named(variables, _LABEL_NAMES):
        labels = np.ravel(value)
        if len(labels) == n_channels and labels.dtype.kind in "SU":
            return [label.strip() for label in labels.astype(str).tolist()]
    return None
