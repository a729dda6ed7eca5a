"""ss.psd against Chronux, the port of the authors' toolbox, MNE, SciPy and Parseval."""

import numpy as np
import pytest
from mne.time_frequency import psd_array_multitaper
from numpy.testing import assert_allclose
from scipy import signal, stats

import steadyspec as ss
from steadyspec.recordings.user_data import as_signals
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs

ONE_SIDED = np.r_[1, np.full(374, 2), 1]


@pytest.fixture(scope="module")
def known(reference):
    return reference("spectra")


def psd_of(known, **options):
    return ss.psd(known["x"][:, np.newaxis], 250, detrend=None, **options)


def limits(spectrum):
    return np.r_[spectrum.lower, spectrum.upper]


def test_each_segment_matches_chronux(known):
    power = cut_and_taper(as_signals(known["x"][:, np.newaxis], 250), detrend=None).power(0)
    assert_allclose(power.values.T, known["chronux_S_segments"] * ONE_SIDED, rtol=1e-8)


def test_mean_and_jackknife_match_chronux(known):
    spectrum = psd_of(known, estimator="mean", interval="jackknife")
    assert_allclose(spectrum.freqs, known["f"], rtol=1e-12)
    assert_allclose(spectrum.power[0], known["chronux_S"] * ONE_SIDED, rtol=1e-8)
    assert_allclose(limits(spectrum), known["chronux_ci_jackknife"] * ONE_SIDED, rtol=1e-8)


def test_chi2_matches_chronux_but_halves_the_freedom_of_real_bins(known):
    spectrum = psd_of(known, estimator="mean", interval="chi2")
    assert_allclose(limits(spectrum)[:, 1:-1], 2 * known["chronux_ci_chi2"][:, 1:-1], rtol=1e-8)
    edges = spectrum.lower[0, [0, -1]] / spectrum.power[0, [0, -1]]
    assert_allclose(edges, 100 / stats.chi2.ppf(0.975, 100))


def test_median_and_its_interval_match_the_port(known):
    spectrum = psd_of(known)
    assert_allclose(spectrum.power[0], known["port_S"] * ONE_SIDED, rtol=1e-8)
    assert_allclose(limits(spectrum), known["port_ci"] * ONE_SIDED, rtol=1e-8)


@pytest.mark.parametrize("n_samples", [750, 501])
def test_tapered_power_matches_mne_once_weighted_by_eigenvalue(rng, n_samples):
    segments = rng.normal(size=(4, 1, n_samples))
    theirs, _ = psd_array_multitaper(
        segments, 250, bandwidth=6 * 250 / n_samples, normalization="full"
    )
    # MNE also takes the periodic form of the tapers.
    tapers, eigenvalues = signal.windows.dpss(n_samples, 3, 5, sym=False, return_ratios=True)
    spectra = cut_and_taper(as_signals(segments, 250))
    spectra.tapers = tapers
    ours = spectra.power(0, Needs(tapers=True)).tapered @ (eigenvalues / eigenvalues.sum())
    assert_allclose(ours.T, theirs[:, 0], rtol=1e-8)
    assert_allclose(ss.psd(segments, 250, estimator="mean").power, theirs.mean(0), rtol=0.05)


@pytest.mark.parametrize("detrend", ["constant", "linear", None])
@pytest.mark.parametrize("overlap", [0, 0.5, 0.75])
def test_welch_mean_matches_scipy(rng, detrend, overlap):
    samples = rng.normal(size=(2, 5000)).cumsum(axis=-1)
    _, theirs = signal.welch(
        samples, 100, nperseg=300, noverlap=int(300 * overlap), detrend=detrend or False
    )
    ours = ss.psd(samples, 100, estimator="mean", method="welch", overlap=overlap, detrend=detrend)
    assert_allclose(ours.power, theirs, rtol=1e-8)


def test_welch_median_matches_scipy_for_an_odd_count(rng):
    samples = rng.normal(size=3300)
    _, theirs = signal.welch(samples, 100, nperseg=300, average="median")
    ours = ss.psd(samples, 100, method="welch")
    assert ours.n_segments == 21
    assert_allclose(ours.power[0, 1:-1], theirs[1:-1], rtol=1e-8)


@pytest.mark.parametrize("sfreq", [100, 173.61, 256, 1000])
@pytest.mark.parametrize("n_samples", [400, 401])
def test_spectrum_integrates_to_the_variance(rng, sfreq, n_samples):
    segments = rng.normal(scale=3, size=(400, 1, n_samples))
    width = sfreq / n_samples
    tapered = segments * signal.windows.dpss(n_samples, 3, 5)
    mean = ss.psd(segments, sfreq, estimator="mean", detrend=None)
    assert mean.power.sum() * width == pytest.approx((tapered**2).sum(-1).mean(), rel=1e-12)
    assert ss.psd(segments, sfreq).power.sum() * width == pytest.approx(9, rel=0.02)
