"""Real EEG with artifacts added, scored against the mean spectrum of the untouched recording.

Artifacts are added to a share of the segments: white bursts, or real blinks and muscle from other
recordings. Each estimator's error is RMS over channels and frequencies, in dB.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import signal

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.estimates import Measured
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import SteadyspecWarning
from steadyspec.recordings.prepare import load_signals, prepare
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.spectra.estimation.psd import psd

# The error is scored over the usual bands of the EEG, from delta to gamma, in Hz.
FMIN = 1.0
FMAX = 40.0
SHARES = (0.25, 0.4)
"""Of the segments that get an artifact. Both are under a half, where the median breaks down."""
_BLINK_VOLTS = 80e-6
"""A peak on the forehead that is higher than this is taken for a blink."""
_MOST_PER_DONOR = 40
"""Artifacts of each kind from one recording, so that no person gives most of them."""


@dataclass(frozen=True)
class Bank:
    """Real artifacts of one second, cut from other recordings, as (artifacts, samples)."""

    sfreq: float
    blink: FloatArray
    muscle: FloatArray

    def draw(self, kind: str, sfreq: float, rng: np.random.Generator) -> FloatArray:
        return signal.resample(rng.choice(getattr(self, kind)), round(sfreq))


def added_artifacts(
    recordings: Sequence[Recording], donors: Sequence[Recording], seed: int
) -> dict[str, pd.DataFrame]:
    bank = collect_artifacts(donors)
    rows = []
    for recording in recordings:
        with prepare(recording.reading) as prepared:
            scores = score_recording(
                prepared.signals, bank, stream(seed, "added_artifacts", recording.name)
            )
        rows += [{"recording": recording.name} | row for row in scores]
    table = pd.DataFrame(rows)
    return {"added_artifacts": summarise(table), "added_artifacts_by_recording": table}


def collect_artifacts(donors: Sequence[Recording]) -> Bank:
    """Blinks are peaks at Fpz. Muscle is fast activity over twice a channel's usual size."""
    blinks = []
    muscles = []
    for donor in donors:
        signals = load_signals(donor.reading)
        sfreq = signals.sfreq
        length = round(signals.sfreq)
        (forehead,) = signals.named(["Fpz"]).samples
        peaks = signal.find_peaks(forehead[length:-length], height=_BLINK_VOLTS, distance=length)[0]
        starts = peaks[:_MOST_PER_DONOR] + length - length // 3
        blinks += [forehead[start : start + length] for start in starts]
        fast = load_signals(
            donor.reading.with_steps(channels=["Fpz", "T7", "T8"], highpass=15)
        ).samples
        for seconds in fast[:, : fast.shape[1] // length * length].reshape(3, -1, length):
            sizes = seconds.std(axis=-1)
            largest = np.argsort(sizes)[-_MOST_PER_DONOR // 3 :]
            muscles += list(seconds[largest[sizes[largest] > 2 * np.median(sizes)]])
    fade = signal.windows.tukey(length, 0.3)
    return Bank(sfreq, np.array(blinks) * fade, np.array(muscles) * fade)


def score_recording(signals: Signals, bank: Bank, rng: np.random.Generator) -> list[dict[str, Any]]:
    """RMS errors in dB over channels and frequencies, for each kind and share of artifacts."""
    segments = cut(signals, 3.0)
    sfreq = signals.sfreq
    channels = range(len(signals.channels))
    untouched = np.stack([segments.read(channel, slice(None)) for channel in channels], axis=1)

    def level(samples: FloatArray, name: str) -> FloatArray:
        with warnings.catch_warnings(action="ignore", category=SteadyspecWarning):
            return psd(
                samples, sfreq, estimator=name, interval=None, fmin=FMIN, fmax=FMAX, workers=1
            ).power

    truth = level(untouched, "mean")
    rows = []
    # As in the paper: half a second of white noise, 3.3 times the density at the lowest frequency.
    deviations = np.sqrt(3.3 * truth[:, 0] * sfreq / 2)
    for kind, share in [
        ("none", 0.0),
        *product(("burst", "blink", "muscle"), SHARES),
    ]:
        samples = untouched.copy()
        hit = rng.permutation(len(untouched)) < round(share * len(untouched))
        for segment, channel in np.argwhere(np.outer(hit, np.isfinite(deviations))):
            if kind == "burst":
                artifact = rng.normal(scale=deviations[channel], size=round(sfreq / 2))
            else:
                artifact = bank.draw(kind, sfreq, rng)
            start = rng.integers(segments.n_samples - len(artifact) + 1)
            samples[segment, channel, start : start + len(artifact)] += artifact
        powers = {name: level(samples, name) for name in ("mean", "median", "screened")}
        for name, power in (powers | {"oracle": level(untouched[~hit], "mean")}).items():
            error = np.sqrt(np.nanmean(decibels(power / truth) ** 2))
            rows.append({"artifact": kind, "share": share, "estimator": name, "rms_db": error})
    return rows


def summarise(by_recording: pd.DataFrame) -> pd.DataFrame:
    keys = ["artifact", "share", "estimator"]
    return pd.DataFrame(
        dict(zip(keys, key, strict=True))
        | Measured.mean_of(errors).columns("rms_db")
        | {"median_db": errors.median(), "worst_db": errors.max(), "recordings": len(errors)}
        for key, errors in by_recording.groupby(keys, sort=False)["rms_db"]
    )
