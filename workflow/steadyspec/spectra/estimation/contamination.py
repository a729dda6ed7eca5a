"""A quick look at whether blinks hit so many segments that their median is raised too.

It reads a few segments of a few channels, so its cost does not grow with the recording. In clean
EEG, the median segment's slow activity is about as strong as that of the quiet moments. With a
blink in most segments it is far stronger, and only near the eyes.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steadyspec.errors import listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.segments import Segments

# How the channels' names begin, the best first.
_NEAR_THE_EYES = ("fp", "af", "f")
_FAR_FROM_THE_EYES = ("o", "p", "c")
# Two channels, in case one is flat, and enough segments for a steady median.
_MOST_CHANNELS = 2
_MOST_SEGMENTS = 60
# The median of fewer segments is too uncertain for a warning.
_FEWEST_SEGMENTS = 10
# Means over this time keep a blink, which lasts 0.2 s or more, and cancel alpha and muscle.
_STEP_SECONDS = 0.1
# A moment is this many steps: short enough to fit between blinks.
_STEPS_IN_A_MOMENT = 5
# A shorter segment leaves no room for both a blink and a quiet moment.
_FEWEST_MOMENTS = 3
# This share of the moments counts as quiet.
_QUIET_SHARE = 0.2
# Waking EEG without blinks, and sleep, lie 2 to 7 dB above their quiet moments.
_MOST_EXCESS_DB = 9.0
# Blinks are at least this much stronger near the eyes than behind. The brain's bursts are not.
_LEAST_GRADIENT_DB = 5.0
BLINK_RANGE_HZ = (0.0, 8.0)


class _SlowPower(NamedTuple):
    median: float
    quiet: float


def warn_of_blinks(segments: Segments) -> None:
    names = segments.signals.channels
    front = _rows_starting(names, _NEAR_THE_EYES)
    if all(name.isdigit() for name in names):
        # An array's channels have no names, and most caps begin in front.
        front = list(range(len(names)))
    powers = {row: _slow_power(segments, row) for row in front[:_MOST_CHANNELS]}
    raised = {
        row: power.median
        for row, power in powers.items()
        if power and power.median > 10 ** (_MOST_EXCESS_DB / 10) * power.quiet
    }
    back = _rows_starting(names, _FAR_FROM_THE_EYES)
    if raised and back and (behind := _slow_power(segments, back[0])):
        least = 10 ** (_LEAST_GRADIENT_DB / 10) * behind.median
        raised = {row: power for row, power in raised.items() if power > least}
    if raised:
        channels = tuple(names[row] for row in raised)
        warn(
            Note(
                kind="median_contaminated",
                severity="doubt",
                channels=channels,
                range_hz=BLINK_RANGE_HZ,
                message="Most segments seem to hold a blink or a similar artifact in "
                f"{listing(channels)}, which is more than the median can resist. Delta and theta "
                "are too high there, and probably in the channels nearby.",
                advice='Use estimator="screened".',
            )
        )


def _rows_starting(names: Sequence[str], starts: Sequence[str]) -> list[int]:
    plain = [name.casefold().removeprefix("eeg").lstrip(" _-") for name in names]
    rows = (row for start in starts for row, name in enumerate(plain) if name.startswith(start))
    return list(dict.fromkeys(rows))


def _slow_power(segments: Segments, row: int) -> _SlowPower | None:
    """None where the segments are too few or too short to tell."""
    step = max(1, round(_STEP_SECONDS * segments.signals.sfreq))
    n_moments = (segments.n_samples // step - 1) // _STEPS_IN_A_MOMENT
    if n_moments < _FEWEST_MOMENTS or len(segments) < _FEWEST_SEGMENTS:
        return None
    block = segments.read(row, slice(None, None, math.ceil(len(segments) / _MOST_SEGMENTS)))
    n_steps = n_moments * _STEPS_IN_A_MOMENT + 1
    with np.errstate(invalid="ignore", over="ignore"):
        slow = block[:, : n_steps * step].reshape(len(block), n_steps, step).mean(axis=-1)
        # Differences ignore an offset and most drift.
        moments = np.mean(np.diff(slow).reshape(len(block), n_moments, -1) ** 2, axis=-1)
    # A flat or a missing stretch is not a quiet one.
    moments = moments[(np.isfinite(moments) & (moments > 0)).all(axis=1)]
    if len(moments) < _FEWEST_SEGMENTS:
        return None
    by_segment = np.sort(moments.mean(axis=1))
    quiet = np.sort(moments, axis=None)[int(_QUIET_SHARE * moments.size)]
    return _SlowPower(float(by_segment[len(by_segment) // 2]), float(quiet))
