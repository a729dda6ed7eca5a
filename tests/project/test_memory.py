"""What a job requests follows from the recording's shape, which planning reads from the header."""

import edfio
import mne
import numpy as np
import pytest

from steadyspec.project import memory
from steadyspec.project.config import load_config
from steadyspec.project.settings import SpectraSettings
from steadyspec.recordings.files.shapes import Shape, shape_of
from steadyspec.recordings.reading import Preprocessing, Reading

SETTINGS = SpectraSettings.of(load_config())


@pytest.mark.parametrize("name", ["a.edf", "a.bdf", "a.vhdr", "a_raw.fif", "a_raw.fif.gz", "a.npy"])
def test_the_shape_is_read_from_the_header(make_raw, tmp_path, name):
    raw = make_raw(seconds=4, sfreq=16_000)
    path = tmp_path / name
    if name.endswith(".npy"):
        np.save(path, raw.get_data().T)
    elif ".fif" in name:
        raw.save(path)
    else:
        mne.export.export_raw(path, raw)
    shape = shape_of(path, 16_000 if name.endswith(".npy") else None)
    assert shape == pytest.approx((3, 16_000, 64_000), rel=0.15)


def test_an_edf_counts_by_its_fastest_channel(tmp_path):
    signals = [edfio.EdfSignal(np.arange(10.0 * rate), rate) for rate in (1, 200)]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(0, 1, "x" * 900)]).write(tmp_path / "a.edf")
    assert shape_of(tmp_path / "a.edf") == (2, 200, 2000)


@pytest.mark.parametrize("name", ["a.edf", "a.vhdr", "a_raw.fif", "a.npy", "a.mat", "a.csv"])
@pytest.mark.parametrize(
    "content", [None, b"", b"0" * 4000, b"9" * 4000, bytes(range(256)) * 9], ids=range(5)
)
def test_a_missing_or_damaged_file_asks_for_the_least(tmp_path, name, content):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    assert memory.analysis_mb(Reading(str(tmp_path / name)), SETTINGS, 1) == 1000


@pytest.mark.parametrize(
    ("shape", "analysis_mib", "report_mib"),
    [
        (Shape(19, 16_000, 300 * 16_000), 1078, 367),
        (Shape(64, 16_000, 30 * 16_000), 1535, 901),
        (Shape(2, 1000, 7200 * 1000), 730, 186),
        (Shape(256, 1000, 120 * 1000), 648, 347),
    ],
)
def test_requests_cover_what_was_measured(monkeypatch, shape, analysis_mib, report_mib):
    """The measurements are those of docs/cluster.md."""
    monkeypatch.setattr(memory, "shape_of", lambda *_: shape)
    assert 1.3 < memory.analysis_mb(Reading("a"), SETTINGS, 1) / analysis_mib < 2
    assert memory.report_mb(Reading("a"), SETTINGS) > 1.3 * report_mib


def test_resampling_lowers_the_request(monkeypatch):
    monkeypatch.setattr(memory, "shape_of", lambda *_: Shape(64, 16_000, 30 * 16_000))
    resampled = Reading("a", preprocessing=Preprocessing(resample=500))
    assert memory.analysis_mb(resampled, SETTINGS, 1) == 1000


def test_a_high_rate_gets_advice(analysed, make_raw, tmp_path):
    make_raw(seconds=7, sfreq=4000, channels=["Cz"]).save(tmp_path / "a_raw.fif")
    notes = {note["kind"]: note for note in analysed(tmp_path / "a_raw.fif").sidecar["notes"]}
    assert "2,000 Hz" in notes["high_rate"]["message"]
