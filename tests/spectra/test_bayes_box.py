"""The fast Bayes box against the thesis's construction, written out box by box."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from steadyspec.spectra.inference import bayes_box


def literal_boxes(a, b):
    m = len(a)
    n = len(b)
    a = [-math.inf, *a, math.inf]
    b = [-math.inf, *b, math.inf]
    return [
        (a[i] - b[j + 1], a[i + 1] - b[j], math.comb(m, i) * math.comb(n, j) / 2 ** (m + n))
        for i in range(m + 1)
        for j in range(n + 1)
    ]


def literal_cdf(a, b):
    """Share each bounded box out among the stretches between ranked pairwise differences."""
    knots = sorted({x - y for x in a for y in b})
    masses = [
        sum(
            weight * (right - left) / (high - low)
            for low, high, weight in literal_boxes(a, b)
            if low <= left and right <= high and math.isfinite(high - low)
        )
        for left, right in itertools.pairwise(knots)
    ]
    return np.array(knots), np.r_[0, np.cumsum(masses)]


def literal_at_most(a, b, point):
    unbounded = [
        w for low, high, w in literal_boxes(a, b) if math.isinf(high - low) and low < point
    ]
    return np.interp(point, *literal_cdf(a, b)) + sum(unbounded)


def literal_compact(a, b, observed):
    """Of all intervals, those that no mix of two others beats in both mass and length."""
    knots, cdf = literal_cdf(a, b)
    pairs = itertools.combinations(range(len(knots)), 2)
    options = sorted((knots[j] - knots[i], cdf[j] - cdf[i], knots[i], knots[j]) for i, j in pairs)
    hull = [(0, 0, observed, observed)]
    for option in options:
        while len(hull) > 1:
            (x0, y0, *_), (x1, y1, *_) = hull[-2:]
            if (y1 - y0) * (option[0] - x0) > (option[1] - y0) * (x1 - x0) + 1e-12:
                break
            hull.pop()
        hull.append(option)
    return max(
        m for _, m, left, right in hull if left <= observed <= right and not left < 0 < right
    )


def test_the_worked_example():
    x = np.array([[1.0, 2, 4, 7, 11, 16]])
    y = np.array([[3.0, 6, 9, 13, 18, 24]])
    (knots,), (cdf,) = bayes_box.bounded_cdf(y, x)
    assert np.interp(0, knots, cdf) / cdf[-1] == pytest.approx(0.1873172786, abs=1e-10)


@given(st.integers(3, 9), st.integers(3, 9), st.floats(-3, 3), st.integers(0, 99))
def test_every_form_equals_the_literal_one(m, n, shift, seed):
    rng = np.random.default_rng(seed)
    a = np.sort(rng.normal(shift, size=m))
    b = np.sort(rng.normal(size=n))
    observed = np.median(a) - np.median(b)
    greater = literal_at_most(a, b, 0)
    less = literal_at_most(b, a, 0)
    low, high = sorted([0, 2 * observed])
    expected = {
        ("greater", "area"): greater,
        ("less", "area"): less,
        ("two-sided", "area"): 2 * min(greater, less),
        ("two-sided", "length"): literal_at_most(a, b, low) + literal_at_most(b, a, -high),
        ("two-sided", "compact"): 1 - literal_compact(a, b, observed),
    }
    for form, p in expected.items():
        assert bayes_box.p_value(a[None], b[None], *form) == pytest.approx(min(p, 1), abs=1e-6), (
            form
        )


@pytest.mark.parametrize("sizes", [(8, 11), (300, 40)])
def test_the_credible_interval_leaves_equal_areas_outside(rng, sizes):
    a, b = (np.sort(rng.normal(size=(5, size))) for size in sizes)
    lower, upper = bayes_box.credible_interval(a, b, 0.9)[..., np.newaxis]
    assert bayes_box.at_most(a, b, lower) == pytest.approx(0.05, abs=1e-3)
    assert bayes_box.at_most(b, a, -upper) == pytest.approx(0.05, abs=1e-3)


@pytest.mark.parametrize("size", [3, 6, 2000])
@pytest.mark.parametrize("form", bayes_box.TWO_TAILED)
def test_p_is_never_zero_and_ties_do_no_harm(size, form):
    ramp = np.arange(size, dtype=float)[None]
    same = np.ones((1, size))
    assert 0 < bayes_box.p_value(ramp + 1e4, ramp, "two-sided", form) <= max(1e-5, 4 / 2**size)
    assert bayes_box.p_value(same, same, "greater") > 0.5
