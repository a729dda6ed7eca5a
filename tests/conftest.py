import os
from pathlib import Path

import matplotlib as mpl
import mne
import numpy as np
import pytest
from hypothesis import settings

mpl.use("Agg")
mne.set_log_level("error")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference():
    return lambda name: dict(np.load(Path(__file__).parent / "reference" / f"{name}.npz"))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("STEADYSPEC_TEST_DATA")
    if not folder:
        pytest.skip("set STEADYSPEC_TEST_DATA to a folder of real recordings")
    return Path(folder)


@pytest.fixture
def make_raw(rng):
    def make(seconds=30.0, sfreq=100.0, channels=("Fz", "Cz", "Oz"), types="eeg", **options):
        samples = rng.normal(scale=20e-6, size=(len(channels), round(seconds * sfreq)))
        return mne.io.RawArray(samples, mne.create_info(list(channels), sfreq, types), **options)

    return make
