from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage, signal

from steadyspec.curves.periodograms import choose_half_widths, cut_untapered, log_periodograms
from steadyspec.recordings.channels import scalp
from steadyspec.recordings.channels.labels import standard_positions
from steadyspec.recordings.user_data import as_signals


def test_log_periodograms_of_white_noise_are_unbiased(rng):
    epochs = rng.normal(size=(500, 1, 200))
    result = log_periodograms(cut_untapered(as_signals(epochs, 200), 1, 0, None), 0)
    assert_allclose(result.power, signal.periodogram(epochs[:, 0], 200)[1][:, 1:-1])
    assert result.smoothed_db.mean() == pytest.approx(-20, abs=0.08)


def test_the_span_minimises_the_papers_criterion_and_follows_the_spectrum(rng):
    peaked = 1 + 300 * np.exp(-((np.arange(100) - 40) ** 2) / 8)
    rows = rng.exponential(size=(2, 30, 100)) * np.array([np.ones(100), peaked])[:, np.newaxis]

    def criterion(row, half):
        fit = ndimage.uniform_filter1d(row, 2 * half + 1, mode="mirror")
        return np.mean(-np.log(row / fit) + (row - fit) / fit) / (1 - 1 / (2 * half + 1)) ** 2

    flat, sharp = map(choose_half_widths, rows)
    assert sharp.tolist() == [min(range(1, 26), key=lambda p: criterion(row, p)) for row in rows[1]]
    assert np.median(sharp) < 5 < np.median(flat)


def test_labels_give_regions_twins_and_areas():
    assert scalp.regions_by_label(
        ["Fp1", "AF3", "FC2", "FT8", "Fz", "POz", "P3-O1", "A1", "ch1"]
    ) == {
        "left prefrontal": ["Fp1", "AF3"],
        "right central": ["FC2"],
        "right temporal": ["FT8"],
        "midline frontal": ["Fz"],
        "midline occipital": ["POz"],
        "left parietal": ["P3-O1"],
    }
    assert len(sum(scalp.regions_by_label(list(standard_positions())).values(), [])) > 300  # noqa: RUF017
    assert scalp.mirror_pairs(["T10", "T9", "F3", "Fz-F3", "Fz-F4", "ch1", "ch2"]) == [
        ("T9", "T10"),
        ("Fz-F3", "Fz-F4"),
    ]
    assert_allclose(scalp.areas([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0)]), 0.25, atol=0.01)


def test_the_nyquist_bin_stays_out_after_downsampling(rng):
    signals = replace(as_signals(rng.normal(size=(1, 1000)), 100), own_rates=(250.0,))
    assert cut_untapered(signals, 1, 1, 50).freqs[-1] == 49
