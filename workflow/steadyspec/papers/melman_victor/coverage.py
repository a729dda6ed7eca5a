"""How often intervals hold the true spectrum (Figure 6), and what changes that.

Each replicate simulates 1/f segments with bursts, and estimates their spectrum by each method.
Coverage is the share of frequencies and replicates whose interval holds the true density.
Reference: Melman and Victor (2016).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.papers.accuracy import accuracy, covers
from steadyspec.papers.melman_victor.simulated import FMAX, FMIN, PAPER_RATES, PAPER_SEGMENTS
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation.bursts import simulate
from steadyspec.spectra.estimation.estimators import Estimate, Interval, make_estimator
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs
from steadyspec.threads import thread_map

Method = tuple[str, str]
"""An estimator and an interval."""

STANDARD = ("mean", "jackknife")
ROBUST = ("median", "order_statistic")
METHODS = (
    STANDARD,
    ("median", "jackknife"),
    ("mean", "bootstrap"),
    ("median", "bootstrap"),
    ROBUST,
)
# Ten minutes of 3 s segments: an ordinary resting recording.
LONG_SEGMENTS = 200


@dataclass(frozen=True)
class _Replicate:
    freqs: FloatArray
    truth: FloatArray
    hit_share: float
    estimates: dict[Method, Estimate]


def coverage_study(replicates: int, seed: int, workers: int) -> dict[str, pd.DataFrame]:
    """Every method at the papers' settings: a summary, and a row per frequency.

    The spectrum beside each frequency's coverage is from the first replicate whose share of
    segments hit is closest to the average.
    """
    summary = []
    by_frequency = []
    for rate in PAPER_RATES:
        runs = _replicates(rate, PAPER_SEGMENTS, METHODS, replicates, seed, workers)
        summary += _summarise(runs, rate, PAPER_SEGMENTS)
        usual = np.mean([run.hit_share for run in runs])
        first = min(runs, key=lambda run: abs(run.hit_share - usual))
        for method, estimate in first.estimates.items():
            columns = {
                "bursts_per_segment": rate,
                "estimator": method[0],
                "interval": method[1],
                "frequency_hz": first.freqs,
                "coverage": covers([run.estimates[method] for run in runs], first.truth).mean(0),
                "true_power": first.truth,
                "power": estimate.power,
                "lower": estimate.lower,
                "upper": estimate.upper,
            }
            by_frequency.append(pd.DataFrame(columns))
    return {"coverage": pd.DataFrame(summary), "coverage_by_frequency": pd.concat(by_frequency)}


def coverage_sweep(
    bursts_per_segment: Sequence[float],
    segments: Sequence[int],
    replicates: int,
    seed: int,
    workers: int,
) -> pd.DataFrame:
    """The standard and robust methods: each rate at two lengths, each length at three rates."""
    rows = []
    for rate, n_segments in sweep_conditions(bursts_per_segment, segments):
        runs = _replicates(rate, n_segments, (STANDARD, ROBUST), replicates, seed, workers)
        rows += _summarise(runs, rate, n_segments)
    return pd.DataFrame(rows)


def sweep_conditions(rates: Sequence[float], segments: Sequence[int]) -> list[tuple[float, int]]:
    lengths = (PAPER_SEGMENTS, LONG_SEGMENTS)
    over_rates = {(rate, count) for rate in (*rates, *PAPER_RATES) for count in lengths}
    return sorted(over_rates | {(rate, count) for rate in PAPER_RATES for count in segments})


def _replicates(
    rate: float, n_segments: int, methods: Sequence[Method], count: int, seed: int, workers: int
) -> list[_Replicate]:
    def run(replicate: int) -> _Replicate:
        rng = stream(seed, "coverage", rate, n_segments, replicate)
        simulation = simulate(n_segments, bursts_per_segment=rate, seed=rng)
        spectra = cut_and_taper(as_signals(simulation.data, simulation.sfreq), fmin=FMIN, fmax=FMAX)
        power = spectra.power(0, Needs(tapers=True))
        resampling = int(rng.integers(2**32))
        estimates = {
            (name, kind): make_estimator(name).estimate(power, Interval(kind, seed=resampling))
            for name, kind in methods
        }
        truth = simulation.power[spectra.band]
        return _Replicate(spectra.freqs, truth, float(simulation.hit.mean()), estimates)

    return thread_map(run, range(count), workers)


def _summarise(runs: list[_Replicate], rate: float, n_segments: int) -> list[dict[str, object]]:
    return [
        {
            "bursts_per_segment": rate,
            "hit_share": np.mean([run.hit_share for run in runs]),
            "n_segments": n_segments,
            "estimator": method[0],
            "interval": method[1],
            "replicates": len(runs),
            **accuracy([run.estimates[method] for run in runs], runs[0].truth),
        }
        for method in runs[0].estimates
    ]
