"""Users' own measures: a function of one channel's frequencies and power that returns a number."""

import runpy
from collections.abc import Callable, Mapping
from functools import partial
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, did_you_mean, listing, warn
from steadyspec.measures.channel import ChannelSpectrum, Value
from steadyspec.measures.inputs import SpectrumInputs, value_or_reason
from steadyspec.measures.registry import Chosen, Measure, Rows
from steadyspec.notes import Note

UserFunction = Callable[[FloatArray, FloatArray], float]
# A user's code may also call sys.exit, which must not end the recording's job.
_FAILURES = (Exception, SystemExit)


def custom_measure(name: str, function: UserFunction | str) -> Chosen:
    """``function`` may be given as "file.py:function". Whatever goes wrong in it is only noted."""
    origin = function if isinstance(function, str) else getattr(function, "__name__", "a function")
    # Braces in a name would be taken for the places of bands.
    escaped = name.replace("{", "{{").replace("}", "}}")
    details = Measure(
        name=escaped,
        title=escaped,
        unit="",
        definition=f"{name} was computed from each channel's spectrum by {origin}",
        reference="",
        compute=partial(_rows, name, function),
    )
    return Chosen(details)


def _rows(name: str, function: UserFunction | str, inputs: SpectrumInputs) -> Rows:
    failures: dict[str, str] = {}
    try:
        loaded = _loaded(function) if isinstance(function, str) else function
    except _FAILURES as error:
        failures = dict.fromkeys(inputs.channels, _described(error))
        rows = [(channel, Value(note=f"failed: {why}")) for channel, why in failures.items()]
    else:
        compute = partial(_of_channel, loaded, failures)
        rows = [(key, value_or_reason(compute, value)) for key, value in inputs.channels.items()]
    if failures:
        where = "" if len(failures) == len(rows) else f" in {listing(list(failures))}"
        where += f" for the recording {inputs.recording}" if inputs.recording else ""
        warn(
            Note(
                kind="measure_failed",
                severity="information",
                channels=tuple(failures),
                message=f"Your measure {name} failed{where}: {next(iter(failures.values()))}.",
                advice="It has no value there. The other measures are not affected.",
            )
        )
    return rows


def _of_channel(
    function: UserFunction, failures: dict[str, str], channel: ChannelSpectrum
) -> Value:
    values = np.full(len(channel.replicates), np.nan)
    for index, power in enumerate(channel.replicates):
        try:
            # Copies, so that a function that changes its arguments harms no other measure.
            values[index] = _as_number(function(channel.freqs.copy(), power.copy()))
        except _FAILURES as error:
            if index == 0:
                failures[channel.name] = _described(error)
                return Value(note=f"failed: {failures[channel.name]}")
    if not np.isfinite(values[0]):
        return Value(note=f"the function returned {values[0]}")
    return channel.estimate(values)


def _as_number(result: object) -> float:
    if isinstance(result, np.ndarray | np.generic) and result.size == 1:
        result = result.item()
    if not isinstance(result, Real):
        kind = "None" if result is None else f"a {type(result).__name__}"
        raise InputError(f"it must return one number, but returned {kind}")
    return float(result)


def _loaded(reference: str) -> UserFunction:
    file, _, name = reference.rpartition(":")
    path = Path(file).expanduser()
    if not file or not path.is_file():
        raise InputError(f"there is no file {file or name}. Write file.py:function")
    # Unlike an import, this never takes an earlier version of the file from a cache.
    contents: Mapping[str, Any] = runpy.run_path(str(path))
    if not callable(contents.get(name)):
        functions = [key for key, value in contents.items() if callable(value)]
        raise InputError(f"{file} has no function {name!r}.{did_you_mean(name, functions)}")
    return contents[name]


def _described(error: BaseException) -> str:
    text = " ".join(str(error).split()).rstrip(".")
    return text if isinstance(error, InputError) else f"{type(error).__name__}: {text}"
