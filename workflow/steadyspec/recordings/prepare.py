"""From a file to signals that are ready for analysis, with a record of what was done and left out.

Work goes one whole channel at a time. That bounds memory, and gives the very numbers that
filtering everything at once would.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import mne
import numpy as np

from steadyspec.errors import InputError, listing
from steadyspec.recordings import filters, limits, references, scale
from steadyspec.recordings.choosing import choose_channels
from steadyspec.recordings.cleaning.in_pieces import cleaned
from steadyspec.recordings.defects import clipping_warnings
from steadyspec.recordings.excerpt import Excerpt, crop_times
from steadyspec.recordings.noise import read_noise
from steadyspec.recordings.opening import fastest_rate, naming_file, open_source
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.record import Record
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.source import Channel
from steadyspec.recordings.store import ChannelStore


@dataclass(frozen=True)
class Prepared:
    signals: Signals
    channels: list[Channel]
    excerpt: Excerpt
    record: Record

    @property
    def start(self) -> float:
        """The first sample's time in the file, in seconds."""
        return self.excerpt.start

    @property
    def epoch_seconds(self) -> float | None:
        """The length of an epoched file's epochs, which are its segments."""
        if not self.excerpt.source.n_epochs:
            return None
        return min(last - first for first, last in self.signals.spans) / self.signals.sfreq


@contextmanager
def prepare(reading: Reading) -> Iterator[Prepared]:
    """The signals live in a scratch file until the block ends. Refusals in it name the file."""
    path, steps = Path(reading.path), reading.preprocessing
    with naming_file(path), ExitStack() as stack:
        source = open_source(path, reading.hints, steps.clean_labels)
        record = Record(warnings=source.warnings)
        picks = choose_channels(source, steps, record)
        channels = [source.channels[pick] for pick in picks]
        scale.check_units_known(channels, reading.hints)
        sfreq = steps.resample or fastest_rate(channels)
        filters.check_filters(sfreq, steps)
        excerpt = Excerpt(source, *crop_times(source, steps, record), sfreq)
        limits.check_header(len(picks), sfreq, excerpt.n_samples)
        if not excerpt.spans:
            raise InputError("all of it is marked BAD. Check its annotations, start and stop.")

        store = stack.enter_context(closing(excerpt.spool(picks)))
        factors = scale.factors_to_volts(
            store, channels, reading.hints, record.warnings, refuse=steps.check_amplitude
        )
        for row, channel in enumerate(channels):
            samples = store[row] * factors[row]
            record.defects[channel.name] = excerpt.blank(samples, channel)
            store.replace(row, excerpt.filtered(samples, channel, steps))
        record.steps += filters.describe_filters(steps)
        record.warnings += clipping_warnings(record.defects)
        channels = _drop_dead(store, channels, record)
        if steps.cleaner:
            with closing(store):
                store = _clean(store, steps.cleaner, excerpt, reading, record)
            stack.callback(store.close)
        store, channels = references.rereference(store, channels, steps, record)
        stack.callback(store.close)
        yield Prepared(_signals(store, channels, excerpt), channels, excerpt, record)


def load_signals(reading: Reading) -> Signals:
    """The prepared signals of a recording that is small enough for memory."""
    with prepare(reading) as prepared:
        signals = prepared.signals
        return replace(signals, samples=np.array(list(signals.samples)))


def _drop_dead(store: ChannelStore, channels: list[Channel], record: Record) -> list[Channel]:
    alive = [row for row in range(len(channels)) if np.isfinite(store[row]).any()]
    if not alive:
        raise InputError("every EEG channel is flat or missing throughout. Check the export.")
    if dead := [channel.name for row, channel in enumerate(channels) if row not in alive]:
        record.left_out |= dict.fromkeys(dead, "flat or missing throughout")
        record.warnings.append(f"Left out as flat or missing throughout: {listing(dead)}.")
    store.keep(alive)
    return [channels[row] for row in alive]


def _clean(
    store: ChannelStore, cleaner: str, excerpt: Excerpt, reading: Reading, record: Record
) -> ChannelStore:
    noise = None if cleaner == "sobi" else read_noise(excerpt, reading)
    sources = listing(noise.channels) if noise else "the EEG alone"
    record.steps.append(f"Cleaned by {cleaner}, from {sources}")
    rows = noise.samples if noise else ()
    result, lost = cleaned(cleaner, store, rows, excerpt.spans, excerpt.sfreq)
    if lost:
        record.warnings.append(
            f"The cleaner needs all channels at once, so {lost:.1%} of the time is left out, "
            "where one has a hole. Exclude such channels to keep it."
        )
    return result


def _signals(store: ChannelStore, channels: Sequence[Channel], excerpt: Excerpt) -> Signals:
    names = tuple(channel.name for channel in channels)
    info = mne.create_info(list(names), excerpt.sfreq, "eeg")
    for details, channel in zip(info["chs"], channels, strict=True):
        details["loc"][:3] = channel.position or np.nan
    rates = tuple(channel.sfreq for channel in channels)
    return Signals(store, excerpt.sfreq, names, excerpt.spans, info, rates)
