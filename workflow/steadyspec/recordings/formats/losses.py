"""Samples that were lost: where a counter, a clock or a flag shows them, and what is done then.

As a rule the recording is cut there, and no segment crosses the cut. Where the cuts would leave too
little for a spectrum, short losses are filled in, with a note of doubt.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import counted
from steadyspec.notes import Note
from steadyspec.recordings.files.source import Channel, Source, joins_at
from steadyspec.recordings.formats import columns
from steadyspec.recordings.formats.clocks import Clock, read_clock
from steadyspec.recordings.formats.rates import USUAL_RATES
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.spans import Event, is_join, run_edges

# The default length of a segment. Shorter stretches between two cuts are of no use.
_USEFUL_SECONDS = 3.0
# With no more cuts than this, it is the recording that is short.
_FEW_CUTS = 4
# A straight line over this time still follows alpha, whose period is five times as long.
_LONGEST_FILLED_SECONDS = 0.02
# In Hz. It serves only to judge the length of stretches, where nothing tells the rate yet.
_TYPICAL_SFREQ = 250.0

_COUNTER_LABEL = re.compile(r"(?i)count|(sample|packet|package)[ _]?(index|id|n)|sequence")
_FILLED_LABEL = re.compile(r"(?i)(eeg[ ._])?(is[ _]?)?(interpolated?|filled|imputed|padded)")
_VALID_LABEL = re.compile(r"(?i)(is[ _]?)?valid(ation|ity)?([ _]?indicator)?")


@dataclass(frozen=True)
class Timing:
    clock: Clock
    """Its breaks count the samples that are filled in, too."""
    notes: list[Note]
    places: IntArray | None = None
    """Each row's sample number, if samples are filled in between the rows."""

    def filled(self, values: FloatArray, is_signal: bool) -> FloatArray:
        """A signal is interpolated on a straight line. Any other column keeps its last value."""
        if self.places is None:
            return values
        samples = np.arange(self.places[-1] + 1)
        if is_signal:
            return np.interp(samples, self.places, values)
        return values[np.searchsorted(self.places, samples, "right") - 1]


def read_timing(
    seconds: FloatArray | None, counter: FloatArray | None, expected: Sequence[float]
) -> Timing:
    """Check a table's clock and its counter against each other. It may have either, or none."""
    cycle = 0 if counter is None else columns.counter_cycle(counter)
    breaks = [] if counter is None else columns.counter_breaks(counter)
    lost = columns.counter_losses(counter, breaks) if counter is not None and breaks else None
    if lost is None and seconds is not None and not cycle:
        lost = _lost_on_a_grid(seconds, expected)
    sfreq = next(iter(expected), _TYPICAL_SFREQ)
    if lost is None or lost.sum() >= len(lost) or not _is_in_pieces(lost > 0, sfreq):
        unclocked = Clock(None, breaks)
        clock = unclocked if seconds is None else read_clock(seconds, breaks, expected, cycle)
        return Timing(clock, notes_on_breaks(clock.breaks))

    # The stretches are too short to tell the rate, so the lost samples are counted as well.
    places = np.arange(len(lost)) + np.cumsum(lost)
    unexplained = [row for row in breaks if not lost[row]]
    clock = Clock(None, places[unexplained].tolist())
    if seconds is not None:
        stamps = np.interp(np.arange(places[-1] + 1), places, seconds)
        clock = read_clock(stamps, clock.breaks, expected, cycle)
    is_long = lost > max(1, _LONGEST_FILLED_SECONDS * (clock.sfreq or sfreq))
    cuts = np.union1d(np.searchsorted(places, clock.breaks), np.flatnonzero(is_long))
    places = np.arange(len(lost)) + np.cumsum(lost * ~is_long)
    clock = Clock(clock.sfreq, places[cuts].tolist())
    message = (
        f"Its counter or clock shows {counted(int(lost.sum()), 'lost sample')} "
        f"({lost.sum() / (len(lost) + lost.sum()):.1%}), in "
        f"{counted(int(np.count_nonzero(lost)), 'place')}."
    )
    if lost[~is_long].any():
        message += (
            " The stretches between them are too short for a spectrum, so short losses were "
            "filled in by interpolation. Peaks keep their frequencies, but power at high "
            "frequencies is uncertain."
        )
    notes = [doubt("lost_samples", message, "If you can, record again with a better connection.")]
    return Timing(clock, notes + notes_on_breaks(clock.breaks), places)


