import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from steadyspec.qeeg import graphs


@given(st.integers(0, 999), st.floats(0.3, 0.92))
def test_measures_match_networkx(seed, threshold):
    coherence = np.triu(np.random.default_rng(seed).random((12, 12)))
    weights = graphs.adjacency(coherence + coherence.T, threshold)
    graph = nx.from_numpy_array(weights)
    ours = graphs.measures(weights, rich_degree=3)
    assert (ours["edges"], ours["density"]) == pytest.approx(
        (graph.number_of_edges(), nx.density(graph))
    )
    # NetworkX's club has more than k edges; the dissertation's has at least k.
    assert_allclose(
        ours["rich_club"], nx.rich_club_coefficient(graph, normalized=False).get(2, np.nan)
    )
    linked = graph.subgraph(set(graph) - set(nx.isolates(graph)))
    spectrum = nx.laplacian_spectrum(linked)
    assert (ours["algebraic_connectivity"], ours["energy"]) == pytest.approx(
        (spectrum[1], spectrum.sum()), abs=1e-9
    )
    value, vector = graphs.fiedler(weights)
    assert np.flatnonzero(np.isnan(vector)).tolist() == list(nx.isolates(graph))
    vector = np.nan_to_num(vector)
    assert_allclose(nx.laplacian_matrix(graph) @ vector, value * vector, atol=1e-9)
    assert (vector.sum(), vector.max()) == pytest.approx((0, np.abs(vector).max()), abs=1e-9)


def test_a_graph_without_edges_has_no_spectrum():
    measures = graphs.measures(np.zeros((4, 4)), 1)
    assert measures["edges"] == 0
    assert np.isnan([measures["rich_club"], measures["algebraic_connectivity"]]).all()
