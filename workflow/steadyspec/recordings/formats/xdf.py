"""XDF, as the Lab Streaming Layer records it: several streams, each with its own clock."""

import logging
from collections.abc import Iterator, Sequence
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted, listing
from steadyspec.io.delimited import parse_number
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.kinds import take_as_eeg
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.source import Channel, Source, in_pieces, joins_at
from steadyspec.recordings.formats import clocks, columns, losses, rates
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.spans import Event

Stream = dict[str, Any]


def open_xdf(path: Path, hints: Hints) -> Source:
    limits.check_loadable(path.stat().st_size)
    streams, notes = _load(path)
    stream = _choose(streams, hints.variable)
    samples = stream["time_series"]
    stamps = stream["time_stamps"]
    stated = [_nominal_rate(stream)] if _nominal_rate(stream) else []
    clock = clocks.read_clock(stamps, expected=[hints.sfreq] if hints.sfreq else stated)
    sfreq, of_rate = rates.settle_rate(stated, clock.sfreq, hints)
    limits.check_header(samples.shape[1], sfreq, len(samples))
    # A stream of raw counts says what to multiply them by to get the channel's unit.
    factors = np.ones(samples.shape[1])
    for index, details in enumerate(_described_channels(stream)):
        factors[index] = parse_number(str(_field(details, "scaling_factor"))) or 1

    def pieces(picks: Sequence[int]) -> Iterator[FloatArray]:
        return (piece * factors[list(picks), np.newaxis] for piece in in_pieces(samples.T, picks))

    source = Source(
        f"XDF, stream {_field(stream['info'], 'name')}",
        [path],
        _channels(stream, sfreq, hints),
        pieces,
        joins_at(clock.breaks, sfreq),
        notes + of_rate + losses.notes_on_breaks(clock.breaks),
        rate_is_uncertain=True,
    )
    if (factors != 1).any():
        source.steps.append("Applied the stream's scaling_factor")
    for markers in streams:
        is_text = _field(markers["info"], "channel_format") == "string"
        if markers is not stream and (is_text or not _nominal_rate(markers)):
            _add_markers(source, markers, stamps)
    return source


def _nominal_rate(stream: Stream) -> float:
    return float(_field(stream["info"], "nominal_srate") or 0)


def _add_markers(source: Source, markers: Stream, stamps: FloatArray) -> None:
    """``stamps`` are those of the EEG's samples."""
    times = np.asarray(markers["time_stamps"])
    is_inside = (times >= stamps[0]) & (times <= stamps[-1])
    onsets = np.searchsorted(stamps, times) / source.channels[0].sfreq
    source.events += [
        Event(float(onsets[at]), 0.0, str(markers["time_series"][at][0]))
        for at in np.flatnonzero(is_inside)
    ]
    if is_inside.all():
        return
    first, last = times[[0, -1]] - stamps[0]
    message = (
        f"{np.sum(~is_inside)} of the {counted(len(times), 'marker')} in the stream "
        f"{_field(markers['info'], 'name')} lie outside the recording, and were not used. The "
        f"markers run from {first:,.1f} to {last:,.1f} s, and the EEG from 0 to "
        f"{stamps[-1] - stamps[0]:,.1f} s."
    )
    # A marker or two just before the first sample or after the last is usual.
    if is_inside.mean() >= 0.5 and np.sum(~is_inside) <= 2:
        source.notes.append(information("markers_outside", message))
    else:
        advice = (
            "The two streams may be on different clocks, and then no marker's time can be "
            "trusted. Give the states in a table of onsets, in seconds from the first sample."
        )
        source.notes.append(doubt("markers_outside", message, advice))


def _described_channels(stream: Stream) -> list[Any]:
    """Each channel's XML element, or none if they are not as many as the channels."""
    listed = (_field(_field(stream["info"], "desc"), "channels") or {}).get("channel", [])
    return listed if len(listed) == stream["time_series"].shape[1] else []


def _load(path: Path) -> tuple[list[Stream], list[Note]]:
    import pyxdf

    # pyxdf skips what it cannot read, and only logs that.
    logger = logging.getLogger("pyxdf")
    errors = BufferingHandler(2**20)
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
        stream
        for stream in streams
        if np.ndim(stream["time_series"]) == 2 and len(stream["time_stamps"]) > 1
    ]
    signals = [stream for stream in signals if _field(stream["info"], "channel_format") != "string"]
    names = [str(_field(stream["info"], "name")) for stream in signals]
    if wanted:
        chosen = [stream for stream, name in zip(signals, names, strict=True) if name == wanted]
    else:
        chosen = [
            stream
            for stream in signals
            if str(_field(stream["info"], "type")).upper() in ("EEG", "EXG")
        ]
    if len(chosen) != 1:
        which = f"have the name {wanted!r}" if wanted else "are marked as EEG"
        raise InputError(
            f"{len(chosen) or 'none'} of its streams {which}. Name one in the sheet's "
            f'"variable" column, or as variable= in Python. It has '
            f"{listing(names) or 'no signals'}."
        )
    return chosen[0]


def _channels(stream: Stream, sfreq: float, hints: Hints) -> list[Channel]:
    n_samples, n_channels = stream["time_series"].shape
    listed = _described_channels(stream)
    channels = []
    stated = []
    for index in range(n_channels):
        details = listed[index] if listed else None
        label, unit, kind = (str(_field(details, name) or "") for name in ("label", "unit", "type"))
        channel = Channel(label or f"ch{index + 1}", sfreq, n_samples, units.volts_per(unit))
        if kind.upper() in ("EEG", "EXG"):
            stated.append(channel)
        elif kind:
            channel.kind = kind.lower() if kind.lower() in ("eog", "ecg", "emg") else "misc"
            channel.why_not_eeg = f"the file marks it as {kind}"
        channels.append(channel)
    take_as_eeg(stated)
    if not listed:
        columns.tell_by_values(channels, stream["time_series"].T, hints)
    return channels
