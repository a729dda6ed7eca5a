"""The part of a file that is used, and the way from its stored numbers to one common rate."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings.files.source import Channel, Source
from steadyspec.recordings.notes import information
from steadyspec.recordings.preprocessing import filters
from steadyspec.recordings.preprocessing.defects import Defects, blank_defects
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.record import Record
from steadyspec.recordings.spans import Event, Span, among, bad_stretches, split_at_events, without
from steadyspec.recordings.store import ChannelStore


@dataclass(frozen=True)
class Excerpt:
    source: Source
    start: float
    stop: float
    sfreq: float
    """The rate to which all channels are brought."""
    labels: Sequence[str]
    """Of the channels in use."""

    @property
    def n_samples(self) -> int:
        return round((self.stop - self.start) * self.sfreq)

    @cached_property
    def events(self) -> list[Event]:
        return [
            event._replace(onset=event.onset - self.start)
            for event in among(self.source.events, self.labels)
        ]

    @cached_property
    def spans(self) -> list[Span]:
        return split_at_events(self.events, self.sfreq, self.n_samples)

    def spool(self, picks: Sequence[int]) -> ChannelStore:
        """Files hold one moment after another, and filters want one channel after another."""
        channels = [self.source.channels[pick] for pick in picks]
        firsts = [round(self.start * channel.sfreq) for channel in channels]
        counts = [
            max(1, min(round((self.stop - self.start) * channel.sfreq), channel.n_samples - first))
            for channel, first in zip(channels, firsts, strict=True)
        ]
        store = ChannelStore(counts, self.n_samples)
        positions = [-first for first in firsts]
        for piece in self.source.pieces(picks):
            for row, samples in enumerate(piece):
                at = positions[row]
                store.write(row, samples[max(0, -at) : max(0, counts[row] - at)], max(0, at))
                positions[row] += len(samples)
            if all(at >= count for at, count in zip(positions, counts, strict=True)):
                break
        return store

    def blank(self, samples: FloatArray, channel: Channel) -> Defects:
        """Set to NaN, in place, what holds no EEG. The samples are at the channel's own rate."""
        spans = split_at_events(self.events, channel.sfreq, len(samples))
        marked = bad_stretches(self.events, channel.label, channel.sfreq, len(samples))
        return blank_defects(samples, without(spans, marked, len(samples)), channel.sfreq)

    def at_common_rate(self, samples: FloatArray, channel: Channel) -> FloatArray:
        spans = split_at_events(self.events, channel.sfreq, len(samples))
        samples = filters.resample(samples, spans, channel.sfreq, self.sfreq)[: self.n_samples]
        if len(samples) == self.n_samples:
            return samples
        return np.pad(samples, (0, self.n_samples - len(samples)), mode="edge")

    def filtered(self, samples: FloatArray, channel: Channel, steps: Preprocessing) -> FloatArray:
        """At the common rate. The samples that are given may be overwritten."""
        samples = self.at_common_rate(samples, channel)
        return filters.apply_filters(samples, self.spans, self.sfreq, steps)


def crop_times(source: Source, settings: Preprocessing, record: Record) -> tuple[float, float]:
    start = settings.start or 0.0
    stop = settings.stop or source.seconds
    if stop > source.seconds + 1e-6:
        message = f"The recording ends at {source.seconds:g} s, before stop={stop:g}."
        record.add(information("ends_early", message, "Check the stop in the sheet or the config."))
    stop = min(stop, source.seconds)
    if source.n_epochs:
        epoch = source.seconds / source.n_epochs
        start = np.ceil(start / epoch - 1e-9) * epoch
        stop = np.floor(stop / epoch + 1e-9) * epoch
    if start >= stop:
        raise InputError(
            f"nothing lies from start={start:g} to stop={stop:g} s, in a recording of "
            f"{source.seconds:g} s. Give both in seconds from its beginning."
        )
    if settings.start or settings.stop:
        record.steps.append(f"Cropped to {start:g} to {stop:g} s")
    return start, stop
