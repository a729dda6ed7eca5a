"""Run one contrast that the config declares."""

import warnings
from collections import defaultdict
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.analysis.inputs import Settings, prepared_from, segment_spectra
from steadyspec.arrays import MICROVOLT_DB, FloatArray, decibels
from steadyspec.errors import InputError, SteadyspecWarning, listing, warn
from steadyspec.recordings.prepare import Prepared
from steadyspec.seeds import stream
from steadyspec.spectra.compare import common_names, compare_segments, shared_freqs
from steadyspec.spectra.estimators import Interval, make_estimator
from steadyspec.spectra.psd import estimate_spectra
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.significance import (
    FDR,
    Test,
    enough_permutations,
    q_values,
    warn_if_powerless,
)


def run_contrast(
    plan: Settings, spectra: Settings, seed: int
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table, and a sidecar that describes it. ``plan`` comes from `plan_contrast`."""
    by_segment = plan["unit"] == "segment"
    name = plan["test"] or ("serial_rank" if by_segment else "t")
    test = Test(
        name, plan["alternative"], seed=int(stream(seed, "contrast", plan["name"]).integers(2**62))
    )
    # The tests take segments to be independent, which Welch's overlapping ones are not.
    settings = {**spectra, "method": "multitaper"}
    settings |= {key: plan[key] for key in ("fmin", "fmax") if plan[key] is not None}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SteadyspecWarning)
        table, sizes = (_between_segments if by_segment else _between_people)(plan, settings, test)
    table[["a_db", "b_db"]] += MICROVOLT_DB
    found = table["difference_db"][table["q"] <= FDR]
    return table.dropna(subset="p"), {
        **{key: plan[key] for key in ("name", "a", "b", "unit", "alternative")},
        "test": name,
        "estimator": ("median" if test.is_robust else "mean") if by_segment else plan["estimator"],
        "sizes": sizes,
        "recordings": {side: [member["id"] for member in plan["members"][side]] for side in "ab"},
        "family": int(table["p"].notna().sum()),
        "higher": int((found > 0).sum()),
        "lower": int((found < 0).sum()),
        "warnings": list(
            dict.fromkeys(str(w.message) for w in caught if w.category is SteadyspecWarning)
        ),
    }


def _segments_of(prepared: Prepared, plan: Settings, settings: Settings) -> SegmentSpectra:
    spectra = segment_spectra(prepared, settings)
    if not plan["channels"]:
        return spectra
    if plan["estimator"] == "screened" and plan["unit"] != "segment":
        spectra.artifacts()  # While the whole head can still tell what is a blink.
    return spectra.of_rows(prepared.rows_of(plan["channels"]))


def _between_segments(
    plan: Settings, settings: Settings, test: Test
) -> tuple[pd.DataFrame, list[int]]:
    with ExitStack() as stack:
        a, b = (
            [
                _segments_of(stack.enter_context(prepared_from(member["reading"])), plan, settings)
                for member in plan["members"][side]
            ]
            for side in "ab"
        )
        result = compare_segments(a, b, test, confidence=settings["confidence"], workers=1)
    return result.to_frame(), [int(result.n_a.max()), int(result.n_b.max())]


def _between_people(
    plan: Settings, settings: Settings, test: Test
) -> tuple[pd.DataFrame, list[int]]:
    """Each person gives one spectrum to a side: the mean in dB of their recordings' there."""
    levels: dict[str, dict[str, list[pd.DataFrame]]] = {side: defaultdict(list) for side in "ab"}
    plans, method = [], (make_estimator(plan["estimator"]), Interval(None))
    for side in "ab":
        for member in plan["members"][side]:
            with prepared_from(member["reading"]) as prepared:
                plans.append(_segments_of(prepared, plan, settings))
                (spectrum,) = estimate_spectra(plans[-1], [method], workers=1)
            levels[side][member["person"]].append(
                pd.DataFrame(decibels(spectrum.power), spectrum.channels)
            )
    channels = list(common_names([one.segments.signals.channels for one in plans]))
    freqs, paired = shared_freqs(plans), plan["unit"] == "paired person"
    people = {side: list(levels[side]) for side in "ab"}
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
