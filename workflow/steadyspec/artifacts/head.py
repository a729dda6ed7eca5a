"""Where the channels lie, and what the eyes and the brain look like from there.

Positions are (channels, 3), in metres. A field is a source's relative amplitude in each channel. It
falls with distance as 1 / (1 + (distance / half distance) ** exponent), and a bipolar channel gets
the difference of its two electrodes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.recordings.signals import Signals

# Places are in metres, in the frame of the standard positions.
_BROW = (0, 0.13, 0.02)
_LEFT_TEMPLE = (-0.075, 0.095, 0)
_RIGHT_TEMPLE = (0.075, 0.095, 0)
_FRONTAL_LOBE = (0, 0.093, 0.103)
"""Near Fz, where K-complexes and the slow waves of sleep and anaesthesia are largest."""
_EYES_HALF_DISTANCE = 0.068
"""Metres at which the eyes' field has fallen to half."""
_FALL_EXPONENT = 2.6
"""With that distance it gives a blink's usual field: 0.38 at F3, 0.13 at C3 and 0.06 at O1."""
_BRAIN_HALF_DISTANCE = 0.12
"""Metres at which a slow wave's field has fallen to half."""
_NEAR_THE_EYES = 0.2
"""The share of the eyes' field that the frontal and temporal electrodes exceed."""
_N_NEIGHBOURS = 4
"""An electrode inside a 10-20 cap has four: in front, behind, left and right."""
_FARTHEST_NEIGHBOUR = 0.1
"""Metres. It takes in the next electrodes of a 10-20 cap."""
# Bridged channels, and those with mains, still see the slow waves.
_MISLEADING = ("dead", "noisy", "unlike_neighbours", "marked")


@dataclass(frozen=True, eq=False)
class Head:
    """Each channel's electrode and, for a bipolar one, its second. NaN where unknown."""

    positive: FloatArray
    negative: FloatArray
    faulty: BoolArray
    """The channels that would mislead about the others. They count as unplaced."""

    @property
    def placed(self) -> BoolArray:
        return np.isfinite(self.positive[:, 0])

    @property
    def referential(self) -> BoolArray:
        """The placed channels that share the recording's reference, whatever that is."""
        return self.placed & np.isnan(self.negative[:, 0])

    @cached_property
    def ocular(self) -> FloatArray:
        """The fields of the lids and of a sideways glance, as (channels, 2)."""
        sideways = self._field(_LEFT_TEMPLE) - self._field(_RIGHT_TEMPLE)
        # So scaled, they are 1 at Fp1 and at F7.
        return np.c_[self._field(_BROW) / 0.85, sideways / 0.75]

    @cached_property
    def near_the_eyes(self) -> BoolArray:
        """The channels that the eyes reach directly, and not only through the reference."""
        return np.linalg.norm(self.ocular, axis=1) >= _NEAR_THE_EYES

    @property
    def frontal_lobe(self) -> FloatArray:
        return self._field(_FRONTAL_LOBE, _BRAIN_HALF_DISTANCE)

    @cached_property
    def neighbours(self) -> BoolArray:
        """As (channels, channels). Empty for a channel with too few to be judged by them."""
        positions = np.where(self.referential[:, np.newaxis], self.positive, np.nan)
        apart = np.linalg.norm(positions[:, np.newaxis] - positions, axis=-1)
        apart = np.where(np.isnan(apart) | np.eye(len(apart), dtype=bool), np.inf, apart)
        near = (apart < _FARTHEST_NEIGHBOUR) & (apart.argsort().argsort() < _N_NEIGHBOURS)
        return near & (near.sum(axis=1, keepdims=True) >= _N_NEIGHBOURS - 1)

    def _field(self, source: tuple[float, ...], half: float = _EYES_HALF_DISTANCE) -> FloatArray:
        distances = np.linalg.norm(np.array([self.positive, self.negative]) - source, axis=-1)
        positive, negative = np.nan_to_num(1 / (1 + (distances / half) ** _FALL_EXPONENT))
        return positive - negative


def head_of(signals: Signals) -> Head:
    """From 10-20 names where most channels have one, and else from the montage."""
    positions = np.full((2, len(signals.channels), 3), np.nan)
    if signals.info is None:
        return Head(positions[0], positions[1], np.zeros(len(signals.channels), bool))
    from steadyspec.recordings.channels.labels import EARS, electrodes_of, standard_positions
    from steadyspec.recordings.channels.scalp import on_standard_head

    chosen = [signals.info["ch_names"].index(name) for name in signals.channels]
    scalp = np.array(signals.info.get_channel_types())[chosen] == "eeg"
    named = electrodes_of(signals.channels)
    if not signals.has_sockets and 2 * sum(map(bool, named)) >= len(named):
        for row, electrodes in enumerate(named):
            for pole, name in enumerate(electrodes):
                # An ear is a reference, and sees next to nothing of the eyes.
                positions[pole, row] = np.nan if name in EARS else standard_positions()[name]
    else:
        positions[0] = on_standard_head(signals.positions)
    faulty = _faulty(signals, positions[0])
    positions[:, faulty | ~scalp | np.isnan(positions[0, :, 0])] = np.nan
    return Head(positions[0], positions[1], faulty)


def _faulty(signals: Signals, positions: FloatArray) -> BoolArray:
    """One dead electrode at the forehead would hide every blink."""
    from steadyspec.recordings.channels.electrodes.survey import Survey
    from steadyspec.recordings.channels.electrodes.verdicts import judge

    statuses = signals.statuses or {}
    if signals.statuses is None and np.isfinite(positions).any() and signals.stretches:
        verdicts = judge(Survey.of(signals), signals.channels, positions)
        statuses = {
            name: verdict.status for name, verdict in zip(signals.channels, verdicts, strict=True)
        }
    faulty = np.array([statuses.get(name) in _MISLEADING for name in signals.channels])
    return faulty & ~faulty.all()
