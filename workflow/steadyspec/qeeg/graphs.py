"""Coherence as a weighted graph, and measures of that graph.

Channels are nodes. Two are linked if their coherence reaches a threshold, and the coherence is the
link's weight. Weights are (channels, channels), symmetric, from 0 to 1, with 0 for no link.

Reference: Nahmias' dissertation, appendix A.
"""

import numpy as np
from scipy.sparse import csgraph

from steadyspec.arrays import FloatArray

MEASURES = ("edges", "density", "rich_club", "algebraic_connectivity", "energy")


def adjacency(coherence: FloatArray, threshold: float) -> FloatArray:
    return np.where((coherence >= threshold) & ~np.eye(len(coherence), dtype=bool), coherence, 0.0)


def measures(weights: FloatArray, rich_degree: int) -> dict[str, float]:
    """The rich club is the density among nodes with at least ``rich_degree`` edges."""
    rich = np.count_nonzero(weights, axis=1) >= rich_degree
    values = (
        np.count_nonzero(weights) / 2,
        _density(weights),
        _density(weights[np.ix_(rich, rich)]),
        fiedler(weights)[0],
        # A Laplacian has no negative eigenvalue, so the sum of their sizes is its trace.
        float(weights.sum()),
    )
    return dict(zip(MEASURES, values, strict=True))


def fiedler(weights: FloatArray) -> tuple[float, FloatArray]:
    """The Laplacian's second eigenvalue and its vector, whose largest entry is made positive.

    Isolated nodes are left out, and are NaN in the vector.
    """
    linked = weights.any(axis=1)
    vector = np.full(len(weights), np.nan)
    if not linked.any():
        return np.nan, vector
    core = weights[np.ix_(linked, linked)]
    n_parts, part = csgraph.connected_components(core > 0)
    if n_parts > 1:
        # Any split into parts has the eigenvalue 0. The largest against the rest is a stable one.
        inside = part == np.argmax(np.bincount(part))
        value = 0.0
        entries = inside - inside.mean()
    else:
        values, vectors = np.linalg.eigh(csgraph.laplacian(core))
        value = float(values[1])
        entries = vectors[:, 1]
    largest = entries[np.argmax(np.abs(entries).round(12))]
    vector[linked] = entries * np.sign(largest) / np.linalg.norm(entries)
    return value, vector


def _density(weights: FloatArray) -> float:
    n_nodes = len(weights)
    return np.count_nonzero(weights) / (n_nodes * (n_nodes - 1)) if n_nodes > 1 else np.nan
