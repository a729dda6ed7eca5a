"""What a recording offers besides its EEG: EOG and EMG channels, and scored sleep.

A sensor may be flat, loose, or placed where it sees no blinks, and its unit is unknown. So each is
judged against its own background, and its silence counts only once it has shown that it works.
Arrays are (ticks,).
"""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray
from steadyspec.artifacts.transient.block import Block
from steadyspec.artifacts.transient.pulses import find_pulses
from steadyspec.artifacts.transient.traces import Traces, smoothed
from steadyspec.recordings.signals import Signals

_FEWEST_BLINKS_AS_PROOF = 3
"""An EOG that shows this many clear blinks is connected, and lies where it sees them."""


@dataclass(frozen=True)
class SensorThresholds:
    """Sizes are multiples of the sensor's own swing in quiet periods."""

    glance_size: float = 5.0
    """An eye movement swings two EOG channels by this much, which their background does not."""
    opposition: float = 0.7
    """It swings them in opposite ways, with this correlation. Slow waves swing both alike."""
    still_size: float = 3.0
    """Under this the eyes are still."""
    margin_seconds: float = 0.25
    """What a sensor shows holds for this long before and after."""


THRESHOLDS = SensorThresholds()


class Evidence(NamedTuple):
    """Without the sensor or the hypnogram, an array is False throughout."""

    asleep: BoolArray
    """Scored as N2 or N3, when the eyes are shut and large slow waves are expected."""
    blinks: BoolArray
    """The EOG shows a blink."""
    glances: BoolArray
    """The EOG shows an eye movement."""
    lids_still: BoolArray
    """An EOG that shows blinks at other times shows nothing."""
    body_moves: BoolArray
    """The EMG shows a burst."""

    @property
    def eyes_move(self) -> BoolArray:
        return self.blinks | self.glances


def evidence_of(signals: Signals, block: Block, traces: Traces) -> Evidence:
    asleep, blinks, glances, lids_still, body_moves = np.zeros((5, block.n_ticks), bool)
    for stage in ("N2", "N3"):
        if stage in signals.sleep:
            asleep |= block.ticks_in(signals.sleep[stage])
    if "eog" in signals.sensors:
        blinks, glances, lids_still = _of_eog(block.traces_of(signals.sensors["eog"]), asleep)
    if "emg" in signals.sensors:
        bursts = block.reduce(signals.sensors["emg"], workers=1).bursts
        body_moves = np.logical_or.reduce([channel.muscle for channel in bursts])
        body_moves = traces.widened(body_moves, THRESHOLDS.margin_seconds)
    return Evidence(asleep, blinks, glances, lids_still, body_moves)


def _of_eog(eog: Traces, asleep: BoolArray) -> tuple[BoolArray, BoolArray, BoolArray]:
    blinks, glances, sees_blinks, lids_move = np.zeros((4, len(asleep)), bool)
    rows = range(len(eog.slow))
    for row in rows:
        pulses = find_pulses(eog, row)
        # The EOG lies over the frontal lobes too, and in sleep it shows their sharp waves.
        awake = ~asleep[pulses.ticks]
        if np.sum(pulses.are_clear_blinks & awake) >= _FEWEST_BLINKS_AS_PROOF:
            blinks |= pulses.mask(pulses.are_blinks(eog) & awake, len(asleep))
            sees_blinks |= eog.valid[row]
        lids_move |= eog.size[row] > THRESHOLDS.still_size
    window = eog.window(1)
    for pair in combinations(rows, 2):
        left, right = eog.local[list(pair)]
        product, left_power, right_power = smoothed(
            np.array([left * right, left**2, right**2]), window
        )
        opposed = product < -THRESHOLDS.opposition * np.sqrt(np.abs(left_power * right_power))
        glances |= opposed & (eog.size[list(pair)].min(axis=0) > THRESHOLDS.glance_size)
    blinks, glances, lids_move = eog.widened(
        np.array([blinks, glances & ~asleep, lids_move]), THRESHOLDS.margin_seconds
    )
    return blinks, glances, sees_blinks & ~lids_move
