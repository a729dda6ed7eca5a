"""Run one contrast that the config declares."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from typing import Any
from warnings import catch_warnings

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
            rows = rows_named(contrast.channels or (), prepared.channels, "channels")
            good = [row for row in rows or prepared.sound_rows if row in prepared.sound_rows]
            if not good:
                raise InputError("all of the channels to compare are bad. See its report.")
            if bad := [one.name for one in prepared.channels if not one.is_sound]:
                warn(f"Bad in {part.id}, and so not compared: {listing(bad)}.")
            prepared = replace(prepared, signals=prepared.signals.of_rows(good))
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
        return np.stack([np.nanmean(own, axis=0).ravel() for own in each], axis=1)

    centre = np.nanmedian if test.is_robust else np.nanmean
    with catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        a, b = stacked("a"), stacked("b")
        if paired:
            a, b = (np.where(np.isfinite(a - b), side, np.nan) for side in (a, b))
        columns = {"a_db": centre(a, axis=1), "b_db": centre(b, axis=1)}
        columns["difference_db"] = (
            centre(a - b, axis=1) if paired else columns["a_db"] - columns["b_db"]
        )
    p = _p_between_people(a, b, test, paired)
    if warned := [name for (_, name), one in every.items() if one.has_warnings]:
        warn(f"The reports of {listing(warned)} have warnings, which may bear on this contrast.")
    index = pd.MultiIndex.from_product([channels, freqs], names=["channel", "frequency_hz"])
    columns |= {"lower_db": np.nan, "upper_db": np.nan, "p": p, "q": q_values(p)}
    columns |= {"people_a": np.isfinite(a).sum(axis=1), "people_b": np.isfinite(b).sum(axis=1)}
    return pd.DataFrame(columns, index).reset_index(), [a.shape[1], b.shape[1]]


def _p_between_people(a: FloatArray, b: FloatArray, test: Test, paired: bool) -> FloatArray:
    """Each channel is tested on the people in whom it is good, if they are half of each side."""
    (m, n), present = (a.shape[1], b.shape[1]), np.isfinite(np.c_[a, b])
    enough = [np.isfinite(side).sum(axis=1) >= max(2, side.shape[1] / 2) for side in (a, b)]
    testable = np.flatnonzero(enough[0] & enough[1])
    if not len(testable):
        raise InputError("No channel is good in half of each side's people. See their reports.")
    test, p = (
        replace(test, n_permutations=enough_permutations(len(testable))),
        np.full(len(a), np.nan),
    )
    patterns, which = np.unique(present[testable], axis=0, return_inverse=True)
    for index, people in enumerate(patterns):
        rows = testable[which == index]
        x, y = a[np.ix_(rows, people[:m])], b[np.ix_(rows, people[m:])]
        pair = stats.ttest_rel if test.name == "t" else stats.wilcoxon
        p[rows] = (
            pair(x, y, axis=1, alternative=test.alternative).pvalue
            if paired
            else test.p_value(x, y)
        )
    least = test.least_p(m, n)
    if paired:
        least = least and 0.5**m * (2 if test.alternative == "two-sided" else 1)
    warn_if_powerless(least, len(testable), "Add people, or use the t-test.")
    return p
