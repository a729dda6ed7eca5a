"""From a file to signals that are ready for analysis, with a record of what was done and left out.

Work goes one whole channel at a time. That bounds memory, and gives the very numbers that
filtering everything at once would.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, listing
from steadyspec.recordings import filters, limits, references, scale
from steadyspec.recordings.cleaning.in_pieces import cleaned
from steadyspec.recordings.defects import Defects, blank_defects
from steadyspec.recordings.opening import fastest_rate, naming_file, open_source
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.source import Channel, Event, Hints, Source
from steadyspec.recordings.spans import Span, split_at_events
from steadyspec.recordings.store import ChannelStore

_NOTABLE_CLIPPING = 0.001


@dataclass(frozen=True)
class Preprocessing:
    """The settings of the same names in config/README.md."""

    channels: Sequence[str] | None = None
    exclude: Sequence[str] = ()
    clean_labels: bool = True
    check_amplitude: bool = True
    start: float | None = None
    stop: float | None = None
    resample: float | None = None
    highpass: float | None = None
    lowpass: float | None = None
    notch: float | None = None
    cleaner: str | None = None
    noise_channels: Sequence[str] | None = None
    reference: str | Sequence[str] | None = None
    bipolar: str | Sequence[str] | None = None


@dataclass
class Record:
    """What happened to a recording on its way to analysis."""

    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Channels, each with the reason."""
    defects: dict[str, Defects] = field(default_factory=dict)


@dataclass(frozen=True)
class Prepared:
    signals: Signals
    channels: list[Channel]
    source: Source
    record: Record
    start: float
    """The first sample's time in the file, in seconds."""

    @property
    def epoch_seconds(self) -> float | None:
        """The length of an epoched file's epochs, which are its segments."""
        if not self.source.n_epochs:
            return None
        return min(last - first for first, last in self.signals.spans) / self.signals.sfreq

    def rows_of(self, names: Sequence[str]) -> list[int]:
        rows = (references.require_channel(name, self.channels, "channels") for name in names)
        return list(dict.fromkeys(rows))


@contextmanager
def prepare(path: Path, hints: Hints, settings: Preprocessing) -> Iterator[Prepared]:
    """The signals live in a scratch file until the block ends. Refusals in it name the file."""
    with naming_file(path), ExitStack() as stack:
        source = open_source(path, hints, settings.clean_labels)
        record = Record(warnings=source.warnings)
        picks = _choose_channels(source, settings, record)
        channels = [source.channels[pick] for pick in picks]
        scale.check_units_known(channels, hints)
        sfreq = settings.resample or fastest_rate(channels)
        filters.check_filters(sfreq, settings.highpass, settings.lowpass, settings.notch)
        start, stop = _crop_times(source, settings, record)
        events = [event._replace(onset=event.onset - start) for event in source.events]
        n_samples = round((stop - start) * sfreq)
        limits.check_header(len(picks), sfreq, n_samples)
        spans = split_at_events(events, sfreq, n_samples)
        if not spans:
            raise InputError("all of it is marked BAD. Check its annotations, start and stop.")

        store = stack.enter_context(closing(_spool(source, picks, start, stop, n_samples)))
        factors = _factors(store, channels, hints, settings, record)
        for row, channel in enumerate(channels):
            samples = _clean(store[row] * factors[row], channel, events, sfreq, n_samples, record)
            bands = (settings.highpass, settings.lowpass, settings.notch)
            store.replace(row, filters.apply_filters(samples, spans, sfreq, *bands))
        _record_steps(settings, record)
        channels = _drop_dead(store, channels, record)
        if settings.cleaner:
            with closing(store):
                noise = _noise(source, settings, start, stop, events, sfreq, record)
                store, lost = cleaned(settings.cleaner, store, noise, spans, sfreq)
            stack.callback(store.close)
            if lost:
                record.warnings.append(
                    f"The cleaner needs all channels at once, so {lost:.1%} of the time is left "
                    "out, where one has a hole. Exclude such channels to keep it."
                )
        store, channels = _rereference(store, channels, settings, record)
        stack.callback(store.close)
        yield Prepared(_signals(store, channels, sfreq, spans), channels, source, record, start)


