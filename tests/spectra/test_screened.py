import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import steadyspec as ss
from steadyspec.recordings.signals import as_signals
from steadyspec.spectra.psd import plan_spectra
from steadyspec.studies.screened.comparison import Condition, score_condition


def screened(data, sfreq=250, **options):
    return ss.psd(data, sfreq, estimator="screened", **options)


@pytest.mark.parametrize(
    ("rate", "level", "n_segments"),
    [
        (0, 3.3, 20),
        (0, 3.3, 300),
        (0.25, 3.3, 20),
        (0.35, 1, 77),
        (0.5, 3.3, 200),
        (0.25, 0.1, 200),
    ],
)
def test_it_does_as_well_as_the_oracle(rate, level, n_segments):
    table = score_condition(Condition("burst", rate, level, n_segments), 8, seed=0, workers=1)
    row = table.set_index("estimator").loc["screened"]
    assert abs(row["bias_db"]) < 0.1
    assert row["rms_over_oracle"] < 1.1
    assert 0.92 < row["coverage"] < 0.97


def test_the_weights_are_the_ones_it_used():
    truth = ss.simulate(30, n_channels=2, seed=0)
    truth.data[4, 1, 0] = np.nan
    spectrum = screened(truth.data, fmin=5, fmax=40)
    assert spectrum.weights.shape == (30, 2, len(spectrum.freqs))
    assert not spectrum.weights[truth.hit].any()
    assert not spectrum.weights[4, 1].any()
    power = plan_spectra(as_signals(truth.data, 250), fmin=5, fmax=40).power(0).values.T
    assert_allclose(np.average(power, 0, spectrum.weights[:, 0]), spectrum.power[0])
    assert_array_equal(screened(truth.data).power[:, 15:121], spectrum.power)


@pytest.mark.parametrize(
    ("artifact", "lost", "spared"), [("blink", (1, 4), (30, 90)), ("muscle", (30, 90), (1, 8))]
)
def test_an_artifact_costs_a_segment_only_its_own_frequencies(artifact, lost, spared):
    truth = ss.simulate(100, artifact=artifact, burst_level=0.5, seed=0)
    spectrum = screened(truth.data)

    def kept_share(low, high):
        return spectrum.weights[truth.hit][
            :, (spectrum.freqs >= low) & (spectrum.freqs < high)
        ].mean()

    assert kept_share(*lost) < 0.1
    assert kept_share(*spared) > 0.9


def test_power_that_varies_more_than_chi_squared_is_not_taken_for_artifact(rng):
    data = rng.normal(size=(200, 1, 300)) * 10 ** rng.normal(0, 2 / 20, size=(200, 1, 1))
    ratio = screened(data, 100).power / ss.psd(data, 100, estimator="mean").power
    assert np.abs(10 * np.log10(ratio)).max() < 0.1


@pytest.mark.parametrize("rate", [0.9, 2.0])
def test_it_warns_when_most_are_contaminated_even_past_its_breakdown(rate):
    with pytest.warns(ss.SteadyspecWarning, match="Most segments seem contaminated"):
        screened(ss.simulate(200, bursts_per_segment=rate, seed=0).data)


def test_it_takes_eight_segments(rng):
    with pytest.raises(ss.InputError, match=r"Too few segments \(7\).*at least 8"):
        screened(rng.normal(size=(7, 1, 300)))
    data = rng.normal(size=(9, 2, 300))
    data[:2, 0] = 0
    with pytest.warns(ss.SteadyspecWarning, match="Fewer than 8 segments are usable in 0"):
        assert np.isnan(screened(data).power).all(axis=1).tolist() == [True, False]


@given(
    st.integers(8, 30),
    st.integers(10, 90),
    st.floats(0, 9),
    st.sampled_from(["multitaper", "welch"]),
)
def test_any_data_give_a_finite_value_no_higher_than_the_largest(
    n_segments, n_samples, wild, method
):
    rng = np.random.default_rng(n_samples)
    data = rng.normal(size=(n_segments, 1, n_samples)) * np.exp(
        wild * rng.normal(size=(n_segments, 1, 1))
    )
    with warnings.catch_warnings(action="ignore", category=ss.SteadyspecWarning):
        spectrum = screened(data, method=method)
    largest = plan_spectra(as_signals(data, 250), method=method).power(0).values.max(axis=1)
    assert (spectrum.lower <= spectrum.power).all()
    assert (spectrum.power <= np.minimum(spectrum.upper, largest)).all()


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_it_beats_the_median_on_real_eeg_with_bursts_added(real_data, rng):
    errors = []
    for person in range(12, 24):
        raw = ss.read_recording(real_data / f"eegmat_125hz/Subject{person}_1.edf")
        clean = raw.get_data(["Fp1", "T8", "Cz", "O2"])
        clean = clean[:, : clean.shape[1] // 375 * 375].reshape(4, -1, 375).swapaxes(0, 1)
        data, hit = clean.copy(), rng.permutation(len(clean))[: len(clean) // 4]
        data[hit, :, 100:162] += rng.normal(scale=100e-6, size=(len(hit), 4, 62))
        truth = ss.psd(clean, 125, estimator="mean", fmin=1, fmax=40).power
        powers = [
            ss.psd(data, 125, estimator=name, fmin=1, fmax=40).power
            for name in ("screened", "median")
        ]
        errors.append(np.sqrt(np.mean((10 * np.log10(powers / truth)) ** 2, axis=(1, 2))))
    ours, medians = np.mean(errors, axis=0)
    assert ours < min(0.6, medians)
