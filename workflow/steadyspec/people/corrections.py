"""Correct a test at every channel and frequency, by clusters, by the maximum, or by the FDR.

Statistics are (channels, freqs). The first two corrections compare what was observed with the
largest cluster (Maris and Oostenveld, 2007) or the largest statistic of each shuffle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import mne
import numpy as np
from scipy import sparse, spatial, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import warn
from steadyspec.notes import Note
from steadyspec.people.model import LinearModel
from steadyspec.people.pairs import effect_name
from steadyspec.recordings.channels.scalp import on_the_head
from steadyspec.spectra.inference.significance import FDR, q_values

CORRECTIONS = ("cluster", "max", "fdr")
# With the observed order they make 5,000, so p has steps of 0.0002.
PERMUTATIONS = 4999
# A channel and frequency can join a cluster if its own p is under this, as is usual.
CLUSTER_FORMING_P = 0.05
# Shuffles are computed in blocks of this many values, which fit the processor's cache.
_BLOCK_VALUES = 2**19
# Electrodes that cannot be triangulated are neighbours within this distance, in metres.
_NEAR = 0.09


class Corrected(NamedTuple):
    """All are (channels, freqs)."""

    p: FloatArray
    q: FloatArray
    cluster: IntArray
    """Numbered from 1 by falling mass, and 0 outside any."""


def correct(
    model: LinearModel,
    n_channels: int,
    pairs: IntArray,
    correction: str,
    n_permutations: int,
    rng: np.random.Generator,
    alternative: str = "two-sided",
    n_comparisons: int = 1,
) -> Corrected:
    """The model's measures are each channel's frequencies in turn. ``pairs`` are neighbours.

    ``n_comparisons`` counts those over which the result will be corrected again.
    """
    observed = model.statistic.reshape(n_channels, -1)
    p = model.p(alternative).reshape(observed.shape)
    no_clusters = np.zeros(observed.shape, np.intp)
    if correction == "fdr":
        return Corrected(p, q_values(p), no_clusters)
    _warn_if_few_shuffles(model, n_permutations, alternative, n_comparisons)
    shuffles = model.shuffled(n_permutations, max(1, _BLOCK_VALUES // observed.size), rng)

    def extremity(values: FloatArray) -> FloatArray:
        if alternative == "two-sided":
            return np.abs(values)
        return values if alternative == "greater" else -values

    if correction == "max":
        null = np.concatenate([np.fmax.reduce(extremity(block), axis=1) for block in shuffles])
        q = np.where(np.isnan(observed), np.nan, _share_reaching(null, extremity(observed)))
        return Corrected(p, q, no_clusters)
    # The threshold must not depend on the observed order, as Welch's degrees of freedom would.
    dof = model.residual_dof.reshape(observed.shape)
    if model.n_terms > 1:
        threshold = special.fdtri(model.n_terms, dof, 1 - CLUSTER_FORMING_P)
    else:
        threshold = special.stdtrit(dof, 1 - CLUSTER_FORMING_P / (1 + (alternative == "two-sided")))

    def heaviest(block: FloatArray) -> FloatArray:
        maps = block.reshape(-1, *observed.shape)
        most = np.zeros(len(maps))
        cells, labels, masses = _clusters(maps, extremity(maps) > threshold, pairs)
        np.maximum.at(most, cells // observed.size, masses[labels])
        return most

    null = np.concatenate(list(map(heaviest, shuffles)))
    maps = observed[np.newaxis]
    cells, labels, masses = _clusters(maps, extremity(maps) > threshold, pairs)
    q = np.where(np.isnan(observed), np.nan, 1.0)
    q.flat[cells] = _share_reaching(null, masses)[labels]
    return Corrected(p, q, joined_points(observed, extremity(observed) > threshold, pairs))


def over_pairs(results: Sequence[Corrected], correction: str) -> list[Corrected]:
    """Make one family of several pairs of levels, each of which is corrected within itself."""
    if correction == "fdr":
        q = list(q_values(np.array([result.p for result in results])))
    else:
        q = [np.minimum(result.q * len(results), 1) for result in results]
    return [result._replace(q=values) for result, values in zip(results, q, strict=True)]


def joined_points(values: FloatArray, chosen: BoolArray, pairs: IntArray) -> IntArray:
    """Number the groups of chosen neighbours with one sign, from 1 by their falling sum."""
    cells, labels, masses = _clusters(values[np.newaxis], chosen[np.newaxis], pairs)
    numbers = np.zeros(values.shape, np.intp)
    numbers.flat[cells] = 1 + np.argsort(np.argsort(-masses, kind="stable"))[labels]
    return numbers


def _share_reaching(null: FloatArray, observed: FloatArray) -> FloatArray:
    """The observed order counts as one of the shuffles."""
    under = np.searchsorted(np.sort(null), observed - 1e-9 * np.abs(observed))
    return (1 + len(null) - under) / (1 + len(null))


def _clusters(
    t: FloatArray, beyond: BoolArray, pairs: IntArray
) -> tuple[IntArray, IntArray, FloatArray]:
    """In each map of (maps, channels, freqs): the flat cells in clusters, their labels, and masses.

    MNE finds the same ones a map at a time, and only inside a test of its own.
    """
    signs = np.where(beyond, np.sign(t), 0).astype(np.int8)
    begins = beyond & (np.diff(signs, prepend=np.int8(0)) != 0)
    runs = np.cumsum(begins).reshape(t.shape) - 1
    cells = np.flatnonzero(beyond)
    # Two runs along frequency that touch do so where one of them begins.
    first, second = pairs.T
    touch = (signs[:, first] == signs[:, second]) & (begins[:, first] | begins[:, second])
    maps, pair, bins = np.nonzero(touch)
    edges = runs[maps, first[pair], bins], runs[maps, second[pair], bins]
    graph = sparse.coo_array((np.ones(len(maps), bool), edges), shape=(runs.flat[-1] + 2,) * 2)
    labels = sparse.csgraph.connected_components(graph, directed=False)[1][runs.flat[cells]]
    return cells, labels, np.abs(np.bincount(labels, t.flat[cells]))


def neighbours(names: Sequence[str], measured: FloatArray) -> IntArray:
    """Pairs of channels, as rows, by MNE's triangulation. One without a position has none."""
    is_placed = np.isfinite(measured).all(axis=1) & measured.any(axis=1)
    positions = measured if 2 * is_placed.sum() > len(names) else on_the_head(names, measured)
    placed = np.flatnonzero(np.isfinite(positions).all(axis=1) & positions.any(axis=1))
    near = spatial.distance.cdist(positions[placed], positions[placed]) < _NEAR
    if len(placed) > 3:
        info = mne.create_info(len(placed), 1.0, "eeg")
        places = dict(zip(info.ch_names, positions[placed], strict=True))
        try:
            with mne.use_log_level("error"):
                info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
                near = mne.channels.find_ch_adjacency(info, "eeg")[0].toarray()
        except (ValueError, spatial.QhullError):
            pass  # Electrodes in a line, or two in one place, have no triangles.
    return placed[np.argwhere(np.triu(near, 1))]


