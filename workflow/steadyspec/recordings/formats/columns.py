"""Tell counters, clocks and labels from signals, in formats that are only columns of numbers."""

import re

import numpy as np
from scipy.interpolate import make_interp_spline

from steadyspec.arrays import BoolArray, FloatArray, IntArray

_CLOCK_NAME = re.compile(r"(original|unix|elapsed)?[ _]?(time|clock|date|sec(ond)?s$|t$|ms$)", re.I)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|milli\w*)(?![a-z])", re.I)
_SECONDS = re.compile(r"(?<![a-z])(s|secs?|seconds?)(?![a-z])", re.I)
_FEWEST_ROWS = 16


def is_clock_name(name: str) -> bool:
    return bool(_CLOCK_NAME.match(name))


def what_else(values: FloatArray) -> str | None:
    """What the column is by its values, if it is plainly no signal: a counter, clock or label."""
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_ROWS:
        return None
    steps = np.diff(values)
    if _is_whole(values) and np.mean(steps == 1) > 0.9:
        return "counter"
    if _is_whole(values) and len(np.unique(values)) <= 32 and np.mean(steps == 0) > 0.9:
        return "label"
    return "clock" if np.mean(steps >= 0) > 0.999 and np.mean(steps > 0) > 0.01 else None


def counter_breaks(counter: FloatArray) -> IntArray:
    """The rows before which a counter skipped, other than by wrapping around."""
    wraps = (counter[:-1] == np.nanmax(counter)) & (counter[1:] == np.nanmin(counter))
    return np.flatnonzero((np.diff(counter) != 1) & ~wraps) + 1


def clock_in_seconds(name: str, values: FloatArray) -> FloatArray | None:
    """The clock in seconds, or None where its unit would be a guess."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < max(2, 0.9 * len(values)):
        return None
    values = make_interp_spline(known, values[known], k=1)(np.arange(len(values)))
    if _MILLISECONDS.search(name) or 1e12 < values[0] < 1e13:
        return values / 1000
    # Steps of 4 may be milliseconds at 250 Hz or every fourth sample. Steps of 0.004 are seconds.
    step = (values[-1] - values[0]) / (len(values) - 1)
    return values if _SECONDS.search(name) or 1e9 < values[0] < 1e10 or 0 < step < 0.07 else None


def read_clock(seconds: FloatArray) -> tuple[float | None, IntArray]:
    """The sampling rate, and the rows before which time jumps."""
    steps = np.diff(seconds)
    jumps = _jumps(steps)
    if steps[~jumps].sum() <= 0:
        return None, np.flatnonzero(jumps) + 1
    sfreq = float(1 / steps[~jumps].mean())
    # A computer's clock and an amplifier's differ a little; the nominal rate is a whole number.
    nominal = round(sfreq)
    return (nominal if abs(sfreq - nominal) < 5e-4 * sfreq else sfreq), np.flatnonzero(jumps) + 1


def _jumps(steps: FloatArray) -> BoolArray:
    usual = np.median(steps)
    if usual > 0 and np.mean(np.abs(steps - usual) < usual / 2) > 0.95:
        return np.abs(steps - usual) > 0.75 * usual
    # Wireless devices stamp a packet of samples when it arrives, so only a long wait is a gap.
    return np.abs(steps) > max(0.1, 5 * np.quantile(np.abs(steps), 0.99))


def _is_whole(values: FloatArray) -> bool:
    return bool(np.all(values == np.round(values)))
