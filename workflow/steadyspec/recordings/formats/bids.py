"""What a BIDS data set says about a recording, beyond the recording's own file."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec.errors import InputError, listing
from steadyspec.io.delimited import parse_number, split_names
from steadyspec.io.text import read_text
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.kinds import take_as_eeg
from steadyspec.recordings.channels.labels import clean_label
from steadyspec.recordings.channels.scalp import HEAD_RADIUS
from steadyspec.recordings.files import sidecars
from steadyspec.recordings.files.source import Channel, Source, joins_at
from steadyspec.recordings.formats import bids_filters
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.spans import Event, interrupts, is_bad, without_namesakes

_BRAIN = ("EEG", "SEEG", "ECOG", "DBS")
_TYPES = {"ECG": "ecg", "EMG": "emg", "TRIG": "stim", "RESP": "resp"}
_TYPES |= dict.fromkeys(("EOG", "HEOG", "VEOG"), "eog")
# In these frames x points to the nose and y to the left ear. In CapTrak's, x points to the right.
_NOSE_FIRST = ("ctf", "eeglab", "eeglab-hj", "4dbti", "kityokogawa", "als")


def add_sidecars(source: Source, path: Path) -> None:
    """Take types, bad channels, filters, positions and events from the sidecars, by name."""
    source.files += sidecars.all_of(path)
    if tables := sidecars.inherited(path, "channels.tsv"):
        pairs = _matched(source, tables[-1], warn=True)
        for channel, row in pairs:
            _describe(channel, row)
        take_as_eeg([channel for channel, row in pairs if row.get("type", "").upper() in _BRAIN])
    settings = _merged(path, "eeg.json") | _merged(path, "ieeg.json")
    _add_settings(source, settings)
    if tables := sidecars.inherited(path, "electrodes.tsv"):
        _add_positions(source, tables[-1], _merged(path, "coordsystem.json"))
    # An epoched file's events count the time of the recording that it was cut from.
    if (tables := sidecars.inherited(path, "events.tsv")) and not source.n_epochs:
        labels = {channel.label for channel in source.channels}
        listed = _events(tables[-1], _merged(path, "events.json"), labels)
        source.events = _overruled(source.events, list(listed))
    if not source.n_epochs:
        _add_recording_type(source, settings)


def _add_recording_type(source: Source, settings: Mapping[str, Any]) -> None:
    """EDF and BrainVision store epochs end to end, and only the sidecar tells of the joins."""
    kind = str(settings.get("RecordingType")).casefold()
    seconds = parse_number(str(settings.get("EpochLength"))) or 0
    first = source.channels[0]
    size = round(seconds * first.sfreq) if kind == "epoched" and 0 < seconds < np.inf else 0
    # EpochLength may run from an epoch's first sample to its last, which is one sample less.
    size += bool(size and first.n_samples % size and not first.n_samples % (size + 1))
    advice = "Give the right EpochLength, or mark each join in events.tsv as a boundary."
    if size:
        source.events += joins_at(range(size, first.n_samples, size), first.sfreq)
        source.steps.append(f"Cut into epochs of {size / first.sfreq:g} s, as its sidecar says")
        if not first.n_samples % size:
            source.n_epochs = first.n_samples // size
            source.events = [
                _over_whole_epochs(event, size / first.sfreq) for event in source.events
            ]
            return
        message = (
            f"Its sidecar states epochs of {seconds:g} s, but its {source.seconds:g} s are no "
            "whole number of such epochs. So segments may cross the joins between epochs."
        )
        source.notes.append(doubt("joins_unknown", message, advice))
    elif kind in ("epoched", "discontinuous") and not any(
        interrupts(event.text) and event.onset > 0 for event in source.events
    ):
        message = (
            f"Its sidecar says that it is {kind}, but nothing says where the joins are. Segments "
            "may cross them, which adds power at low frequencies."
        )
        source.notes.append(doubt("joins_unknown", message, advice))


def _over_whole_epochs(event: Event, seconds: float) -> Event:
    """An epoch is used whole or not at all, so a BAD span takes every epoch that it touches."""
    if not is_bad(event.text):
        return event
    first = np.floor(event.onset / seconds + 1e-6)
    last = max(first + 1, np.ceil((event.onset + event.duration) / seconds - 1e-6))
    return event._replace(onset=first * seconds, duration=(last - first) * seconds)


def _overruled(in_file: list[Event], listed: list[Event]) -> list[Event]:
    """The events in events.tsv replace the file's own events of the same names."""
    lengths = {(round(event.onset, 3), event.text): event.duration for event in in_file}
    listed = [
        event._replace(
            duration=event.duration or lengths.get((round(event.onset, 3), event.text), 0.0)
        )
        for event in listed
    ]
    kept = without_namesakes(in_file, listed)
    have = {(round(event.onset, 3), round(event.duration, 3), event.text) for event in kept}
    return kept + [
        event
        for event in listed
        if (round(event.onset, 3), round(event.duration, 3), event.text) not in have
    ]


def _merged(path: Path, kind: str) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for sidecar in sidecars.inherited(path, kind):
        try:
            merged |= json.loads(read_text(sidecar, 2**24))
        except (json.JSONDecodeError, TypeError) as error:
            raise InputError(f"{sidecar} is not a JSON object ({error}). Correct it.") from None
    return merged


