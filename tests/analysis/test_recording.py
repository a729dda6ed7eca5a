import re

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.analysis.findings import Findings
from steadyspec.analysis.recording import analyze
from steadyspec.io.files import sha256
from steadyspec.pages.recording import recording_page
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.reading import Reading
from steadyspec.simulation import planted


def page_of(findings, folder):
    findings.save(folder)
    return recording_page(Findings.load(folder))


def test_tables_are_the_librarys_numbers_in_microvolts(analysed, make_raw, tmp_path):
    raw = make_raw().set_annotations(mne.Annotations(4, 1, "BAD"))
    raw[1, 2000:2100] = 0
    raw.save(tmp_path / "a_raw.fif", fmt="double")
    findings = analysed(tmp_path / "a_raw.fif", spectra={"estimators": ["trimmed_mean"]})
    for name in ("mean", "median", "trimmed_mean"):
        rows = findings.tables["spectrum"].query("channel == 'Oz' and estimator == @name")
        assert_allclose(rows["power"], ss.psd(raw, estimator=name).power[2] * 1e12)
    segments = findings.sidecar["segments"]
    assert segments["kept"] == {"Fz": 9, "Cz": 8, "Oz": 9}
    assert (segments["seconds_marked_bad"], segments["seconds_left_over"]) == (1, 2)
    assert findings.sidecar["input"]["files"][0]["sha256"] == sha256(tmp_path / "a_raw.fif")


def test_an_epoch_is_a_segment(analysed, make_raw, tmp_path):
    epochs = mne.make_fixed_length_epochs(make_raw(), 2.0, preload=True)
    epochs.save(tmp_path / "a-epo.fif", fmt="double")
    rows = analysed(tmp_path / "a-epo.fif").tables["spectrum"].query("estimator == 'median'")
    assert_allclose(rows["power"], ss.psd(epochs).power.ravel() * 1e12)


def test_nothing_is_reported_above_a_channels_own_nyquist(analysed, write_edf, noise, tmp_path):
    signals = {"C3": (noise(6000), 200, "uV"), "C4": (noise(1500), 50, "uV")}
    findings = analysed(write_edf(tmp_path / "a.edf", signals))
    top = findings.tables["spectrum"].groupby("channel")["frequency_hz"].max()
    assert top.to_dict() == {"C3": 100, "C4": 25}
    gamma = findings.tables["band_power"].query("band == 'gamma'").set_index("channel")["power"]
    assert gamma["C4"].isna().all()
    assert "or a lower rate" in page_of(findings, tmp_path)


def test_the_report_escapes_names_and_finds_the_artifact(analysed, make_raw, tmp_path):
    raw = make_raw(channels=("<script>x", r"$\bad$", "=1+1"))
    raw[0, 300:400] = raw.get_data()[0, 300:400] * 50
    raw.save(tmp_path / "<b>_raw.fif")
    findings = analysed(tmp_path / "<b>_raw.fif")
    assert {tuple(row["channels"]) for row in findings.sidecar["partings"]} == {("<script>x",)}
    page = page_of(findings, tmp_path)
    assert "&lt;script&gt;x" in page
    assert "<script>x" not in page
    assert "<b>_raw" not in page
    assert "\n'=1+1\t" in (tmp_path / "spectrum.tsv").read_text()


def test_threads_change_no_number(make_cap, tmp_path):
    cap = make_cap(0)
    mne.concatenate_raws([cap.raw("blink", cap.train(planted.blink, 9)) for _ in range(4)]).save(
        tmp_path / "a_raw.fif"
    )
    reading = Reading(str(tmp_path / "a_raw.fif")).with_steps(highpass=1)
    settings = AnalysisSettings.of(load_config())
    alone, shared = (analyze("a", reading, settings, None, workers).tables for workers in (1, 3))
    for name, table in alone.items():
        pd.testing.assert_frame_equal(table, shared[name], check_exact=True)


@pytest.mark.parametrize(("event", "periods"), [(90, {"before", "after"}), (0, {"after"})])
def test_an_event_gets_its_figures_and_gaps_stay_gaps(analysed, make_raw, tmp_path, event, periods):
    raw = make_raw(240).set_annotations(mne.Annotations(78, 39, "BAD"))
    raw.save(tmp_path / "a_raw.fif")
    (tmp_path / "sheet.csv").write_text(f"path,event\na_raw.fif,{event}")
    findings = analysed(tmp_path / "sheet.csv")
    assert set(findings.tables["event_spectra"]["period"]) == periods
    assert np.isnan(findings.views["spectrogram_median_db"][0, 5]).tolist() == [0, 0, 1, 0, 0, 0]
    assert np.flatnonzero(np.isnan(findings.views["set_aside"][-1, 5])).tolist() == [*range(26, 39)]
    page = page_of(findings, tmp_path)
    assert f"Around the event at {event} s" in page
    assert "The median hides any rhythm" in page


def test_a_channel_with_no_whole_segment_costs_only_itself(analysed, make_raw, tmp_path):
    raw = make_raw(60)
    raw.apply_function(lambda samples: np.where(np.arange(6000) % 100, samples, np.nan), "Cz")
    raw.save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif")
    assert set(findings.tables["spectrum"]["channel"]) == {"Fz", "Oz"}
    assert "NaN or an infinity, in Cz" in page_of(findings, tmp_path)


@pytest.mark.parametrize("person", ["S001", "S002", "S003", "S004", "S026", "S079"])
def test_closing_the_eyes_raises_alpha_at_oz(analysed, real_data, person):
    opened, closed = (
        analysed(
            real_data / f"eegmmidb/{person}/{person}R0{run}.edf",
            {"preprocessing": {"channels": ["Oz"]}},
        )
        .tables["band_power"]
        .query("band == 'alpha' and estimator == 'median'")["power"]
        .item()
        for run in (1, 2)
    )
    assert 10 * np.log10(closed / opened) > 3


def test_each_device_file_is_analysed_or_refused_for_a_true_reason(analysed, real_data):
    paths = [p for p in (real_data / "formats").glob("*/*") if p.suffix not in (".eeg", ".vmrk")]
    refused = {}
    for path in [*paths, real_data / "tiny_bids", real_data / "anaesthesia/case5.mat"]:
        try:
            analysed(path, {"sfreq": 128, "unit": "uV"})
        except ss.InputError as error:
            refused[path.name] = str(error)
    assert "too slowly" in refused.pop("testmusemonitor.csv")
    assert len(refused) == 5
    assert all(re.search("The data last [12] s", why) for why in refused.values())
