import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.qeeg.measures import count_phrases

THEIRS = {
    "lzc": "lempel_ziv",
    "min": "minimum",
    "max": "maximum",
    "var": "variance",
    "sd": "standard_deviation",
    "skew": "skewness",
}


def test_every_feature_matches_the_authors_code(reference):
    known = reference("features")
    table = ss.features(known["x"], 100, epoch_seconds=7.5)
    matched = set()
    for name, values in zip(
        known["names"], known["features_single_channel"].transpose(1, 2, 0), strict=True
    ):
        if not name.endswith("_raw"):
            ours = THEIRS.get(name, name.replace("rel_", "relative_").replace("abs_", "absolute_"))
            step = 1 / 7.5 if name.startswith("abs_") else 1
            assert_allclose(table[ours], values.ravel() * step, rtol=1e-8, err_msg=name)
            matched.add(ours)
    assert set(table) - matched == {"epoch", "time_s", "channel"}
    assert len(matched) == 33


@given(st.text("01", min_size=1, max_size=80))
def test_lempel_ziv_follows_its_definition(text):
    count = start = 0
    while start < len(text):
        end = start + 1
        while end <= len(text) and text[start:end] in text[: end - 1]:
            end += 1
        count = count + 1
        start = end
    assert count_phrases(text.encode()) == count


def test_a_feature_of_your_own_is_one_function(rng):
    data = rng.normal(size=(2, 9000))
    table = ss.features(data, 100, extra={"range": lambda epochs, sfreq: np.ptp(epochs, axis=-1)})
    assert_allclose(table["range"], table["maximum"] - table["minimum"])
    assert table["time_s"].tolist() == [0, 0, 30, 30, 60, 60]
    with pytest.raises(ss.InputError, match="one number for each"):
        ss.features(data, 100, extra={"range": lambda epochs, sfreq: np.ptp(epochs)})
    with pytest.raises(ss.InputError, match="taken"):
        ss.features(data, 100, extra={"mean": np.mean})


def test_robust_band_powers_bear_a_burst(rng):
    data = rng.normal(size=3000)
    data[1000:1100] *= 50
    row = ss.features(data, 100, estimators=["median", "screened"]).iloc[0]
    assert row[["median_gamma", "screened_gamma"]].tolist() == pytest.approx([0.3, 0.3], rel=0.2)
    assert row["absolute_gamma"] > 10


def test_flat_epochs_are_nan_and_counted(rng):
    data = rng.normal(size=(2, 9000))
    data[1, :3000] = 0
    data[0, -1] = np.nan
    with pytest.warns(ss.SteadyspecWarning, match="NaN in 2 of 6 rows"):
        values = ss.features(data, 100).iloc[:, 3:]
    assert values.isna().sum(axis=1).tolist() == [0, 33, 0, 0, 33, 0]


@pytest.mark.parametrize(
    ("n_samples", "seconds", "missing"), [(500, 30, 33), (500, 0.03, 33), (500, 1, 2)]
)
def test_short_epochs_are_nan_and_never_a_silent_zero(rng, n_samples, seconds, missing):
    with pytest.warns(ss.SteadyspecWarning, match=r"NaN in \d+ row.*too short"):
        table = ss.features(rng.normal(size=n_samples), 100, epoch_seconds=seconds)
    assert (table.isna().sum(axis=1) == missing).all()
