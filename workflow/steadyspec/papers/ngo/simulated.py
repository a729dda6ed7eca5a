"""The paper's simulations (Figures 2 and 6 to 10, and Table 1).

Two groups of autoregressive epochs show the functional boxplot. Two families of curves with known
means give the depth test's size and power. Curves are (curves, points).
Reference: Ngo et al. (2015).
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from scipy import ndimage, stats

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.estimates import Measured
from steadyspec.curves.boxplot import functional_boxplot, lines_of
from steadyspec.curves.depth import depth_among, modified_band_depth, rank_sum_tests
from steadyspec.curves.periodograms import LogPeriodograms, cut_untapered, log_periodograms
from steadyspec.papers.ngo.planted import planted_outliers
from steadyspec.papers.ngo.tables import long
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation import autoregressive

BANDS = {"delta": (0, 4), "theta": (4, 8), "alpha": (8, 16), "beta": (16, 32), "gamma": (32, 50)}
SFREQ = 1000.0
"""In Hz, as in the paper."""
N_SAMPLES = 1000
"""In a simulated epoch, which lasts 1 s."""
_K = np.arange(1.0, 101)
MEANS = {
    "identical": 5 * np.sqrt(1000 * _K / 100),
    "slight": 5 * np.sqrt(900 * _K / 100),
    "appreciable": 5 * np.sqrt(1000 * _K / 100) + 2 * _K / 3,
}
"""The second family's mean in each case. The first family's is always the identical one."""

Groups = dict[str, tuple[FloatArray, LogPeriodograms]]
"""Each one's first epochs, and all of its curves."""


def simulated_curves(replicates: int, seed: int) -> dict[str, pd.DataFrame]:
    """The groups' figures show the simulation whose second peak is of the middle height."""
    runs = [_two_groups(seed, run) for run in range(replicates)]
    peaks = [_second_peak(run) for run in runs]
    pools = [run["Group 1"][1] for run in runs]
    return {
        "bands": band_examples(seed),
        "families": family_examples(seed),
        "second_peaks": pd.DataFrame({"rise_db": peaks}),
        **_tables_of(runs[np.argsort(peaks)[replicates // 2]]),
        **planted_outliers([pool.smoothed_db for pool in pools], pools[0].freqs, seed),
    }


def band_examples(seed: int) -> pd.DataFrame:
    freqs = np.arange(0.25, 50, 0.25)
    times = np.arange(200) / 100
    tables = []
    for band, edges in BANDS.items():
        model = autoregressive.rhythm(sum(edges) / 2, 100, 0.95)
        samples = autoregressive.realise(model, len(times), stream(seed, "band", band))
        density = decibels(autoregressive.true_density(model, freqs, 100))
        tables += [
            long(density[None], freqs, band=band, kind="spectrum"),
            long(samples[None], times, band=band, kind="series"),
        ]
    return pd.concat(tables)


def _two_groups(seed: int, run: int) -> Groups:
    """Group 1 mixes a slow and a fast AR(1). Group 2 has the slow one alone."""
    groups = {}
    for group, count, fast in (("Group 1", 120, (5, 1)), ("Group 2", 100, (0, 0.001))):
        rng = stream(seed, group, run)
        samples = np.array([_mixture(fast, rng) for _ in range(count)])
        spectra = cut_untapered(as_signals(samples[:, None], SFREQ), 1, 0, None)
        groups[group] = samples[:3], log_periodograms(spectra, 0)
    return groups


def _second_peak(groups: Groups) -> float:
    first, second = (
        functional_boxplot(curves.smoothed_db).median[curves.freqs >= 450].mean()
        for _, curves in groups.values()
    )
    return float(first - second)


def _tables_of(groups: Groups) -> dict[str, pd.DataFrame]:
    series = []
    curves = []
    boxplots = []
    for group, (samples, result) in groups.items():
        series.append(long(samples, np.arange(N_SAMPLES) / SFREQ, group=group))
        curves.append(long(result.smoothed_db[:, ::2], result.freqs[::2], group=group))
        lines = lines_of(functional_boxplot(result.smoothed_db), result.freqs)
        boxplots.append(lines.assign(group=group))
    return {
        "series": pd.concat(series),
        "curves": pd.concat(curves),
        "boxplots": pd.concat(boxplots),
    }


def _mixture(fast: tuple[float, float], rng: np.random.Generator) -> FloatArray:
    slow_part, fast_part = (
        autoregressive.realise([rng.normal(phi, 0.001)], N_SAMPLES, rng) for phi in (0.9, -0.5)
    )
    return rng.normal(10, 1) * slow_part + rng.normal(*fast) * fast_part


def families(case: str, rng: np.random.Generator, smooth: bool = True) -> Iterator[FloatArray]:
    for mean in (MEANS["identical"], MEANS[case]):
        curves = mean + rng.normal(0, 5, (50, 1)) + rng.normal(0, 2, (50, len(mean)))
        yield ndimage.uniform_filter1d(curves, 7, mode="nearest") if smooth else curves


def family_examples(seed: int) -> pd.DataFrame:
    return pd.concat(
        long(np.vstack([curves, mean]), _K / 100, case=case, smoothed=smooth, family=family)
        for case in MEANS
        for smooth in (False, True)
        for family, curves, mean in zip(
            (1, 2),
            families(case, stream(seed, "depth test", case, 0), smooth),
            (MEANS["identical"], MEANS[case]),
            strict=True,
        )
    )


def rejection_rates(replicates: int, seed: int) -> pd.DataFrame:
    """Table 1, for our disjoint reference and for the first family as its own reference."""
    rows = []
    for case in MEANS:
        pairs = [
            list(families(case, stream(seed, "depth test", case, run))) for run in range(replicates)
        ]
        p = np.c_[rank_sum_tests(pairs), _against_itself(pairs)]
        rows += [
            {
                "case": case,
                "reference": reference,
                "replicates": replicates,
                **Measured.share_of(column <= 0.05).columns("rejected"),
            }
            for reference, column in zip(("disjoint", "itself"), p.T, strict=True)
        ]
    return pd.DataFrame(rows)


def _against_itself(pairs: Sequence[Sequence[FloatArray]]) -> FloatArray:
    within_a = [modified_band_depth(a) for a, _ in pairs]
    return stats.mannwhitneyu(within_a, [depth_among(b, a) for a, b in pairs], axis=1).pvalue
