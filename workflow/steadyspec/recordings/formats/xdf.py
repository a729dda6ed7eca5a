"""XDF, as the Lab Streaming Layer records it: several streams, each with its own clock."""

import logging
from collections.abc import Iterator, Sequence
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.kinds import take_as_eeg
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.source import Channel, Source, in_pieces, joins_at
from steadyspec.recordings.formats import clocks, columns
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.spans import Event

Stream = dict[str, Any]


def open_xdf(path: Path, hints: Hints) -> Source:
    limits.check_loadable(path.stat().st_size)
    streams, notes = _load(path)
    stream = _choose(streams, hints.variable)
    samples, stamps = stream["time_series"], stream["time_stamps"]
    clock = clocks.read_clock(stamps)
    sfreq = clocks.settle_rate(
        [float(_field(stream["info"], "nominal_srate") or 0)], clock.sfreq, hints
    )
    limits.check_header(samples.shape[1], sfreq, len(samples))
    events = joins_at(clock.breaks, sfreq) + [
        Event(np.searchsorted(stamps, stamp) / sfreq, 0.0, str(values[0]))
        for other in streams
        if not float(_field(other["info"], "nominal_srate") or 0) and other is not stream
        for stamp, values in zip(other["time_stamps"], other["time_series"], strict=True)
        if stamps[0] <= stamp <= stamps[-1]
    ]

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        return in_pieces(samples.T, picks)

    form = f"XDF, stream {_field(stream['info'], 'name')}"
    channels = _channels(stream, sfreq, hints)
    return Source(form, [path], channels, pieces, events, notes + clocks.notes_on(clock, sfreq))


def _load(path: Path) -> tuple[list[Stream], list[Note]]:
    import pyxdf

    # pyxdf skips what it cannot read, and only logs that.
    logger, errors = logging.getLogger("pyxdf"), BufferingHandler(2**20)
    errors.setLevel(logging.ERROR)
    logger.addHandler(errors)
    try:
        streams, _ = pyxdf.load_xdf(str(path), dejitter_timestamps=False)
    finally:
        logger.removeHandler(errors)
    if not errors.buffer:
        return streams, []
    message = "Part of the file could not be read, so it may be truncated. The rest was used."
    return streams, [doubt("truncated", message, "Copy the file again.")]


def _field(node: Any, name: str) -> Any:
    """pyxdf puts each XML element in a list."""
    return (node.get(name) or [None])[0] if node else None


def _choose(streams: Sequence[Stream], wanted: str | None) -> Stream:
    signals = [
        one for one in streams if np.ndim(one["time_series"]) == 2 and len(one["time_stamps"]) > 1
    ]
    signals = [one for one in signals if _field(one["info"], "channel_format") != "string"]
    names = [str(_field(one["info"], "name")) for one in signals]
    if wanted:
        chosen = [one for one, name in zip(signals, names, strict=True) if name == wanted]
    else:
        chosen = [
            one for one in signals if str(_field(one["info"], "type")).upper() in ("EEG", "EXG")
        ]
    if len(chosen) != 1:
        which = f"have the name {wanted!r}" if wanted else "are marked as EEG"
        raise InputError(
            f"{len(chosen) or 'none'} of its streams {which}. Name one in the sheet's "
            f'"variable" column. It has {listing(names) or "no signals"}.'
        )
    return chosen[0]


def _channels(stream: Stream, sfreq: float, hints: Hints) -> list[Channel]:
    n_samples, n_channels = stream["time_series"].shape
    listed = (_field(_field(stream["info"], "desc"), "channels") or {}).get("channel", [])
    channels, stated = [], []
    for index in range(n_channels):
        own = listed[index] if len(listed) == n_channels else None
        label, unit, kind = (str(_field(own, name) or "") for name in ("label", "unit", "type"))
        channel = Channel(label or f"ch{index + 1}", sfreq, n_samples, units.volts_per(unit))
        if kind.upper() in ("EEG", "EXG"):
            stated.append(channel)
        elif kind:
            channel.kind = kind.lower() if kind.lower() in ("eog", "ecg", "emg") else "misc"
            channel.why_not_eeg = f"the file marks it as {kind}"
        channels.append(channel)
    take_as_eeg(stated)
    if len(listed) != n_channels:
        columns.tell_by_values(channels, stream["time_series"].T, hints)
    return channels
