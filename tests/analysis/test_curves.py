import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.analysis.annotations import write_annotations
from steadyspec.simulation.planted import waxing_noise


def test_a_change_and_an_outlier_are_found_where_they_were_planted(analysed, make_raw, tmp_path):
    raw = make_raw(200, channels=("F3", "F4", "P3", "P4"), first_samp=700)
    raw[3, 12_000:] = raw.get_data()[3, 12_000:] * 1.6
    raw[0, 9000:9100] = raw.get_data()[0, 9000:9100] * 30
    raw.save(tmp_path / "a_raw.fif")
    dataset = {"preprocessing": {"start": 10}}
    findings = analysed(
        tmp_path / "a_raw.fif", dataset, curves={"regions": {"back": ["P4"], "front": ["f3", "F4"]}}
    )
    tests = findings.tables["stationarity"].query("kind != 'band' and p_corrected < 0.01")
    assert tests["name"].tolist() == ["P4", "back"]
    assert tests["late_minus_early_db"].to_numpy() == pytest.approx(4.1, abs=0.6)

    write_annotations(findings, tmp_path)
    raw.set_annotations(mne.read_annotations(tmp_path / "outliers-annot.fif"))
    assert np.isnan(raw.get_data(reject_by_annotation="NaN")[0, 9000:9100]).all()


def test_a_short_recording_is_told_why_and_keeps_the_rest(analysed, make_raw, tmp_path):
    make_raw(20).save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", curves={"factor": 99})
    assert "Too few epochs (20) to compare early with late" in findings.sidecar["curves"]["why_not"]
    assert "boxplots" in findings.tables
    write_annotations(findings, tmp_path)
    assert len(mne.read_annotations(tmp_path / "outliers-annot.fif")) == 0


def test_power_that_waxes_and_wanes_is_no_change_from_early_to_late(analysed, rng, tmp_path):
    samples = 20 * waxing_noise((180, 40, 100), 0.6, 0.75, rng).swapaxes(0, 1).reshape(40, -1)
    np.save(tmp_path / "a.npy", samples)
    tests = analysed(tmp_path / "a.npy", {"sfreq": 100, "unit": "uV"}).tables["stationarity"]
    assert np.mean(tests["p"] <= 0.05) <= 0.12
    assert (tests["p_corrected"] > 0.05).all()


def test_epochs_flagged_at_the_forehead_are_mostly_blinks(analysed, real_data):
    path = real_data / "eeglab_sample/eeglab_data.set"
    raw = ss.read_recording(path)
    blinks = set(mne.preprocessing.find_eog_events(raw)[:, 0] // 128)
    flagged = set(
        analysed(path).tables["outliers"].query("channel == 'Fpz'")["onset_s"].astype(int)
    )
    assert len(flagged & blinks) > 0.7 * max(len(flagged), len(blinks))
