"""Steady interference on its way to every screened result, and to the tables and the verdict."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.pages.recording import recording_page
from steadyspec.simulation import planted, steady


@pytest.fixture
def with_a_line(cap):
    gains = cap.rng.uniform(0.5, 1.5, 19) * cap.rng.choice([-1, 1], 19)
    return cap.raw(gains, 15 * steady.comb(5.3, cap.n_samples, cap.sfreq, cap.rng, 3, 0.05))


@settings(max_examples=5)
@given(st.integers(0, 999))
def test_clean_eeg_is_not_touched(make_cap, seed):
    raw = make_cap(seed).raw()
    assert ss.find_interference(raw).empty
    assert_allclose(*(ss.psd(raw, estimator="screened", **x).power for x in ({}, {"remove": ()})))


@pytest.mark.parametrize("factor", [1e-12, 1e12])
def test_the_unit_does_not_matter(cap, with_a_line, factor):
    samples = with_a_line.get_data()
    plain, scaled = (ss.psd(x, 128, estimator="screened") for x in (samples, factor * samples))
    assert_allclose(scaled.power / factor**2, plain.power, rtol=1e-2)


def test_coherence_spectrograms_and_features_are_free_of_it(cap, with_a_line):
    def coherence(raw, **options):
        return ss.coherence(raw, fmin=5, fmax=5.5, interval=None, **options).coherence[0, -1].mean()

    def spectrogram(raw, **options):
        return ss.spectrogram(raw, estimator="screened", fmin=5, fmax=6, **options).power.mean()

    def features(raw, **options):
        return ss.features(raw, estimators=["mean", "screened"], **options)

    assert coherence(with_a_line) < 0.05 < 0.5 < coherence(with_a_line, remove=())
    assert spectrogram(with_a_line) == pytest.approx(spectrogram(cap.raw()), rel=0.1)
    assert spectrogram(with_a_line, remove=()) > 10 * spectrogram(cap.raw())
    removed, kept = features(with_a_line), features(with_a_line, remove=())
    assert_allclose(removed["screened_theta"], features(cap.raw())["screened_theta"], rtol=0.15)
    others = [name for name in kept if not name.startswith("screened_")]
    assert removed[others].equals(kept[others])


def test_the_workflow_gives_the_librarys_numbers_and_says_what_it_removed(
    analysed, with_a_line, tmp_path
):
    with_a_line.save(tmp_path / "a_raw.fif", fmt="double")
    findings = analysed(tmp_path / "a_raw.fif")
    bands = findings.tables["band_power"]
    for estimator in ("mean", "median", "screened"):
        expected = ss.psd(with_a_line, estimator=estimator).band_power()["power"] * 1e12
        assert_allclose(bands[bands["estimator"] == estimator]["power"], expected, rtol=1e-3)
    assert findings.tables["interference"]["removed"].all()
    (note,) = (note for note in findings.sidecar["notes"] if note["kind"] == "lines_removed")
    assert note["severity"] == "information"
    assert note["message"] not in findings.sidecar["warnings"]
    assert "removed from the screened results" in recording_page(findings)


def test_a_doubt_reaches_the_rows_and_the_verdict(analysed, cap, tmp_path):
    wave = 12 * steady.tension(cap.n_samples, cap.sfreq, cap.rng)
    raw = cap.raw(steady.field_around("T8", 0.02, planted.CAP), wave)
    raw.pick(["Fp1", "T7", "O1", "O2", "T8"]).save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif")
    bands = findings.tables["band_power"].query("estimator == 'screened' and note != ''")
    assert set(bands["channel"]) == {"T8"}
    assert {"beta", "gamma"} <= set(bands["band"]) <= {"mu", "beta", "gamma"}
    assert findings.sidecar["verdict"] == "usable with care"
    assert "T8 is possibly raised by continuous muscle" in str(findings.sidecar["verdict_reasons"])


@pytest.mark.parametrize(
    ("remove", "message"), [("line", "Did you mean 'lines'"), (True, r"Use remove=\(\)")]
)
def test_a_wrong_kind_is_refused(cap, remove, message):
    with pytest.raises(ss.InputError, match=message):
        ss.psd(cap.raw(), estimator="screened", remove=remove)


def test_a_few_seconds_are_refused(rng):
    with pytest.raises(ss.InputError, match="needs at least 16 s"):
        ss.find_interference(rng.normal(size=1000), 100)
