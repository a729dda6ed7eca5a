"""Tell counters, clocks and labels from signals, in formats that are only columns of numbers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError
from steadyspec.recordings.channels import units
from steadyspec.recordings.channels.labels import is_electrode
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.preprocessing.scale import typical_amplitude
from steadyspec.recordings.reading import Hints

_CLOCK_NAME = re.compile(r"(original|unix|elapsed)?[ _]?(time|clock|date|sec(ond)?s$|t$|ms$)", re.I)
_MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|milli\w*)(?![a-z])", re.I)
_SECONDS = re.compile(r"(?<![a-z])(s|secs?|seconds?)(?![a-z])", re.I)
_ONSET_NAME = re.compile(r"(?i)(?<![a-z])(onset|start|begin)")
_LENGTH_NAME = re.compile(r"(?i)(?<![a-z])(dur|end|stop|offset|length)")
# Unix time is written in seconds, milliseconds, microseconds or nanoseconds.
_PER_SECOND = (1, 1e3, 1e6, 1e9)
# In g and in m/s². An accelerometer at rest measures this over its three axes.
_GRAVITY = (1, 9.81)
# Fewer values than this cannot show what a column is.
_FEWEST_ROWS = 16
# A column of whole numbers with no more different values than this may hold labels.
_MOST_LABELS = 32
# A counter may count packets of up to this many rows.
_LARGEST_PACKET = 33
# In volts. EEG is larger than this; acceleration in g that is taken for µV is smaller.
_LEAST_VOLTS = 1e-6
# A faint column is also this many times smaller than the others.
_FAINT_RATIO = 20
# A clock whose steps are under this is in seconds: in milliseconds, it would run above 14 kHz.
_LONGEST_STEP_SECONDS = 0.07
# No night has more spindles than this. As samples, so many rows would last seconds.
_MOST_EVENTS = 5000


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
    if _is_whole(values) and len(np.unique(values)) <= _MOST_LABELS and np.mean(steps == 0) > 0.9:
        return "label"
    return "clock" if np.mean(steps >= 0) > 0.999 and np.mean(steps > 0) > 0.01 else None


def is_unix_time(values: FloatArray) -> bool:
    """From 2001 to 2096."""
    first, last = values[[0, -1]]
    return any(1e9 * n < first < last < min(4e9 * n, first + 3e6 * n) for n in _PER_SECOND)


def _counts(steps: FloatArray) -> bool:
    """A counter may go in twos, count packets of a few rows, or skip the samples that were lost."""
    moves = steps[steps != 0]
    if len(moves) < max(8, len(steps) / _LARGEST_PACKET) or (stride := np.median(moves)) <= 0:
        return False
    falls = moves[moves < 0]
    # Whole milliseconds step by 4, 4, 4, 3, which is no counter.
    if np.mean(moves[moves > 0] % stride == 0) < 0.98:
        return False
    only_wraps = len(falls) < len(moves) / 8 and (not len(falls) or np.median(falls) < -6 * stride)
    return bool(np.mean(moves == stride) > (0.5 if only_wraps else 0.9))


def counter_cycle(counter: FloatArray) -> int:
    """The number of counts after which a counter starts again, or 0 if it does not."""
    steps = np.diff(counter)
    if np.count_nonzero(steps < 0) < 2:
        return 0
    return round((np.nanmax(counter) - np.nanmin(counter)) / np.nanmedian(steps[steps != 0])) + 1


def counter_losses(counter: FloatArray, breaks: Sequence[int]) -> IntArray:
    """How many samples are missing before each row. It is 0 where the counter cannot tell."""
    steps = np.diff(counter, prepend=counter[0])
    rows_per_count = round(len(steps) / np.count_nonzero(steps))
    counts = np.nan_to_num(steps[list(breaks)] / np.nanmedian(steps[steps != 0]))
    if cycle := counter_cycle(counter):
        # A jump of over half a cycle is more likely a step back.
        counts = np.where(counts % cycle < cycle / 2, counts % cycle, 0)
    lost = np.zeros(len(counter), np.intp)
    lost[list(breaks)] = np.maximum(0, np.round(counts) - 1) * rows_per_count
    return lost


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


def check_is_no_list_of_events(names: Sequence[str], values: Mapping[int, FloatArray]) -> None:
    """A list of spindles or seizures is a table of numbers too. With a rate, it would be read."""
    if not values or any(is_electrode(names[column]) for column in values):
        return
    headings = [re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name) for name in names]
    has_headings = all(any(map(words.search, headings)) for words in (_ONSET_NAME, _LENGTH_NAME))
    times = [numbers for at, numbers in values.items() if not _MILLISECONDS.search(names[at])]
    is_short = len(next(iter(values.values()))) <= _MOST_EVENTS
    if is_short and (has_headings or any(map(_rises_irregularly, times))):
        raise InputError(
            "it is a list of events with their times, and not EEG with a row for each sample. To "
            "use it as states, give it the header onset,duration,state, and name it in the "
            'sheet\'s "states" column. If it does hold samples, set read_as to "text".'
        )


def _rises_irregularly(values: FloatArray) -> bool:
    """Whether these are the onsets of events: seconds apart, and at no steady pace."""
    steps = np.diff(values[np.isfinite(values)])
    if len(steps) < _FEWEST_ROWS // 2 or steps.min() <= 0 or is_unix_time(values):
        return False
    low, middle, high = np.quantile(steps, [0.25, 0.5, 0.75])
    # Whole numbers count samples or milliseconds, in which a clock's own steps are under 50.
    return bool(middle > (50 if _is_whole(steps) else 0.5) and high > 1.5 * low)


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
    return values if _SECONDS.search(name) or 0 < step < _LONGEST_STEP_SECONDS else None


def _faint(amplitudes: FloatArray) -> BoolArray:
    """Which columns are far too small for EEG beside the rest, such as acceleration in g."""
    loud = amplitudes[amplitudes >= _LEAST_VOLTS]
    return (amplitudes < _LEAST_VOLTS) & (
        amplitudes < (np.median(loud) / _FAINT_RATIO if len(loud) else 0)
    )


def _is_whole(values: FloatArray) -> bool:
    return bool(np.all(values == np.round(values)))


def leave_out_faint(channels: Sequence[Channel], rows: Iterable[FloatArray], hints: Hints) -> None:
    """Leave out motion sensors, among the columns that have neither a type nor an EEG label."""
    given = units.volts_per(hints.unit or hints.fallback_unit or "")
    volts = np.array(
        [(given if hints.unit else channel.volts or given) or np.nan for channel in channels]
    )
    amplitudes, levels = np.reshape(
        [
            (typical_amplitude(row, channel.sfreq), row[len(row) // 2])
            for row, channel in zip(rows, channels, strict=True)
        ],
        (-1, 2),
    ).T
    faint = _faint(volts * amplitudes)
    motion = _after_axes(faint, np.isnan(amplitudes), levels)
    for channel, is_faint, is_motion in zip(channels, faint, motion, strict=True):
        if (is_faint or is_motion) and channel.kind is None and not is_electrode(channel.label):
            why = "is far too small for EEG" if is_faint else "follows an accelerometer's axes"
            channel.kind = "misc"
            channel.why_not_eeg = f"it {why}"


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
            channel.kind = "misc"
            channel.why_not_eeg = f"its values are those of a {what}"
            channel.is_counter = what == "counter"
    signals = [at for at, channel in enumerate(channels) if channel.kind is None]
    leave_out_faint([channels[at] for at in signals], (rows[at] for at in signals), hints)
