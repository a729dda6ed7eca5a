from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import steadyspec as ss
from steadyspec.measures.aperiodic import fit_aperiodic
from steadyspec.measures.channel import ChannelSpectrum
from steadyspec.qeeg.components import decompose
from steadyspec.simulation.bursts import gaussian_signal

FREQS = np.arange(30_001) / 300


def recording(slope, peaks, rng, n_channels=1):
    power = 20 * np.maximum(FREQS, 0.5) ** slope
    power = power + sum(area * stats.norm.pdf(FREQS, centre, 0.8) for centre, area in peaks)
    return gaussian_signal(power, 200, (n_channels, 60_000), rng)


@given(
    st.floats(-2.2, -0.6),
    st.floats(7, 13),
    st.integers(0, 99),
    st.sampled_from(["median", "screened", "smoothed"]),
)
def test_planted_peaks_and_slopes_are_recovered(slope, centre, seed, estimator):
    planted = [(centre, 200 * centre**slope), (24, 150 * 24.0**slope)]
    samples = recording(slope, planted, np.random.default_rng(seed))
    spectrum = (
        ss.smoothed_periodogram(samples, 200)
        if estimator == "smoothed"
        else ss.psd(samples, 200, estimator=estimator)
    )
    result = ss.spectral_parameters(spectrum)
    assert result.parameters["slope"].item() == pytest.approx(slope, abs=0.1)
    assert result.peaks["frequency_hz"].tolist() == pytest.approx([centre, 24], abs=0.25)
    # Part of a peak's skirt counts as background, the more so on a steep slope.
    assert result.peaks["power"].tolist() == pytest.approx([area for _, area in planted], rel=0.35)


@pytest.mark.parametrize("interval", ["auto", None])
@pytest.mark.parametrize("slope", [0, -1, -2])
def test_a_spectrum_with_no_peak_gives_none(rng, slope, interval):
    result = ss.spectral_parameters(
        ss.psd(recording(slope, [], rng, 12)[:, :12_000], 200, interval=interval)
    )
    assert result.peaks.empty
    assert result.parameters["peak_frequency_hz"].isna().all()
    assert result.parameters["slope"].mean() == pytest.approx(slope, abs=0.1)


@pytest.mark.parametrize("white", [0, 0.2])
def test_the_intervals_hold_the_true_slope_and_peak(rng, white):
    freqs = np.arange(6001) / 120
    power = 30 / np.maximum(freqs, 0.5) ** 1.5 + white + 30 * stats.norm.pdf(freqs, 10.2, 0.8)
    spectrum = ss.psd(gaussian_signal(power, 100, (50, 12_000), rng), 100, estimator="mean")
    table = ss.spectral_parameters(spectrum).parameters
    lower = table["peak_frequency_lower_hz"]
    upper = table["peak_frequency_upper_hz"]
    assert np.mean((lower < 10.2) & (upper > 10.2)) >= 0.86
    assert (upper - lower).median() < 6 * table["peak_frequency_hz"].std()
    assert np.mean((table["slope_lower"] < -1.5) & (table["slope_upper"] > -1.5)) >= 0.86
    assert (table["slope_upper"] - table["slope_lower"]).median() < 0.8


def test_an_exact_spectrum_gives_the_closed_forms():
    freqs = np.arange(2, 40, 0.02)
    shape = stats.gamma(16, loc=6, scale=0.25)
    exact = ChannelSpectrum("Oz", freqs, 0.2 + 30 / freqs**1.5 + 40 * shape.pdf(freqs), freqs > 0)
    baseline, _, (peak,), _ = decompose(fit_aperiodic(exact, 2, 40))
    assert baseline == pytest.approx((0.2, 10 * np.log10(30), -1.5), rel=0.03)
    assert (peak.power, peak.frequency_hz) == pytest.approx((40, 9.8), rel=0.02)
    assert peak.half_power_width_hz == pytest.approx(2.29, abs=0.03)
    assert 0.3 < peak.skewness < 0.5
    assert peak.foot_width_hz == pytest.approx(5.5, abs=0.2)


def test_hjorth_quotients_and_ratios(rng):
    time = np.arange(12_000) / 200
    left = 2 * np.sin(2 * np.pi * 6 * time) + np.sin(2 * np.pi * 20 * time)
    spectrum = ss.psd(
        np.array([left, left / 2]) + rng.normal(0, 0.01, (2, 12_000)), 200, estimator="mean"
    )
    result = ss.spectral_parameters(replace(spectrum, channels=("F3", "F4")))
    row = result.to_frame().iloc[0]
    assert row[["activity", "theta_over_beta", "left_right_theta"]].tolist() == pytest.approx(
        [2.5, 4, 4], rel=0.02
    )
    assert row["mobility_hz"] == pytest.approx(np.sqrt((2 * 36 + 0.5 * 400) / 2.5), rel=0.01)
    assert row["complexity"] == pytest.approx(
        np.sqrt((2 * 6**4 + 0.5 * 20**4) * 2.5) / 272, rel=0.01
    )
    assert result.plot("F4").axes[0].get_title("left") == "F4"
    plt.close("all")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("person", ["S001", "S002", "S003", "S004", "S026", "S079"])
def test_the_alpha_peak_is_specparams(real_data, person):
    from specparam import SpectralModel

    spectrum = ss.psd(
        ss.read_recording(real_data / f"eegmmidb/{person}/{person}R02.edf").pick("Oz")
    )
    model = SpectralModel(peak_width_limits=(2, 8), max_n_peaks=4, verbose=False)
    model.fit(spectrum.freqs, spectrum.power[0], [2, 40])
    theirs = max(
        (peak for peak in model.get_params("peak") if 7 < peak[0] < 14), key=lambda peak: peak[1]
    )[0]
    ours = (
        ss.spectral_parameters(spectrum).peaks.query("7 < frequency_hz < 14")["frequency_hz"].item()
    )
    assert ours == pytest.approx(theirs, abs=0.5)
