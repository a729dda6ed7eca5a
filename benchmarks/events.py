"""Power around events in real EEG, beside MNE's mean with amplitude rejection and with autoreject.

Cues are put into resting recordings every 3.5 to 4.5 s. After each, the power from 6 to 16 Hz is
halved, so the true change from 9 to 13 Hz is -3.01 dB. A fifth of the trials get an artifact after
the cue. Every channel is scored.
"""

from collections.abc import Iterator
from typing import Any

import mne
import numpy as np
from scipy import signal

import steadyspec as ss
from benchmarks.accuracy import PEOPLE, Score
from benchmarks.measuring import data_folder
from benchmarks.peers import REJECT_VOLTS
from steadyspec.arrays import FloatArray, decibels
from steadyspec.seeds import stream
from steadyspec.simulation import planted

SFREQ = 125
FREQS = np.arange(9.0, 13.0)
WINDOW = (0.5, 1.5)
HALF_DB = float(decibels(0.5))
REPLICATES = 3
"""Of each person, with other cues. autoreject is slow, and gets only the first."""


def task(person: int, replicate: int, halved: bool) -> mne.io.BaseRaw:
    raw = ss.read_recording(data_folder() / f"eegmat_125hz/Subject{person:02}_1.edf")
    raw.pick(list(planted.CAP)).crop(0, raw.times[-1] - 3)  # Files can end in padding.
    rng = stream(0, "events", person, replicate, halved)
    onsets = np.cumsum(rng.uniform(3.5, 4.5, 60))
    onsets = onsets[onsets < raw.times[-1] - 3]
    samples = raw.get_data() * 1e6
    if halved:
        since = raw.times - np.r_[-9, onsets][np.searchsorted(onsets, raw.times)]
        depth = np.interp(since, (0, 0.2, 1.8, 2), (0, 1, 1, 0)) * (1 - np.sqrt(0.5))
        band = signal.butter(6, (6, 16), "band", fs=SFREQ, output="sos")
        samples -= depth * signal.sosfiltfilt(band, samples)
    for onset in rng.choice(onsets, len(onsets) // 5, replace=False):
        artifact = _artifact(rng)
        place = samples[:, round((onset + rng.uniform(0.3, 1.2)) * SFREQ) :]
        place[:, : artifact.shape[1]] += artifact[:, : place.shape[1]]
    return mne.io.RawArray(samples / 1e6, raw.info).set_annotations(
        mne.Annotations(onsets, 0, "cue")
    )


def _artifact(rng: np.random.Generator) -> FloatArray:
    """A blink, a pop at three electrodes, a burst of muscle, or a jolt of all leads."""
    n_channels = len(planted.CAP)
    match rng.integers(4):
        case 0:
            return np.outer(planted.field("blink"), planted.blink(SFREQ, rng))
        case 1:
            return np.outer(rng.permutation(n_channels) < 3, planted.pop(SFREQ, rng))
        case 2:
            return np.outer(rng.uniform(0.5, 2, n_channels), planted.muscle(SFREQ, rng))
    return 60 * rng.standard_normal((n_channels, SFREQ // 2)) * signal.windows.hann(SFREQ // 2)


def by_mne(epochs: Any) -> FloatArray:
    """Each channel's change in dB, with the same windows as ours. NaN if no trial is left."""
    if not len(epochs):
        return np.full(len(epochs.ch_names), np.nan)
    power = epochs.compute_tfr(
        "multitaper", FREQS, n_cycles=FREQS / 2, time_bandwidth=2.5, average=True
    )
    after, before = (
        power.get_data(tmin=a, tmax=b).mean(axis=(1, 2)) for a, b in (WINDOW, (-0.75, -0.25))
    )
    return decibels(after / before)


def _ours(raw: mne.io.BaseRaw, estimator: str) -> Any:
    result = ss.event_power(
        raw, "cue", estimator=estimator, freqs=FREQS, bands={"mu": (9, 13)}, workers=1
    )
    return result.band_change(WINDOW)


def halving() -> Iterator[Score]:
    from autoreject import AutoReject

    errors: dict[str, list[FloatArray]] = {}
    kept: dict[str, list[float]] = {}
    covered: dict[str, list[float]] = {}
    for person in PEOPLE:
        for replicate in range(REPLICATES):
            raw = task(person, replicate, True)
            for estimator in ("screened", "median", "mean"):
                table = _ours(raw, estimator)
                method = f"Ours, {estimator}"
                errors.setdefault(method, []).append(table["change_db"].to_numpy() - HALF_DB)
                inside = (table["lower_db"] <= HALF_DB) & (table["upper_db"] >= HALF_DB)
                covered.setdefault(method, []).append(inside.mean())
            epochs = mne.Epochs(raw, tmin=-1, tmax=2, baseline=None, preload=True)
            peers = {"MNE, amplitude rejection": epochs.copy().drop_bad({"eeg": REJECT_VOLTS})}
            if not replicate:
                peers["MNE, autoreject"] = AutoReject(random_state=0, verbose=False).fit_transform(
                    epochs
                )
            for method, cleaned in peers.items():
                errors.setdefault(method, []).append(by_mne(cleaned) - HALF_DB)
                kept.setdefault(method, []).append(100 * len(cleaned) / len(epochs))
    for method, rows in errors.items():
        count = int(np.isfinite(rows).any(axis=1).sum())
        yield Score("A halving of mu: bias (dB)", method, float(np.nanmean(rows)), recordings=count)
        size = float(np.sqrt(np.nanmean(np.square(rows))))
        yield Score("A halving of mu: RMS error (dB)", method, size, recordings=count)
    for case, values in (("coverage", covered), ("trials kept (%)", kept)):
        for method, shares in values.items():
            yield Score(
                f"A halving of mu: {case}", method, float(np.mean(shares)), recordings=len(shares)
            )


def no_effect() -> Iterator[Score]:
    found: dict[str, list[float]] = {}
    for person in PEOPLE:
        for replicate in range(REPLICATES):
            raw = task(person, replicate, False)
            for estimator in ("screened", "median", "mean"):
                found.setdefault(estimator, []).append(np.mean(_ours(raw, estimator)["p"] < 0.05))
    for estimator, shares in found.items():
        case = "No effect: false findings (%)"
        yield Score(
            case, f"Ours, {estimator}", 100 * float(np.mean(shares)), recordings=len(shares)
        )


TASKS = (halving, no_effect)
