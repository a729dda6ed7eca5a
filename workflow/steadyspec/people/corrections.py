"""Correct a test at every channel and frequency, by clusters, by the maximum, or by the FDR."""

from collections.abc import Sequence
from typing import NamedTuple

import mne
import numpy as np
from scipy import sparse, spatial, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import warn
from steadyspec.people.design import Design
from steadyspec.people.model import LinearModel
from steadyspec.recordings.channels.scalp import on_the_head
from steadyspec.spectra.inference.significance import FDR, from_t, q_values

CORRECTIONS = ("cluster", "max", "fdr")
PERMUTATIONS = 4999
CLUSTER_FORMING_P = 0.05
_BLOCK_VALUES, _NEAR = 2**19, 0.09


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
) -> Corrected:
    """The model's measures are each channel's frequencies in turn. ``pairs`` are neighbours."""
    t, dof = model.t.reshape(n_channels, -1), model.dof.reshape(n_channels, -1)
    p, none = from_t(t, dof, alternative), np.zeros(t.shape, np.intp)
    if correction == "fdr":
        return Corrected(p, q_values(p), none)
    _warn_if_few_shuffles(model.design, n_permutations, alternative)
    shuffles = model.shuffled(n_permutations, max(1, _BLOCK_VALUES // t.size), rng)

    def extremity(values: FloatArray) -> FloatArray:
        return (
            np.abs(values)
            if alternative == "two-sided"
            else values * (1 if alternative == "greater" else -1)
        )

    if correction == "max":
        null = np.concatenate([np.fmax.reduce(extremity(block), axis=1) for block in shuffles])
        return Corrected(
            p, np.where(np.isnan(t), np.nan, _share_reaching(null, extremity(t))), none
        )
    threshold = special.stdtrit(dof, 1 - CLUSTER_FORMING_P / (1 + (alternative == "two-sided")))

    def heaviest(block: FloatArray) -> FloatArray:
        block, most = block.reshape(-1, *t.shape), np.zeros(len(block))
        cells, labels, masses = _clusters(block, extremity(block) > threshold, pairs)
        np.maximum.at(most, cells // t.size, masses[labels])
        return most

    null = np.concatenate(list(map(heaviest, shuffles)))
    cells, labels, masses = _clusters(t[np.newaxis], (extremity(t) > threshold)[np.newaxis], pairs)
    q, cluster = np.where(np.isnan(t), np.nan, 1.0), none
    q.flat[cells] = _share_reaching(null, masses)[labels]
    cluster.flat[cells] = 1 + np.argsort(np.argsort(-masses, kind="stable"))[labels]
    return Corrected(p, q, cluster)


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
    runs, cells = np.cumsum(begins).reshape(t.shape) - 1, np.flatnonzero(beyond)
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


def _warn_if_few_shuffles(design: Design, n_permutations: int, alternative: str) -> None:
    def orders(*keys: FloatArray | IntArray) -> float:
        return special.gammaln(np.unique(keys, axis=1, return_counts=True)[1] + 1).sum()

    distinct = np.exp(min(50, orders(design.strata) - orders(design.strata, design.term)))
    # With equal groups, the mirror image of an order is as extreme as the order itself.
    mirrored = alternative == "two-sided" and design.levels and design.term.mean() == 0.5
    if (least := max((2 if mirrored else 1) / distinct, 1 / (1 + n_permutations))) > FDR:
        warn(
            f"So few people or shuffles give no p under {least:.2g}, and nothing can be found at "
            f"{FDR:g}. Add some, or use the correction 'fdr'."
        )
