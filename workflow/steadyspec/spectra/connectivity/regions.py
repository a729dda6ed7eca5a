"""Coherence and wPLI within and between regions, with what a jackknife of them needs.

A region's value is the mean over its pairs of channels. It is computed from the whole recording,
and again without each of a few long stretches. Within a stretch, segments may be as alike as they
like, so the interval allows for drift.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple, Self

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.recordings.channels.labels import sockets_in
from steadyspec.recordings.channels.scalp import is_between_ears, lobes_by_label
from steadyspec.spectra.connectivity.cross_spectra import CrossSpectra, CrossSums
from steadyspec.spectra.connectivity.phase_lag import debiased_wpli
from steadyspec.spectra.inference import serial

# More stretches would narrow the interval a little, and each one takes memory.
_MOST_STRETCHES = 8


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
            in_side, in_other = np.isin(channels, side), np.isin(channels, other_side)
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


def sums_by_stretch(source: CrossSpectra, workers: int) -> tuple[CrossSums, LeftOut]:
    """The sums of the whole recording, and the regions' jackknife, from one pass over the data."""
    signals = source.spectra.segments.signals
    statuses = signals.statuses or {}
    good = [name for name in source.channels if statuses.get(name, "good") == "good"]
    regions = Regions.of(source.channels, good, not signals.has_sockets)
    used = np.flatnonzero(source.usable.any(axis=0))
    n_stretches = min(serial.n_terms(len(used)) + 1, _MOST_STRETCHES)
    total = None
    parts = []
    for stretch in np.array_split(used, n_stretches):
        sums = source.sums(stretch, workers, with_lags=True)
        if total is None:
            # Single precision halves the memory. This scale keeps V⁴ within its range.
            scale = 1 / (float(sums.auto.max()) or 1.0)
        total = sums if total is None else total.plus(sums)
        parts.append(_by_pair(sums, regions, scale))
    assert total is not None
    whole = sum(part.astype(float) for part in parts)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        values = [_coupling(whole - part, regions) for part in parts if len(parts) > 2]
    shape = (2, len(regions.members), len(source.freqs))
    coherence, wpli = np.reshape(values, (len(values), *shape)).swapaxes(0, 1)
    return total, LeftOut(regions, coherence, wpli)


def _by_pair(sums: CrossSums, regions: Regions, scale: float) -> FloatArray:
    """As (7, freqs, pairs): the cross-spectrum's two parts, the two powers, and the lag sums."""
    assert sums.lags is not None
    forward = np.s_[..., regions.first, regions.second]
    cross = sums.cross[forward]
    lags = sums.lags[forward]
    powers = sums.auto[forward], sums.auto[:, regions.second, regions.first]
    rows = [cross.real, cross.imag, *powers, lags[0], lags[1], lags[2] * scale]
    return (np.array(rows) * scale).astype(np.float32)


def _coupling(by_pair: FloatArray, regions: Regions) -> list[FloatArray]:
    real, imaginary, power, other_power = by_pair[:4]
    coherence = (real**2 + imaginary**2) / (power * other_power)
    wpli = debiased_wpli(by_pair[4:], np.sqrt(power * other_power))
    return [regions.means(coherence), regions.means(np.where(np.isnan(coherence), np.nan, wpli))]
