"""The rate and the gaps of a recording, from its time stamps.

Wireless devices stamp samples when they arrive: in bursts, with jitter, and late after a stall.
None of that is a gap. A gap shifts the clock for good against the count of samples.
"""

from bisect import bisect, insort
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, counted, listing
from steadyspec.notes import Note
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Hints

_USUAL_RATES = np.array(
    [100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048]
)
_MOST_APART = 0.1  # A stated rate from the clock's.
_REACH_SECONDS, _BURSTS_IN_REACH, _LONGEST_ROUND_SECONDS = 1.0, 4, 1.2


class Clock(NamedTuple):
    sfreq: float | None
    breaks: list[int]
    """The rows before which samples are missing."""


def read_clock(seconds: FloatArray, known_breaks: Sequence[int] = ()) -> Clock:
    """``known_breaks`` are those that a counter shows."""
    steps, breaks = np.diff(seconds), sorted(known_breaks)
    usual = float(np.median(steps))
    # A clock that jitters makes up for its long steps with short ones.
    is_even = usual > 0 and int(np.sum(steps < 0.49 * usual)) <= 2 + len(steps) / 5000
    is_even &= float(np.mean(np.abs(steps - usual) <= 0.51 * usual)) > 0.9
    is_even &= not _are_bursts(seconds, steps > 1.75 * usual)
    if is_even:
        period = float(steps[np.abs(steps - usual) <= 0.51 * usual].mean())
    else:
        lag = max(1, len(steps) // 16)
        period = float(np.median(seconds[lag:] - seconds[:-lag]) / lag)
    # Gaps bias the first period, so they are sought again with a better one.
    for _ in range(2):
        if period <= 0:
            return Clock(None, breaks)
        breaks = _lasting_shifts(seconds, period, sorted(known_breaks), is_even)
        period = _period_between(seconds, breaks) or period
    # A computer's clock and an amplifier's differ a little; the nominal rate is a round number.
    sfreq = 1 / period
    near = _USUAL_RATES[np.abs(_USUAL_RATES / sfreq - 1) < (5e-4 if is_even else 4e-3)]
    nominal = [*near.tolist(), *([round(sfreq)] if abs(round(sfreq) / sfreq - 1) < 5e-4 else [])]
    return Clock(float(nominal[0]) if nominal else sfreq, breaks)


def _are_bursts(seconds: FloatArray, is_wait: BoolArray) -> bool:
    """The stamps within a burst may be even too. But most of each short round is a wait."""
    rounds = np.diff(seconds[1:][is_wait])
    if len(rounds) < 4 or np.median(rounds) > _LONGEST_ROUND_SECONDS:
        return False
    waits = np.diff(seconds)[is_wait][1:]
    return bool(
        np.median(waits / np.maximum(rounds, 1e-9)) > 0.4
        and np.mean(rounds < 3 * np.median(rounds)) > 0.9
    )


def _lasting_shifts(
    seconds: FloatArray, period: float, known: list[int], is_even: bool
) -> list[int]:
    delays, steps = seconds - seconds[0] - period * np.arange(len(seconds)), np.diff(seconds)
    odd = np.flatnonzero((steps > 1.75 * period) | (steps < -period / 4)) + 1
    if not len(odd):
        return known
    # Where long steps are the rule, they are the waits between bursts.
    waits = steps[steps > 1.75 * period]
    are_bursts = not is_even and len(waits) > 4 and waits.sum() > 0.2 * period * len(steps)
    wait = float(np.median(waits)) if are_bursts else 0.0
    reach = round(max(_REACH_SECONDS, _BURSTS_IN_REACH * wait) / period) + 2
    # The promptest stamp in reach tells best when a sample was taken.
    before = ndimage.minimum_filter1d(delays, reach, origin=(reach - 1) // 2, mode="nearest")
    after = ndimage.minimum_filter1d(delays, reach, origin=-(reach // 2), mode="nearest")
    calm = np.abs(after[1:] - before[:-1])
    least, edges = 0.75 * period, [0, *known, len(seconds)]
    if not is_even:
        early = period - steps[steps < period / 2]
        jitter = np.quantile(early, 0.9) if len(early) > 4 else 0
        least = max(least, wait / 4, 1.5 * float(jitter), 16 * float(np.quantile(calm, 0.25)))
    suspects = odd[calm[odd - 1] > least]
    for row in suspects[np.argsort(-np.abs(steps[suspects - 1]), kind="stable")].tolist():
        at = bisect(edges, row)
        first, last = edges[at - 1], edges[at]
        # After a stall, the backlog takes as many rows as the stall took samples.
        ahead = reach + round(2 * abs(steps[row - 1]) / period)
        earlier, later = delays[max(first, row - reach) : row], delays[row : min(last, row + ahead)]
        if len(earlier):
            shifts = np.array([later.min() - earlier.min(), np.median(later) - np.median(earlier)])
            # A last burst that was cut short seems late by up to a whole wait.
            limit = least + wait * (len(later) < reach)
            if (shifts * np.sign(steps[row - 1] - period) > limit).all():
                insort(edges, row)
    return edges[1:-1]


def _period_between(seconds: FloatArray, breaks: list[int]) -> float:
    """The slope of one line through every unbroken stretch, each at its own height."""
    products = squares = 0.0
    for stretch in np.split(seconds - seconds[0], breaks):
        rows = np.arange(len(stretch)) - (len(stretch) - 1) / 2
        products, squares = products + float(rows @ stretch), squares + float(rows @ rows)
    return float(products / squares) if squares else 0.0


def settle_rate(stated: Sequence[float], clocked: float | None, hints: Hints) -> float:
    """Of several stated rates, the clock or the user must choose."""
    known = clocked or hints.fallback_sfreq
    stated = [
        rate for rate in stated if known and abs(known / (rate or np.inf) - 1) <= _MOST_APART
    ] or stated
    if len(stated) > 1 and not hints.sfreq:
        raise InputError(
            f"it states the rates {listing([f'{rate:g}' for rate in stated])} Hz. Give the EEG's "
            'with --sfreq, or in the sheet\'s "sfreq" column.'
        )
    given = hints.sfreq or next(iter(stated), None)
    if given and clocked and abs(clocked / given - 1) > _MOST_APART:
        raise InputError(
            f"its clock shows {clocked:.4g} samples a second, not the {given:g} Hz that "
            f"{'was given' if hints.sfreq else 'is stated for it'}. Correct the rate, or remove "
            "the clock if that is what is wrong."
        )
    fallback = hints.fallback_sfreq
    if not given and fallback and clocked and abs(clocked / fallback - 1) < 0.02:
        return fallback
    return given or clocked or hints.required_sfreq()


def notes_on(clock: Clock, sfreq: float) -> list[Note]:
    notes = []
    if clock.breaks:
        jumps = counted(len(clock.breaks), "time")
        message = f"Its counter or clock jumps {jumps}; no segment crosses a jump."
        notes.append(information("gaps", message))
    if clock.sfreq and 0.03 < abs(clock.sfreq / sfreq - 1) <= _MOST_APART:
        message = (
            f"Its clock shows {clock.sfreq:.4g} samples a second, and {sfreq:g} Hz was used. "
            "Either samples were lost, or every frequency is off by as much."
        )
        notes.append(doubt("clock_disagrees", message, "Check the device's sampling rate."))
    return notes
