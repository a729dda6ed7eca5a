"""Tell counters, clocks and labels from signals, in formats that are only columns of numbers."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.labels import is_electrode
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.preprocessing.scale import typical_amplitude
from steadyspec.recordings.reading import Hints

_CLOCK_NAME = re.compile(r"(original|unix|elapsed)?[ _]?(time|clock|date|sec(ond)?s$|t$|ms$)", re.I)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|milli\w*)(?![a-z])", re.I)
_SECONDS = re.compile(r"(?<![a-z])(s|secs?|seconds?)(?![a-z])", re.I)
_PER_SECOND = (1, 1e3, 1e6, 1e9)
_GRAVITY = (1, 9.81)
_FEWEST_ROWS = 16
_LEAST_VOLTS = 1e-6


def is_clock_name(name: str) -> bool:
    return bool(_CLOCK_NAME.match(name))


def what_else(values: FloatArray) -> str | None:
    """What the column is by its values, if it is plainly no signal: a counter, clock or label."""
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_ROWS:
        return None
    steps = np.diff(values)
    if is_unix_time(values):
        return "clock"
    if _is_whole(values) and _counts(steps):
        return "counter"
    if _is_whole(values) and len(np.unique(values)) <= 32 and np.mean(steps == 0) > 0.9:
        return "label"
    return "clock" if np.mean(steps >= 0) > 0.999 and np.mean(steps > 0) > 0.01 else None


def is_unix_time(values: FloatArray) -> bool:
    """From 2001 to 2096."""
    first, last = values[[0, -1]]
    return any(1e9 * n < first < last < min(4e9 * n, first + 3e6 * n) for n in _PER_SECOND)


def _counts(steps: FloatArray) -> bool:
    """A counter may go in twos, or count packets of a few rows."""
    moves = steps[steps != 0]
    if len(moves) < max(8, len(steps) / 33):
        return False
    return bool(np.median(moves) > 0 and np.mean(moves == np.median(moves)) > 0.9)


def counter_breaks(counter: FloatArray) -> list[int]:
    """The rows before which a counter skipped, other than by wrapping around."""
    steps = np.diff(counter)
    stride = np.nanmedian(steps[steps != 0])
    fine = (steps == stride) | ((steps == 0) & (np.mean(steps == 0) > 0.25))
    fine |= (counter[:-1] == np.nanmax(counter)) & (counter[1:] == np.nanmin(counter))
    # Some devices end each round with a battery reading, or begin the first one lower.
    falls = np.flatnonzero(steps < 0)
    if len(falls) > 2:
        on_time = np.diff(falls) == np.median(np.diff(falls))
        # A round that lost rows ends early, but on the same two values as the others.
        ends = np.c_[counter[falls - 1], counter[falls + 1]]
        is_usual = (ends == np.median(ends, axis=0)).all(axis=1)
        for fall in falls[is_usual] if on_time.mean() > 0.5 else ():
            fine[max(0, fall - 1) : fall + 1] = True
    return (np.flatnonzero(~fine) + 1).tolist()


def clock_in_seconds(name: str, values: FloatArray) -> FloatArray | None:
    """The clock in seconds, or None where its unit would be a guess."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < max(2, 0.9 * len(values)):
        return None
    values = make_interp_spline(known, values[known], k=1)(np.arange(len(values)))
    if _MILLISECONDS.search(name):
        return values / 1000
    if per_second := next((n for n in _PER_SECOND if 1e9 * n < values[0] < 1e10 * n), None):
        return values / per_second
    # Steps of 4 may be milliseconds at 250 Hz or every fourth sample. Steps of 0.004 are seconds.
    step = (values[-1] - values[0]) / (len(values) - 1)
    return values if _SECONDS.search(name) or 0 < step < 0.07 else None


def _faint(amplitudes: FloatArray) -> BoolArray:
    """Which columns are far too small for EEG beside the rest, such as acceleration in g."""
    loud = amplitudes[amplitudes >= _LEAST_VOLTS]
    return (amplitudes < _LEAST_VOLTS) & (amplitudes < (np.median(loud) / 20 if len(loud) else 0))


def _is_whole(values: FloatArray) -> bool:
    return bool(np.all(values == np.round(values)))


def leave_out_faint(channels: Sequence[Channel], rows: Iterable[FloatArray], hints: Hints) -> None:
    """Among channels that nothing but their place in the file speaks for."""
    given = units.volts_per(hints.unit or hints.fallback_unit or "")
    volts = np.array([(given if hints.unit else one.volts or given) or np.nan for one in channels])
    amplitudes, levels = np.reshape(
        [
            (typical_amplitude(row, one.sfreq), row[len(row) // 2])
            for row, one in zip(rows, channels, strict=True)
        ],
        (-1, 2),
    ).T
    faint = _faint(volts * amplitudes)
    motion = _after_axes(faint, np.isnan(amplitudes), levels)
    for channel, is_faint, is_motion in zip(channels, faint, motion, strict=True):
        if (is_faint or is_motion) and channel.kind is None and not is_electrode(channel.label):
            why = "is far too small for EEG" if is_faint else "follows an accelerometer's axes"
            channel.kind, channel.why_not_eeg = "misc", f"it {why}"


def _after_axes(faint: BoolArray, constant: BoolArray, levels: FloatArray) -> BoolArray:
    """A gyroscope's numbers are as large as EEG's, but follow three faint ones that feel 1 g."""
    marks = "".join(np.select([faint, constant], ["f", "0"], "."))
    found = re.fullmatch(r"\.+(fff)(?:\.\.\.){1,2}0*", marks)
    if (
        not found
        or not np.isclose(np.linalg.norm(levels[slice(*found.span(1))]), _GRAVITY, 0.15).any()
    ):
        return np.zeros(len(faint), bool)
    return np.arange(len(faint)) >= found.end(1)


def tell_by_values(channels: Sequence[Channel], rows: NDArray[Any], hints: Hints) -> None:
    """For an array whose rows have no labels."""
    for channel, row in zip(channels, rows, strict=True):
        if np.ptp(row) and (what := what_else(row.astype(float))):
            channel.kind, channel.why_not_eeg = "misc", f"its values are those of a {what}"
    signals = [at for at, channel in enumerate(channels) if channel.kind is None]
    leave_out_faint([channels[at] for at in signals], (rows[at] for at in signals), hints)
