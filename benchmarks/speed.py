"""Our functions beside their peers."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from mne import make_fixed_length_epochs
from mne.time_frequency import psd_array_multitaper
from scipy import fft, signal, stats

import steadyspec as ss
from benchmarks.measuring import Row, data_folder, timed
from steadyspec.arrays import FloatArray
from steadyspec.qeeg.features import FeatureSet, feature_table
from steadyspec.recordings.user_data import as_signals
from steadyspec.spectra.inference import bayes_box, permutation

RNG = np.random.default_rng(0)
_COMMAND = str(Path(sys.executable).with_name("steadyspec"))
_EPOCH_SECONDS = (7.5, 15, 30, 60, 120)


def spectra() -> list[Row]:
    from nitime.algorithms import multi_taper_psd
    from spectral_connectivity import Connectivity, Multitaper

    data = RNG.normal(size=(1200, 32, 750))
    block = RNG.normal(size=(16, 5, 750))

    def mne(jobs: int) -> FloatArray:
        options = {"bandwidth": 2, "normalization": "full", "verbose": "error"}
        return psd_array_multitaper(data, 250, n_jobs=jobs, **options)[0].mean(axis=0)

    # These two need gigabytes for all channels at once.
    def connectivity() -> list[FloatArray]:
        parts = (Multitaper(channel.T[..., np.newaxis], 250, 3) for channel in data.swapaxes(0, 1))
        return [Connectivity.from_multitaper(transform).power() for transform in parts]

    def nitime() -> list[FloatArray]:
        parts = (
            multi_taper_psd(channel, 250, 3, jackknife=False) for channel in data.swapaxes(0, 1)
        )
        return [power.mean(axis=0) for _, power, _ in parts]

    def transforms() -> None:
        for _ in range(1200 * 32 // len(block)):
            fft.rfft(block)

    ours = partial(ss.psd, data, 250)
    return timed(
        "Spectra of 1200 segments × 32 channels × 750 samples",
        {
            "MNE, mean, 1 job": partial(mne, 1),
            "MNE, mean, 2 jobs": partial(mne, 2),
            "spectral_connectivity, mean": connectivity,
            "nitime, mean": nitime,
            "Ours, median, 1 thread": partial(ours, workers=1),
            "Ours, median, 2 threads": partial(ours, workers=2),
            "Ours, screened, 2 threads": partial(ours, estimator="screened", workers=2),
            "The bare FFTs, 1 thread": transforms,
        },
        memory=True,
    )


def real_spectra() -> list[Row]:
    """White noise holds nothing for screening to find, so this is the fair test of its speed."""
    if not os.environ.get("STEADYSPEC_TEST_DATA"):
        return []
    raws = [ss.read_recording(path) for path in sorted(data_folder().glob("depression/*.edf"))]
    segments = [make_fixed_length_epochs(raw, 3, preload=True).get_data("eeg") for raw in raws]

    def by_mne() -> None:
        for raw, data in zip(raws, segments, strict=True):
            rate = raw.info["sfreq"]
            psd_array_multitaper(data, rate, bandwidth=2, normalization="full")[0].mean(axis=0)

    def ours(**options: Any) -> None:
        for raw in raws:
            ss.psd(raw, workers=1, **options)

    return timed(
        f"Spectra of {len(raws)} real recordings of 2 minutes × 20 channels, 1 thread",
        {
            "MNE, mean": by_mne,
            "Ours, median": ours,
            "Ours, screened": partial(ours, estimator="screened"),
            "Ours, screened with remove=()": partial(ours, estimator="screened", remove=()),
        },
        seconds=15,
    )


def tests() -> Iterator[Row]:
    a, b = np.sort(RNG.normal(size=(2, 136, 1200)))
    boxes = {
        f"Ours, {side}": partial(bayes_box.p_value, a, b, side) for side in ("less", "two-sided")
    }
    yield from timed("Bayes box, 1200 against 1200 segments, 136 frequencies", dict(boxes))

    def difference(a: FloatArray, b: FloatArray, axis: int) -> FloatArray:
        return np.median(a, axis) - np.median(b, axis)

    a, b = RNG.normal(size=(2, 136, 200))
    yield from timed(
        "999 permutations of 200 against 200 segments, 136 frequencies",
        {
            "SciPy": partial(
                stats.permutation_test, (a, b), difference, n_resamples=999, axis=-1, batch=50
            ),
            "Ours": partial(permutation.p_value, a, b, "two-sided", 999, 0, adaptive=False),
        },
    )


def boxplots() -> list[Row]:
    from matplotlib.figure import Figure
    from skfda import FDataGrid
    from skfda.exploratory.visualization import Boxplot
    from statsmodels.graphics.functional import fboxplot

    curves = RNG.normal(size=(10_000, 500)).cumsum(axis=1)
    return timed(
        "Functional boxplot of 10,000 curves × 500 points",
        {
            "scikit-fda": lambda: Boxplot(FDataGrid(curves)),
            "statsmodels, which also draws": lambda: fboxplot(curves, ax=Figure().subplots()),
            "Ours": partial(ss.functional_boxplot, curves),
        },
    )


def robust_filter() -> list[Row]:
    hour = signal.lfilter([1], [1, -1.6, 0.8], RNG.normal(size=900_000))
    hour[RNG.random(len(hour)) < 0.01] += 100
    work = partial(ss.smoothed_periodogram, hour, 250, robust=True)
    return timed("Robust filter and spectrum of an hour at 250 Hz", {"Ours": work})


def features() -> Iterator[Row]:
    from mne_features.feature_extraction import extract_features

    data = signal.lfilter([1], [1, -0.9], RNG.normal(size=(19, 96_000)))
    shared = ["mean", "variance", "std", "skewness", "kurtosis", "line_length", "rms", "ptp_amp"]
    shared += ["hjorth_mobility", "hjorth_complexity", "pow_freq_bands", "spect_entropy"]
    options = {f"{name}__psd_method": "fft" for name in shared[-2:]}
    bands = {"pow_freq_bands__freq_bands": np.array([0, 1, 4, 8, 12, 16, 25, 40])}

    def peer() -> None:
        for seconds in _EPOCH_SECONDS:
            epochs = data.reshape(19, -1, round(100 * seconds)).swapaxes(0, 1)
            extract_features(epochs, 100, shared, options | bands)

    def ours(lempel_ziv: bool) -> None:
        for seconds in _EPOCH_SECONDS:
            feature_table(as_signals(data, 100), seconds, FeatureSet(lempel_ziv=lempel_ziv), 1)

    yield from timed(
        "Features of 16 minutes × 19 channels at five epoch lengths, 1 thread",
        {
            "mne-features, the shared ones": peer,
            "Ours, all but Lempel-Ziv": partial(ours, False),
            "Ours, all": partial(ours, True),
        },
    )


def reports() -> Iterator[Row]:
    """The peer reads each file, and saves MNE's report with a spectrum, in two processes."""
    if not os.environ.get("STEADYSPEC_TEST_DATA"):
        print("Set STEADYSPEC_TEST_DATA to time the reports too.")
        return
    cases = {
        "One minute of 64 channels": sorted(data_folder().glob("eegmmidb/*/*R01.edf"))[:1],
        "Twenty recordings of 2 minutes × 19 channels": sorted(
            data_folder().glob("depression/*.edf")
        )[:20],
    }

    def run(*command: str | Path) -> None:
        with TemporaryDirectory() as folder:
            subprocess.run(command, cwd=folder, check=True, capture_output=True)

    for name, paths in cases.items():
        peer = partial(run, sys.executable, Path(__file__).with_name("mne_reports.py"), *paths)
        ours = partial(run, _COMMAND, "analyze", *paths, "--out", ".", "--cores", "2")
        yield from timed(
            f"{name}, from files to pages", {"MNE's Report": peer, "Ours": ours}, seconds=25
        )


def start_up() -> list[Row]:
    command = [_COMMAND, "--help"]
    return timed("steadyspec --help", {"Ours": partial(subprocess.check_output, command)})


TASKS = (reports, real_spectra, spectra, tests, boxplots, robust_filter, features, start_up)
