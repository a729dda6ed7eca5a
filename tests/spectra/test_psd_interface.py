import subprocess
import sys

import matplotlib.pyplot as plt
import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import steadyspec as ss

NOISE = np.random.default_rng(0).normal(size=(2, 3000))


def test_every_form_of_data_gives_the_same_spectrum(make_raw):
    raw = make_raw()
    epochs = mne.make_fixed_length_epochs(raw, 3.0)
    expected = ss.psd(raw.get_data(), 100).power
    assert_allclose(ss.psd(raw).power, expected)
    assert_allclose(ss.psd(epochs).power, expected)
    assert not epochs.preload
    assert_allclose(ss.psd(epochs.get_data(), 100).power, expected)
    assert_allclose(ss.psd(raw.get_data()[1].tolist(), 100).power, expected[1:2])


def test_integers_are_not_rounded_or_overflowed():
    counts = (NOISE * 5000).astype(np.int16)
    assert_allclose(ss.psd(counts, 100).power, ss.psd(counts.astype(float), 100).power)


@pytest.mark.parametrize("shape", [(6000,), (2, 3000), (10, 2, 300)])
def test_input_is_not_changed(shape):
    data = NOISE.reshape(shape) + 5
    data.flags.writeable = False
    ss.psd(data, 100, detrend="linear")
    assert_array_equal(data, NOISE.reshape(shape) + 5)


def test_only_good_eeg_channels_are_used(make_raw):
    raw = make_raw(channels=("Fz", "Cz", "EOG", "STI"), types=["eeg", "eeg", "eog", "stim"])
    raw.info["bads"] = ["Fz"]
    assert ss.psd(raw).channels == ("Cz",)
    assert ss.psd(make_raw(types="misc")).channels == ("Fz", "Cz", "Oz")


def test_frequency_limits_are_included_and_change_no_value():
    whole = ss.psd(NOISE, 100)
    part = ss.psd(NOISE, 100, fmin=1, fmax=40)
    assert part.freqs[[0, -1]].tolist() == [1, 40]
    assert_array_equal(part.power, whole.power[:, 3:121])


def test_result_converts_and_plots(make_raw):
    spectrum = ss.psd(make_raw())
    assert repr(spectrum) == (
        "<Spectrum: median of 10 segments of 3 s, 3 channels, 0 to 50 Hz, 5 tapers of NW 3, "
        "resolution 2 Hz, 95% order_statistic interval>"
    )
    table = spectrum.to_frame()
    assert list(table) == ["channel", "frequency_hz", "estimator", "power", "lower", "upper"]
    assert_array_equal(table.query("channel == 'Cz'")["power"], spectrum.power[1])
    assert_array_equal(spectrum.to_mne().get_data(), spectrum.power)
    assert ss.psd(NOISE, 100).to_mne().ch_names == ["0", "1"]
    (ax,) = spectrum.plot("Oz").axes
    assert "µV²/Hz" in ax.get_ylabel()
    assert_allclose(ax.lines[0].get_ydata(), 10 * np.log10(spectrum.power[2] * 1e12))
    with pytest.raises(ss.InputError, match="Did you mean 'Oz'"):
        spectrum.plot("OZ")
    plt.close("all")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (NOISE, {"sfreq": None}, "sampling rate"),
        (NOISE, {"sfreq": -1}, "positive number"),
        (NOISE.T, {}, "Time goes on the last axis"),
        (np.ones((2, 2, 2, 300)), {}, r"shape \(2, 2, 2, 300\)"),
        (np.ones((0, 300)), {}, "shape"),
        ([[1, 2], [3]], {}, "unequal length"),
        (NOISE * 1j, {}, "real numbers"),
        ("night.edf", {}, "Read the file first"),
        (NOISE[:, :100], {}, "less than one segment of 3 s"),
        (np.zeros(3000), {}, "Every segment of every channel is flat"),
        (NOISE, {"estimator": "meadian"}, "Did you mean 'median'"),
        (NOISE, {"estimator": "quantile", "quantile": 25}, "between 0 and 1"),
        (NOISE, {"estimator": "quantile", "quantile": np.nan}, "between 0 and 1"),
        (NOISE, {"quantile": 0.25}, "Add estimator='quantile'"),
        (NOISE, {"trim": 0.5}, "less than 0.5"),
        (NOISE, {"confidence": 95}, "write 0.95"),
        (NOISE, {"interval": "chi2"}, "cannot be used with estimator='median'"),
        (NOISE, {"n_tapers": 9}, "too many"),
        (NOISE, {"n_tapers": 2.5}, "whole number"),
        (NOISE, {"segment_seconds": 0.05}, "too short for time_bandwidth"),
        (NOISE, {"overlap": 0.5}, "method='welch'"),
        (NOISE, {"method": "welch", "overlap": 50}, "fraction from 0 to 0.75"),
        (NOISE, {"detrend": "quadratic"}, "Choose from"),
        (NOISE, {"fmin": 60}, "runs from 0 to 50 Hz"),
        (NOISE, {"workers": 0}, "whole number"),
    ],
)
def test_bad_input_is_explained(data, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.psd(data, **{"sfreq": 100, **options})


def test_a_rate_that_contradicts_the_recording_is_refused(make_raw):
    with pytest.raises(ss.InputError, match="own rate of 100 Hz"):
        ss.psd(make_raw(), 250)


def test_spectra_of_arrays_load_no_heavy_library():
    program = (
        "import sys, steadyspec as ss; ss.psd(ss.simulate().data, 250);"
        "print({'mne', 'matplotlib', 'pandas', 'sklearn', 'snakemake', 'torch'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"
