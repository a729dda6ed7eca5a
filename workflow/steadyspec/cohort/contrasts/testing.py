"""Run one contrast that the config declares."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.analysis.segments import segments_of
from steadyspec.arrays import MICROVOLT_DB, FloatArray
from steadyspec.cohort.contrasts.levels import levels_of
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.errors import InputError, collected_warnings, listing, warn
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.references import rows_named
from steadyspec.seeds import stream
from steadyspec.spectra.compare import common_names, compare_segments, shared_freqs
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.significance import (
    FDR,
    Test,
    enough_permutations,
    q_values,
    warn_if_powerless,
)


def run_contrast(contrast: Contrast) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table, and a sidecar that describes it."""
    seed = int(stream(contrast.seed, "contrast", contrast.name).integers(2**62))
    test, by_segment = (
        Test(contrast.test, contrast.alternative, seed=seed),
        contrast.unit == "segment",
    )
    with collected_warnings() as warnings:
        table, sizes = (_between_segments if by_segment else _between_people)(contrast, test)
    found = table["difference_db"][table["q"] <= FDR]
    return table.dropna(subset="p"), {
        "name": contrast.name,
        **contrast.selectors,
        "unit": contrast.unit,
        "alternative": contrast.alternative,
        "test": contrast.test,
        "estimator": ("median" if test.is_robust else "mean") if by_segment else contrast.estimator,
        "sizes": sizes,
        "recordings": {side: [part.id for part in contrast.sides[side]] for side in "ab"},
        "family": int(table["p"].notna().sum()),
        "higher": int((found > 0).sum()),
        "lower": int((found < 0).sum()),
        "warnings": warnings,
    }


def _between_segments(contrast: Contrast, test: Test) -> tuple[pd.DataFrame, list[int]]:
    """Single segments' spectra are not saved, so the recordings are read."""
    # The tests take segments to be independent, which Welch's overlapping ones are not.
    settings = replace(contrast.spectra, method="multitaper")

    def read(parts: Sequence[Part]) -> list[SegmentSpectra]:
        spectra = []
        for part in parts:
            prepared = stack.enter_context(prepare(part.reading))
            if rows := rows_named(contrast.channels or (), prepared.channels, "channels"):
                prepared = replace(prepared, signals=prepared.signals.of_rows(rows))
            spectra.append(segments_of(prepared, settings))
        return spectra

    with ExitStack() as stack:
        a, b = map(read, contrast.sides.values())
        result = compare_segments(a, b, test, confidence=contrast.confidence, workers=1)
    table = result.to_frame()
    table[["a_db", "b_db"]] += MICROVOLT_DB
    return table, [int(result.n_a.max()), int(result.n_b.max())]


def _between_people(contrast: Contrast, test: Test) -> tuple[pd.DataFrame, list[int]]:
    """Each person gives one spectrum to a side: the mean in dB of their recordings' there."""
    levels: dict[str, dict[str, list[pd.DataFrame]]] = {side: defaultdict(list) for side in "ab"}
    every = {}
    for side, parts in contrast.sides.items():
        for part in parts:
            every[side, part.id] = own = levels_of(part, contrast)
            levels[side][part.person].append(own.decibels)
    channels = list(common_names([list(one.decibels.index) for one in every.values()]))
    freqs = shared_freqs([one.grid for one in every.values()])
    paired, people = contrast.unit == "paired person", {side: list(levels[side]) for side in "ab"}
    if paired:
        both = [person for person in people["a"] if person in levels["b"]]
        if alone := [person for side in "ab" for person in people[side] if person not in both]:
            warn(f"Left out, as they are on one side only: {listing(alone)}.")
        people = {"a": both, "b": both}

    def stacked(side: str) -> FloatArray:
        """As (tests, people)."""
        each = [
            [one.loc[channels].to_numpy()[:, : len(freqs)] for one in levels[side][person]]
            for person in people[side]
        ]
        return np.stack([np.mean(own, axis=0).ravel() for own in each], axis=1)

    a, b = stacked("a"), stacked("b")
    centre = np.median if test.is_robust else np.mean
    difference = centre(a - b, axis=1) if paired else centre(a, axis=1) - centre(b, axis=1)
    p = _p_between_people(a, b, test, paired)
    if warned := [name for (_, name), one in every.items() if one.has_warnings]:
        warn(f"The reports of {listing(warned)} have warnings, which may bear on this contrast.")
    index = pd.MultiIndex.from_product([channels, freqs], names=["channel", "frequency_hz"])
    columns = {"a_db": centre(a, axis=1), "b_db": centre(b, axis=1), "difference_db": difference}
    columns |= {"lower_db": np.nan, "upper_db": np.nan, "p": p, "q": q_values(p)}
    return pd.DataFrame(columns, index).reset_index(), [a.shape[1], b.shape[1]]


def _p_between_people(a: FloatArray, b: FloatArray, test: Test, paired: bool) -> FloatArray:
    whole = np.isfinite(a).all(axis=1) & np.isfinite(b).all(axis=1)
    family, (m, n) = int(whole.sum()), (a.shape[1], b.shape[1])
    if not family:
        raise InputError("No channel has a spectrum in every recording. See their reports.")
    test, p = replace(test, n_permutations=enough_permutations(family)), np.full(len(a), np.nan)
    least = test.least_p(m, n)
    if not paired:
        p[whole] = test.p_value(a[whole], b[whole])
    else:
        pair = stats.ttest_rel if test.name == "t" else stats.wilcoxon
        p[whole] = pair(a[whole], b[whole], axis=1, alternative=test.alternative).pvalue
        least = least and 0.5**m * (2 if test.alternative == "two-sided" else 1)
    warn_if_powerless(least, family, "Add people, or use the t-test.")
    return p
