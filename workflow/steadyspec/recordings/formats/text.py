"""Delimited text: a row for each sample, under whatever says its rate and unit."""

import re
import warnings
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError
from steadyspec.io import delimited
from steadyspec.recordings import labels, limits, units
from steadyspec.recordings.formats import clocks, columns
from steadyspec.recordings.formats.devices import Device, recognise
from steadyspec.recordings.formats.text_table import TextTable, read_text_table
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.source import Channel, Source, joins_at

_NUMBER = r"(\d+(?:\.\d+|,\d+(?= ?k?hz))?)"
_STATED_RATES = [
    re.compile(pattern, re.IGNORECASE | re.MULTILINE)
    for pattern in (
        r"(?<![a-z])(?:sampl\w*[ _-]?(?:rate|freq\w*)|sampling|sfreq|srate|fs)"
        rf"(?:\s*[(\[]hz[)\]]|_hz)?[\s:=,;\"]*(?:eeg_)?{_NUMBER}\s*(khz)?",
        rf"^\W*(?:eeg )?rate(?:\s*[(\[]hz[)\]])?[\s:=,;\"]+{_NUMBER}\s*(khz)?",
        rf"\bsampled at {_NUMBER}\s*(khz)?",
        rf"{_NUMBER}\s*(?:samples(?:/| per )s|sps\b)()",
    )
]
_STATED_INTERVAL = re.compile(
    r"sampl\w*[ _]?(?:interval|period)[\s:=,;\"]*(\d+(?:\.\d+)?)\s*([mµμu]?)s", re.IGNORECASE
)
_STATED_UNIT = re.compile(r"\bunits?\b[\s:=,;\"]*(\w+)", re.IGNORECASE)
_UNIT_IN_PROSE = re.compile(
    r"(?:\bin |[(\[])([uµμmn]V|(?:micro|milli|nano)?volts?)\b(?!/)", re.IGNORECASE
)
_UNIT_IN_NAME = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[ _/]([uµμmn]V))")


def open_text(path: Path, hints: Hints) -> Source:
    table = read_text_table(path)
    names = [name.strip() for name in table.names or []]
    names += [""] * (table.cells.shape[1] - len(names))
    device = recognise(path.name, table.preamble, names)
    channels, values = _read_columns(table, names, device)
    keep = np.ones(len(table.cells), dtype=bool)
    if device and device.name == "Muse":  # Mind Monitor logs events as rows without EEG.
        keep &= ~np.isnan([values[column] for column in device.eeg]).all(axis=0)
    if not keep.all():
        values = {column: numbers[keep] for column, numbers in values.items()}

    others = [column for column in range(len(names)) if column not in channels]
    seconds, counter = _timing(table, names, values, others, keep)
    breaks = [] if counter is None else columns.counter_breaks(counter)
    clock = clocks.Clock(None, breaks) if seconds is None else clocks.read_clock(seconds, breaks)
    sfreq = clocks.settle_rate(_stated_rate(table.preamble), clock.sfreq, hints)
    limits.check_header(len(names), sfreq, int(keep.sum()))
    signals = list(channels)
    channels |= {column: _other(names[column], column) for column in others if column in values}
    order = sorted(channels)
    for channel in channels.values():
        channel.sfreq, channel.n_samples = sfreq, int(keep.sum())
    columns.leave_out_faint([channels[at] for at in signals], (values[at] for at in signals), hints)

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        yield [values[order[pick]] for pick in picks]

    is_dated = seconds is not None and columns.is_unix_time(seconds)
    return Source(
        f"{device.name} text" if device else "text",
        [path],
        [channels[column] for column in order],
        pieces,
        joins_at(clock.breaks, sfreq),
        table.warnings + clocks.warnings_of(clock.breaks),
        start_time=datetime.fromtimestamp(seconds[0], UTC)
        if seconds is not None and is_dated
        else None,
    )


