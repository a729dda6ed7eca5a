"""BrainVision, EEGLAB, FIF, BIDS and arrays, as other libraries write them."""

import h5py
import mne
import mne_bids
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.io import loadmat, savemat

import steadyspec as ss

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


def assert_same(recording, original):
    assert recording.ch_names == original.ch_names
    assert recording.info["sfreq"] == original.info["sfreq"]
    assert_allclose(recording.get_data(), original.get_data(), atol=1e-10)


def save(recording, path):
    recording.save(path) if ".fif" in path.name else recording.export(path)
    return path


@pytest.mark.parametrize("name", ["a.vhdr", "a.set", "a_raw.fif", "any name.fif.gz"])
def test_continuous_files_come_back(tmp_path, make_raw, name):
    raw = make_raw()
    assert_same(ss.read_recording(save(raw, tmp_path / name)), raw)


@pytest.mark.parametrize("name", ["a.set", "a-epo.fif"])
def test_epoched_files_give_epochs(tmp_path, make_raw, name):
    epochs = mne.make_fixed_length_epochs(make_raw(), 2.0, preload=True)
    read = ss.read_recording(save(epochs, tmp_path / name))
    assert isinstance(read, mne.BaseEpochs)
    assert_same(read, epochs)


def test_fif_keeps_its_first_sample_bads_and_annotations(tmp_path, make_raw):
    raw = make_raw(first_samp=500).set_meas_date(1e9).set_annotations(mne.Annotations(4, 2, "BAD"))
    raw.info["bads"] = ["Cz"]
    read = ss.read_recording(save(raw, tmp_path / "a_raw.fif"))
    assert (read.first_samp, read.info["bads"]) == (500, ["Cz"])
    assert_allclose(ss.psd(read).power, ss.psd(raw).power, rtol=1e-5)


def test_an_eeglab_boundary_is_not_crossed(tmp_path, make_raw):
    raw = make_raw(20).set_annotations(mne.Annotations(9.995, 0, "boundary"))
    raw.apply_function(lambda samples: samples + np.repeat([0, 1e-3], 1000))
    expected = raw.get_data().reshape(3, 2, 1000)[..., :900].reshape(3, -1)
    spectrum = ss.psd(ss.read_recording(save(raw, tmp_path / "a.set")), estimator="mean")
    assert_allclose(spectrum.power, ss.psd(expected, 100, estimator="mean").power, rtol=1e-3)


def test_eeglab_in_matlab_7_3(tmp_path, noise):
    samples = noise(2, 500)
    fields = {"data": samples, "srate": 100, "nbchan": 2, "pnts": 500, "trials": 1, "xmin": 0}
    with h5py.File(tmp_path / "a.set", "w", userblock_size=512) as file:
        for name, value in fields.items():
            file[f"EEG/{name}"] = np.atleast_2d(value).T.astype(float)
            file[f"EEG/{name}"].attrs["MATLAB_class"] = np.bytes_("double")
        for name in ("chanlocs", "event"):
            file[f"EEG/{name}"] = np.zeros(2, "uint64")
            file[f"EEG/{name}"].attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_empty=1)
    with (tmp_path / "a.set").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    assert_allclose(ss.read_recording(tmp_path / "a.set").get_data() * 1e6, samples)


def test_a_truncated_fdt_is_refused(tmp_path, make_raw):
    fields = loadmat(save(make_raw(), tmp_path / "a.set"))
    (tmp_path / "a.fdt").write_bytes(fields["data"].T.astype("<f4").tobytes()[:-40])
    fields = {name: value for name, value in fields.items() if not name.startswith("__")}
    savemat(tmp_path / "a.set", fields | {"data": "a.fdt"})
    with pytest.raises(ss.InputError, match=r"a\.fdt .* truncated"):
        ss.read_recording(tmp_path / "a.set")


def test_a_truncated_fif_is_not_read_silently(tmp_path, make_raw):
    path = save(make_raw(), tmp_path / "a_raw.fif")
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises((ss.InputError, ss.SteadyspecWarning), match="truncated"):
        ss.read_recording(path)