def _warn_if_few_shuffles(
    model: LinearModel, n_permutations: int, alternative: str, n_comparisons: int
) -> None:
    def log_orders(*keys: FloatArray | IntArray) -> float:
        return special.gammaln(np.unique(keys, axis=1, return_counts=True)[1] + 1).sum()

    design = model.design
    strata = design.strata[:: design.n_contrasts]
    term = design.term[:: design.n_contrasts]
    # With equal groups, the mirror image of an order is as extreme as the order itself.
    has_mirror = bool(design.is_simple and design.levels and term.mean() == 0.5)
    log_distinct = log_orders(strata) - log_orders(strata, *term.T)
    if model.flips_signs:
        has_mirror = True
        log_distinct = len(np.unique(design.person)) * np.log(2)
    distinct = np.exp(min(50, log_distinct))
    mirrored = has_mirror and alternative == "two-sided"
    least = n_comparisons * max((2 if mirrored else 1) / distinct, 1 / (1 + n_permutations))
    if least > FDR:
        which = f" for {effect_name(design)}, as one of {n_comparisons} pairs" * (n_comparisons > 1)
        warn(
            Note(
                kind="test_lacks_power",
                severity="doubt",
                message="There are too few people or shuffles. They can give no p under "
                f"{min(least, 1):.2g}{which}, so nothing can be significant at {FDR:g}.",
                advice="Add people or permutations, or use the correction 'fdr'.",
            )
        )
