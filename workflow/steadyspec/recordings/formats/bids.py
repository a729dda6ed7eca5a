"""What a BIDS data set says about a recording, beyond the recording's own file."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec.errors import InputError, listing
from steadyspec.io.delimited import parse_number
from steadyspec.io.text import read_text
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.kinds import take_as_eeg
from steadyspec.recordings.channels.labels import clean_label
from steadyspec.recordings.files import sidecars
from steadyspec.recordings.files.source import Channel, Source
from steadyspec.recordings.formats import prose
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.spans import Event, without_namesakes

_BRAIN = ("EEG", "SEEG", "ECOG", "DBS")
_TYPES = {"ECG": "ecg", "EMG": "emg", "TRIG": "stim", "RESP": "resp"}
_TYPES |= dict.fromkeys(("EOG", "HEOG", "VEOG"), "eog")
# In these frames x points to the nose and y to the left ear. In CapTrak's, x points to the right.
_NOSE_FIRST = ("ctf", "eeglab", "eeglab-hj", "4dbti", "kityokogawa", "als")
_HEAD_RADIUS = 0.095


def add_sidecars(source: Source, path: Path) -> None:
    """Take types, bad channels, filters, positions and events from the sidecars, by name."""
    source.files += sidecars.all_of(path)
    if tables := sidecars.inherited(path, "channels.tsv"):
        pairs = _matched(source, tables[-1], warn=True)
        for channel, row in pairs:
            _describe(channel, row)
        take_as_eeg([channel for channel, row in pairs if row.get("type", "").upper() in _BRAIN])
    _add_settings(source, _merged(path, "eeg.json") | _merged(path, "ieeg.json"))
    if tables := sidecars.inherited(path, "electrodes.tsv"):
        _add_positions(source, tables[-1], _merged(path, "coordsystem.json"))
    # An epoched file's events count the time of the recording that it was cut from.
    if (tables := sidecars.inherited(path, "events.tsv")) and not source.n_epochs:
        source.events = _overruled(source.events, list(_events(tables[-1])))


def _overruled(own: list[Event], listed: list[Event]) -> list[Event]:
    """events.tsv has the last word on each name in it."""
    lengths = {(round(one.onset, 3), one.text): one.duration for one in own}
    listed = [
        one._replace(duration=one.duration or lengths.get((round(one.onset, 3), one.text), 0.0))
        for one in listed
    ]
    kept = without_namesakes(own, listed)
    have = {(round(one.onset, 3), round(one.duration, 3), one.text) for one in kept}
    return kept + [
        e for e in listed if (round(e.onset, 3), round(e.duration, 3), e.text) not in have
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
    rows, pairs, strays = sidecars.read_rows(table), [], []
    if rows and "name" not in rows[0]:
        raise InputError(f'{table} has no column "name". Correct its header.')
    free = list(source.channels)
    for row in rows:
        name = row.get("name", "")
        alike = [c for c in free if c.label == name] or [
            c for c in free if clean_label(c.label).casefold() == clean_label(name).casefold()
        ]
        if alike:
            free.remove(alike[0])
            pairs.append((alike[0], row))
        elif row.get("type", "").upper() in _BRAIN or row.get("status", "").casefold() == "bad":
            strays.append(name)
    if strays and warn:
        message = (
            f"{table.name} lists {listing(strays)}, which the recording lacks, so what it says of "
            "them was not used."
        )
        advice = "Give them the recording's labels."
        source.notes.append(doubt("sidecar_channels_differ", message, advice))
    return pairs


def _describe(channel: Channel, row: Mapping[str, str]) -> None:
    channel.bad |= row.get("status", "").casefold() == "bad"
    channel.volts = channel.volts or units.volts_per(row.get("units", ""))
    if (kind := row.get("type", "").upper()) and kind not in _BRAIN:
        channel.kind, channel.why_not_eeg = (
            _TYPES.get(kind, "misc"),
            f"channels.tsv marks it as {kind}",
        )
    low, high = (parse_number(row.get(name, "")) for name in ("low_cutoff", "high_cutoff"))
    # The standard once had the two columns the other way round.
    channel.filtered(
        *((high, low) if low is not None and high is not None and low > high else (low, high))
    )


def _add_settings(source: Source, settings: Mapping[str, Any]) -> None:
    source.reference = str(settings.get("EEGReference") or source.reference)
    source.mains = parse_number(str(settings.get("PowerLineFrequency"))) or source.mains
    stated, own = (
        parse_number(str(settings.get("SamplingFrequency"))),
        {c.sfreq for c in source.channels},
    )
    if stated and not np.isclose(stated, list(own), rtol=1e-3).any():
        message = f"Its sidecar says {stated:g} Hz. The file's own {max(own):g} Hz was used."
        advice = 'If the sidecar is right, give its rate in the sheet\'s "sfreq" column.'
        source.notes.append(doubt("sidecar_rate_differs", message, advice))
    for group in (settings.get("HardwareFilters"), settings.get("SoftwareFilters")):
        for name, details in group.items() if isinstance(group, dict) else ():
            side = re.search(r"(high|low)[ _-]?pass", name.casefold())
            if re.search("(?i)notch|stop", name):
                continue
            # A bare number is in doubt where its unit has a key of its own.
            has_unit = isinstance(details, dict) and "unit" in map(str.casefold, details)
            edges = prose.stated_filters("" if has_unit else json.dumps({name: details}))
            if side and (edge := _cutoff(details)):
                edges = (edge, None) if side[1] == "high" else (None, edge)
            for channel in source.channels:
                channel.filtered(*edges)


def _cutoff(details: object) -> float | None:
    """The standard leaves a filter's description free, so only a plain cutoff is understood."""
    pairs = details.items() if isinstance(details, dict) else ()
    values = (value for key, value in pairs if re.search("cut.?off|^freq", key, re.IGNORECASE))
    return parse_number(str(next(values, "")).removesuffix("Hz"))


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
    points /= 10 ** np.round(np.log10(np.median(np.linalg.norm(points, axis=1)) / _HEAD_RADIUS))
    for (channel, _), (x, y, z) in zip(placed, points.tolist(), strict=True):
        channel.position = (x, y, z)


def _events(table: Path) -> Iterator[Event]:
    for row in sidecars.read_rows(table):
        text = row.get("trial_type") or row.get("value") or row.get("stim_type")
        if text and (onset := parse_number(row.get("onset", ""))) is not None:
            channels = tuple(re.findall(r"[^,|\s][^,|]*", row.get("channel", "")))
            yield Event(onset, parse_number(row.get("duration", "")) or 0.0, text, channels)
