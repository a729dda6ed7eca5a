import os
import threading
from contextlib import ExitStack
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import edfio
import matplotlib as mpl
import mne
import numpy as np
import pytest
from hypothesis import settings

from steadyspec.analysis.recording import analyze
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.channels.labels import standard_positions
from steadyspec.simulation import planted
from steadyspec.simulation.bursts import gaussian_signal

mpl.use("Agg")
mne.set_log_level("error")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow end-to-end tests")


def pytest_collection_modifyitems(config, items):
    # The longest tests go first, or one worker is still on them when the others have finished.
    items.sort(key=lambda item: item.path.parent.name != "workflow")
    for item in items:
        if item.get_closest_marker("slow") and not config.getoption("--slow"):
            item.add_marker(pytest.mark.skip("./run test --slow runs it"))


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


class Cap:
    """Two minutes of made-up resting EEG on 19 electrodes, to which events can be added."""

    sfreq = 128
    n_samples = 128 * 120

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        positions = np.array([standard_positions()[name] for name in planted.CAP])
        blur = np.exp(-((np.linalg.norm(positions[:, None] - positions, axis=-1) / 0.07) ** 2))
        freqs = np.fft.rfftfreq(self.n_samples, 1 / self.sfreq)
        density = 15 / np.maximum(freqs, 0.7) ** 1.3 + 10 * np.exp(-((freqs - 10) ** 2))
        sources = gaussian_signal(density, self.sfreq, (len(positions), self.n_samples), self.rng)
        self.clean = blur / np.linalg.norm(blur, axis=1, keepdims=True) @ sources

    def train(self, shape, per_minute, *amplifier):
        events = planted.train(shape, per_minute, self.n_samples, self.sfreq, self.rng)
        return planted.amplified(events, self.sfreq, *amplifier) if amplifier else events

    def raw(self, field="blink", events=0.0, **options):
        """``field`` names a field or one electrode, or has each electrode's gain."""
        if isinstance(field, str):
            field = np.equal(planted.CAP, field) if field in planted.CAP else planted.field(field)
        info = mne.create_info(list(planted.CAP), self.sfreq, "eeg")
        return mne.io.RawArray((self.clean + np.c_[field] * events) / 1e6, info, **options)


@pytest.fixture(scope="session")
def make_cap():
    return Cap


@pytest.fixture
def cap():
    return Cap(0)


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


@pytest.fixture(scope="session")
def analysed():
    """One file's findings, as the workflow's job computes them."""

    def run(path, dataset=None, **settings):
        datasets = {"mine": {"paths": [str(path)], **(dataset or {})}}
        config = load_config(overrides={"datasets": datasets, **settings})
        cohort = load_cohort(config)
        (entry,) = cohort.entries.values()
        event = entry.overrides.get("event")
        return analyze(entry.id, cohort.reading(entry), AnalysisSettings.of(config), event, 1)

    return run


class _Handler(SimpleHTTPRequestHandler):
    """Serves a folder, after as many faulty answers as the server has queued."""

    def copyfile(self, source, output):
        content = source.read()
        fault = self.server.faults.pop() if self.server.faults else None
        self.server.answers += 1
        output.write(
            {"cut": content[: len(content) // 2], "wrong": content[::-1]}.get(fault, content)
        )

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(monkeypatch):
    """Serve a folder on the loopback address until the test ends."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    def start(folder):
        server = stack.enter_context(
            HTTPServer(("127.0.0.1", 0), partial(_Handler, directory=folder))
        )
        server.faults = []
        server.answers = 0
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        stack.callback(server.shutdown)
        return server

    with ExitStack() as stack:
        yield start
