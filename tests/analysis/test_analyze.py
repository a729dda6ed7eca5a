"""ss.analyze gives what the workflow's job gives."""

import mne
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.io.tables import read_table
from steadyspec.project.config import load_config
from steadyspec.project.settings import MeasureSettings
from steadyspec.simulation import planted

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
CHANNELS = ["Fp1", "Fp2", "F3", "F4", "Cz", "O1", "O2"]


@pytest.fixture(scope="module")
def raw(make_cap):
    cap = make_cap(0)
    raw = cap.raw("blink", cap.train(planted.blink, 10), first_samp=640).pick(CHANNELS)
    hum = 2e-5 * np.sin(2 * np.pi * 50 * raw.times)
    raw.apply_function(lambda samples: samples + hum)
    raw.set_meas_date(0)
    raw.set_annotations(mne.Annotations([0, 60, 100], [60, 60, 2], ["open", "closed", "BAD_x"]))
    return raw.rename_channels({"Fp1": "FP1."})


@pytest.fixture(scope="module")
def result(raw):
    return ss.analyze(raw, highpass=0.5, bad=["Cz"], bands="sleep", workers=1)


def test_a_raw_a_path_and_the_workflows_job_agree(raw, result, analysed, tmp_path, monkeypatch):
    raw.save(tmp_path / "a_raw.fif", fmt="double")
    (tmp_path / "sheet.csv").write_text("path,bad_channels\na_raw.fif,Cz")
    job = analysed(tmp_path / "sheet.csv", {"preprocessing": {"highpass": 0.5}}, bands="sleep")
    assert result.tables.keys() == job.tables.keys()
    for name, table in job.tables.items():
        pd.testing.assert_frame_equal(result.tables[name], table.reset_index(drop=True), obj=name)
    monkeypatch.chdir(tmp_path)
    of_path = ss.analyze("a_raw.fif", preprocessing={"highpass": 0.5}, bad="Cz", bands="sleep")
    pd.testing.assert_frame_equal(of_path.measures, result.measures)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a_raw.fif", "sheet.csv"]


def test_its_measures_are_those_of_its_spectra(result):
    for state, table in ((None, result.measures), ("open", result.tables["state_measures"])):
        again = ss.measure(result.spectrum(during=state), ["exponent", "alpha_peak_hz"])
        rows = table if state is None else table[table["state"] == state]
        both = again.merge(rows, on=["channel", "measure"])
        assert len(both) == 2 * len(CHANNELS) + 1
        assert_allclose(both[["value_x", "upper_x"]], both[["value_y", "upper_y"]], rtol=1e-6)
        assert "frontal-occipital" in rows.query("measure == 'wpli_alpha'")["channel"].tolist()
    assert result.spectrum("trimmed_mean", ["open", "closed"]).info["bads"] == ["Cz"]
    with pytest.raises(ss.InputError, match="Did you mean 'closed'"):
        result.spectrum(during="close")


def test_the_cleaned_signal_has_the_spectrum_of_the_tables(result):
    cleaned = result.cleaned()
    assert (cleaned.info["bads"], cleaned.first_samp) == (["Cz"], 640)
    marks = cleaned.annotations[cleaned.annotations.description == "BAD_blink"]
    blinks = result.artifacts.query("kind == 'blink'")
    assert set(marks.onset.round(3)) == set((blinks["onset_s"] + 5).round(3))
    assert all("Fp1" in names and "O1" not in names for names in marks.ch_names)
    assert (
        cleaned.get_data("Fp1").max()
        > 2 * cleaned.get_data("Fp1", reject_by_annotation="omit").max()
    )
    bands = {"delta": (1, 4), "alpha": (8, 12), "mains": (48, 52)}
    ours = result.spectrum().band_power(bands).set_index(["channel", "band"])["power"]
    again = ss.psd(cleaned, estimator="mean").band_power(bands).set_index(["channel", "band"])
    assert (10 * np.log10(again["power"] / ours)).dropna().abs().max() < 0.7


def test_epochs_come_back_as_epochs_with_their_events(raw):
    events = mne.make_fixed_length_events(raw, duration=4, id=7)[1:]
    epochs = mne.Epochs(raw, events, {"rest": 7}, -1, 2, baseline=None)
    result = ss.analyze(epochs, remove=())
    cleaned = result.cleaned()
    epochs.drop_bad()
    assert (cleaned.events == epochs.events).all()
    assert (cleaned.event_id, cleaned.tmin) == ({"rest": 7}, -1)
    # They differ only by the blinks' weak share of O1.
    assert np.corrcoef(cleaned.get_data("O1").ravel(), epochs.get_data("O1").ravel())[0, 1] > 0.99
    marked = [bool(marks) for marks in cleaned.get_annotations_per_epoch()]
    expected = result.artifacts["onset_s"] * 128 // len(epochs.times)
    assert np.flatnonzero(marked).tolist() == sorted(set(expected))


def test_it_saves_and_shows_itself(result, tmp_path):
    assert 'id="channel-measures"' in result.save(tmp_path / "out").read_text(encoding="utf-8")
    assert_allclose(read_table(tmp_path / "out/measures.tsv")["value"], result.measures["value"])
    peak = result.measures.query("channel == 'posterior'")["value"].item()
    assert f"Alpha peak over the posterior channels: {peak:.3g} (" in result._repr_html_()
    assert "7 channels" in repr(result)


def test_a_users_file_is_run_and_its_failure_is_named(raw, tmp_path):
    file = tmp_path / "mine.py"
    file.write_text("def top(f, p):\n    return p.max()\n\ndef broken(f, p):\n    return 1 / 0\n")
    measures = {"top": f"{file}:top", "broken": f"{file}:broken", "lost": f"{file}:tops"}
    measures |= {"delta_alpha_ratio": True, "spectral_entropy": False}
    config = load_config(overrides={"measures": measures})
    before = MeasureSettings.of(config)
    result = ss.analyze(raw, channels=["O1"], stop=40, measures=measures | {"total": np.vdot})
    values = result.measures.groupby("measure")["value"].first()
    assert values["top"] == pytest.approx(result.spectrum().power.max() * 1e12)
    assert values[["delta_alpha_ratio", "exponent", "total"]].notna().all()
    assert "spectral_entropy" not in values
    failed = [note.message for note in result.notes if note.kind == "measure_failed"]
    assert "broken failed for the recording recording: ZeroDivisionError" in failed[0]
    assert "Did you mean 'top'" in failed[1]
    result.save(tmp_path / "out")
    file.write_text("def top(f, p):\n    return p.min()\n")
    assert MeasureSettings.of(config) != before


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"hipass": 1}, "Did you mean 'highpass'"),
        ({"highpass": "high"}, "highpass"),
        ({"measures": {"mine": "mine.py"}}, "file.py:function"),
        ({"measures": ["exponnent"]}, "Did you mean 'exponent'"),
        ({"alpha_range": (9, 5)}, "lower edge first"),
    ],
)
def test_bad_settings_are_explained(raw, settings, message):
    with pytest.raises(ss.InputError, match=message):
        ss.analyze(raw, **settings)


def test_only_a_recording_is_taken(tmp_path):
    with pytest.raises(ss.InputError, match="RawArray"):
        ss.analyze(np.zeros((2, 1000)))
    with pytest.raises(ss.InputError, match="no such file"):
        ss.analyze(tmp_path / "missing.edf")
