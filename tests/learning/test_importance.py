import mne
import numpy as np
import pytest
from scipy import fft

import steadyspec as ss


def by_alpha(epochs):
    """Looks at 8 to 12 Hz in the first channel, and nowhere else."""
    power = np.abs(fft.rfft(epochs[:, 0])[:, 40:60]) ** 2
    return np.where(power.mean(axis=1) > 3 * 500, "closed", "open")


@pytest.fixture
def task(make_examples):
    examples = make_examples(40, gain=3)
    return examples.epochs, np.where(examples.labels, "closed", "open")


def test_only_the_band_that_is_used_costs_accuracy(task):
    before = task[0].copy()
    table = ss.band_importance(by_alpha, *task, 100, seed=1).set_index("band")
    assert table.index.tolist() == ["delta", "theta", "alpha", "mu", "beta", "gamma"]
    # Half the donors are of the other class; for 320 epochs that share has an error of 0.03.
    assert table.loc["alpha", "accuracy_drop"] == pytest.approx(0.5, abs=0.1)
    assert table.loc["alpha", "q"] < 1e-4
    assert (table.drop("alpha")[["accuracy_drop", "q"]] == [0, 1]).all(axis=None)
    assert np.array_equal(task[0], before)
    assert table.equals(ss.band_importance(by_alpha, *task, 100, seed=1).set_index("band"))


def test_the_dissertations_noise_keeps_the_power_and_so_misses_this_band(task):
    table = ss.band_importance(by_alpha, *task, 100, seed=1, replacement="noise")
    assert table["accuracy_drop"].abs().max() < 0.06


def test_channels_that_are_not_named_stay_untouched(task):
    epochs = mne.EpochsArray(task[0], mne.create_info(["Oz", "Fz"], 100, "eeg"))
    seen = []

    def watched(new):
        seen.append(np.array_equal(new[:, 0], task[0][:, 0]))
        return by_alpha(new)

    table = ss.band_importance(watched, epochs, task[1], channels=["Fz"])
    assert seen == [True] * 7
    assert not table["accuracy_drop"].any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"labels": ["open"] * 320}, "one class only"),
        ({"labels": ["open", "closed"]}, "a label for each epoch"),
        ({"predict": lambda x: x[:, 0, 0]}, "labels, not scores"),
        ({"predict": lambda x: x[:, :, 0]}, "one label for each"),
        ({"channels": [2]}, "must give the names or positions"),
    ],
)
def test_bad_arguments_are_refused(task, change, message):
    arguments = {"predict": by_alpha, "data": task[0], "labels": task[1], "sfreq": 100}
    with pytest.raises(ss.InputError, match=message):
        ss.band_importance(**arguments | change)
