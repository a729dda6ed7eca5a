import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage, signal

import steadyspec as ss
from steadyspec.simulation import autoregressive
from steadyspec.spectra.classical import autoregression
from steadyspec.spectra.estimation.tapers import SINGLE_TAPERS


def rms_db(ratio):
    return np.sqrt(np.mean((10 * np.log10(ratio)) ** 2))


@pytest.mark.parametrize("taper", SINGLE_TAPERS)
def test_it_is_scipys_periodogram_smoothed(rng, taper):
    samples = rng.normal(size=(2, 2001)).cumsum(axis=1)
    freqs, raw = signal.periodogram(samples, 100, SINGLE_TAPERS[taper])
    unsmoothed, smoothed = (
        ss.smoothed_periodogram(samples, 100, taper=taper, half_width=n) for n in (0, 5)
    )
    assert_allclose(unsmoothed.freqs, freqs)
    assert_allclose(unsmoothed.power, raw, rtol=1e-7, atol=1e-20)
    assert_allclose(smoothed.power[:, 6:-6], ndimage.uniform_filter1d(raw, 11)[:, 6:-6], rtol=1e-6)


@pytest.mark.parametrize("taper", SINGLE_TAPERS)
@pytest.mark.parametrize("options", [{}, {"segment_seconds": 5}, {"prewhiten": True}], ids=str)
def test_the_degrees_of_freedom_are_those_of_the_scatter(rng, taper, options):
    result = ss.smoothed_periodogram(
        rng.normal(size=(100, 2000)), 100, taper=taper, half_width=8, **options
    )
    relative = result.power[:, 10:-10] / 0.02
    assert relative.mean() == pytest.approx(1, abs=0.03)
    assert 2 / relative.var() == pytest.approx(np.median(result.dof), rel=0.2)
    assert 0.92 < np.mean((result.lower < 0.02) & (result.upper > 0.02)) < 0.97


def test_prewhitening_keeps_a_sharp_peak_from_being_flattened(rng):
    model = autoregressive.rhythm(10, 100, 0.99)
    samples = autoregressive.realise(model, 20_000, rng)
    plain, whitened = (
        ss.smoothed_periodogram(samples, 100, half_width=300, prewhiten=p, fmin=5, fmax=15)
        for p in (False, True)
    )
    truth = autoregressive.true_density(model, plain.freqs, 100)
    assert rms_db(whitened.power / truth) < 0.5 < 3 < rms_db(plain.power / truth)


@pytest.mark.parametrize(
    ("sfreq", "radius", "seconds"),
    [(250, 0.95, 60), (250, 0.98, 120), (128, 0.95, 60), (100, 0.9, 300), (256, 0.9, 32)],
)
def test_the_robust_filter_removes_spikes_and_spares_clean_data(rng, sfreq, radius, seconds):
    model = autoregressive.rhythm(10, sfreq, radius)
    clean = autoregressive.realise(model, sfreq * seconds, rng) + 300
    spiky = autoregressive.add_spikes(clean, 0.02, 10, rng)
    (plain, robust), (plain_spiky, robust_spiky) = (
        [ss.smoothed_periodogram(x, sfreq, robust=robust, fmin=1) for robust in (False, True)]
        for x in (clean, spiky)
    )
    truth = autoregressive.true_density(model, plain.freqs, sfreq)
    assert rms_db(robust_spiky.power / truth) < 1.5 < 10 < rms_db(plain_spiky.power / truth)
    assert rms_db(robust.power / plain.power) < 0.3
    assert np.std(robust_spiky.cleaned[0] - clean) < 0.1 * clean.std()
    assert np.mean(np.isclose(robust.cleaned[0], clean)) > 0.995


def test_the_filter_does_not_depend_on_where_its_stretches_begin(rng, monkeypatch):
    samples = autoregressive.realise(autoregressive.rhythm(10, 100, 0.9), 3000, rng)
    spiky = autoregressive.add_spikes(samples, 0.02, 10, rng)[np.newaxis]
    in_stretches = autoregression.clean(spiky, 4)
    monkeypatch.setattr(autoregression, "_STRETCH", 3000)
    assert_allclose(in_stretches, autoregression.clean(spiky, 4), atol=1e-6)


def test_cross_spectra_match_scipy_and_a_known_filter(rng):
    x = rng.normal(size=20_000)
    y = signal.lfilter([0, 2, 1], [1, -0.5], x) + rng.normal(size=len(x))
    options = {"half_width": 0, "taper": "hann", "segment_seconds": 2}
    result = ss.smoothed_coherence([x, y], 100, **options)
    welch = {"nperseg": 200, "noverlap": 0}
    assert_allclose(result.coherence[0, 1], signal.coherence(x, y, 100, **welch)[1])
    assert_allclose(result.cross_spectrum[1, 0], signal.csd(x, y, 100, **welch)[1])
    for robust in (False, True):
        result = ss.smoothed_coherence(
            [autoregressive.add_spikes(x, 0.005 * robust, 30, rng), y],
            100,
            robust=robust,
            fmin=1,
            fmax=30,
        )
        _, response = signal.freqz([0, 2, 1], [1, -0.5], result.freqs, fs=100)
        assert np.median(np.abs(result.transfer[0, 1] / response - 1)) < 0.06
        truth = np.abs(response) ** 2 / (np.abs(response) ** 2 + 1)
        assert np.abs(result.coherence[0, 1] - truth).mean() < 0.03


def test_breaks_are_not_crossed(make_raw):
    raw = make_raw(50).set_annotations(mne.Annotations(20, 10, "BAD"))
    raw[:, 2000:3000] = 1.0
    pieces = np.stack([raw.get_data(tmax=20), raw.get_data(tmin=30)])
    result = ss.smoothed_periodogram(raw, robust=True)
    assert_allclose(result.power, ss.smoothed_periodogram(pieces, 100, robust=True).power)
    assert result.cleaned.shape == raw.get_data().shape


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (ss.smoothed_coherence, {"half_width": 0}, "always 1"),
        (ss.smoothed_periodogram, {"half_width": 1.5}, "whole number of bins"),
        (ss.smoothed_periodogram, {"taper": "han"}, "Did you mean 'hann'"),
        (ss.smoothed_periodogram, {"robust": True, "order": 200}, "Lower order"),
    ],
)
def test_bad_settings_are_explained(rng, function, options, message):
    with pytest.raises(ss.InputError, match=message):
        function(rng.normal(size=(2, 1000)), 100, **options)
