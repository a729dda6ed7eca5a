"""Decide which segments are clean at each frequency. docs/screened.md explains the method.

The work is on cells, each about half a taper bandwidth wide, in arrays of (cells, segments).
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, sparse, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.spectra.tapers import independent_bins

FEWEST_SEGMENTS = 8

# Windows, in cells. Standing out in a narrow one sets a segment aside there. Standing out in any
# but the narrowest makes it a suspect at all other frequencies.
_CELL, _LOCAL, _WIDE = 1, 5, (15, 45)
# How far above the centre a segment stands out, in units of the spread that χ² alone gives, and
# of the further spread of real EEG, whose upper tail is far heavier than its lower one shows.
_CHI2_CUTOFF, _STRICT_CUTOFF, _LENIENT_CUTOFF = 4.0, 6.0, 14.0
# With this share of the segments between the strict and lenient limits, they are no natural tail.
_CROWD = 0.3
# How many standard errors a group of suspects must lie above the other segments.
_GROUP_CUTOFF = 2.5
_FIRST_GUESS_CLEAN = 0.6
_SPREAD_POOL = 15
_MOST_GROUPS = 256
_FAR_BELOW = 6.0
_TINY = 1e-150


class Screening(NamedTuple):
    keep: BoolArray
    """As (freqs, segments)."""
    overrun: bool
    """Whether most segments seem contaminated, over a fair part of the spectrum."""


def screen(power: FloatArray, bin_correlation: FloatArray, n_tapers: int) -> Screening:
    """Screen segment spectra, given as (freqs, segments)."""
    size = max(1, round(bin_correlation.sum() - 0.5))
    starts = np.arange(0, max(1, len(power) - size + 1), size)
    cells = np.add.reduceat(power, starts) + _TINY
    quartile = cells.shape[1] // 4
    ratios = cells / np.partition(cells, quartile)[:, [quartile]]

    smooth, outlying = {}, {}
    for width in (_CELL, _LOCAL, *_WIDE):
        smooth[width], n_cells = _window_means(ratios, width, width // 3 if width in _WIDE else 1)
        n_values = n_tapers * independent_bins(n_cells * size, bin_correlation)
        least = np.sqrt(special.polygamma(1, n_values))  # The spread of a log χ².
        outlying[width] = _stand_out(np.log(smooth[width]), least)
    dropped = outlying[_CELL] | outlying[_LOCAL]
    groups = np.concatenate([outlying[width] for width in (_LOCAL, *_WIDE)])
    dropped |= _convict(smooth[_LOCAL], dropped, groups, n_tapers)
    keep = np.repeat(~dropped, np.diff(starts, append=len(power)), axis=0)
    return Screening(keep, _is_overrun(dropped, smooth[_WIDE[0]]))


def _window_means(values: FloatArray, width: int, step: int) -> tuple[FloatArray, IntArray]:
    """Means over windows of cells, and how many cells each has, which is fewer at the ends."""
    reach = min(width // 2, len(values) - 1)
    offsets = range(-reach, reach + 1)
    # Running sums would lose the small values that follow a huge one.
    windows = sparse.diags_array([1.0] * len(offsets), offsets=offsets, shape=(len(values),) * 2)
    windows = windows.tocsr()[::step]
    n_cells = np.diff(windows.indptr)
    return (windows @ values) / n_cells[:, np.newaxis], n_cells


def _stand_out(levels: FloatArray, least: FloatArray) -> BoolArray:
    """Which levels lie far above their row's centre, judged by the lower, clean side alone."""
    ordered = np.sort(levels)

    def count_under(limits: FloatArray) -> IntArray:
        return np.count_nonzero(ordered <= limits[:, np.newaxis], axis=1)

    n_clean = np.full(len(levels), round(_FIRST_GUESS_CLEAN * levels.shape[1]))
    for _ in range(3):
        centre = _quantile_of_lowest(ordered, n_clean, 0.5)
        spread = (centre - _quantile_of_lowest(ordered, n_clean, 0.16)) / least
        # One row of twenty segments says little about its spread, so neighbours are pooled.
        spread = ndimage.uniform_filter1d(spread, _SPREAD_POOL, mode="nearest")
        further = np.sqrt(np.maximum(spread**2 - 1, 0))
        strict = centre + least * np.hypot(_CHI2_CUTOFF, _STRICT_CUTOFF * further)
        n_clean = count_under(strict)
    lenient = centre + least * np.hypot(_CHI2_CUTOFF, _LENIENT_CUTOFF * further)
    crowding = np.minimum((1 - n_clean / count_under(lenient)) / _CROWD, 1)
    return levels > (lenient + crowding * (strict - lenient))[:, np.newaxis]


def _quantile_of_lowest(ordered: FloatArray, counts: IntArray, level: float) -> FloatArray:
    position = np.maximum(level * counts - 0.5, 0)
    rows, below = np.arange(len(ordered)), position.astype(int)
    low, high = ordered[rows, below], ordered[rows, below + 1]
    return low + (position - below) * (high - low)


def _convict(local: FloatArray, dropped: BoolArray, groups: BoolArray, n_tapers: int) -> BoolArray:
    """Set each group of suspects aside wherever it lies above the other segments as a group.

    An artifact too weak to show in one segment at some frequency still shows in their mean. One
    that has no power there, as a blink in the gamma band, does not.
    """
    distinct = list({row.tobytes(): row for row in groups if row.any()}.values())
    if not distinct:
        return dropped
    members = np.array(distinct[:: 1 + len(distinct) // _MOST_GROUPS], dtype=float)

    def inside_and_outside(values: FloatArray) -> tuple[FloatArray, FloatArray]:
        inside = values @ members.T
        return inside, values.sum(axis=1, keepdims=True) - inside

    values = np.where(dropped, 0.0, local)
    n_in, n_out = inside_and_outside((~dropped).astype(float))
    sum_in, sum_out = inside_and_outside(values)
    with np.errstate(divide="ignore", invalid="ignore"):
        mean_out = sum_out / n_out
        variance = (inside_and_outside(values**2)[1] - sum_out * mean_out) / (n_out - 1)
        # A window of five cells averages about three times as many values as one bin does.
        variance = np.maximum(variance, mean_out**2 / (3 * n_tapers))
        score = (sum_in / n_in - mean_out) / np.sqrt(variance * (1 / n_in + 1 / n_out))
    convicted = ((score > _GROUP_CUTOFF) & (n_in > 0) & (n_out >= 3)) @ members > 0
    # Groups that overlap could take every segment between them.
    return convicted & ((~(dropped | convicted)).sum(axis=1, keepdims=True) >= 3)


def _is_overrun(dropped: BoolArray, wide: FloatArray) -> bool:
    """Most were dropped; or, past the breakdown point, a few lie far below all that were kept."""
    n_segments = dropped.shape[1]
    ranks = [max(1, n_segments // 30), n_segments // 2]
    quietest, middle = np.partition(wide, ranks)[:, ranks].T
    mostly_dropped = np.mean(2 * dropped.sum(axis=1) > n_segments)
    return bool(mostly_dropped > 0.05 or np.mean(middle > _FAR_BELOW * quietest) > 0.25)
