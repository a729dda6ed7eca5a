"""Delimited text, with what is known of OpenBCI, Muse and Emotiv exports."""

import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, counted
from steadyspec.io import delimited
from steadyspec.recordings import labels, limits, units
from steadyspec.recordings.formats import columns
from steadyspec.recordings.formats.text_table import TextTable, read_text_table
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.source import Channel, Source, joins_at

_STATED_RATE = re.compile(
    r"\b(?:sampl\w*[ _]?(?:rate|freq\w*)|sampling|sfreq|srate|fs)\b(?:\s*\(hz\))?"
    r"[\s:=,;\"]*(?:eeg_)?(\d+(?:\.\d+|,\d+(?= ?k?hz))?)\s*(khz)?",
    re.IGNORECASE,
)
_STATED_UNIT = re.compile(r"\bunits?\b[\s:=,;\"]*(\w+)", re.IGNORECASE)
_UNIT_IN_NAME = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[ _]([uµμmn]V))")
_MUSE = ("TP9", "AF7", "AF8", "TP10")
_EMOTIV = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")


@dataclass(frozen=True)
class _Device:
    """An export whose EEG columns are known by name, and are in microvolts."""

    name: str
    eeg: dict[int, str]


def open_text(path: Path, hints: Hints) -> Source:
    table = read_text_table(path)
    names = [name.strip() for name in table.names or []]
    names += [""] * (table.cells.shape[1] - len(names))
    device = _recognise(table.preamble, names)
    channels, values = _read_columns(table, names, device)
    keep = np.ones(len(table.cells), dtype=bool)
    if device and device.name == "Muse":  # Mind Monitor logs events as rows without EEG.
        keep &= ~np.isnan([values[column] for column in device.eeg]).all(axis=0)
    values = {column: numbers[keep] for column, numbers in values.items()}

    others = [column for column in range(len(names)) if column not in channels]
    clock_rate, breaks = _timing(table, names, values, others, keep)
    sfreq = _settle_rate(_stated_rate(table.preamble), clock_rate, hints)
    limits.check_header(len(names), sfreq, int(keep.sum()))
    channels |= {column: _other(names[column], column) for column in others if column in values}
    order = sorted(channels)
    for channel in channels.values():
        channel.sfreq, channel.n_samples = sfreq, int(keep.sum())

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        yield [values[order[pick]] for pick in picks]

    notes = list(table.warnings)
    if len(breaks):
        notes.append(
            f"Its counter or clock jumps {counted(len(breaks), 'time')}; no segment crosses a jump."
        )
    form = f"{device.name} text" if device else "text"
    listed = [channels[column] for column in order]
    return Source(form, [path], listed, pieces, joins_at(breaks.tolist(), sfreq), notes)


def _recognise(preamble: str, names: list[str]) -> _Device | None:
    if "openbci" in preamble.casefold():
        count = re.search(r"Number of channels\s*=\s*(\d+)", preamble, re.IGNORECASE)
        exg = [column for column, name in enumerate(names) if name.upper().startswith("EXG")]
        # The oldest files state no count, and have a counter before and three axes after the EEG.
        exg = exg or list(range(1, min(len(names), int(count[1]) + 1 if count else len(names) - 3)))
        return _Device("OpenBCI", {column: f"ch{number}" for number, column in enumerate(exg, 1)})
    bare = [re.sub(r"^(RAW_|EEG\.)", "", name.upper()) for name in names]
    if set(_MUSE) <= set(bare) and sum(map(labels.is_electrode, bare)) == len(_MUSE):
        return _Device("Muse", {bare.index(name): name for name in _MUSE})
    electrodes = [name for name in bare if labels.is_electrode(name)]
    if len(electrodes) >= len(_EMOTIV) - 1 and set(electrodes) <= set(_EMOTIV):
        first = bare.index(electrodes[0])
        last = min(len(names), first + len(_EMOTIV))
        if all(bare.index(name) < last for name in electrodes):
            return _Device("Emotiv", {column: bare[column] for column in range(first, last)})
    return None


def _read_columns(
    table: TextTable, names: list[str], device: _Device | None
) -> tuple[dict[int, Channel], dict[int, FloatArray]]:
    """The columns that may be signals, and the values of every numeric column."""
    stated = _STATED_UNIT.search(table.preamble)
    common = units.volts_per(stated[1]) if stated else None
    channels, values = {}, {}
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
) -> tuple[float | None, IntArray]:
    """The rate by the first clock, and the breaks by the first counter or else by that clock."""
    sfreq, breaks = None, np.array([], dtype=int)
    for column in others:
        name = names[column]
        if column not in values:
            seconds = _parse_times(table.cells[column][keep])
        elif columns.is_clock_name(name) or columns.what_else(values[column]) == "clock":
            seconds = columns.clock_in_seconds(name, values[column])
        else:
            continue
        if seconds is not None and len(seconds) > 1:
            sfreq, breaks = columns.read_clock(seconds)
            break
    for column in others:
        if column in values and columns.what_else(values[column]) == "counter":
            return sfreq, columns.counter_breaks(values[column])
    return sfreq, breaks


def _parse_times(cells: pd.Series) -> FloatArray | None:
    """Seconds from text such as "2017-11-02 12:33:05.090", by the time of day alone."""
    with warnings.catch_warnings(action="ignore"):
        parts = cells.astype(str).str.extract(r"(\d{1,2}):(\d\d):(\d\d(?:[.,]\d+)?)")
    if parts.isna().any(axis=None):
        return None
    seconds = parts.replace(",", ".", regex=True).astype(float).to_numpy() @ [3600, 60, 1]
    return np.unwrap(seconds, period=24 * 3600)


def _stated_rate(preamble: str) -> float | None:
    match = _STATED_RATE.search(preamble)
    if not match:
        return None
    number = delimited.parse_number(match[1]) or delimited.parse_number(match[1], ",") or 0
    return number * (1000 if match[2] else 1)


def _settle_rate(stated: float | None, clocked: float | None, hints: Hints) -> float:
    given = hints.sfreq or stated
    if given and clocked and abs(clocked / given - 1) > 0.1:
        raise InputError(
            f"its clock shows {clocked:.4g} samples a second, not the {given:g} Hz that "
            f"{'was given' if hints.sfreq else 'its header states'}. Correct the rate, or remove "
            "the clock's column if that is what is wrong."
        )
    fallback = hints.fallback_sfreq
    if not given and fallback and clocked and abs(clocked / fallback - 1) < 0.02:
        return fallback
    return given or clocked or hints.required_sfreq()
