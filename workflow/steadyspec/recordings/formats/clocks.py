"""The sampling rate and the gaps of a recording, from its time stamps.

Wireless devices stamp samples when they arrive: in bursts, with jitter, and late after a stall.
None of that is a gap. A gap shifts the clock for good against the count of samples.

Stamps are in seconds, one for each row of the file. A row's *delay* is its stamp, less the time at
which it would have been sampled if nothing had been lost.
"""

from bisect import bisect, insort
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.recordings.formats.rates import USUAL_RATES
from steadyspec.recordings.spans import runs

# In sampling periods. A longer step may hide a lost sample, whatever the stamps' rounding.
_LONG_STEP = 1.75
# In usual steps. Rounding to milliseconds moves a step of 2 ms by half of itself.
_EVEN_TOLERANCE = 0.51
# As shares of the rate. A computer's clock and an amplifier's differ by this much.
_EVEN_DRIFT = 5e-4
# Stamps that jitter or come in bursts give the rate only to within this share.
_UNEVEN_DRIFT = 4e-3
# As a share of the rate. Two rates that are this close are evidence of the same one.
_SAME_RATE = 0.03
# About half a second at usual rates: enough to average jitter, and shorter than any trial.
_FEW_ROWS = 120
# In Hz. Within a burst, samples arrive this fast or faster, so such a pace proves nothing.
_ARRIVAL_RATE = 500
# A shift is judged over this time on each side, in which a late packet usually catches up.
_WINDOW_SECONDS = 1.0
# It is judged over this many bursts, if that is longer.
_BURSTS_IN_WINDOW = 4
# Devices send at least about once a second. Longer waits are pauses between trials.
_LONGEST_BURST_SECONDS = 1.2
# Where more than this share of the time is spent waiting, the stamps are times of arrival.
_WAITING_SHARE = 0.4
# Stamps that fall this far behind and catch up again show a backlog. Jitter is far smaller.
_LEAST_BACKLOG_SECONDS = 1.0
# A delay that lasts longer than this is taken for a gap, even if it goes away.
_LONGEST_BACKLOG_SECONDS = 600.0
# Trials with pauses between them look like backlogs too, but ones that fill the whole recording.
_MOST_BEHIND = 0.75
# In seconds for each second. A backlog shrinks faster than this, and no clock drifts so fast.
_SLOWEST_CATCH_UP = 0.02


class Clock(NamedTuple):
    sfreq: float | None
    breaks: list[int]
    """The rows before which samples are missing."""


