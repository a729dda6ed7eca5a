"""Keep, drop or interpolate the bad channels of a recording that is being prepared."""

from collections.abc import Sequence
from dataclasses import replace

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import listing
from steadyspec.recordings.electrodes.survey import Survey
from steadyspec.recordings.electrodes.verdicts import GOOD, Verdict, judge
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.record import Record
from steadyspec.recordings.references import find_channel, whole_rows
from steadyspec.recordings.scalp import CENTRE, is_derivation, on_the_head
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.source import Channel
from steadyspec.recordings.store import ChannelStore

_FEWEST_SOURCES = 6
# In less time, one bout of muscle passes for a noisy electrode.
_LEAST_SECONDS = 20.0
_OF_A_LOOSE_LEAD = ("flat", "dead", "noisy", "unlike_neighbours", "mains")


def give_verdicts(
    survey: Survey, channels: Sequence[Channel], reading: Reading, record: Record
) -> None:
    """The sheet overrules the check, but nothing makes a channel without samples good."""
    found = judge(survey, [channel.name for channel in channels], _positions(channels))
    bad, good = (
        _rows(names, channels, record) for names in (reading.known_bad, reading.known_good)
    )
    for row, (channel, verdict) in enumerate(zip(channels, found, strict=True)):
        if row in bad or (channel.bad and row not in good and not reading.preprocessing.channels):
            verdict = Verdict("marked", f"the {'sheet' if row in bad else 'file'} marks it as bad")
        elif row in good and survey.flat_shares[row] < 1 and verdict.status != GOOD:
            verdict = Verdict(GOOD, f"the sheet says so, although {verdict.reason}")
        channel.status, channel.reason = verdict
        channel.is_vouched_for = row in good


def judged_again(signals: Signals, channels: Sequence[Channel]) -> list[Channel]:
    """On a part of the recording, since an electrode may come off for one state alone."""
    if sum(last - first for first, last in signals.stretches) < _LEAST_SECONDS * signals.sfreq:
        return list(channels)
    found = judge(Survey.of(signals), signals.channels, _positions(channels))
    return [
        replace(channel, status=verdict.status, reason=verdict.reason)
        if verdict.status in _OF_A_LOOSE_LEAD
        and channel.status == GOOD
        and not (channel.is_vouched_for or channel.is_online_reference)
        else channel
        for channel, verdict in zip(channels, found, strict=True)
    ]


def _rows(names: Sequence[str], channels: Sequence[Channel], record: Record) -> set[int | None]:
    if [name.casefold() for name in names] == ["all"]:
        return set(range(len(channels)))
    rows = {name: find_channel(name, channels) for name in names}
    if absent := [
        name for name, row in rows.items() if row is None and name not in record.left_out
    ]:
        record.warnings.append(f"The sheet judges {listing(absent)}, which this recording lacks.")
    return set(rows.values())


def _positions(channels: Sequence[Channel]) -> FloatArray:
    measured = np.array([channel.position or (np.nan,) * 3 for channel in channels])
    return on_the_head([c.name for c in channels], measured, any(c.is_socket for c in channels))


def interpolate(store: ChannelStore, channels: Sequence[Channel], record: Record) -> None:
    """By MNE's spherical splines, those that have a position, from the good ones that have."""
    positions, names = _positions(channels), [channel.name for channel in channels]
    placed = [
        row
        for row in range(len(channels))
        if np.isfinite(positions[row, 0]) and not is_derivation(names[row])
    ]
    sources = whole_rows(store, channels, [row for row in placed if channels[row].status == GOOD])
    targets = [row for row in placed if channels[row].is_faulty]
    if not targets or len(sources) < _FEWEST_SOURCES:
        return
    # Interpolating an identity matrix gives the weights, which then serve one channel at a time.
    rows = [*sources, *targets]
    unit = mne.io.RawArray(np.eye(len(rows)), mne.create_info([str(row) for row in rows], 1, "eeg"))
    unit.set_montage(
        mne.channels.make_dig_montage({str(r): positions[r] for r in rows}, coord_frame="head")
    )
    unit.info["bads"] = [str(row) for row in targets]
    weights = unit.interpolate_bads(origin=CENTRE).get_data()[len(sources) :, : len(sources)]
    for target, own in zip(targets, weights, strict=True):
        samples = np.zeros(store.shape[1])
        for source, weight in zip(sources, own, strict=True):
            samples += weight * store[source]
        store.write(target, samples)
        channels[target].handling, channels[target].sfreq = (
            "interpolated",
            channels[sources[0]].sfreq,
        )
    record.steps.append(f"Interpolated {listing([names[row] for row in targets])}")


def drop_unusable(
    store: ChannelStore,
    channels: Sequence[Channel],
    setting: str,
    spared: Sequence[Channel],
    record: Record,
) -> list[Channel]:
    """Those without samples and, unless the setting is "keep", the bad ones that are not mended."""
    rows, some_are_sound = [], any(channel.is_sound for channel in channels)
    for row, channel in enumerate(channels):
        is_unwanted = setting != "keep" and some_are_sound and not channel.is_sound
        is_empty = not np.isfinite(store[row]).any()
        if is_empty or (is_unwanted and channel not in spared):
            if is_empty and channel.status == GOOD:
                channel.status, channel.reason = "marked", "all of it is marked BAD"
            channel.handling = "dropped"
            record.left_out[channel.name] = channel.reason
            record.dropped.append(channel)
        else:
            rows.append(row)
    store.keep(rows)
    return [channels[row] for row in rows]


def warnings_of(channels: Sequence[Channel]) -> list[str]:
    sentences = {
        "kept": "Bad channels: {}. They have spectra, but stay out of any average reference, of "
        "scalp maps and of group statistics.",
        "dropped": "Bad channels that were left out: {}.",
    }
    bad = [channel for channel in channels if channel.is_faulty]
    by_handling = {h: [f"{c.name} ({c.status})" for c in bad if c.handling == h] for h in sentences}
    return [sentences[how].format(listing(names)) for how, names in by_handling.items() if names]