def _matched(source: Source, table: Path, warn: bool) -> list[tuple[Channel, dict[str, str]]]:
    rows = sidecars.read_rows(table)
    pairs = []
    unmatched = []
    if rows and "name" not in rows[0]:
        raise InputError(f'{table} has no column "name". Correct its header.')
    free = list(source.channels)
    for row in rows:
        name = row.get("name", "")
        cleaned = clean_label(name).casefold()
        alike = [channel for channel in free if channel.label == name] or [
            channel for channel in free if clean_label(channel.label).casefold() == cleaned
        ]
        if alike:
            free.remove(alike[0])
            pairs.append((alike[0], row))
        elif row.get("type", "").upper() in _BRAIN or row.get("status", "").casefold() == "bad":
            unmatched.append(name)
    if unmatched and warn:
        message = (
            f"{table.name} lists {listing(unmatched)}, but the recording has no such channels. "
            "Those rows were not used."
        )
        advice = f"In {table.name}, spell their names as the recording does."
        source.notes.append(doubt("sidecar_channels_differ", message, advice))
    return pairs


def _describe(channel: Channel, row: Mapping[str, str]) -> None:
    channel.bad |= row.get("status", "").casefold() == "bad"
    channel.reference = row.get("reference") or channel.reference
    channel.volts = channel.volts or units.volts_per(row.get("units", ""))
    if (kind := row.get("type", "").upper()) and kind not in _BRAIN:
        channel.kind = _TYPES.get(kind, "misc")
        channel.why_not_eeg = f"channels.tsv marks it as {kind}"
    low, high = (
        parse_number(row.get(name, "").casefold().removesuffix("hz"))
        for name in ("low_cutoff", "high_cutoff")
    )
    # The standard once had the two columns the other way round.
    channel.filtered(
        *((high, low) if low is not None and high is not None and low > high else (low, high))
    )


def _add_settings(source: Source, settings: Mapping[str, Any]) -> None:
    source.reference = str(settings.get("EEGReference") or source.reference)
    stated_montage = str(settings.get("EEGReference") or settings.get("iEEGReference"))
    if re.fullmatch(r"(?i)(\w+ )?bipolar( \w+)?", stated_montage.strip()):
        for channel in source.channels:
            channel.reference = channel.reference or "bipolar"
    source.mains = parse_number(str(settings.get("PowerLineFrequency"))) or source.mains
    stated = parse_number(str(settings.get("SamplingFrequency")))
    rates = {channel.sfreq for channel in source.channels}
    if stated and not np.isclose(stated, list(rates), rtol=1e-3).any():
        message = f"Its sidecar says {stated:g} Hz. The file's own {max(rates):g} Hz was used."
        advice = 'If the sidecar is right, give its rate in the sheet\'s "sfreq" column.'
        source.notes.append(doubt("sidecar_rate_differs", message, advice))
    for group in ("HardwareFilters", "SoftwareFilters"):
        for edges in bids_filters.passbands(settings.get(group)):
            for channel in source.channels:
                channel.filtered(*edges)


def _add_positions(source: Source, table: Path, frame: Mapping[str, Any]) -> None:
    system = str(frame.get("EEGCoordinateSystem", "")).casefold()
    if system not in ("captrak", *_NOSE_FIRST):
        return
    pairs = [
        (channel, [parse_number(row.get(axis, "")) for axis in "xyz"])
        for channel, row in _matched(source, table, warn=False)
    ]
    if not (
        placed := [(channel, point) for channel, point in pairs if None not in point and any(point)]
    ):
        return
    points = np.array([point for _, point in placed], float)
    if system in _NOSE_FIRST:
        points = points[:, [1, 0, 2]] * [-1, 1, 1]
    # Data sets often misstate their unit of length, and a head's size tells it.
    points /= 10 ** np.round(np.log10(np.median(np.linalg.norm(points, axis=1)) / HEAD_RADIUS))
    for (channel, _), (x, y, z) in zip(placed, points.tolist(), strict=True):
        channel.position = (x, y, z)


def _events(table: Path, columns: Mapping[str, Any], labels: Collection[str]) -> Iterator[Event]:
    """``columns`` is events.json, which may say what stands between the channels in a cell."""
    described = columns.get("channel")
    delimiter = str(described.get("Delimiter") or "") if isinstance(described, dict) else ""
    for row in sidecars.read_rows(table):
        text = row.get("trial_type") or row.get("value") or row.get("stim_type")
        if text and (onset := parse_number(row.get("onset", ""))) is not None:
            channels = _channels_in(row.get("channel", ""), delimiter, labels)
            yield Event(onset, parse_number(row.get("duration", "")) or 0.0, text, channels)


def _channels_in(cell: str, delimiter: str, labels: Collection[str]) -> tuple[str, ...]:
    """As the recording spells them. An empty tuple stands for all."""
    if cell.casefold() in ("", "all"):
        return ()
    names = [cell] if cell in labels else cell.split(delimiter) if delimiter else split_names(cell)
    spellings = {clean_label(label).casefold(): label for label in labels}
    return tuple(
        name if name in labels else spellings.get(clean_label(name).casefold(), name)
        for name in map(str.strip, names)
        if name
    )