def _choose_channels(source: Source, settings: Preprocessing, record: Record) -> list[int]:
    channels = source.channels
    named = [references.require_channel(n, channels, "channels") for n in settings.channels or ()]
    unwanted = [*settings.exclude, *(settings.noise_channels or ())]
    excluded = {references.find_channel(name, channels) for name in unwanted}
    wanted = [index for index in dict.fromkeys(named or source.eeg()) if index not in excluded]
    if wanted:
        fastest_rate([channels[index] for index in wanted])
    for index, channel in enumerate(channels):
        if index not in wanted:
            chosen_out = index in excluded or channel.kind == "eeg"
            reason = "not chosen" if chosen_out else f"not EEG: {channel.why_not_eeg}"
            record.left_out[channel.name] = reason
        elif channel.bad and not named:
            record.left_out[channel.name] = "marked bad in the file"
        elif channel.sfreq < limits.LEAST_SFREQ:
            record.left_out[channel.name] = f"sampled at only {channel.sfreq:g} Hz"
    picks = [index for index in wanted if channels[index].name not in record.left_out]
    if not picks:
        reasons = [f"{name} ({why})" for name, why in record.left_out.items()]
        raise InputError(
            f"no EEG channel is left: {listing(reasons, 4)}. Name the channels to use with "
            "--channels, or in the data set's preprocessing."
        )
    return picks


def noise_picks(source: Source, names: Sequence[str] | None) -> list[int]:
    """The channels that record the noise: those named, or else the EOG."""
    named = [references.require_channel(n, source.channels, "noise_channels") for n in names or ()]
    return named or [at for at, channel in enumerate(source.channels) if channel.kind == "eog"]


def _noise(
    source: Source,
    settings: Preprocessing,
    start: float,
    stop: float,
    events: list[Event],
    sfreq: float,
    record: Record,
) -> list[FloatArray]:
    """The noise channels, filtered as the EEG is. Their unit does not matter."""
    picks = [] if settings.cleaner == "sobi" else noise_picks(source, settings.noise_channels)
    names = listing([source.channels[pick].name for pick in picks]) or "the EEG alone"
    record.steps.append(f"Cleaned by {settings.cleaner}, from {names}")
    if not picks:
        return []
    n_samples, rows = round((stop - start) * sfreq), []
    spans = split_at_events(events, sfreq, n_samples)
    bands = (settings.highpass, settings.lowpass, settings.notch)
    with closing(_spool(source, picks, start, stop, 0)) as store:
        for row, pick in enumerate(picks):
            samples = _at_rate(store[row].copy(), source.channels[pick], events, sfreq, n_samples)
            rows.append(filters.apply_filters(samples, spans, sfreq, *bands))
    return rows


def _crop_times(source: Source, settings: Preprocessing, record: Record) -> tuple[float, float]:
    start, stop = settings.start or 0.0, settings.stop or source.seconds
    if stop > source.seconds + 1e-6:
        record.warnings.append(f"The recording ends at {source.seconds:g} s, before stop={stop:g}.")
    stop = min(stop, source.seconds)
    if source.n_epochs:
        epoch = source.seconds / source.n_epochs
        start, stop = np.ceil(start / epoch - 1e-9) * epoch, np.floor(stop / epoch + 1e-9) * epoch
    if start >= stop:
        raise InputError(
            f"nothing lies from start={start:g} to stop={stop:g} s, in a recording of "
            f"{source.seconds:g} s. Give both in seconds from its beginning."
        )
    if settings.start or settings.stop:
        record.steps.append(f"Cropped to {start:g} to {stop:g} s")
    return start, stop


def _spool(source: Source, picks: list[int], start: float, stop: float, room: int) -> ChannelStore:
    """Files hold one moment after another, and filters want one channel after another."""
    channels = [source.channels[pick] for pick in picks]
    firsts = [round(start * channel.sfreq) for channel in channels]
    counts = [
        max(1, min(round((stop - start) * channel.sfreq), channel.n_samples - first))
        for channel, first in zip(channels, firsts, strict=True)
    ]
    store = ChannelStore(counts, room)
    positions = [-first for first in firsts]
    for piece in source.pieces(picks):
        for row, samples in enumerate(piece):
            at = positions[row]
            store.write(row, samples[max(0, -at) : max(0, counts[row] - at)], max(0, at))
            positions[row] += len(samples)
        if all(at >= count for at, count in zip(positions, counts, strict=True)):
            break
    return store


