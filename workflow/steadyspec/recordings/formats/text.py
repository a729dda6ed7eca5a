"""Tables with a row for each sample: delimited text, and Parquet.

`text_table` finds the table. This module decides what each column is, and makes a Source of them.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels import kinds, labels, units
from steadyspec.recordings.files import identify, limits
from steadyspec.recordings.files.source import Channel, Source, joins_at
from steadyspec.recordings.formats import columns, losses, prose, rates
from steadyspec.recordings.formats.devices import Device, recognise
from steadyspec.recordings.formats.text_table import TextTable, read_parquet, read_text_table
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.preprocessing.scale import typical_amplitude
from steadyspec.recordings.reading import SKIPPED, Hints
from steadyspec.recordings.spans import Event, interrupts

_UNIT_IN_NAME = re.compile(r"(.+?)\s*(?:[(\[](.*)[)\]]|[ _/]([uµμmn]V))")
_OPENVIBE_EVENTS = ("Event Id", "Event Date", "Event Duration")
# A column of words with more different ones than this holds free text, and not labels.
_MOST_LABELS = 100
# A column whose word changes more often than this holds a device's status, and not events.
_MOST_CHANGES = 20_000
# A column with values in under this share of the rows holds settings or events, and no signal.
_LEAST_FILLED = 0.05
# In typical amplitudes. A first row of zeros that is this far from the next is a placeholder.
_PLACEHOLDER_JUMP = 20
# Enough rows to tell the typical amplitude.
_ROWS_AT_THE_START = 1000


def open_table(path: Path, hints: Hints) -> Source:
    form = identify.format_of(path, hints.read_as) or "text"
    table = read_parquet(path) if form == "parquet" else read_text_table(path, form, hints)
    names = [name.strip() for name in table.names or []]
    names += [""] * (table.cells.shape[1] - len(names))
    device = recognise(path, table, names, is_enobio=form == "enobio" and not hints.column_names)
    if hints.column_names:
        names = hints.names_for(len(names), "column")
        # What is known of the device's unit and rates still holds.
        device = device and replace(device, eeg={}, trigger=None)
    values = _numeric_columns(table, names, device)
    if not (device or hints.read_as or hints.column_names):
        columns.check_is_no_list_of_events(names, values)
    channels = _signals(table, names, values, device, hints)
    is_sample = _rows_of_samples(values, list(channels), device)
    with_events = table
    if not is_sample.all():
        table = replace(table, cells=table.cells[is_sample])
        values = {column: numbers[is_sample] for column, numbers in values.items()}

    others = [at for at, name in enumerate(names) if at not in channels and name != SKIPPED]
    clock_column, seconds = _clock(table, names, values, others)
    stated = prose.stated_rates(table.preamble)
    stated = [device.stated_rate] if device and device.stated_rate else stated
    expected = [rate for rate in (hints.sfreq, *stated, hints.fallback_sfreq) if rate]
    expected = expected or list(device.rates[:1] if device else ())
    counter = None if device and device.name == "OpenViBE" else _counter(names, values, others)
    timing = losses.read_timing(seconds, counter, expected)
    sfreq, notes = rates.settle_rate(
        stated, timing.clock.sfreq, hints, device.rates if device else ()
    )
    values = {at: timing.filled(numbers, at in channels) for at, numbers in values.items()}
    signals = list(channels)
    n_samples = len(values[signals[0]])
    limits.check_header(len(names), sfreq, n_samples)

    channels |= {at: _other(names, at, values[at], device) for at in others if at in values}
    order = sorted(channels)
    passband = prose.stated_filters(table.preamble)
    for channel in channels.values():
        channel.sfreq = sfreq
        channel.n_samples = n_samples
        channel.filtered(*passband)
    columns.leave_out_faint([channels[at] for at in signals], (values[at] for at in signals), hints)
    if sfreq < limits.SLOWEST_AMPLIFIER:
        _leave_out_unknown([channels[at] for at in signals if names[at]])

    def pieces(picks: Sequence[int]) -> Iterator[list[FloatArray]]:
        yield [values[order[pick]] for pick in picks]

    source = Source(
        "Parquet" if form == "parquet" else f"{device.name} text" if device else "text",
        [path],
        [channels[column] for column in order],
        pieces,
        joins_at(timing.clock.breaks, sfreq),
        [*table.notes, *timing.notes, *notes, *(device.notes if device else ())],
        start_time=_start_time(table, seconds),
        reference=prose.stated_reference(table.preamble),
        mains=prose.stated_mains(table.preamble),
        rate_is_uncertain=True,
        counter_was_checked=True,
    )
    onsets = (np.arange(len(table.cells)) if timing.places is None else timing.places) / sfreq
    words = [at for at in others if at not in values and at != clock_column]
    if device and device.name == "OpenViBE" and set(_OPENVIBE_EVENTS) <= set(names):
        source.events += _openvibe_events(table, names, onsets)
        words = [at for at in words if names[at] not in _OPENVIBE_EVENTS]
    if seconds is not None:  # A second clock adds nothing.
        words = [at for at in words if not _is_time_of_day(table.cells[at].iloc[0])]
    for column in words:
        name = names[column] or f"column {column + 1}"
        # An event's own row has the time of the sample that follows it.
        following = np.minimum(np.cumsum(is_sample) - is_sample, len(onsets) - 1)
        _add_words(source, name, with_events.cells[column], onsets[following])
    if not any(names):
        source.notes += _name_from_title(table.preamble, [channels[at] for at in signals])
    return source


def _numeric_columns(
    table: TextTable, names: list[str], device: Device | None
) -> dict[int, FloatArray]:
    values = {}
    for column, name in enumerate(names):
        is_eeg = labels.is_electrode(_split_unit(name)[0]) or bool(device and column in device.eeg)
        if name == SKIPPED or (device and name in _OPENVIBE_EVENTS):
            continue
        if is_eeg or (table.cells[column].notna().any() and table.is_numeric(column)):
            try:
                values[column] = table.numbers(column, name or str(column + 1))
            except InputError:
                # A column of markers may mix codes and words.
                if is_eeg or not (kinds.other_signal(name) or (device and device.eeg)):
                    raise
    return values


def _signals(
    table: TextTable,
    names: list[str],
    values: dict[int, FloatArray],
    device: Device | None,
    hints: Hints,
) -> dict[int, Channel]:
    """The columns that may be signals. Their rate and length are filled in later."""
    common = prose.stated_unit(table.preamble) or (device.volts if device else None)
    channels = {}
    for column, numbers in values.items():
        label, unit = _split_unit(names[column])
        volts = units.volts_per(unit) or common
        if device and device.eeg:
            if column in device.eeg:
                # In OpenViBE and Enobio's montage, users also name other signals.
                label = device.eeg[column]
                kind = None if kinds.other_signal(label) else "eeg"
                channels[column] = Channel(label, 0, 0, volts, kind=kind)
        elif labels.is_electrode(label) or not (
            columns.is_clock_name(label) or columns.what_else(numbers) or _is_mostly_empty(numbers)
        ):
            kind = "eeg" if hints.column_names and not kinds.other_signal(label) else None
            channels[column] = Channel(label or f"ch{len(channels) + 1}", 0, 0, volts, kind=kind)
    if not channels:
        raise InputError(
            "none of its columns is a signal: each is a counter, a clock or a label. If one is "
            "EEG, give it its electrode's name in column_names."
        )
    return channels


def _rows_of_samples(
    values: dict[int, FloatArray], signals: list[int], device: Device | None
) -> BoolArray:
    keep = np.ones(len(values[signals[0]]), dtype=bool)
    if device and device.name == "Muse":  # Mind Monitor logs events as rows without EEG.
        keep &= ~np.isnan([values[column] for column in signals]).all(axis=0)
    # Some programs write rows of zeros before the first sample arrives.
    starts = np.array([values[column][:_ROWS_AT_THE_START] for column in signals])
    if n_zeros := int(np.argmax(starts.any(axis=0))):
        starts = starts[:, n_zeros:]
        sizes = np.nan_to_num([typical_amplitude(row, limits.SLOWEST_AMPLIFIER) for row in starts])
        is_jump = np.abs(starts[:, :2]).min(axis=1) > _PLACEHOLDER_JUMP * sizes
        keep[:n_zeros] = 2 * is_jump.sum() <= len(signals)
    if keep.sum() < 2:
        raise InputError("it holds fewer than two samples of EEG. Export the raw signal.")
    return keep


def _is_mostly_empty(values: FloatArray) -> bool:
    return bool(np.isfinite(values).mean() < _LEAST_FILLED)


def _split_unit(name: str) -> tuple[str, str]:
    match = _UNIT_IN_NAME.fullmatch(name)
    unit = (match[2] or match[3] or "") if match else ""
    return (match[1], unit) if match and units.volts_per(unit) else (name, "")


def _other(names: list[str], column: int, values: FloatArray, device: Device | None) -> Channel:
    if device and column == device.trigger:
        return Channel("Trigger", 0, 0, None, kind="stim", why_not_eeg="it holds trigger codes")
    name = names[column] or f"column {column + 1}"
    what = "clock" if columns.is_clock_name(name) else columns.what_else(values)
    why = f"it is a {what}" if what else "the device writes something else in this column"
    why = "it is nearly empty" if _is_mostly_empty(values) else why
    return Channel(name, 0, 0, None, kind="misc", why_not_eeg=why)


def _leave_out_unknown(channels: Sequence[Channel]) -> None:
    for channel in channels:
        is_named_eeg = labels.is_electrode(channel.label) or "eeg" in channel.label.casefold()
        if channel.kind is None and not is_named_eeg and not kinds.other_signal(channel.label):
            channel.kind = "misc"
            channel.why_not_eeg = (
                f"its label names no electrode, and no EEG amplifier runs at {channel.sfreq:.3g} Hz"
            )


def _name_from_title(preamble: str, signals: Sequence[Channel]) -> list[Note]:
    """A title line may list the signals alone, without the clock and the counter."""
    listed = prose.stated_labels(preamble)
    if len(listed) == len(signals):
        for channel, label in zip(signals, listed, strict=True):
            channel.label = label
    elif any(map(labels.is_electrode, listed)):
        message = (
            f"Its title lists {len(listed)} labels ({listing(listed)}), which do not fit its "
            "columns, so they were not used."
        )
        return [doubt("labels_unused", message, "Name each column in column_names.")]
    return []


def _add_words(source: Source, name: str, cells: pd.Series, onsets: FloatArray) -> None:
    """A column of words becomes annotations such as "task/rest", one for each run of a word."""
    codes, words = pd.factorize(cells)
    firsts = np.flatnonzero(np.diff(codes, prepend=-2))
    if len(words) > _MOST_LABELS or len(firsts) > _MOST_CHANGES or interrupts(name):
        message = f"The column {name} holds text and not numbers, so it was not used."
        source.notes.append(information("text_column", message))
        return
    # A word that never changes, such as the person's name, is no state.
    lengths = np.diff(onsets[firsts], append=source.seconds) * (len(firsts) > 1)
    source.events += [
        Event(float(onsets[row]), float(length), f"{name}/{words[codes[row]]}")
        for row, length in zip(firsts, lengths, strict=True)
        if codes[row] >= 0 and str(words[codes[row]]) != "0"  # Among markers, 0 stands for none.
    ]


def _openvibe_events(table: TextTable, names: list[str], onsets: FloatArray) -> Iterator[Event]:
    """A row may hold several events, with colons between their codes, dates and durations."""
    cells = table.cells[[names.index(name) for name in _OPENVIBE_EVENTS]].to_numpy(object)
    times = table.numbers(0, names[0])
    for row in np.flatnonzero(pd.notna(cells).all(axis=1)):
        for code, date, duration in zip(*(str(c).split(":") for c in cells[row]), strict=False):
            # An event is written on the first row of its block of samples.
            onset = np.interp(float(date), times, onsets)
            yield Event(float(onset), float(duration), code.removesuffix(".0"))


def _clock(
    table: TextTable, names: list[str], values: dict[int, FloatArray], others: list[int]
) -> tuple[int | None, FloatArray | None]:
    """The first column that is a clock, and its times in seconds."""
    for column in others:
        seconds = None
        if column not in values:
            seconds = _parse_times(table.cells[column])
        elif columns.is_clock_name(names[column]) or columns.what_else(values[column]) == "clock":
            seconds = columns.clock_in_seconds(names[column], values[column])
        if seconds is not None:
            return column, seconds
    return None, None


def _counter(
    names: list[str], values: dict[int, FloatArray], others: list[int]
) -> FloatArray | None:
    """The first counter. One that wraps around is the device's, so it goes before a row number."""
    counters = [
        values[column]
        for column in others
        if column in values
        and columns.what_else(values[column]) == "counter"
        and not _is_timed(names[column], values[column])
    ]
    if len(counters) > 1 and (np.diff(counters[0]) == 1).all():
        cycles = [counter for counter in counters if columns.counter_cycle(counter)]
        counters = [counter for counter in cycles if np.mean(np.diff(counter) > 0) > 0.9] + counters
    return next(iter(counters), None)


def _is_timed(name: str, values: FloatArray) -> bool:
    return columns.is_clock_name(name) and columns.clock_in_seconds(name, values) is not None


def _is_time_of_day(cell: object) -> bool:
    return bool(re.search(r"\d:\d\d:\d\d", str(cell)))


def _parse_times(cells: pd.Series) -> FloatArray | None:
    """Seconds from text such as "2017-11-02 12:33:05.090", by the time of day alone."""
    if not _is_time_of_day(cells.iloc[0]):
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
