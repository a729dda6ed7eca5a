"""Six estimators of a simulated spectrum, across contamination, length and kind of artifact.

They are the mean, the median, the screened estimator, MNE's median Welch, the mean after rejection
by amplitude, and an oracle that averages the segments known to be clean. `papers.accuracy` scores
them. The simulation is that of Melman and Victor (2016).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from mne.time_frequency import psd_array_welch

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.papers.accuracy import accuracy
from steadyspec.papers.melman_victor.simulated import FMAX, FMIN
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation.bursts import simulate
from steadyspec.spectra.estimation.estimators import (
    Estimate,
    Interval,
    make_estimator,
    weighted_mean,
)
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs
from steadyspec.threads import thread_map

# At the paper's 250 Hz the signal ends at 100 Hz, and the empty band above gives any burst away.
SFREQ = 200.0
_THRESHOLDS = (*np.geomspace(10, 160, 25), np.inf)


class Condition(NamedTuple):
    artifact: str = "burst"
    bursts_per_segment: float = 0.25
    burst_level: float = 3.3
    n_segments: int = 200


SWEEPS = {
    "bursts_per_segment": (0.0, 0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.5, 4.0),
    "n_segments": (8, 20, 50, 200, 1200),
    "burst_level": (0.003, 0.01, 0.03, 0.1, 0.5, 3.3),
    "artifact": ("burst", "blink", "muscle"),
}


def conditions() -> Iterator[tuple[str, Condition]]:
    for name, values in SWEEPS.items():
        yield from ((name, Condition(**{name: value})) for value in values)  # type: ignore[arg-type]
    yield from (("clean", Condition("burst", 0.0, 3.3, count)) for count in (20, 1200))


def comparison(replicates: int, seed: int, workers: int) -> pd.DataFrame:
    scored = {
        condition: score_condition(condition, replicates, seed, workers)
        for condition in dict.fromkeys(condition for _, condition in conditions())
    }
    return pd.concat([scored[condition].assign(sweep=sweep) for sweep, condition in conditions()])


def score_condition(condition: Condition, replicates: int, seed: int, workers: int) -> pd.DataFrame:
    """A row per method. Short recordings are cheap and noisy, so they get more replicates."""
    count = replicates * max(1, 100 // condition.n_segments)
    runs = thread_map(
        lambda run: _replicate(condition, stream(seed, "screened", *condition, run)),
        range(count),
        workers,
    )
    truth = runs[0][0]
    methods = {name: [estimates[name] for _, estimates, _ in runs] for name in runs[0][1]}
    # Amplitude rejection gets the threshold that, knowing the truth, serves it best.
    by_threshold = list(zip(*(rejected for _, _, rejected in runs), strict=True))
    errors = [
        np.mean(decibels([estimate.power / truth for estimate in row]) ** 2) for row in by_threshold
    ]
    methods["amplitude_rejection"] = list(by_threshold[int(np.argmin(errors))])
    table = pd.DataFrame(
        {
            **condition._asdict(),
            "estimator": name,
            "replicates": count,
            **accuracy(estimates, truth),
        }
        for name, estimates in methods.items()
    )
    oracle = table.loc[table["estimator"] == "oracle", "rms_db"].item()
    return table.assign(rms_over_oracle=table["rms_db"] / oracle)


def _replicate(
    condition: Condition, rng: np.random.Generator
) -> tuple[FloatArray, dict[str, Estimate], list[Estimate]]:
    simulation = simulate(sfreq=SFREQ, seed=rng, **condition._asdict())
    spectra = cut_and_taper(as_signals(simulation.data, SFREQ), fmin=FMIN, fmax=FMAX)
    power = spectra.power(0, Needs(tapers=True, clean=True))

    def mean_of(chosen: BoolArray) -> Estimate:
        weights = np.broadcast_to(chosen if chosen.any() else 1.0, power.values.shape).astype(float)
        return weighted_mean(power.values * weights, weights, Interval("t"))

    estimates = {}
    for estimator in map(make_estimator, ("mean", "median", "screened")):
        full = estimator.estimate(power, estimator.choose_interval("auto", 0.95))
        estimates[estimator.name] = Estimate(full.power, full.lower, full.upper)
    estimates["oracle"] = mean_of(~simulation.hit[:, 0])
    estimates["mne_median_welch"] = Estimate.without_interval(_welch(simulation.data)[spectra.band])
    amplitudes = np.ptp(simulation.data[:, 0], axis=-1)
    largest = [amplitudes.max(initial=0, where=amplitudes <= limit) for limit in _THRESHOLDS]
    by_largest = {limit: mean_of(amplitudes <= limit) for limit in set(largest)}
    rejected = [by_largest[limit] for limit in largest]
    return simulation.power[spectra.band], estimates, rejected


def _welch(segments: FloatArray) -> FloatArray:
    """Windows of 1 s give about our resolution, and fewer of them are hit than of our segments."""
    window = {"n_per_seg": round(SFREQ), "n_fft": segments.shape[-1]}
    return psd_array_welch(segments.ravel(), SFREQ, average="median", verbose="error", **window)[0]
