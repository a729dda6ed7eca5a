"""Imaginary coherence and the debiased wPLI."""

import numpy as np
import pytest
from mne_connectivity import spectral_connectivity_epochs
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.simulation import planted
from steadyspec.spectra.connectivity.phase_lag import lag_sums


@pytest.fixture
def lagged(rng):
    """The first channel leads the second by two samples, and reaches the third with no lag."""
    source = rng.normal(size=(40, 302))
    return rng.normal(size=(40, 3, 300)) + np.stack(
        [source[:, 2:], source[:, :-2], source[:, 2:]], 1
    )


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("unit", [1, 1e-6])
def test_both_are_mne_connectivitys(lagged, unit):
    ours = ss.coherence(lagged * unit, 100, estimator="mean", fmin=3, fmax=45)
    theirs = spectral_connectivity_epochs(
        lagged, method=["imcoh", "wpli2_debiased"], sfreq=100, mt_bandwidth=2, fmin=3, fmax=45
    )
    below = np.tril_indices(3, -1)
    # MNE weights its tapers by their eigenvalues, and takes their periodic form.
    for measure, other in zip((ours.imaginary, ours.wpli), theirs, strict=True):
        assert_allclose(measure[below], other.get_data("dense")[below], atol=0.025)


def test_a_lag_shows_with_its_sign_and_volume_conduction_does_not(lagged):
    result = ss.coherence(lagged, 100, fmin=8, fmax=16)
    expected = 0.5 * np.sin(2 * np.pi * result.freqs * 0.02).mean()
    assert result.imaginary[0, 1].mean() == pytest.approx(expected, abs=0.05)
    assert_allclose(result.imaginary, -result.imaginary.swapaxes(0, 1), atol=1e-12)
    assert result.wpli[0, 1].mean() > 0.9
    assert result.coherence[0, 2].mean() > 0.2
    assert abs(result.wpli[0, 2].mean()) < 0.05
    copies = ss.coherence(lagged[:, [0, 0]] * np.c_[[1, 0.3]], 100)
    assert (copies.wpli == 0).all()


def test_screening_keeps_the_index_unbiased_where_most_segments_are_cut_up(cap):
    raw = cap.raw("blink", cap.train(planted.blink, 25))
    wpli = ss.coherence(raw, fmin=1, fmax=20, interval=None).wpli
    assert abs(wpli[:7, :7][np.triu_indices(7, 1)].mean()) < 0.02


def test_a_pair_has_no_share_in_what_both_cover(rng):
    values = rng.normal(size=(2, 3, 8, 2)) @ [1, 1j]
    covered = rng.integers(0, 2, (2, 3, 8))
    lags = (values[:, 0] * values[:, 1].conj()).imag * (1 - covered[:, 0] * covered[:, 1])
    lags = lags.reshape(2, 2, 4).sum(axis=-1)
    expected = [part.sum(axis=1) for part in (lags, abs(lags), lags**2)]
    assert_allclose(lag_sums(values, covered, 4)[:, :, 0, 1], expected)
