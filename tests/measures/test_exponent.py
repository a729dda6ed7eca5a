import numpy as np
import pytest
from scipy import signal

import steadyspec as ss


def exponents(spectrum, **options):
    return ss.measure(spectrum, "exponent", **options)


@pytest.mark.parametrize("exponent", [0.7, 2])
@pytest.mark.parametrize(("order", "cutoff"), [(0, 0), (2, 30), (2, 40), (4, 30), (8, 35)])
def test_it_is_right_beside_strong_peaks_and_under_a_low_pass(plant, exponent, order, cutoff):
    samples = plant.samples(plant.density(exponent, (10, 30, 0.8), (19, 3, 1.5)), 6)
    if order:
        sections = signal.butter(order, cutoff, fs=plant.sfreq, output="sos")
        samples = signal.sosfilt(sections, samples)
    errors = np.abs(exponents(ss.psd(samples, plant.sfreq, estimator="mean"))["value"] - exponent)
    assert errors.mean() < 0.12
    assert errors.max() < 0.3


def test_a_short_range_lets_no_floor_absorb_the_spectrum(plant):
    spectrum = plant.spectrum(plant.density(1.3, (8, 3, 2), (13, 4, 2)), 20)
    parameters = ss.spectral_parameters(spectrum, fmax=15).parameters
    assert (parameters["white_power"] == 0).all()
    # The peaks fill the range and hide the true slope, but that must not make it absurdly steep.
    assert parameters["slope"].between(-1.8, 0).all()
    table = exponents(spectrum, fmax=15)
    assert table["value"].tolist() == (-parameters["slope"]).tolist()
    assert table["note"].str.contains("uncertain.*fitted from 2 to 15 Hz").all()


@pytest.mark.parametrize("stop_band", [(15, 19), (28, 33)])
def test_a_notch_that_nothing_states_is_left_out(plant, stop_band):
    sections = signal.butter(4, stop_band, "bandstop", fs=plant.sfreq, output="sos")
    spectrum = ss.psd(signal.sosfiltfilt(sections, plant.samples(plant.density(1), 4)), plant.sfreq)
    assert exponents(spectrum)["value"].tolist() == pytest.approx([1] * 4, abs=0.12)
    assert ss.spectral_parameters(spectrum).peaks.empty


def test_a_wide_notch_at_mains_is_left_out(real_data):
    spectrum = ss.psd(ss.read_recording(real_data / "ordinary/notch_in_fit/rest.edf"))
    assert (exponents(spectrum, fmax=100)["value"] - 1).abs().max() < 0.06
    assert ss.spectral_parameters(spectrum, fmax=100).peaks.empty


def test_a_fit_that_fails_gives_the_reason_and_no_number(plant):
    table = exponents(plant.spectrum(plant.density(1), fmax=4))
    assert table["value"].isna().all()
    assert "too few usable frequencies" in table["note"].item()


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("person", ["S001", "S003", "S079"])
def test_it_is_near_specparams_on_real_eeg(real_data, person):
    from specparam import SpectralModel

    raw = ss.read_recording(real_data / f"eegmmidb/{person}/{person}R02.edf")
    spectrum = ss.psd(raw.pick(["O1", "Fz", "Cz", "Pz", "C3", "C4", "F3", "F4"]))
    fit = ss.spectral_parameters(spectrum).parameters
    model = SpectralModel(peak_width_limits=(2, 12), max_n_peaks=4, verbose=False)
    model.fit(spectrum.freqs, spectrum.power[0], [2, fit["fit_high_hz"][0]])
    theirs = model.get_params("aperiodic")[-1]
    assert exponents(spectrum)["value"][0] == pytest.approx(theirs, abs=0.25)
