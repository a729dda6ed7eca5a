"""The real recordings of the accuracy benchmarks, and artifacts cut from them."""

from functools import cache
from typing import Literal

import mne
import numpy as np
import pandas as pd
from pymatreader import read_mat
from scipy import signal

import steadyspec as ss
from benchmarks.measuring import data_folder
from steadyspec.arrays import FloatArray
from steadyspec.simulation import planted

Half = Literal["tuning", "held out"]
"""The search's thresholds were chosen on every other person. The rest are held out."""

SECONDS = 120
DEPRESSION_SFREQ = 256
ANAESTHESIA_SFREQ = 128
NAP_SFREQ = 100
NAP_MOVEMENTS = ((507, 6), (2822, 6), (3356, 10))
"""Onsets and lengths in seconds of three swings of 250 to 550 µV in N2. They are model-labelled."""
_STAGES = {1: "N3", 2: "N2", 3: "N1", 4: "REM", 5: "W"}


def people(half: Half) -> range:
    """Of eegmat."""
    return range(half == "held out", 36, 2)


def depression(half: Half, eyes: str = "open") -> list[str]:
    paths = sorted((data_folder() / "depression").glob(f"*_{eyes}.edf"))
    return [f"depression/{path.name}" for path in paths[half == "held out" :: 2]]


@cache
def _cap(name: str) -> mne.io.BaseRaw:
    raw = ss.read_recording(data_folder() / name).pick(list(planted.CAP))
    return raw.crop(0, min(SECONDS, raw.times[-1] - 3))  # Files can end in padding.


def cap(name: str) -> mne.io.BaseRaw:
    """Up to two minutes of the 19 electrodes."""
    return _cap(name).copy()


def resting(person: int) -> mne.io.BaseRaw:
    return cap(f"eegmat_125hz/Subject{person:02}_1.edf")


@cache
def nap() -> tuple[FloatArray, mne.Annotations]:
    """In µV, and its stages."""
    samples = ss.read_recording(data_folder() / "sleep/nap.edf", unit="uV").get_data()[0] * 1e6
    onsets, codes = pd.read_csv(data_folder() / "sleep/nap_stages.csv").to_numpy().T
    names = [_STAGES[int(code)] for code in codes[:-1]]
    return samples, mne.Annotations(onsets[:-1], np.diff(onsets), names)


@cache
def anaesthesia(half: Half) -> list[FloatArray]:
    """Stretches of two minutes with no cautery: no second has thrice the usual fast activity."""
    parts = []
    high_pass = signal.butter(4, 35, "high", fs=ANAESTHESIA_SFREQ, output="sos")
    length = SECONDS * ANAESTHESIA_SFREQ
    for case in range(1 + (half == "held out"), 13, 2):
        samples = np.ravel(read_mat(data_folder() / f"anaesthesia/case{case}.mat")["EEG"])
        for part in samples[: len(samples) // length * length].reshape(-1, length).astype(float):
            sizes = signal.sosfiltfilt(high_pass, part).reshape(SECONDS, -1).std(axis=1)
            if np.median(sizes) / 3 < sizes.min() and sizes.max() < 3 * np.median(sizes):
                parts.append(part)
    return parts


def blinks_of(name: str) -> FloatArray:
    """A depression recording's blinks in µV, as (blinks, channels, samples).

    Each is the forehead's trace times the person's mean field, which leaves out the EEG elsewhere.
    A plain rule picks them, so that the search does not choose its own cases.
    """
    slow = _filtered(cap(name).get_data() * 1e6, (0.3, 12))
    forehead = slow[:2].mean(axis=0)
    peaks = _peaks(np.abs(_filtered(forehead, (1, 12))), 45, 0.8)
    if len(peaks) < 6:
        return np.zeros((0, len(slow), 0))
    cuts = _cut(slow, peaks, 0.4, 1.0)
    traces = cuts[:, :2].mean(axis=1)
    usual = traces.mean(axis=0)
    field = cuts.mean(axis=0) @ usual / (usual @ usual)
    return field[:, np.newaxis] * traces[:, np.newaxis]


def muscle_bursts_of(name: str) -> FloatArray:
    """Its bursts of muscle above 15 Hz in µV, as (bursts, channels, samples)."""
    microvolts = cap(name).get_data() * 1e6
    window = np.ones(DEPRESSION_SFREQ // 2)
    power = signal.oaconvolve(_filtered(microvolts, (25, 45)) ** 2, [window], "same", axes=1)
    rise = (power / np.median(power, axis=1, keepdims=True)).max(axis=0)
    return _cut(_filtered(microvolts, (15, 45)), _peaks(rise, 10, 2), 0.6, 0.6)


def _filtered(samples: FloatArray, edges: tuple[float, float]) -> FloatArray:
    band = signal.butter(3, edges, "band", fs=DEPRESSION_SFREQ, output="sos")
    return signal.sosfiltfilt(band, samples)


def _peaks(values: FloatArray, height: float, seconds_apart: float) -> list[int]:
    peaks = signal.find_peaks(values, height, distance=seconds_apart * DEPRESSION_SFREQ)[0]
    return peaks[(peaks > DEPRESSION_SFREQ) & (peaks < len(values) - 2 * DEPRESSION_SFREQ)].tolist()


def _cut(samples: FloatArray, peaks: list[int], before: float, after: float) -> FloatArray:
    offsets = np.arange(-round(before * DEPRESSION_SFREQ), round(after * DEPRESSION_SFREQ))
    cuts = samples[:, np.array(peaks, int)[:, np.newaxis] + offsets].swapaxes(0, 1)
    return cuts * signal.windows.tukey(len(offsets), 0.3)