def read_clock(
    seconds: FloatArray,
    known_breaks: Sequence[int] = (),
    expected: Sequence[float] = (),
    counter_cycle: int = 0,
) -> Clock:
    """The rate and the gaps that the stamps show.

    ``known_breaks`` are those that a counter shows, and ``counter_cycle`` is the number of rows
    after which it starts again, if it does. ``expected`` has the rates that are stated or given.
    They only choose between two readings of the stamps.
    """
    known = sorted(known_breaks)
    steps = np.diff(seconds)
    usual = float(np.median(steps))
    is_usual = np.abs(steps - usual) <= _EVEN_TOLERANCE * usual
    # A clock that jitters makes up for its long steps with short ones.
    n_short = int(np.sum((steps < usual) & ~is_usual))
    is_even = usual > 0 and n_short <= 2 + len(steps) / 5000 and float(is_usual.mean()) > 0.9
    if is_even:
        period = float(steps[is_usual].mean())
        counter_is_whole = counter_cycle > 0 and 4 * len(known) < int(np.sum(~is_usual))
        is_even = not _are_bursts(seconds, period, expected, counter_is_whole)
    if not is_even:
        lag = max(1, len(steps) // 16)
        period = float(np.median(seconds[lag:] - seconds[:-lag]) / lag)
    # Stamps that fall behind and catch up end where they would have ended anyway.
    overall = _nearest(steps.mean(), expected or USUAL_RATES, _UNEVEN_DRIFT)
    for steady in filter(None, dict.fromkeys([overall, _steady_period(seconds, period)])):
        is_expected = bool(_nearest(steady, expected, _SAME_RATE))
        if clock := _despite_backlog(seconds, steady, known, is_expected, counter_cycle):
            return clock
    if not is_even and len(steps) > _FEW_ROWS:
        # Where gaps are frequent, only short stretches of rows keep the true pace.
        pace = float(np.median(seconds[_FEW_ROWS:] - seconds[:-_FEW_ROWS])) / _FEW_ROWS
        likely = expected or [rate for rate in USUAL_RATES if rate < _ARRIVAL_RATE]
        period = _nearest(pace, likely, _SAME_RATE / (1 if expected else 3)) or period
    breaks = known
    # Gaps bias the first period, so they are sought again with a better one.
    for _ in range(2):
        if period <= 0:
            return Clock(None, breaks)
        breaks = _lasting_shifts(seconds, period, known, is_even, counter_cycle)
        period = _period_between(seconds, breaks) or period
    sfreq = _nominal(1 / period, _EVEN_DRIFT if is_even else _UNEVEN_DRIFT)
    # Delays that wander tilt a fitted line, but not the count of samples over the whole time.
    if overall and not (is_even or breaks or sfreq in USUAL_RATES):
        sfreq = _nominal(1 / overall, _EVEN_DRIFT)
    return Clock(sfreq, breaks)


def _nearest(period: float, rates: Sequence[float], share: float) -> float | None:
    """The period of the first of these rates that is within this share of the one given."""
    return next((1 / rate for rate in rates if abs(rate * period - 1) < share), None)


def _nominal(sfreq: float, drift: float) -> float:
    """The round number that the amplifier was set to, if one is near."""
    near = [rate for rate in USUAL_RATES if abs(rate / sfreq - 1) < drift]
    if near:
        return float(near[0])
    return float(round(sfreq)) if abs(round(sfreq) / sfreq - 1) < _EVEN_DRIFT else sfreq


def _are_bursts(
    seconds: FloatArray, step: float, expected: Sequence[float], counter_is_whole: bool
) -> bool:
    """Whether stamps that are mostly ``step`` apart are bursts, and not samples between gaps."""
    steps = np.diff(seconds)
    is_wait = steps > _LONG_STEP * step
    waits = steps[is_wait]
    cycles = np.diff(seconds[1:][is_wait])
    if len(cycles) < 4 or _nearest(step, expected, _SAME_RATE):
        return False
    if _nearest(steps.mean(), expected, _SAME_RATE):
        return True
    if counter_is_whole and np.median(waits) < _LONGEST_BURST_SECONDS:
        return True
    waiting = np.median(waits[1:] / np.maximum(cycles, 1e-9))
    return bool(np.median(cycles) <= _LONGEST_BURST_SECONDS and waiting > _WAITING_SHARE)


def _delays(seconds: FloatArray, period: float) -> FloatArray:
    return seconds - seconds[0] - period * np.arange(len(seconds))


def _lasting_shifts(
    seconds: FloatArray, period: float, known: list[int], is_even: bool, counter_cycle: int
) -> list[int]:
    """The known breaks, and the rows from which the delay stays higher or lower."""
    delays = _delays(seconds, period)
    steps = np.diff(seconds)
    odd = np.flatnonzero((steps > _LONG_STEP * period) | (steps < -period / 4)) + 1
    if not len(odd):
        return known
    # Where long steps are the rule, they are the waits between bursts.
    waits = steps[steps > _LONG_STEP * period]
    are_bursts = not is_even and len(waits) > 4 and waits.sum() > 0.2 * period * len(steps)
    wait = float(np.median(waits)) if are_bursts else 0.0
    long_wait = float(np.quantile(waits, 0.95)) if are_bursts else 0.0
    window = round(max(_WINDOW_SECONDS, _BURSTS_IN_WINDOW * wait) / period) + 2
    # The earliest stamp in a window tells best when a sample was taken.
    before = ndimage.minimum_filter1d(delays, window, origin=(window - 1) // 2, mode="nearest")
    after = ndimage.minimum_filter1d(delays, window, origin=-(window // 2), mode="nearest")
    changes = np.abs(after[1:] - before[:-1])
    least = (_LONG_STEP - 1) * period
    if not is_even:
        early = period - steps[steps < period / 2]
        jitter = float(np.quantile(early, 0.9)) if len(early) > 4 else 0
        least = max(
            least,
            wait / 4,
            (long_wait - wait) / 2,
            1.5 * jitter,
            16 * float(np.quantile(changes, 0.25)),
        )
        # A device's counter can hide only the loss of whole cycles.
        least = max(least, min(counter_cycle * period / 2, _WINDOW_SECONDS))
    edges = [0, *known, len(seconds)]
    suspects = odd[changes[odd - 1] > least]
    for row in suspects[np.argsort(-np.abs(steps[suspects - 1]), kind="stable")].tolist():
        at = bisect(edges, row)
        # After a stall, the backlog takes as many rows as the stall took samples.
        ahead = window + round(2 * abs(steps[row - 1]) / period)
        earlier = delays[max(edges[at - 1], row - window) : row]
        later = delays[row : min(edges[at], row + ahead)]
        if len(earlier):
            shifts = np.array([later.min() - earlier.min(), np.median(later) - np.median(earlier)])
            # A first or last burst that was cut short is off by up to a whole wait.
            is_at_an_end = len(later) < window or row < window
            limit = least + long_wait * is_at_an_end
            if (shifts * np.sign(steps[row - 1] - period) > limit).all():
                insort(edges, row)
    return edges[1:-1]


def _steady_period(seconds: FloatArray, rough_period: float) -> float | None:
    """The period over a few seconds at a time, which neither gaps nor a backlog bias."""
    window = max(2, round(2 * _WINDOW_SECONDS / rough_period)) if rough_period > 0 else 0
    if not window or len(seconds) < 8 * window:
        return None
    # The earliest stamp of each window is free of the bursts.
    windows = _delays(seconds, rough_period)[: len(seconds) // window * window].reshape(-1, window)
    rows = windows.argmin(axis=1) + window * np.arange(len(windows))
    period = float(np.median((seconds[rows[2:]] - seconds[rows[:-2]]) / (rows[2:] - rows[:-2])))
    return 1 / _nominal(1 / period, _SAME_RATE / 3) if period > 0 else None


def _despite_backlog(
    seconds: FloatArray, period: float, known: list[int], is_expected: bool, counter_cycle: int
) -> Clock | None:
    """The clock, if the stamps fall behind and then catch up. None if they never do."""
    set_back = np.flatnonzero(np.diff(seconds) < -_LEAST_BACKLOG_SECONDS / 2) + 1
    window = max(2, round(2 * _WINDOW_SECONDS / period))
    # A clock that is often set back belongs to separate trials.
    if len(set_back) > 2 or len(seconds) < 8 * window:
        return None
    known = sorted({*known, *set_back.tolist()})
    smooth = _without_peaks(_delays(seconds, period), window // 2)
    for end in (slice(None, window), slice(-window, None)):  # The ends cut bursts short.
        smooth[end] = smooth[end].min()
    # Either the samples fall behind the clock, or the clock that stamps them falls behind.
    longest = min(len(smooth), round(_LONGEST_BACKLOG_SECONDS / period))
    lasting = -_without_peaks(-_without_peaks(smooth, longest), longest)
    backlog = np.abs(smooth - lasting)
    span = round(_LEAST_BACKLOG_SECONDS / _SLOWEST_CATCH_UP / period) + 1
    falls = ndimage.maximum_filter1d(smooth, span, origin=(span - 1) // 2, mode="nearest") - smooth
    is_behind = np.zeros(len(seconds), bool)
    for first, last in runs(backlog > _LEAST_BACKLOG_SECONDS / 10):
        around = slice(max(0, first - window), last + window)
        # A buffer that empties at the start is no backlog that a later gap could make up for.
        is_start = first < 2 * window and smooth[first] < lasting[first]
        is_quick = falls[around].max() > _LEAST_BACKLOG_SECONDS / 3
        is_behind[around] |= (
            is_quick and not is_start and backlog[around].max() > _LEAST_BACKLOG_SECONDS
        )
    if not is_behind.any() or (is_behind.mean() > _MOST_BEHIND and not is_expected):
        return None
    shifts = _lasting_shifts(seconds, period, known, False, counter_cycle)
    # Within a backlog, a gap shows as the part of the delay that never goes away.
    hidden = np.flatnonzero(np.diff(lasting) > _LEAST_BACKLOG_SECONDS / 4) + 1
    breaks = {*known, *(row for row in shifts if not is_behind[row]), *hidden[is_behind[hidden]]}
    in_order = sorted(map(int, breaks))
    is_mostly_behind = is_behind.mean() > _MOST_BEHIND
    period = period if is_mostly_behind else _period_between(seconds, in_order, is_behind) or period
    return Clock(_nominal(1 / period, _UNEVEN_DRIFT), in_order)


def _without_peaks(delays: FloatArray, width: int) -> FloatArray:
    """A morphological opening: it removes rises that last under ``width`` rows, and keeps steps."""
    return ndimage.grey_opening(np.pad(delays, width, mode="edge"), width)[width:-width]


def _period_between(
    seconds: FloatArray, breaks: list[int], ignored: BoolArray | None = None
) -> float:
    """The slope of one line through every unbroken stretch, each at its own height."""
    products = 0.0
    squares = 0.0
    for first, last in pairwise([0, *breaks, len(seconds)]):
        rows = np.arange(first, last)
        rows = rows if ignored is None else rows[~ignored[first:last]]
        if len(rows):
            centred = rows - rows.mean()
            products += float(centred @ (seconds[rows] - seconds[first]))
            squares += float(centred @ centred)
    return products / squares if squares else 0.0