def test_a_renamed_brainvision_set_is_found(tmp_path, make_raw):
    raw = make_raw()
    save(raw, tmp_path / "old.vhdr")
    for path in list(tmp_path.iterdir()):
        path.rename(path.with_stem("new"))
    with pytest.warns(ss.SteadyspecWarning, match=r"names old\.\w+, which is missing"):
        assert_same(ss.read_recording(tmp_path / "new.vhdr"), raw)
    save(make_raw(), tmp_path / "old.vhdr")
    with pytest.raises(ss.InputError, match="Correct DataFile"):
        ss.read_recording(tmp_path / "new.vhdr")
    with pytest.raises(ss.InputError, match=r"Give its \.vhdr file"):
        ss.read_recording(tmp_path / "new.eeg")


def test_brainvision_units_in_lower_case(tmp_path, make_raw):
    raw = make_raw()
    header = save(raw, tmp_path / "a.vhdr")
    header.write_text(header.read_text().replace("µV", "uv"))
    assert_same(ss.read_recording(header), raw)


def test_bids_sidecars_give_types_and_bad_channels(tmp_path, make_raw):
    raw = make_raw(channels=("Fz", "Cz", "X1"), types=["eeg", "eeg", "ecg"])
    raw.info["bads"] = ["Fz"]
    where = mne_bids.BIDSPath("007", task="rest", root=tmp_path, datatype="eeg")
    path = mne_bids.write_raw_bids(raw, where, allow_preload=True, format="EDF").fpath
    assert ss.psd(ss.read_recording(path)).channels == ("Cz",)


@pytest.mark.parametrize("transposed", [False, True])
def test_a_bare_array_needs_its_rate_and_unit(tmp_path, noise, transposed):
    samples = noise(3, 500)
    np.save(tmp_path / "a.npy", samples.T if transposed else samples)
    with pytest.raises(ss.InputError, match="--sfreq"):
        ss.read_recording(tmp_path / "a.npy", unit="uV")
    with pytest.raises(ss.InputError, match="--unit"):
        ss.read_recording(tmp_path / "a.npy", sfreq=100)
    assert_allclose(ss.read_recording(tmp_path / "a.npy", 100, "uV").get_data() * 1e6, samples)


@pytest.mark.parametrize("name", ["a.npz", "a.mat"])
def test_variables_beside_the_array_describe_it(tmp_path, noise, name):
    variables = {"x": noise(2, 500), "Fs": 125, "labels": ["o1", "Fpz"], "unit": "uV"}
    variables["times"] = np.arange(500) / 125
    savemat(tmp_path / name, variables) if name == "a.mat" else np.savez(
        tmp_path / name, **variables
    )
    raw = ss.read_recording(tmp_path / name)
    assert (raw.ch_names, raw.info["sfreq"]) == (["O1", "Fpz"], 125)
    assert_allclose(raw.get_data() * 1e6, variables["x"])


def test_three_axes_are_epochs_in_numpys_order_or_eeglabs(tmp_path, noise):
    samples = noise(7, 3, 200)
    np.save(tmp_path / "a.npy", samples)
    savemat(tmp_path / "a.mat", {"EEG": {"data": samples.transpose(1, 2, 0), "pnts": 200}})
    for name in ("a.npy", "a.mat"):
        assert_allclose(ss.read_recording(tmp_path / name, 100, "uV").get_data() * 1e6, samples)


def test_two_likely_arrays_are_not_guessed_between(tmp_path, noise):
    np.savez(tmp_path / "a.npz", before=noise(2, 500), after=noise(2, 500))
    with pytest.raises(ss.InputError, match="before, after could be the EEG"):
        ss.read_recording(tmp_path / "a.npz", 100, "uV")


def test_pickles_are_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{"data": 1}], dtype=object))
    with pytest.raises(ss.InputError, match="could not be read"):
        ss.read_recording(tmp_path / "a.npy", 100, "uV")


@pytest.mark.parametrize("suffix", ["edf", "vhdr", "set", "fif", "mat", "npz", "csv", "gdf", "doc"])
@pytest.mark.parametrize("content", [None, b"", b"<html>Not found</html>"])
def test_missing_empty_and_foreign_files_are_named(tmp_path, suffix, content):
    if content is not None:
        (tmp_path / f"a.{suffix}").write_bytes(content)
    with pytest.raises(ss.InputError, match=rf"a\.{suffix}: .*\. [A-Z]"):
        ss.read_recording(tmp_path / f"a.{suffix}")
