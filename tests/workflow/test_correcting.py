"""A BIDS data set is analysed, corrected, analysed again and taken away."""

import json

import mne_bids
import pandas as pd
import pytest

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::RuntimeWarning")]


def test_a_correction_reruns_its_recording_and_reaches_every_result(steadyspec, make_raw, tmp_path):
    for person in ("01", "02"):
        path = mne_bids.BIDSPath(person, task="rest", datatype="eeg", root=tmp_path / "bids")
        mne_bids.write_raw_bids(make_raw(), path, format="EDF", allow_preload=True)
    command = ("analyze", "bids", "--out", "study", "--cleaned", "edf", "--cores", 1)
    steadyspec(tmp_path, *command)
    results = tmp_path / "study/results"
    first, second = sorted((results / "recordings").iterdir())
    untouched = {path: path.stat().st_mtime_ns for path in second.iterdir()}
    rows = f"{first.name}\tCz\t6\t3\tbad\n{first.name}\tOz\t\t\tbad\n"
    corrections = "recording\tchannel\tonset_s\tduration_s\tdecision\n" + rows
    (tmp_path / "study/corrections.tsv").write_text(corrections)
    (first / "artifacts.tsv").write_text("my edit")

    assert "put them in corrections.tsv" in steadyspec(tmp_path, *command)
    assert (first / "artifacts.edited.tsv").read_text() == "my edit"
    assert (tmp_path / "study/corrections.tsv").read_text() == corrections
    assert untouched == {path: path.stat().st_mtime_ns for path in second.iterdir()}
    assert "1 span as bad and 1 whole channel as bad" in (results / "cohort/methods.md").read_text()

    root = results / "derivatives/steadyspec"
    about = json.loads((root / "dataset_description.json").read_text())
    assert about["DatasetType"] == "derivative"
    path = mne_bids.BIDSPath("01", task="rest", description="cleaned", datatype="eeg", root=root)
    cleaned = mne_bids.read_raw_bids(path)
    (marked,) = (span for span in cleaned.annotations if span["description"] == "BAD_user")
    assert (marked["onset"], marked["duration"], marked["ch_names"]) == (6, 3, ("Cz",))
    assert cleaned.info["bads"] == ["Oz"]

    for table in [*results.glob("cohort/*.tsv"), *second.glob("*.tsv")]:
        described = json.loads(table.with_suffix(".json").read_text("utf-8"))
        assert list(described) == list(pd.read_csv(table, sep="\t", nrows=0))
        assert [name for name, column in described.items() if not column] == [], table
    assert json.loads((first / "spectrum.json").read_text("utf-8"))["power"]["Units"] == "µV²/Hz"
