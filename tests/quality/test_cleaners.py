import numpy as np
import pytest
from scipy import signal

from steadyspec import InputError
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.preprocessing.cleaning import sobi
from steadyspec.recordings.preprocessing.cleaning.adaptive import HInfinity, NarrowBands
from steadyspec.recordings.preprocessing.cleaning.cleaners import CLEANERS, fit_cleaner
from steadyspec.recordings.reading import Hints, Preprocessing, Reading
from steadyspec.simulation import autoregressive, nuisances

N = 12_000
SHARES = np.array([0.5, 0.4, 0.2, 0.1, 0.05, 0])[:, np.newaxis]


@pytest.fixture
def eeg(rng):
    rhythms = [autoregressive.rhythm(hertz, 100, 0.9) for hertz in (7, 10, 15, 20, 30)]
    sources = [autoregressive.realise(rhythm, N, rng) for rhythm in rhythms]
    return rng.normal(size=(6, 5)) @ sources + rng.normal(scale=0.1, size=(6, N))


def share_left(cleaned, truth, artifact):
    return np.var(cleaned - truth) / np.var(artifact)


@pytest.mark.parametrize("name", CLEANERS)
def test_every_cleaner_removes_known_eog(eeg, rng, name):
    eog = nuisances.eog(N, 100, rng)[np.newaxis]
    recorded = eeg + SHARES * eog
    cleaned = fit_cleaner(name, recorded, eog, 100)(recorded, eog)
    assert share_left(cleaned, eeg, SHARES * eog) < 0.02


def test_only_the_volterra_filter_removes_what_is_not_in_proportion(eeg, rng):
    artifact, axes = nuisances.walking(6, N, 100, rng)
    linear, volterra = (
        share_left(HInfinity(eeg + artifact, axes, nonlinear)(eeg + artifact, axes), eeg, artifact)
        for nonlinear in (False, True)
    )
    assert volterra < 0.02 < 0.1 < linear


def test_narrow_bands_fit_a_delay_that_differs_between_harmonics(eeg, rng):
    _, axes = nuisances.walking(6, N, 100, rng)
    artifact = (
        20
        * rng.normal(size=(6, 3))
        @ [np.roll(axes[0], 9), np.roll(axes[0], 23), np.roll(axes[2], 30)]
    )
    recorded = eeg + artifact
    bands = NarrowBands(axes, 100)
    assert sorted(bands.centres) == pytest.approx([0.9, 1.8, 3.6], abs=0.2)
    whole, narrow = (
        HInfinity(recorded, axes, True, noise_bands)(recorded, axes)
        for noise_bands in (None, bands)
    )
    assert share_left(narrow, eeg, artifact) < share_left(whole, eeg, artifact) / 2
    clean = fit_cleaner("volterra", recorded, axes, 100)
    parts = [clean(recorded[:, part], axes[:, part]) for part in (slice(777), slice(777, None))]
    np.testing.assert_allclose(np.hstack(parts), narrow, atol=1e-6)


def test_the_eog_has_no_narrow_bands(rng):
    assert not len(NarrowBands(nuisances.eog(N, 100, rng)[np.newaxis], 100).centres)


def test_the_adaptive_filter_follows_a_drifting_share_and_ignores_block_edges(eeg, rng):
    eog = nuisances.eog(N, 100, rng)[np.newaxis]
    artifact = SHARES * eog * np.linspace(0.5, 1.5, N)
    recorded = eeg + artifact
    whole = HInfinity(recorded, eog, True)(recorded, eog)
    clean = HInfinity(recorded, eog, True)
    parts = [clean(recorded[:, part], eog[:, part]) for part in (slice(777), slice(777, None))]
    np.testing.assert_allclose(np.hstack(parts), whole, atol=1e-9)
    fixed = fit_cleaner("regression", recorded, eog, 100)(recorded, eog)
    assert share_left(whole, eeg, artifact) < share_left(fixed, eeg, artifact)


def test_sobi_separates_gaussian_sources_by_their_spectra(rng):
    sources = [signal.lfilter([1], [1, pole], rng.normal(size=N)) for pole in (-0.95, -0.5, 0.7)]
    mixed = rng.normal(size=(3, 3)) @ sources
    match = np.abs(np.corrcoef(sources, sobi.unmixing(mixed, 100) @ mixed)[:3, 3:])
    assert match.max(axis=1) == pytest.approx(1, abs=0.02)


def test_a_cleaner_is_a_preprocessing_step(eeg, rng, write_edf, tmp_path):
    eog = nuisances.eog(N, 100, rng)
    signals = {f"E{at}": (row, 100, "uV") for at, row in enumerate(eeg + SHARES * eog)}
    path = write_edf(tmp_path / "a.edf", signals | {"eyes": (eog, 100, "uV")})
    settings = Preprocessing(cleaner="regression", noise_channels=["eyes"])
    with prepare(Reading(path, Hints(), settings)) as prepared:
        assert "eyes" not in prepared.signals.channels
        assert "Cleaned by regression, from eyes" in prepared.record.steps
        assert share_left(prepared.signals.samples[0] * 1e6, eeg[0], 0.5 * eog) < 0.001
    path = write_edf(path, signals)
    settings = Preprocessing(cleaner="h_infinity")
    with (
        pytest.raises(InputError, match=r"a\.edf.*noise_channels"),
        prepare(Reading(path, Hints(), settings)),
    ):
        pass
