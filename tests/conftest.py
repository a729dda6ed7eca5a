import os
from pathlib import Path

import edfio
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


@pytest.fixture(scope="session")
def write_edf():
    """Write signals, each given as (samples, rate, unit), through edfio."""

    def write(path, signals, annotations=None):
        is_bdf = path.suffix == ".bdf"
        make, file = (edfio.BdfSignal, edfio.Bdf) if is_bdf else (edfio.EdfSignal, edfio.Edf)
        pairs = signals.items() if isinstance(signals, dict) else signals
        file(
            [
                make(samples, sfreq, label=label, physical_dimension=unit)
                for label, (samples, sfreq, unit) in pairs
            ],
            annotations=annotations and [edfio.EdfAnnotation(*note) for note in annotations],
        ).write(path)
        return path

    return write


@pytest.fixture
def noise(rng):
    """White noise of 20 µV."""
    return lambda *shape: rng.normal(scale=20, size=shape)
