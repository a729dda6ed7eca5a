"""The library and the workflow give one answer, and the workflow works it out once."""

from collections import Counter

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.analysis.qeeg import measure
from steadyspec.project.config import load_config
from steadyspec.project.settings import FeatureSettings
from steadyspec.recordings.preprocessing.defects import flat_stretches
from steadyspec.recordings.reading import Reading
from steadyspec.simulation import planted
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


def assert_alike(findings, recording):
    for name in ("mean", "median", "screened"):
        from_library = ss.psd(recording, estimator=name).to_frame().dropna(subset="power")
        rows = findings.tables["spectrum"].query("estimator == @name")
        assert rows["channel"].tolist() == from_library["channel"].tolist()
        assert_allclose(rows["power"], from_library["power"] * 1e12, rtol=1e-6)


@pytest.fixture
def loose_lead(cap):
    """Blinks; one electrode that drops out for a second in every three, and one that is dead."""
    raw = cap.raw("blink", cap.train(planted.blink, 12))
    samples = raw.get_data()
    samples[planted.CAP.index("C3"), np.arange(cap.n_samples) % 384 < 128] = 3e-4
    samples[planted.CAP.index("C3"), 6000:] = raw.get_data("C3")[0, 6000:]
    samples[planted.CAP.index("P4")] = 0
    return mne.io.RawArray(samples, raw.info).set_annotations(mne.Annotations(70, 2, "BAD"))


def test_a_loose_lead_is_left_out_by_both(analysed, loose_lead, cap, tmp_path):
    loose_lead.save(tmp_path / "a_raw.fif")
    assert_alike(analysed(tmp_path / "a_raw.fif"), ss.read_recording(tmp_path / "a_raw.fif"))
    row = planted.CAP.index("C3")
    result = ss.psd(loose_lead.get_data()[row] * 1e6, cap.sfreq, estimator="mean", fmin=2, fmax=40)
    truth = ss.psd(cap.clean[row], cap.sfreq, estimator="mean", fmin=2, fmax=40)
    assert (result.n_flat.item(), result.n_nonfinite.item()) == (16, 0)
    assert np.mean(10 * np.log10(result.power / truth.power)) == pytest.approx(0, abs=0.5)


def test_so_it_is_in_epochs(analysed, loose_lead, tmp_path):
    mne.make_fixed_length_epochs(loose_lead, 2.0, preload=True).save(tmp_path / "a-epo.fif")
    assert_alike(analysed(tmp_path / "a-epo.fif"), ss.read_recording(tmp_path / "a-epo.fif"))


def test_and_in_a_channel_that_is_upsampled(analysed, write_edf, noise, tmp_path):
    slow = noise(3000)
    slow[500:540] = 90
    slow[2000:2400] = -50
    signals = {"C3": (noise(12_000), 200, "uV"), "C4": (slow, 50, "uV")}
    path = write_edf(tmp_path / "a.edf", signals, [(20, 1, "BAD")])
    assert_alike(analysed(path), ss.read_recording(path))


@given(st.lists(st.integers(1, 80), min_size=1, max_size=12), st.integers(10, 130))
def test_flat_stretches_are_the_runs_of_half_a_second(lengths, sfreq):
    samples = np.repeat(np.arange(len(lengths)), lengths)
    ends = np.cumsum(lengths)
    expected = [[e - n, e] for e, n in zip(ends, lengths, strict=True) if n >= max(16, sfreq / 2)]
    assert flat_stretches(samples, [(0, len(samples))], sfreq).tolist() == expected


def test_one_long_periodogram_warns_of_a_flat_stretch_and_segments_go_around_it(noise):
    samples = noise(6000)
    samples[1000:1100] = 0
    with pytest.warns(ss.SteadyspecWarning, match="Flat stretches in 0 were"):
        assert np.isfinite(ss.smoothed_periodogram(samples, 100).power).all()
    assert ss.smoothed_periodogram(samples, 100, segment_seconds=10).n_flat.item() == 1


@pytest.fixture
def transformed(monkeypatch):
    """How often each segment is transformed, by channel, tapers and first sample."""
    counts = Counter()
    original = SegmentSpectra.transform

    def transform(self, row, which):
        signals = self.segments.signals
        if not signals.is_cut:
            key = (signals.channels[row], self.tapers.shape)
            counts.update((*key, start) for start in self.segments.starts[which].tolist())
        return original(self, row, which)

    monkeypatch.setattr(SegmentSpectra, "transform", transform)
    return counts


def test_each_segment_is_transformed_once(analysed, loose_lead, transformed, tmp_path):
    loose_lead.save(tmp_path / "a_raw.fif")
    (tmp_path / "sheet.csv").write_text("path,event\na_raw.fif,60")
    saved = analysed(tmp_path / "sheet.csv").tables["band_coherence"]
    settings = FeatureSettings.of(load_config())
    _, coherence = measure(Reading(str(tmp_path / "a_raw.fif")), settings, saved, 1)
    assert len(transformed) > 18 * (39 + 2 * 118)
    assert set(transformed.values()) == {1}
    pd.testing.assert_frame_equal(coherence.drop(columns="is_bad"), saved[saved["band"] != "lower"])


@pytest.mark.parametrize("estimator", ["screened", "mean"])
def test_a_recording_has_one_band_coherence(analysed, loose_lead, tmp_path, estimator):
    loose_lead.save(path := tmp_path / "a_raw.fif", fmt="double")
    settings = {"bands": {"slow": [2, 7], "fast": [7, 45]}, "spectra": {"segment_seconds": 2}}
    saved = analysed(path, **settings).tables["band_coherence"]
    config = load_config(
        overrides=settings | {"qeeg": {"coherence": estimator, "epoch_seconds": [60]}}
    )
    reused, computed = (
        measure(Reading(str(path)), FeatureSettings.of(config), table, 1)[1]
        for table in (saved, None)
    )
    pd.testing.assert_frame_equal(reused, computed, rtol=1e-9)
    result = ss.coherence(ss.read_recording(path), estimator=estimator, segment_seconds=2)
    slow = result.coherence[0, 1, (result.freqs >= 2) & (result.freqs < 7)]
    assert reused["coherence"].iloc[0] == pytest.approx(slow.mean(), rel=1e-9)
