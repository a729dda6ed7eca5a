import mne
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import steadyspec as ss
from steadyspec.cohort.estimates import Measured
from steadyspec.datasets.for_studies import Recording
from steadyspec.papers.amplitude_rule import sort_by_amplitude
from steadyspec.papers.claims import row_where
from steadyspec.papers.melman_victor import coverage, recorded, simulated
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.user_data import as_signals


def test_the_medians_bias_is_that_of_a_shifted_quantile():
    table = coverage.coverage_sweep([], [], replicates=6, seed=0, workers=2)
    row = row_where(table, estimator="median", bursts_per_segment=0.25, n_segments=200)
    shifted = stats.chi2.ppf(0.5 / (1 - row["hit_share"]), 10) / stats.chi2.median(10)
    assert row["bias_db"] == pytest.approx(10 * np.log10(shifted), abs=0.05)
    assert row["coverage_high"] < 0.5


def test_the_study_does_not_depend_on_threads():
    on_one_core, on_two_cores = (
        coverage.coverage_study(3, seed=5, workers=workers) for workers in (1, 2)
    )
    pd.testing.assert_frame_equal(
        on_one_core["coverage_by_frequency"],
        on_two_cores["coverage_by_frequency"],
        check_exact=True,
    )


@pytest.mark.parametrize("seed", [0, 2016])
def test_the_illustration_is_a_typical_draw(seed):
    shares = simulated.data_sets(seed)["hit"].mean(axis=1)
    assert shares == pytest.approx([0, 0.22, 0.39], abs=0.05)


def test_monte_carlo_interval_is_students(rng):
    values = rng.normal(size=9)
    expected = stats.ttest_1samp(values, 0).confidence_interval()
    assert Measured.mean_of(values)[1:] == pytest.approx(tuple(expected))


@pytest.fixture
def sorted_and_hit():
    truth = ss.simulate(120, n_channels=2, seed=0)
    epochs = mne.EpochsArray(truth.data * 1e-6, mne.create_info(["Fpz", "Oz"], 250, "eeg"))
    return sort_by_amplitude(as_signals(epochs), 3.0, 1.5, 3.0), truth.hit.any(axis=1)


def test_the_amplitude_rule_finds_planted_bursts(sorted_and_hit, rng):
    segments, hit = sorted_and_hit
    assert segments.contaminated.tolist() == np.flatnonzero(hit).tolist()
    assert not hit[segments.clean].any()
    with pytest.raises(ss.InputError, match="clean_below"):
        segments.draw(500, 1, rng)


def test_contamination_shifts_the_mean_more_than_the_median(sorted_and_hit):
    recording = Recording("one", "one", Reading(""), {})
    table = pd.DataFrame(
        recorded.Mixtures(recording, 3.0, sorted_and_hit[0], draws=3, seed=0).shifts()
    )
    shift = table.set_index(["estimator", "contaminated_share"])["from_own_clean_db"]
    assert shift["mean", 0] == shift["median", 0] == 0
    assert shift["mean", 0.25] > 5 * shift["median", 0.25] > 0
