"""Which pairs of channels lie within each lobe, and between each two lobes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.channels.labels import sockets_in
from steadyspec.recordings.channels.scalp import is_between_ears, lobes_by_label


class Regions(NamedTuple):
    """The pairs of channels that belong to each region, or to each pair of regions."""

    first: IntArray
    second: IntArray
    """The rows of the two channels of every pair."""
    members: dict[str, BoolArray]
    """By a name such as "frontal" or "frontal-parietal", which of those pairs count."""
    channels: dict[str, list[str]]

    @classmethod
    def of(cls, channels: Sequence[str], good: Sequence[str], has_positions: bool = True) -> Self:
        scalp = [name for name in good if not is_between_ears(name)]
        lobes = lobes_by_label(scalp) if has_positions and not sockets_in(channels) else {}
        sides = {"all": (scalp, scalp)} | {name: (lobe, lobe) for name, lobe in lobes.items()}
        sides |= {f"{a}-{b}": (lobes[a], lobes[b]) for a, b in combinations(lobes, 2)}
        first, second = np.triu_indices(len(channels), 1)
        members = {}
        for name, (side, other_side) in sides.items():
            in_side = np.isin(channels, side)
            in_other = np.isin(channels, other_side)
            pairs = in_side[first] & in_other[second] | in_other[first] & in_side[second]
            if pairs.any():
                members[name] = pairs
        names = {name: list(dict.fromkeys([*sides[name][0], *sides[name][1]])) for name in members}
        return cls(first, second, members, names)

    def means(self, by_pair: FloatArray) -> FloatArray:
        """From (freqs, pairs) to (regions, freqs). Pairs without a value are left out."""
        masks = np.reshape(list(self.members.values()), (-1, len(self.first))).astype(float)
        is_known = np.isfinite(by_pair)
        with np.errstate(divide="ignore", invalid="ignore"):
            return masks @ np.where(is_known, by_pair, 0).T / (masks @ is_known.T)


@dataclass(frozen=True, eq=False)
class LeftOut:
    """The regions' values without each stretch in turn, as (stretches, regions, freqs)."""

    regions: Regions
    coherence: FloatArray
    wpli: FloatArray
