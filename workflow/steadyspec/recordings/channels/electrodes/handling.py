"""Keep, drop or interpolate the bad channels of a recording that is being prepared."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import listing
from steadyspec.notes import Note
from steadyspec.recordings.channels.electrodes.survey import StateSurveys, Survey
from steadyspec.recordings.channels.electrodes.verdicts import GOOD, Verdict, judge
from steadyspec.recordings.channels.scalp import CENTRE, is_derivation, on_the_head
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.preprocessing.excerpt import Excerpt
from steadyspec.recordings.preprocessing.references import find_channel, whole_rows
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.record import Record
from steadyspec.recordings.spans import Span, overlaps
from steadyspec.recordings.store import ChannelStore

# Splines through fewer good electrodes say little about the scalp between them.
_FEWEST_SOURCES = 6
# In less time, one bout of muscle passes for a noisy electrode.
_LEAST_SECONDS = 20.0
# The statuses that a loose electrode can cause. Only these are judged for each state apart.
_OF_A_LOOSE_LEAD = ("dead", "noisy", "unlike_neighbours")


def give_verdicts(
    survey: Survey,
    of_states: StateSurveys,
    channels: Sequence[Channel],
    reading: Reading,
    record: Record,
) -> None:
    """The sheet overrules the check, but nothing makes a channel without samples good."""
    labels = [channel.name for channel in channels]
    positions = _positions(channels)
    found = judge(survey, labels, positions)
    by_state = {state: judge(part, labels, positions) for state, part in of_states}
    bad, good = (
        _rows(names, channels, record) for names in (reading.known_bad, reading.known_good)
    )
    for row, (channel, verdict) in enumerate(zip(channels, found, strict=True)):
        if row in bad or (channel.bad and row not in good and not reading.preprocessing.channels):
            verdict = Verdict("marked", f"the {'sheet' if row in bad else 'file'} marks it as bad")
        elif row in good and survey.flat_shares[row] < 1 and verdict.status != GOOD:
            verdict = Verdict(GOOD, f"the sheet marks it as good, although {verdict.reason}")
        channel.status, channel.reason = verdict
        channel.bad_during = {
            state: verdicts[row]
            for state, verdicts in by_state.items()
            if verdicts[row].status in _OF_A_LOOSE_LEAD
            and verdict.status == GOOD
            and row not in good
        }


def surveys_by_state(
    states: Mapping[str, list[Span]], excerpt: Excerpt, n_channels: int
) -> StateSurveys:
    """An electrode may come off for one state alone."""
    usable = {
        name: overlaps(np.array(spans), np.array(excerpt.spans)) for name, spans in states.items()
    }
    long_enough = {
        name: spans.tolist()
        for name, spans in usable.items()
        if np.diff(spans).sum() >= _LEAST_SECONDS * excerpt.sfreq
    }
    return StateSurveys(long_enough, excerpt.sfreq, n_channels)


def as_during(channel: Channel, states: Sequence[str]) -> Channel:
    verdicts = [channel.bad_during[state] for state in states if state in channel.bad_during]
    if not verdicts or channel.status != GOOD:
        return channel
    status, reason = verdicts[0]
    return replace(channel, status=status, reason=reason)


def _rows(names: Sequence[str], channels: Sequence[Channel], record: Record) -> set[int | None]:
    if [name.casefold() for name in names] == ["all"]:
        return set(range(len(channels)))
    rows = {name: find_channel(name, channels) for name in names}
    if absent := [
        name for name, row in rows.items() if row is None and name not in record.left_out
    ]:
        message = f"The sheet marks {listing(absent)} as bad or good, but there is no such channel."
        record.add(doubt("unknown_channels", message, "Check the spelling."))
    return set(rows.values())


def _positions(channels: Sequence[Channel]) -> FloatArray:
    measured = np.array([channel.position or (np.nan,) * 3 for channel in channels])
    return on_the_head(
        [channel.name for channel in channels],
        measured,
        any(channel.is_socket for channel in channels),
    )


def interpolate(store: ChannelStore, channels: Sequence[Channel], record: Record) -> None:
    """By MNE's spherical splines, those that have a position, from the good ones that have."""
    positions = _positions(channels)
    names = [channel.name for channel in channels]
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
    identity = mne.io.RawArray(
        np.eye(len(rows)), mne.create_info([str(row) for row in rows], 1, "eeg")
    )
    identity.set_montage(
        mne.channels.make_dig_montage(
            {str(row): positions[row] for row in rows}, coord_frame="head"
        )
    )
    identity.info["bads"] = [str(row) for row in targets]
    weights = identity.interpolate_bads(origin=CENTRE).get_data()[len(sources) :, : len(sources)]
    for target, of_target in zip(targets, weights, strict=True):
        samples = np.zeros(store.shape[1])
        for source, weight in zip(sources, of_target, strict=True):
            samples += weight * store[source]
        store.write(target, samples)
        channels[target].handling = "interpolated"
        channels[target].sfreq = channels[sources[0]].sfreq
    record.steps.append(f"Interpolated {listing([names[row] for row in targets])}")


def drop_unusable(
    store: ChannelStore,
    channels: Sequence[Channel],
    setting: str,
    spared: Sequence[Channel],
    record: Record,
) -> list[Channel]:
    """Drop channels without samples and, unless the setting is "keep", those that are still bad."""
    rows = []
    some_are_sound = any(channel.is_sound for channel in channels)
    for row, channel in enumerate(channels):
        is_unwanted = setting != "keep" and some_are_sound and not channel.is_sound
        is_empty = not np.isfinite(store[row]).any()
        if is_empty or (is_unwanted and channel not in spared):
            if is_empty and channel.status == GOOD:
                channel.status = "marked"
                channel.reason = "all of it is marked BAD"
            channel.handling = "dropped"
            record.left_out[channel.name] = channel.reason
            record.dropped.append(channel)
        else:
            rows.append(row)
    store.keep(rows)
    return [channels[row] for row in rows]


def bad_channel_notes(channels: Sequence[Channel]) -> list[Note]:
    sentences = {
        "kept": "Bad channels: {}. They have spectra, but stay out of any average reference, of "
        "scalp maps and of group statistics.",
        "dropped": "Bad channels that were left out: {}.",
    }
    advice = (
        "Look at their traces. If one is good, list it in the sheet's good_channels column. To "
        "interpolate the bad ones, set preprocessing.bad_channels to interpolate."
    )
    notes = []
    for handling, sentence in sentences.items():
        bad = [
            channel for channel in channels if channel.is_faulty and channel.handling == handling
        ]
        if bad:
            named = listing([f"{channel.name} ({channel.status})" for channel in bad])
            names = [channel.name for channel in bad]
            notes.append(doubt("bad_channels", sentence.format(named), advice, names))
    return notes
