"""The annotation files, on the Raw that a user reads with MNE or with read_recording."""

from datetime import UTC, datetime

import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.analysis.annotations import BY_LABEL, BY_NAME, WITH_GAPS, write_annotations
from steadyspec.recordings.files.opening import open_source
from steadyspec.recordings.reading import Hints
from steadyspec.simulation import planted

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


@pytest.fixture
def blinking(cap):
    return (
        cap.raw("blink", cap.train(planted.blink, 8)).pick(["Fp1", "Fp2", "Cz"]).crop(0, 60, False)
    )


def assert_it_covers_the_blinks(raw, path):
    in_file = set(raw.annotations.description)
    raw.set_annotations(raw.annotations + mne.read_annotations(path))
    left = raw.get_data(0, reject_by_annotation="omit")
    assert np.abs(left).max() < 60e-6 < raw.get_data(0).max()
    assert left.size > 0.6 * 60 * 128
    assert in_file < set(raw.annotations.description)


@pytest.mark.parametrize("label", ["{}", "EEG {}-REF"])
@pytest.mark.parametrize("gap", [0, 30])
def test_on_edf(analysed, blinking, write_edf, tmp_path, label, gap):
    rows = zip(blinking.ch_names, blinking.get_data() * 1e6, strict=True)
    signals = {label.format(name): (row, 128, "uV") for name, row in rows}
    path = write_edf(tmp_path / "a.edf", signals, [(1, None, "begin")])
    if gap:
        content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
        for second in range(59, 19, -1):
            content = content.replace(b"+%d\x14\x14" % second, b"+%d\x14\x14" % (second + gap))
        path.write_bytes(content)
    findings = analysed(path, {"preprocessing": {"resample": 100}})
    write_annotations(findings, tmp_path)
    assert_it_covers_the_blinks(mne.io.read_raw_edf(path), tmp_path / "artifacts-annot.fif")
    ours = WITH_GAPS if gap else "artifacts-annot.fif"
    assert_it_covers_the_blinks(ss.read_recording(path), tmp_path / ours)
    first = mne.read_annotations(tmp_path / "artifacts-annot.fif")[0]
    assert first["extras"]["channels"] == "Fp1, Fp2"
    assert first.get("ch_names", ()) == (("Fp1", "Fp2") if label == "{}" else ())
    if label != "{}":
        for raw, name in (mne.io.read_raw_edf(path), BY_LABEL), (ss.read_recording(path), BY_NAME):
            assert_it_covers_the_blinks(raw, tmp_path / name)
            assert "BAD_blink" not in raw.pick([2]).annotations.description


@pytest.mark.parametrize("date", [None, datetime(2020, 1, 2, 3, 4, 5, tzinfo=UTC)])
def test_on_a_cropped_fif_of_which_a_span_was_analysed(analysed, blinking, tmp_path, date):
    quiet = np.random.default_rng(0).normal(scale=5e-6, size=(3, 1280))
    samples = np.hstack([quiet, blinking.get_data()])
    raw = mne.io.RawArray(samples, blinking.info, first_samp=999).set_meas_date(date)
    raw.save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", {"preprocessing": {"start": 10}})
    write_annotations(findings, tmp_path)
    assert_it_covers_the_blinks(
        mne.io.read_raw(tmp_path / "a_raw.fif"), tmp_path / "artifacts-annot.fif"
    )
    table = findings.tables["artifacts"].query("channel == 'Fp1'")
    peak = samples[0].argmax() / 128
    assert (peak - table["onset_s"]).between(0, table["duration_s"]).any()


def test_an_edf_s_start_is_the_one_that_mne_reads(real_data):
    paths = [*real_data.glob("formats/edf/*.?df"), real_data / "depression/c02_open.edf"]
    dates = []
    for path in paths:
        try:
            dates.append((open_source(path, Hints()).date, mne.io.read_raw(path).info["meas_date"]))
        except (ValueError, RuntimeError):
            continue  # One of the two refuses the file.
    assert len(dates) > 5
    assert [ours for ours, _ in dates] == [theirs for _, theirs in dates]
