"""Delimited text: a row for each sample, under whatever says its rate and unit."""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings.channels import labels, units
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.source import Channel, Source, joins_at
from steadyspec.recordings.formats import clocks, columns, prose
from steadyspec.recordings.formats.devices import Device, recognise
from steadyspec.recordings.formats.text_table import TextTable, read_text_table
from steadyspec.recordings.reading import Hints

_UNIT_IN_NAME = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[ _/]([uµμmn]V))")


def open_text(path: Path, hints: Hints) -> Source:
    table = read_text_table(path)
    names = [name.strip() for name in table.names or []]
    names += [""] * (table.cells.shape[1] - len(names))
    device = recognise(path.name, table, names)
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
    sfreq = clocks.settle_rate(prose.stated_rates(table.preamble), clock.sfreq, hints)
    limits.check_header(len(names), sfreq, int(keep.sum()))
    signals = list(channels)
    channels |= {column: _other(names[column], column) for column in others if column in values}
    order = sorted(channels)
    for channel in channels.values():
        channel.sfreq, channel.n_samples = sfreq, int(keep.sum())
        channel.filtered(*prose.stated_filters(table.preamble))
    columns.leave_out_faint([channels[at] for at in signals], (values[at] for at in signals), hints)

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        yield [values[order[pick]] for pick in picks]

    return Source(
        f"{device.name} text" if device else "text",
        [path],
        [channels[column] for column in order],
        pieces,
        joins_at(clock.breaks, sfreq),
        table.notes + clocks.notes_on(clock, sfreq),
        start_time=_start_time(table, seconds),
    )


def _read_columns(
    table: TextTable, names: list[str], device: Device | None
) -> tuple[dict[int, Channel], dict[int, FloatArray]]:
    """The columns that may be signals, and the values of every numeric column."""
    common, channels, values = prose.stated_unit(table.preamble), {}, {}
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


def _start_time(table: TextTable, seconds: FloatArray | None) -> datetime | None:
    if seconds is not None and columns.is_unix_time(seconds):
        return datetime.fromtimestamp(seconds[0], UTC)
    for cell in map(str, table.cells.iloc[0]):
        if re.match(r"\d{4}-\d\d-\d\d[ T]\d\d:", cell):
            with suppress(ValueError):
                moment = datetime.fromisoformat(cell)
                return moment.replace(tzinfo=moment.tzinfo or UTC).astimezone(UTC)
    return None