def _factors(
    store: ChannelStore,
    channels: list[Channel],
    hints: Hints,
    settings: Preprocessing,
    record: Record,
) -> FloatArray:
    amplitudes = [scale.typical_amplitude(store[row], c.sfreq) for row, c in enumerate(channels)]
    factors, complaint = scale.factors_to_volts(channels, amplitudes, hints, record.warnings)
    if complaint and settings.check_amplitude:
        raise InputError(f"{complaint} If it is right, set check_amplitude: false.")
    volts = np.array(amplitudes) * factors
    odd = (volts < scale.LEAST_VOLTS) | (volts > scale.MOST_VOLTS)
    if odd.any():
        names = [channels[row].name for row in np.flatnonzero(odd)]
        record.warnings.append(
            f"The amplitude of {listing(names)} is one that no EEG has. Check the electrode and "
            "the unit, or exclude the channel."
        )
    return factors


def _clean(
    samples: FloatArray,
    channel: Channel,
    events: list[Event],
    sfreq: float,
    n_samples: int,
    record: Record,
) -> FloatArray:
    """One channel at the common rate, with NaN wherever it holds no EEG."""
    spans = split_at_events(events, channel.sfreq, len(samples))
    record.defects[channel.name] = blank_defects(samples, spans, channel.sfreq)
    return _at_rate(samples, channel, events, sfreq, n_samples)


def _at_rate(
    samples: FloatArray, channel: Channel, events: list[Event], sfreq: float, n_samples: int
) -> FloatArray:
    spans = split_at_events(events, channel.sfreq, len(samples))
    samples = filters.resample(samples, spans, channel.sfreq, sfreq)[:n_samples]
    if len(samples) == n_samples:
        return samples
    return np.pad(samples, (0, n_samples - len(samples)), mode="edge")


def _record_steps(settings: Preprocessing, record: Record) -> None:
    for words, hertz in {
        "Resampled to {:g} Hz": settings.resample,
        "High-pass at {:g} Hz": settings.highpass,
        "Low-pass at {:g} Hz": settings.lowpass,
        "Notch at {:g} Hz and its harmonics": settings.notch,
    }.items():
        if hertz:
            record.steps.append(words.format(hertz))
    clipped = {
        n: d.clipped_share for n, d in record.defects.items() if d.clipped_share > _NOTABLE_CLIPPING
    }
    if clipped:
        record.warnings.append(
            f"Clipped samples in {listing(list(clipped))} (up to {max(clipped.values()):.1%}) were "
            "kept. Clipping lowers large slow waves and adds power at high frequencies."
        )


def _drop_dead(store: ChannelStore, channels: list[Channel], record: Record) -> list[Channel]:
    alive = [row for row in range(len(channels)) if np.isfinite(store[row]).any()]
    if not alive:
        raise InputError("every EEG channel is flat or missing throughout. Check the export.")
    if dead := [channel.name for row, channel in enumerate(channels) if row not in alive]:
        record.left_out |= dict.fromkeys(dead, "flat or missing throughout")
        record.warnings.append(f"Left out as flat or missing throughout: {listing(dead)}.")
    store.keep(alive)
    return [channels[row] for row in alive]


def _rereference(
    store: ChannelStore, channels: list[Channel], settings: Preprocessing, record: Record
) -> tuple[ChannelStore, list[Channel]]:
    if settings.bipolar:
        if settings.reference:
            raise InputError("a bipolar montage has no reference. Set only one of the two.")
        store, channels, warnings = references.derive_bipolar(store, channels, settings.bipolar)
        record.steps.append("Bipolar montage")
        record.warnings += warnings
    elif settings.reference:
        members, warnings = references.subtract_reference(store, channels, settings.reference)
        record.steps.append(f"Referenced to the mean of {listing(members)}")
        record.warnings += warnings
        if len(members) == 1:
            record.left_out[members[0]] = "it is the reference"
            rows = [row for row, channel in enumerate(channels) if channel.name != members[0]]
            if not rows:
                raise InputError("its only channel is the reference. Leave the reference out.")
            store.keep(rows)
            channels = [channels[row] for row in rows]
    return store, channels


def _signals(
    store: ChannelStore, channels: list[Channel], sfreq: float, spans: list[Span]
) -> Signals:
    names = tuple(channel.name for channel in channels)
    info = mne.create_info(list(names), sfreq, "eeg")
    for details, channel in zip(info["chs"], channels, strict=True):
        details["loc"][:3] = channel.position or np.nan
    return Signals(store, sfreq, names, spans, info, tuple(channel.sfreq for channel in channels))
