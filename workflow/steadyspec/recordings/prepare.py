"""From a file to signals that are ready for analysis, with a record of what was done and left out.

Work goes one whole channel at a time. That bounds memory, and gives the very numbers that
filtering everything at once would.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from itertools import compress
from pathlib import Path

import mne
import numpy as np

from steadyspec.errors import InputError, collected_notes, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels.choosing import choose_channels
from steadyspec.recordings.channels.electrodes import handling
from steadyspec.recordings.channels.electrodes.survey import Survey
from steadyspec.recordings.corrections import Decisions
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.opening import (
    NO_REFERENCE,
    MneRecording,
    fastest_rate,
    naming_file,
    open_in_memory,
    open_source,
)
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.preprocessing import filters, references, scale
from steadyspec.recordings.preprocessing.cleaning.in_pieces import cleaned
from steadyspec.recordings.preprocessing.defects import Defects, notes_on_clipping
from steadyspec.recordings.preprocessing.excerpt import Excerpt, crop_times
from steadyspec.recordings.preprocessing.noise import read_noise
from steadyspec.recordings.preprocessing.sensors import read_sensors
from steadyspec.recordings.reading import Preprocessing, Reading
from steadyspec.recordings.record import Record
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import Span, inside
from steadyspec.recordings.states.files import add_states
from steadyspec.recordings.states.selecting import spans_of, within
from steadyspec.recordings.states.sleep import sleep_stages
from steadyspec.recordings.states.timing import spans_by_state, states_of
from steadyspec.recordings.store import ChannelStore
from steadyspec.threads import side_by_side, thread_map

# In volts. A channel within this of zero is zero: EDF's scale seldom has zero itself as a value.
_ZERO_VOLTS = 2e-6


@dataclass(frozen=True)
class Prepared:
    signals: Signals
    channels: list[Channel]
    excerpt: Excerpt
    record: Record
    states: Mapping[str, list[Span]]
    decisions: Decisions
    max_states: int
    """How many of the states get their own tables."""

    def during(self, names: Sequence[str]) -> "Prepared":
        signals = within(self.signals, spans_of(names, self.states))
        channels = [handling.as_during(channel, names) for channel in self.channels]
        return replace(
            self, signals=replace(signals, statuses=_statuses(channels)), channels=channels
        )

    @property
    def start(self) -> float:
        """The first sample's time in the file, in seconds."""
        return self.excerpt.start

    @property
    def sound_rows(self) -> list[int]:
        return [row for row, channel in enumerate(self.channels) if channel.is_sound]

    @property
    def epoch_seconds(self) -> float | None:
        """The length of an epoched file's epochs, which are its segments."""
        if not self.excerpt.source.n_epochs:
            return None
        return min(last - first for first, last in self.signals.spans) / self.signals.sfreq


