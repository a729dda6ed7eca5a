import itertools

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.curves import depth
from steadyspec.papers.ngo.simulated import rejection_rates

tied = arrays(float, st.tuples(st.integers(5, 9), st.integers(1, 4)), elements=st.integers(0, 3))


@pytest.mark.parametrize("name", ["plain", "ties", "constant_column"])
def test_depths_match_the_enumeration_and_outliers_match_r(reference, name):
    known = reference(f"boxplot_{name}")
    boxplot = ss.functional_boxplot(known["curves"])
    assert_allclose(boxplot.depth, known["brute_mbd"], rtol=1e-12)
    assert_allclose(ss.functional_boxplot(known["curves"], depth="band").depth, known["brute_bd2"])
    assert boxplot.median_index == np.argmax(known["brute_mbd"])
    # With a constant column R flags every curve.
    assert boxplot.outliers.tolist() == reference("boxplot_plain")["r_mbd_outliers"].tolist()
    if name == "plain":
        assert_allclose(boxplot.depth, known["r_mbd_depth"])
        assert boxplot.median_index == known["r_mbd_median"]


@given(tied)
def test_depth_follows_its_definition_with_many_ties(curves):
    def literal(curve, sample):
        pairs = itertools.combinations(sample, 2)
        return np.mean(
            [(np.minimum(a, b) <= curve) & (curve <= np.maximum(a, b)) for a, b in pairs]
        )

    assert_allclose(depth.modified_band_depth(curves), [literal(c, curves) for c in curves])
    assert_allclose(
        depth.depth_among(curves[:2], curves[2:]), [literal(c, curves[2:]) for c in curves[:2]]
    )


@given(tied)
def test_the_bands_nest(curves):
    boxplot = ss.functional_boxplot(curves)
    lows, highs = zip(boxplot.fences, boxplot.envelope, boxplot.central, strict=True)
    assert (np.diff([*lows, boxplot.median, *highs[::-1]], axis=0) >= 0).all()
    assert len(boxplot.outliers) <= len(curves) // 2


def test_a_surface_is_its_points_and_a_weight_repeats_one(rng):
    surfaces = rng.normal(size=(30, 4, 5))
    surfaces[7, 2:] += 40
    boxplot = ss.functional_boxplot(surfaces)
    flat = surfaces.reshape(30, -1)
    assert 7 in boxplot.outliers
    assert boxplot.median.shape == (4, 5)
    weighted = ss.functional_boxplot(flat, weights=[3] + [1] * 19)
    assert_allclose(weighted.depth, ss.functional_boxplot(flat[:, [0, 0, *range(20)]]).depth)
    assert boxplot.to_frame()["outlier"].sum() == len(boxplot.outliers)
    assert len(boxplot.plot().axes[0].lines) == 3 + len(boxplot.outliers)
    plt.close("all")


@pytest.mark.parametrize(
    ("curves", "message"),
    [
        (np.ones((2, 5)), "Too few curves"),
        (np.ones(5), r"array of \(curves, points\)"),
        ([[1, 2], [3, np.nan], [1, 1]], "NaN or an infinity in curve 1"),
        ([[1, 2], [3], [4]], "equal length"),
    ],
)
def test_bad_curves_are_explained(curves, message):
    with pytest.raises(ss.InputError, match=message):
        ss.functional_boxplot(curves)


def test_the_depth_test_holds_its_size_only_with_a_disjoint_reference():
    rates = rejection_rates(250, seed=0).set_index(["case", "reference"])
    assert (
        rates["rejected_low"]["identical", "disjoint"]
        < 0.05
        < rates["rejected_high"]["identical", "disjoint"]
    )
    assert rates["rejected_low"]["identical", "itself"] > 0.05
    assert rates["rejected"]["appreciable", "disjoint"] > 0.95
