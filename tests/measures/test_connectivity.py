import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.spectra.band_tables import band_coherence

ALPHA = {"alpha": (8, 13)}


def raw_of(samples, names):
    return mne.io.RawArray(samples * 1e-5, mne.create_info(names, 64, "eeg"))


def test_regions_average_their_pairs(rng):
    shared = rng.normal(size=64 * 120)
    samples = rng.normal(size=(4, len(shared)))
    samples[:2] += [shared, np.roll(shared, 1)]
    result = ss.coherence(raw_of(samples, ["F3", "F4", "O1", "O2"]), estimator="mean")
    table = ss.measure(result, bands=ALPHA).set_index(["measure", "channel"])
    coherence = table.loc["coherence_alpha"]
    assert coherence.index.tolist() == ["all", "frontal", "occipital", "frontal-occipital"]
    assert coherence.loc["frontal", "lower"] < 0.25 < coherence.loc["frontal", "upper"]
    assert coherence.loc["frontal-occipital", "lower"] < 0.002
    assert table.loc[("wpli_alpha", "frontal"), "lower"] > 0.5
    pairs = band_coherence(result, ALPHA)
    assert coherence.loc["all", "value"] == pytest.approx(pairs["coherence"].mean())
    assert table.loc[("wpli_alpha", "all"), "value"] == pytest.approx(pairs["wpli"].mean())


def test_the_interval_holds_the_true_coherence(rng):
    held = []
    for _ in range(60):
        samples = rng.normal(size=(2, 64 * 60)) + rng.normal(size=64 * 60)
        result = ss.coherence(samples, 64, estimator="mean", interval=None, fmax=14)
        rows = ss.measure(result, bands=ALPHA)
        held.append((rows["lower"] <= [0.25, 0]) & (rows["upper"] >= [0.25, 0]))
    assert np.mean(held, axis=0).min() >= 0.85


def test_a_measure_of_the_wrong_kind_is_explained(rng):
    with pytest.raises(ss.InputError, match="coherence_alpha is a measure of coherence"):
        ss.measure(ss.psd(rng.normal(size=6400), 64), "coherence_alpha")