@contextmanager
def prepare(
    reading: Reading, workers: int = 1, in_memory: MneRecording | None = None
) -> Iterator[Prepared]:
    """The signals live in a scratch file until the block ends. Refusals in it name the file.

    With ``in_memory``, that is read in place of a file, and the path only names it in messages.
    """
    path = Path(reading.path)
    steps = reading.preprocessing
    with naming_file(path), ExitStack() as stack:
        if in_memory is None:
            source = open_source(path, reading.hints, steps.clean_labels)
        else:
            source = open_in_memory(in_memory, reading.hints, steps.clean_labels)
        named_states = Path(reading.states_path) if reading.states_path else None
        add_states(source, named_states, reading.states.epoch_seconds)
        record = Record(steps=source.steps)
        record.add(*source.notes)
        decisions = Decisions(source, reading)
        decisions.judge_sensors()
        source.events = source.events + decisions.bad_events()
        picks = choose_channels(source, decisions.vouching(reading), record)
        named = references.named_references(source.channels, steps)
        rows = list(dict.fromkeys([*picks, *named]))
        channels = [source.channels[row] for row in rows]
        reference = [source.channels[row] for row in named]
        scale.check_units_known(channels, reading.hints)
        sfreq = steps.resample or fastest_rate(channels[: len(picks)])
        filters.check_filters(sfreq, steps)
        labels = [channel.label for channel in channels]
        excerpt = Excerpt(source, *crop_times(source, steps, record), sfreq, labels)
        limits.check_header(len(rows), sfreq, excerpt.n_samples)
        if not excerpt.spans:
            raise InputError(
                "all of the time that was asked for is marked BAD, so nothing is left to analyse. "
                "Check its annotations, its corrections, and the settings start and stop."
            )

        events = states_of(source, reading.states)
        shifted = (event._replace(onset=event.onset - excerpt.start) for event in events)
        states = spans_by_state(shifted, sfreq, excerpt.n_samples)

        store = stack.enter_context(closing(excerpt.spool(rows)))
        zeros = _filter_and_judge(store, channels, excerpt, states, reading, record, workers)
        decisions.overrule_verdicts(channels, record)
        _restore_online_reference(store, channels, zeros, reference, excerpt, steps, record)
        if steps.bad_channels == "interpolate":
            handling.interpolate(store, channels, record)
        channels = handling.drop_unusable(store, channels, steps.bad_channels, reference, record)
        if all(channel.is_online_reference for channel in channels):
            raise InputError("every EEG channel is flat or missing throughout. Check the export.")
        if steps.cleaner:
            live = [row for row, channel in enumerate(channels) if not channel.is_online_reference]
            _clean(store.of_rows(live), steps.cleaner, excerpt, reading, record)
        store, channels = references.rereference(store, channels, reference, steps, record)
        stack.callback(store.close)
        decisions.apply_after_reference(store, channels, excerpt, record)
        unwanted = [source.channels[at] for at in named if at not in picks or len(named) == 1]
        channels = _without_reference(store, channels, unwanted, record)
        record.add(*handling.bad_channel_notes([*channels, *record.dropped]))
        record.add(*decisions.notes(store, channels, excerpt))
        if source.is_unreferenced and not (steps.reference or steps.bipolar):
            record.add(NO_REFERENCE)
        signals = replace(
            _signals(store, channels, excerpt),
            sensors=read_sensors(excerpt, rows, steps, stack),
            sleep=sleep_stages(states, excerpt.n_samples),
            good=decisions.good_samples(channels, excerpt),
        )
        with _naming_losses(record):
            limit = reading.states.max_analysed
            yield Prepared(signals, channels, excerpt, record, states, decisions, limit)


@contextmanager
def _naming_losses(record: Record) -> Iterator[None]:
    """Where too little is left to analyse, lost samples are the likely cause."""
    try:
        yield
    except InputError as error:
        losses = [note.message for note in record.notes if note.kind == "lost_samples"]
        if not losses:
            raise
        raise InputError(" ".join([str(error), *losses])) from error


def load_signals(reading: Reading) -> Signals:
    """The prepared signals of a recording that is small enough for memory."""
    with prepare(reading) as prepared:
        return prepared.signals.in_memory()


def _filter_and_judge(
    store: ChannelStore,
    channels: Sequence[Channel],
    excerpt: Excerpt,
    states: Mapping[str, list[Span]],
    reading: Reading,
    record: Record,
    workers: int,
) -> list[Channel]:
    """Returns the channels that are zero throughout."""
    steps = reading.preprocessing
    survey = Survey(excerpt.spans, excerpt.sfreq, len(channels))
    of_states = handling.surveys_by_state(states, excerpt, len(channels))
    notes: list[Note] = []
    factors = scale.factors_to_volts(
        store, channels, reading.hints, notes, refuse=steps.check_amplitude
    )
    record.add(*notes)
    record.volts |= zip((channel.name for channel in channels), factors.tolist(), strict=True)

    def filter_one(row: int) -> tuple[Defects, bool]:
        channel = channels[row]
        samples = store[row] * factors[row]
        is_small = max(np.fmax.reduce(samples), -np.fmin.reduce(samples)) < _ZERO_VOLTS
        defects = excerpt.blank(samples, channel)
        # Before the filters, which would hide mains and noise.
        survey.add(row, samples, channel.sfreq, defects.lost_share)
        of_states.add(row, samples, channel.sfreq)
        store.replace(row, excerpt.filtered(samples, channel, steps))
        channel.filtered(steps.highpass, steps.lowpass)
        return defects, bool(is_small and defects.lost_share == 1)

    workers = side_by_side(workers, max(channel.n_samples for channel in channels))
    defects, are_zero = zip(*thread_map(filter_one, range(len(channels)), workers), strict=True)
    record.defects |= {
        channel.name: found for channel, found in zip(channels, defects, strict=True)
    }
    record.steps += filters.describe_filters(steps)
    record.add(*notes_on_clipping(record.defects))
    handling.give_verdicts(survey, of_states, channels, reading, record)
    return list(compress(channels, are_zero))


