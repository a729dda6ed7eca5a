"""Filters, mains and drift: the numbers are right, or say that they are not."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import steadyspec as ss
from steadyspec.simulation.bursts import gaussian_signal
from steadyspec.spectra.mains import find_mains
from steadyspec.spectra.passband import passbands

SFREQ = 256
N_SAMPLES = 256 * 120
FREQS = np.fft.rfftfreq(N_SAMPLES, 1 / SFREQ)
TIMES = np.arange(N_SAMPLES) / SFREQ


@pytest.fixture
def pink(rng):
    return gaussian_signal(100 / np.maximum(FREQS, 0.3), SFREQ, (4, N_SAMPLES), rng)


def notes(spectrum):
    table = spectrum.band_power().query("channel == channel.iloc[0] and note != ''")
    return dict(zip(table["band"], table["note"], strict=True))


@pytest.mark.parametrize("cutoff", [20, 30, 35])
@pytest.mark.parametrize("kind", ["fir", "butterworth", "twice", "stated"])
def test_a_low_pass_leaves_the_slope_and_adds_no_peak(pink, cutoff, kind):
    sos = signal.butter(4, cutoff, fs=SFREQ, output="sos")
    data = {
        "fir": lambda: mne.filter.filter_data(pink, SFREQ, None, cutoff),
        "butterworth": lambda: signal.sosfilt(sos, pink),
        "twice": lambda: signal.sosfiltfilt(sos, pink),
        "stated": lambda: mne.io.RawArray(pink, mne.create_info(4, SFREQ, "eeg")).filter(
            None, cutoff
        ),
    }[kind]()
    spectrum = ss.psd(data, SFREQ)
    result = ss.spectral_parameters(spectrum)
    assert result.parameters["slope"].mean() == pytest.approx(-1, abs=0.12)
    assert result.peaks.empty
    assert "low-pass" in notes(spectrum).get("gamma", "low-pass" * (cutoff == 35))
    assert not {"delta", "theta", "alpha"} & notes(spectrum).keys()


def test_a_high_pass_shows_too(pink):
    spectrum = ss.psd(
        signal.sosfiltfilt(signal.butter(4, 4, "high", fs=SFREQ, output="sos"), pink), SFREQ
    )
    assert "high-pass" in notes(spectrum)["delta"]
    assert ss.spectral_parameters(spectrum).parameters["slope"].mean() == pytest.approx(
        -1, abs=0.12
    )


@pytest.mark.parametrize(
    ("slope", "peak", "height"), [(1, 10, 1000), (2, 13, 300), (3, 10, 30), (1, 22, 50), (0, 10, 0)]
)
def test_steep_spectra_and_tall_rhythms_are_no_filters(rng, slope, peak, height):
    density = (1 + height * np.exp(-((FREQS - peak) ** 2) / 2)) / np.maximum(FREQS, 0.5) ** slope
    samples = gaussian_signal(density + density[-1], SFREQ, (1, N_SAMPLES), rng)
    notched = mne.filter.notch_filter(samples, SFREQ, 50, notch_widths=4)
    assert passbands(ss.psd(notched, SFREQ)).tolist() == [[0, np.inf]]


def test_our_own_filter_counts_in_the_workflow(analysed, pink, tmp_path):
    np.save(tmp_path / "a.npy", pink)
    dataset = {"sfreq": SFREQ, "unit": "uV", "preprocessing": {"lowpass": 30}}
    findings = analysed(tmp_path / "a.npy", dataset)
    values = findings.tables["parameters"].groupby("parameter")
    assert values["value"].mean()["slope"] == pytest.approx(-1, abs=0.08)
    assert "low-pass" in values["note"].first()["absolute_gamma"]
    assert findings.sidecar["warnings"] == [
        "The power in gamma is lowered by a low-pass filter at 30 Hz. Compare it only with "
        "recordings that were filtered in the same way."
    ]
    assert [note["severity"] for note in findings.sidecar["notes"]] == ["information"]


@pytest.mark.parametrize("hertz", [50, 60])
def test_mains_is_found_and_noted_where_it_lies_or_leaks(pink, hertz):
    hum = np.sin(2 * np.pi * (hertz + 0.03) * TIMES)
    assert find_mains(ss.psd(pink, SFREQ)) is None
    weak, strong = (ss.psd(pink + size * hum, SFREQ) for size in (10, 3000))
    assert (find_mains(weak).hertz, notes(weak)) == (hertz, {})
    assert "mains" in weak.band_power({"gamma": (30, 80)})["note"][0]
    assert ss.spectral_parameters(weak, fmax=80).peaks.empty
    raised = strong.band_power()["power"] / weak.band_power()["power"]
    assert raised.max() > 1.2
    assert strong.band_power()["note"][raised > 1.08].str.contains("mains").all()


@pytest.mark.parametrize("estimator", ["mean", "median", "screened"])
@pytest.mark.parametrize(
    "drift",
    [100 * TIMES, 15 * TIMES, 3e4 * np.exp(-TIMES / 100), 4000 * np.sin(TIMES / 8)],
    ids=["steep", "gentle", "settling", "swaying"],
)
def test_drift_does_not_reach_delta(pink, estimator, drift):
    plain, drifting = (
        ss.psd(x, SFREQ, estimator=estimator).band_power() for x in (pink, pink + drift)
    )
    ratio = (drifting["power"] / plain["power"]).groupby(plain["band"]).mean()
    assert_allclose(ratio.drop("lower"), 1, atol=0.15)


def test_without_drift_nothing_changes_and_drift_that_is_kept_is_noted(pink):
    assert (ss.psd(pink, SFREQ).power == ss.psd(pink, SFREQ, detrend="constant").power).all()
    assert (
        notes(ss.psd(pink + 100 * TIMES, SFREQ, detrend="constant"))["delta"] == "raised by drift"
    )
    with pytest.warns(ss.SteadyspecWarning, match="steady drift in 0, 1, 2, 3"):
        ss.features(pink + 100 * TIMES, SFREQ, epoch_seconds=10)


def test_a_filter_on_one_channel_is_that_channels(pink):
    pink[1] = signal.sosfilt(signal.butter(8, 20, fs=SFREQ, output="sos"), pink[1])
    spectrum = ss.psd(pink, SFREQ)
    assert_allclose(passbands(spectrum)[:, 1], [np.inf, 20, np.inf, np.inf], rtol=0.1)
    assert_allclose(ss.spectral_parameters(spectrum).parameters["slope"], -1, atol=0.15)


def test_a_harmonic_of_mains_that_folds_back_is_no_rhythm(rng):
    density = 100 / np.maximum(FREQS[FREQS <= 64], 0.3)
    times = TIMES[::2]
    hum = 30 * np.sin(2 * np.pi * 50 * times) + 10 * np.sin(2 * np.pi * 100 * times)
    spectrum = ss.psd(gaussian_signal(density, 128, (4, len(times)), rng) + hum, 128)
    assert "mains" in notes(spectrum)["gamma"]
    assert ss.spectral_parameters(spectrum).peaks.empty
