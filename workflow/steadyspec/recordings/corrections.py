"""A user's decisions on what is bad and what is good. docs/correcting.md explains them.

A bad span becomes a BAD annotation, so every estimator skips it. A good span goes to the screening,
which marks no artifact in it. A decision on a whole channel replaces the check's verdict. Where two
decisions overlap, the later one holds.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steadyspec.arrays import IntArray
from steadyspec.errors import InputError, counted, did_you_mean, listing
from steadyspec.notes import Note
from steadyspec.recordings.files.source import Channel, Source
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.preprocessing.excerpt import Excerpt
from steadyspec.recordings.preprocessing.references import DOUBLE_BANANA, find_channel
from steadyspec.recordings.reading import Correction, Reading
from steadyspec.recordings.record import Record
from steadyspec.recordings.signals import SENSOR_TYPES
from steadyspec.recordings.spans import Event, run_edges
from steadyspec.recordings.store import ChannelStore

BAD_BY_USER = "BAD_user"
# In seconds. A time that was rounded may pass the recording's end by this much.
_ROUNDING_SECONDS = 0.011
_ALL = ""
_BAD = 1
_GOOD = 2


class Decisions:
    """One recording's corrections, checked against its file. Times are seconds in the file."""

    def __init__(self, source: Source, reading: Reading) -> None:
        self._source = source
        names = [channel.name for channel in source.channels]
        self._pairs = [pair for pair in _bipolar_names(source, reading) if pair not in names]
        self.as_written = reading.corrections
        self.rows = [self._checked(row) for row in reading.corrections]
        """With each channel's name as the results spell it."""
        spans = [self._extent(row) for row in self.rows if row.onset_s is not None]
        self._edges = np.unique([edge for _, *edges in spans for edge in edges])
        # For each channel, the decision that holds between each edge and the next.
        n_intervals = max(0, len(self._edges) - 1)
        self._held = {name: np.zeros(n_intervals, np.int8) for name in [_ALL, *names, *self._pairs]}
        self._n_overruling = 0
        for row, onset, end in spans:
            between = slice(*np.searchsorted(self._edges, [onset, end]))
            decision, opposite = (_BAD, _GOOD) if row.decision == "bad" else (_GOOD, _BAD)
            affected = [self._held[row.channel]] if row.channel else list(self._held.values())
            self._n_overruling += any((held[between] == opposite).any() for held in affected)
            for held in affected:
                held[between] = decision

    def vouching(self, reading: Reading) -> Reading:
        """So that a good channel is chosen for analysis, even if its file marks it as bad."""
        channels = self._source.channels
        good = [channel.name for channel in channels if self._verdict(channel) == "good"]
        return replace(reading, known_good=[*reading.known_good, *good])

    def judge_sensors(self) -> None:
        """An EOG, ECG or EMG channel that is bad is not used as evidence of artifacts."""
        for channel in self._source.channels:
            if channel.kind in SENSOR_TYPES and (verdict := self._verdict(channel)):
                channel.bad = verdict == "bad"

    def bad_events(self) -> list[Event]:
        if not len(self._edges):
            return []
        channels = self._source.channels
        everywhere = np.all([self._held[channel.name] == _BAD for channel in channels], axis=0)
        events = [
            Event(onset, end - onset, BAD_BY_USER)
            for onset, end in self._edges[run_edges(everywhere)].tolist()
        ]
        for channel in channels:
            alone = (self._held[channel.name] == _BAD) & ~everywhere
            events += [
                Event(onset, end - onset, BAD_BY_USER, (channel.label,))
                for onset, end in self._edges[run_edges(alone)].tolist()
            ]
        return events

    def overrule_verdicts(self, channels: Sequence[Channel], record: Record) -> None:
        """Before the new reference. If all are bad that must wait, or none could serve as one."""
        if not self._are_all_bad(channels):
            self._overrule(channels, record)

    def _are_all_bad(self, channels: Sequence[Channel]) -> bool:
        return all(self._verdict(channel) == "bad" for channel in channels)

    def _overrule(self, channels: Sequence[Channel], record: Record) -> None:
        """Nothing makes a channel without samples good."""
        for channel in channels:
            verdict = self._verdict(channel)
            defects = record.defects.get(channel.name)
            if verdict == "bad":
                channel.status = "marked"
                channel.reason = "your corrections mark it as bad"
            elif verdict == "good" and not (defects and defects.lost_share == 1):
                if channel.status != "good":
                    channel.reason = f"your corrections mark it as good, although {channel.reason}"
                channel.status = "good"
                channel.bad_during = {}

    def apply_after_reference(
        self, store: ChannelStore, channels: Sequence[Channel], excerpt: Excerpt, record: Record
    ) -> None:
        """The channels of a bipolar montage do not exist until it has been derived."""
        if self._are_all_bad(channels):
            self._overrule(channels, record)
        for row, channel in enumerate(channels):
            if channel.name in self._pairs:
                self._overrule([channel], record)
                for first, last in self.samples(channel.name, "bad", excerpt).tolist():
                    store.write(row, np.full(last - first, np.nan), first)

    def samples(self, name: str, decision: str, excerpt: Excerpt) -> IntArray:
        """Where this decision holds for a channel, as rows of (first, last) sample."""
        holds = self._held.get(name, self._held[_ALL]) == (_BAD if decision == "bad" else _GOOD)
        spans = np.rint((self._edges[run_edges(holds)] - excerpt.start) * excerpt.sfreq)
        spans = np.clip(spans, 0, excerpt.n_samples).astype(np.intp)
        return spans[spans[:, 1] > spans[:, 0]]

    def good_samples(self, channels: Sequence[Channel], excerpt: Excerpt) -> dict[str, IntArray]:
        spans = {channel.name: self.samples(channel.name, "good", excerpt) for channel in channels}
        return {name: good for name, good in spans.items() if len(good)}

    def notes(
        self, store: ChannelStore, channels: Sequence[Channel], excerpt: Excerpt
    ) -> list[Note]:
        """On the corrections that did not do all that they ask for."""
        notes = []
        if self._n_overruling:
            message = (
                f"In {counted(self._n_overruling, 'place')}, a correction overlaps an earlier one "
                "that says the opposite. The later one was used."
            )
            notes.append(information("corrections_overlap", message))
        names = [channel.name for channel in channels]
        good = self.good_samples(channels, excerpt)
        blank = [
            name
            for name, spans in good.items()
            if any(np.isnan(store[names.index(name)][first:last]).any() for first, last in spans)
        ]
        if blank:
            message = (
                f"Some time that you marked as good in {listing(blank)} is still left out. It is "
                "flat or missing, or the file marks it as BAD, or the reference is bad then."
            )
            notes.append(information("corrections_not_applied", message))
        sensors = [
            channel.name for channel in self._source.channels if channel.kind in SENSOR_TYPES
        ]
        # In a bipolar montage a whole electrode can be good, but marks are on the pairs.
        vouched = [
            row.channel
            for row in self.rows
            if row.decision == "good" and not (self._pairs and row.onset_s is None)
        ]
        if absent := [
            name for name in dict.fromkeys(vouched) if name not in (_ALL, *names, *sensors)
        ]:
            message = f"Your corrections call {listing(absent)} good, which is not analysed."
            advice = (
                "In a bipolar montage, name the pairs."
                if self._pairs
                else 'The report gives the reason under "What was left out".'
            )
            notes.append(doubt("corrections_not_applied", message, advice))
        return notes

    def _verdict(self, channel: Channel) -> str | None:
        whole = [row for row in self.rows if row.onset_s is None]
        applying = [row.decision for row in whole if row.channel in (_ALL, channel.name)]
        return applying[-1] if applying else None

    def _checked(self, row: Correction) -> Correction:
        seconds = self._source.seconds
        if row.onset_s is not None and row.duration_s is not None:
            end = row.onset_s + row.duration_s
            if row.onset_s < 0 or row.onset_s >= seconds or end > seconds + _ROUNDING_SECONDS:
                raise InputError(
                    f"the correction “{row}” lies outside the recording, which lasts {seconds:g} "
                    "s. In corrections.tsv, give times in seconds from the file's first sample."
                )
        return row._replace(channel=self._name_of(row)) if row.channel else row

    def _name_of(self, row: Correction) -> str:
        channels = self._source.channels
        for pair in self._pairs:
            if pair.casefold() == row.channel.casefold():
                return pair
        if (index := find_channel(row.channel, channels)) is not None:
            return channels[index].name
        names = [*self._pairs, *(channel.name for channel in channels)]
        raise InputError(
            f"the correction “{row}” names a channel that this recording lacks."
            f"{did_you_mean(row.channel, names)} It has {listing(names, 24)}. In corrections.tsv, "
            "name one channel in each row, or leave the cell empty for all."
        )

    def _extent(self, row: Correction) -> tuple[Correction, float, float]:
        """In an epoched file, a bad span takes each epoch that it touches."""
        onset = row.onset_s or 0.0
        end = onset + (row.duration_s or 0.0)
        if self._source.n_epochs and row.decision == "bad":
            epoch = self._source.seconds / self._source.n_epochs
            onset = math.floor(onset / epoch + 1e-6) * epoch
            end = math.ceil(end / epoch - 1e-6) * epoch
        # Rounded, so that two spans that touch share an edge.
        return row, round(onset, 6), round(end, 6)


def _bipolar_names(source: Source, reading: Reading) -> list[str]:
    montage = reading.preprocessing.bipolar or ()
    names = []
    for pair in DOUBLE_BANANA if montage == "double_banana" else montage:
        rows = [find_channel(name.strip(), source.channels) for name in pair.split("-", 1)]
        found = [source.channels[row].name for row in rows if row is not None]
        if len(found) == 2:
            names.append("-".join(found))
    return names