def _restore_online_reference(
    store: ChannelStore,
    channels: Sequence[Channel],
    zeros: Sequence[Channel],
    named: Sequence[Channel],
    excerpt: Excerpt,
    steps: Preprocessing,
    record: Record,
) -> None:
    """It is flat since it was recorded against itself. Under a new reference, it has a signal."""
    online = references.online_reference(zeros, excerpt.source.reference)
    online += [channel for channel in named if channel in zeros and channel not in online]
    online = [channel for channel in online if channel.status == "flat"]
    is_needed = bool(steps.reference or steps.bipolar)
    for channel in online:
        channel.is_online_reference = True
        channel.reason = "it is zero throughout, as the online reference is"
        if is_needed:
            channel.status = "good"
            usable = inside(excerpt.spans, excerpt.n_samples)
            store.write(channels.index(channel), np.where(usable, 0.0, np.nan))
        if (
            is_needed
            and channel not in named
            and references.is_a_guess(channel, excerpt.source.reference)
        ):
            message = f"{channel.name} is zero throughout, and was taken for the online reference."
            advice = 'If it was broken, list it in the sheet\'s "bad_channels" column.'
            record.add(doubt("online_reference_guessed", message, advice, [channel.name]))
    if online and is_needed:
        names = listing([channel.name for channel in online])
        record.steps.append(f"Took {names} for the online reference")


def _without_reference(
    store: ChannelStore, channels: list[Channel], unwanted: Sequence[Channel], record: Record
) -> list[Channel]:
    rows = [row for row, channel in enumerate(channels) if channel not in unwanted]
    if not rows:
        raise InputError("its only channel is the reference. Leave the reference out.")
    record.left_out |= {channel.name: "it is the reference" for channel in unwanted}
    store.keep(rows)
    return [channels[row] for row in rows]


def _clean(
    store: ChannelStore, cleaner: str, excerpt: Excerpt, reading: Reading, record: Record
) -> None:
    noise = None if cleaner == "sobi" else read_noise(excerpt, reading)
    sources = listing(noise.channels) if noise else "the EEG alone"
    record.steps.append(f"Cleaned by {cleaner}, from {sources}")
    rows = noise.samples if noise else ()
    with collected_notes() as notes:
        result, lost = cleaned(cleaner, store, rows, excerpt.spans, excerpt.sfreq)
    record.add(*notes)
    with closing(result):
        for row, samples in enumerate(result):
            store.write(row, samples)
    if lost:
        message = (
            f"The cleaner needs all channels at once, so {lost:.1%} of the time is left out, "
            "in which some channel is flat or missing."
        )
        record.add(information("cleaner_lost_time", message, "Exclude such channels to keep it."))


def _signals(store: ChannelStore, channels: Sequence[Channel], excerpt: Excerpt) -> Signals:
    names = tuple(channel.name for channel in channels)
    info = mne.create_info(list(names), excerpt.sfreq, "eeg")
    for details, channel in zip(info["chs"], channels, strict=True):
        details["loc"][:3] = channel.position or np.nan
    rates = tuple(channel.sfreq for channel in channels)
    passbands = {channel.name: channel.passband for channel in channels}
    sockets = any(channel.is_socket for channel in channels)
    return Signals(
        store,
        excerpt.sfreq,
        names,
        excerpt.spans,
        info,
        rates,
        passbands=passbands,
        has_sockets=sockets,
        statuses=_statuses(channels),
    )


def _statuses(channels: Sequence[Channel]) -> dict[str, str]:
    return {channel.name: "good" if channel.is_sound else channel.status for channel in channels}
