"""A new reference needs channels that share an old one; and epochs may share samples."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.prepare import load_signals
from steadyspec.recordings.reading import Preprocessing, Reading


@pytest.fixture
def referenced(tmp_path, make_raw):
    def run(labels, reference="average", **steps):
        raw = make_raw(channels=labels.split())
        raw.save(tmp_path / "a_raw.fif", fmt="double", overwrite=True)
        settings = Preprocessing(reference=reference, **steps)
        return raw.get_data(), load_signals(Reading(tmp_path / "a_raw.fif", preprocessing=settings))

    return run


@pytest.mark.parametrize(
    "labels",
    [
        "Fp1-F3 F3-C3 C3-P3 P3-O1",
        "F3-M2 C3-M2 O1-M2 F4-M1 C4-M1",
        "C3A2 C4A1",
        "C3-LE C4-LE O1-LE O2-AVG",
        "C3-RM C4-LM",
        "LA1-LA2 LA2-LA3 LA3-LA4",
    ],
)
def test_channels_without_a_shared_reference_are_refused(referenced, labels):
    for reference in ("average", [labels.split()[0]]):
        with pytest.raises(ss.InputError, match="share no reference"):
            referenced(labels, reference)


@pytest.mark.parametrize(
    "labels", ["F3-Cz F4-Cz O1-Cz", "F3-M2 C3-M2 O1-M2 Fp1-F7", "F3-LE F4-LE O1-LE A2-A1"]
)
def test_channels_that_share_one_are_averaged_and_derivations_stay(referenced, labels):
    before, after = referenced(labels)
    assert_allclose(after.samples, np.r_[before[:3] - before[:3].mean(axis=0), before[3:]])


def test_choosing_channels_that_share_one_works_as_the_refusal_says(referenced):
    before, after = referenced("F3-M2 C3-M2 F4-M1 C4-M1", channels=["F3-M2", "C3-M2"])
    assert_allclose(after.samples, before[:2] - before[:2].mean(axis=0))


@pytest.mark.parametrize("treated", ["as cut", "baseline", "resampled", "array", "file"])
def test_overlapping_epochs_are_warned_of(make_raw, tmp_path, treated):
    raw = make_raw(60).filter(None, 20)
    epochs = mne.make_fixed_length_epochs(raw, 4, overlap=3, preload=True)
    if treated == "baseline":
        epochs.apply_baseline((0, 1))
    if treated == "resampled":
        epochs.resample(50)
    epochs.export(tmp_path / "a.set")
    data = {"array": epochs.get_data()}.get(treated, epochs)
    with pytest.warns(ss.SteadyspecWarning, match="share up to 75% of their samples"):
        ss.read_recording(tmp_path / "a.set") if treated == "file" else ss.psd(
            data, epochs.info["sfreq"]
        )


def test_a_periodic_signal_is_no_overlap(rng):
    sine = np.sin(2 * np.pi * 10 * np.arange(6000) / 100).reshape(20, 1, 300)
    for size in (0, 1e-3, 1):
        ss.features(sine + size * rng.normal(size=sine.shape), 100, epoch_seconds=3)


def test_the_samples_give_their_answers(real_data, analysed):
    folder = real_data / "ordinary"
    with pytest.raises(ss.InputError, match="share no reference"):
        analysed(folder / "average_of_bipolar", {"preprocessing": {"reference": "average"}})
    with pytest.warns(ss.SteadyspecWarning, match="epochs overlap"):
        ss.psd(mne.read_epochs(folder / "overlapping_epochs/rest-epo.fif"))
    tables = analysed(folder / "boundary_99").tables
    delta = tables["band_power"].query("band == 'delta' and estimator == 'mean'")["power"]
    assert (delta.mean(), len(tables["states"])) == (pytest.approx(4.7, rel=0.1), 0)
