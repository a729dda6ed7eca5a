"""The paper's simulations (Figures 2 and 6 to 10, and Table 1)."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import ndimage, stats

from steadyspec.arrays import FloatArray, decibels
from steadyspec.curves.boxplot import functional_boxplot, lines_of
from steadyspec.curves.depth import depth_among, modified_band_depth, rank_sum_test
from steadyspec.curves.periodograms import cut_untapered, log_periodograms
from steadyspec.measured import Measured
from steadyspec.papers.ngo.tables import functional_and_pointwise, long
from steadyspec.recordings.signals import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation import autoregressive

BANDS = {"delta": (0, 4), "theta": (4, 8), "alpha": (8, 16), "beta": (16, 32), "gamma": (32, 50)}
SFREQ, N_SAMPLES = 1000.0, 1000
_K = np.arange(1.0, 101)
MEANS = {
    "identical": 5 * np.sqrt(1000 * _K / 100),
    "slight": 5 * np.sqrt(900 * _K / 100),
    "appreciable": 5 * np.sqrt(1000 * _K / 100) + 2 * _K / 3,
}
"""The second family's mean in each case. The first family's is always the identical one."""


def simulated_curves(seed: int) -> dict[str, pd.DataFrame]:
    return {"bands": band_examples(seed), "families": family_examples(seed), **two_groups(seed)}


def band_examples(seed: int) -> pd.DataFrame:
    freqs, times, tables = np.arange(0.25, 50, 0.25), np.arange(200) / 100, []
    for band, edges in BANDS.items():
        model = autoregressive.rhythm(sum(edges) / 2, 100, 0.95)
        samples = autoregressive.realise(model, len(times), stream(seed, "band", band))
        density = decibels(autoregressive.true_density(model, freqs, 100))
        tables += [
            long(density[None], freqs, band=band, kind="spectrum"),
            long(samples[None], times, band=band, kind="series"),
        ]
    return pd.concat(tables)


def two_groups(seed: int) -> dict[str, pd.DataFrame]:
    """Group 1 mixes a slow and a fast AR(1). Group 2 has the slow one alone."""
    series, curves, boxplots, by_group = [], [], [], {}
    for group, count, fast in (("Group 1", 120, (5, 1)), ("Group 2", 100, (0, 0.001))):
        samples = np.array([_mixture(fast, stream(seed, group, epoch)) for epoch in range(count)])
        result = log_periodograms(cut_untapered(as_signals(samples[:, None], SFREQ), 1, 0, None), 0)
        by_group[group] = result.smoothed_db
        series.append(long(samples[:3], np.arange(N_SAMPLES) / SFREQ, group=group))
        curves.append(long(result.smoothed_db[:, ::2], result.freqs[::2], group=group))
        boxplots.append(
            lines_of(functional_boxplot(result.smoothed_db), result.freqs).assign(group=group)
        )
    planted = _with_planted_outlier(by_group["Group 1"], result.freqs, stream(seed, "planted"))
    return {
        "series": pd.concat(series),
        "curves": pd.concat(curves),
        "boxplots": pd.concat(boxplots),
        "planted_curves": long(planted, result.freqs),
        "planted": functional_and_pointwise(planted, result.freqs),
    }


def _mixture(fast: tuple[float, float], rng: np.random.Generator) -> FloatArray:
    slow_part, fast_part = (
        autoregressive.realise([rng.normal(phi, 0.001)], N_SAMPLES, rng) for phi in (0.9, -0.5)
    )
    return rng.normal(10, 1) * slow_part + rng.normal(*fast) * fast_part


def _with_planted_outlier(
    curves: FloatArray, freqs: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Ten curves and, last, one that follows their median but for added noise up to 100 Hz."""
    chosen = rng.choice(curves, 10, replace=False)
    noise = rng.normal(0, 6, len(freqs)) * (freqs <= 100)
    return np.vstack([chosen, np.median(chosen, axis=0) + noise])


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
        pairs = (
            list(families(case, stream(seed, "depth test", case, run))) for run in range(replicates)
        )
        p = np.array([(rank_sum_test(a, b), _against_itself(a, b)) for a, b in pairs])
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


def _against_itself(a: FloatArray, b: FloatArray) -> float:
    return float(stats.mannwhitneyu(modified_band_depth(a), depth_among(b, a)).pvalue)