def notes_on_breaks(breaks: Sequence[int]) -> list[Note]:
    if not breaks:
        return []
    message = (
        f"Its counter or clock jumps {counted(len(breaks), 'time')}, as it does where samples "
        "are lost; no segment crosses a jump."
    )
    return [information("lost_samples", message)]


def _lost_on_a_grid(seconds: FloatArray, expected: Sequence[float]) -> IntArray | None:
    """How many samples are missing before each row, if the stamps are the amplifier's own."""
    steps = np.diff(seconds)
    usual = np.median(steps)
    # Times of arrival are often rounded to milliseconds, which is a grid too.
    rates = expected or [rate for rate in USUAL_RATES if rate < 1000]
    rate = min(rates, key=lambda rate: abs(rate * usual - 1))
    periods = steps * rate
    is_single = np.round(periods) == 1
    if np.abs(periods - np.round(periods)).max() > 0.3 or periods.min() < 0.5:
        return None
    if is_single.mean() < 0.5 or abs(periods[is_single].mean() - 1) > 0.03:
        return None
    return np.r_[0, np.round(periods) - 1].astype(np.intp)


def _is_in_pieces(is_cut: BoolArray, sfreq: float) -> bool:
    """Whether under half of the samples lie in stretches that are long enough to use."""
    lengths = np.diff(run_edges(~is_cut))
    useful = lengths[lengths >= _USEFUL_SECONDS * sfreq - 1].sum()
    return bool(len(lengths) > _FEW_CUTS and 2 * useful < len(is_cut))


def check_status_channels(source: Source) -> None:
    """Use a counter, and a flag for samples that the device filled in, in any format."""
    rates = {source.channels[index].sfreq for index in source.eeg()}
    for index, channel in enumerate(source.channels):
        if channel.kind == "eeg" or channel.sfreq not in rates or source.n_epochs:
            continue
        if _FILLED_LABEL.fullmatch(channel.label):
            _check_flag(source, channel, source.stored_values(index))
        elif _VALID_LABEL.fullmatch(channel.label):
            _check_flag(source, channel, 1 - source.stored_values(index))
        elif not source.counter_was_checked and (
            channel.is_counter or _COUNTER_LABEL.search(channel.label)
        ):
            _check_counter(source, channel, np.round(source.stored_values(index)))


def _check_counter(source: Source, channel: Channel, counter: FloatArray) -> None:
    if columns.what_else(counter) != "counter":
        return
    source.counter_was_checked = True
    known = {round(event.onset * channel.sfreq) for event in source.events if is_join(event.text)}
    breaks = [row for row in columns.counter_breaks(counter) if row not in known]
    source.events += joins_at(breaks, channel.sfreq)
    source.notes += notes_on_breaks(breaks)


def _check_flag(source: Source, channel: Channel, flags: FloatArray) -> None:
    # EDF stores whole numbers only to within a step of its scale.
    is_flag = (np.abs(flags - np.round(flags)) < 0.25) & (flags > -0.5)
    is_filled = flags > 0.5
    if not (is_flag | np.isnan(flags)).all() or not is_filled.any() or is_filled.all():
        return
    found = (
        f"Its channel {channel.label} shows that {is_filled.mean():.1%} of the samples were lost, "
        "and filled in by the device."
    )
    if _is_in_pieces(is_filled, channel.sfreq):
        message = (
            f"{found} The stretches between them are too short for a spectrum, so the filled "
            "samples were kept. They lower the power at high frequencies, and may raise it at low "
            "ones."
        )
        advice = "Do not compare its power with that of recordings that lost no samples."
        source.notes.append(doubt("filled_samples", message, advice))
        return
    times = run_edges(is_filled) / channel.sfreq
    source.events += [Event(start, stop - start, "BAD_filled") for start, stop in times.tolist()]
    source.notes.append(information("filled_samples", f"{found} The filled samples count as BAD."))