def _read_columns(
    table: TextTable, names: list[str], device: Device | None
) -> tuple[dict[int, Channel], dict[int, FloatArray]]:
    """The columns that may be signals, and the values of every numeric column."""
    common, channels, values = _stated_unit(table.preamble), {}, {}
    for column, name in enumerate(names):
        label, unit = _split_unit(name)
        is_electrode = labels.is_electrode(label) or bool(device and column in device.eeg)
        if not is_electrode and (table.cells[column].isna().all() or not table.is_numeric(column)):
            continue
        values[column] = table.numbers(column, name or str(column + 1))
        volts = units.volts_per(unit) or common
        if device and column in device.eeg:
            channels[column] = Channel(device.eeg[column], 0, 0, volts or 1e-6, kind="eeg")
        elif not device and (
            is_electrode or not (columns.is_clock_name(name) or columns.what_else(values[column]))
        ):
            channels[column] = Channel(label or f"ch{len(channels) + 1}", 0, 0, volts)
    if not channels:
        raise InputError("none of its columns is a signal: each is a counter, a clock or a label.")
    return channels, values


def _split_unit(name: str) -> tuple[str, str]:
    match = _UNIT_IN_NAME.fullmatch(name)
    unit = (match[2] or match[3] or "") if match else ""
    return (match[1], unit) if match and units.volts_per(unit) else (name, "")


def _other(name: str, column: int) -> Channel:
    why = "it is a counter, a clock, a label or another sensor"
    return Channel(name or f"column {column + 1}", 0, 0, None, kind="misc", why_not_eeg=why)


def _timing(
    table: TextTable,
    names: list[str],
    values: dict[int, FloatArray],
    others: list[int],
    keep: BoolArray,
) -> tuple[FloatArray | None, FloatArray | None]:
    """The first clock, in seconds, and the first counter."""

    def in_seconds(column: int) -> FloatArray | None:
        if column not in values:
            return _parse_times(table.cells[column][keep])
        if columns.is_clock_name(names[column]) or columns.what_else(values[column]) == "clock":
            return columns.clock_in_seconds(names[column], values[column])
        return None

    times = (one for one in map(in_seconds, others) if one is not None and len(one) > 1)
    numeric = (values[at] for at in others if at in values and not _is_timed(names[at], values[at]))
    return next(times, None), next((n for n in numeric if columns.what_else(n) == "counter"), None)


def _is_timed(name: str, values: FloatArray) -> bool:
    return columns.is_clock_name(name) and columns.clock_in_seconds(name, values) is not None


def _parse_times(cells: pd.Series) -> FloatArray | None:
    """Seconds from text such as "2017-11-02 12:33:05.090", by the time of day alone."""
    if not re.search(r"\d:\d\d:\d\d", str(cells.iloc[0])):
        return None
    with warnings.catch_warnings(action="ignore"):
        parts = cells.astype(str).str.extract(r"(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)")
    if parts.isna().any(axis=None):
        return None
    seconds = parts.replace(",", ".", regex=True).astype(float).to_numpy() @ [3600, 60, 1]
    return np.unwrap(seconds, period=24 * 3600)


def _stated_rate(preamble: str) -> float | None:
    for match in filter(None, (pattern.search(preamble) for pattern in _STATED_RATES)):
        number = delimited.parse_number(match[1]) or delimited.parse_number(match[1], ",") or 0
        return number * (1000 if match[2] else 1)
    if (step := _STATED_INTERVAL.search(preamble)) and float(step[1]):
        return {"": 1, "m": 1e3}.get(step[2].lower(), 1e6) / float(step[1])
    return None


def _stated_unit(preamble: str) -> float | None:
    """In volts. A unit in passing counts only if no other is mentioned."""
    if (stated := _STATED_UNIT.search(preamble)) and (volts := units.volts_per(stated[1])):
        return volts
    mentioned = set(map(units.volts_per, _UNIT_IN_PROSE.findall(preamble)))
    return mentioned.pop() if len(mentioned) == 1 else None
