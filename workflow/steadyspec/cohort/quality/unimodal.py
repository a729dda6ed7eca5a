"""Fit the quality score on a cohort, test it on held-out data, and rank the cleaners by it.

Reference: Nahmias' dissertation, chapter 5.
"""

from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd

from steadyspec.cohort.estimates import Measured
from steadyspec.cohort.tables import or_why_not
from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError
from steadyspec.project.settings import ScorerSettings
from steadyspec.quality import scorer as scoring
from steadyspec.quality.scorer import IDEAL, QualityScorer

_FOLDS = 5
"""Of the cross-validation."""
_FEWEST_PEOPLE = 3
"""With fewer people, the folds divide each recording's time and not the people."""
_NO_NOISE = (
    "Fitting a scorer needs a recording with EOG channels. Name them in "
    "preprocessing.noise_channels, or set quality.scorer to a saved scorer."
)


def unimodal_study(
    recordings: Iterable[tuple[Member, pd.DataFrame]], settings: ScorerSettings
) -> tuple[QualityScorer, dict[str, pd.DataFrame]]:
    """The scorer, which is the saved one if there is one, and the tables."""
    table = pd.concat(
        (rows.assign(recording=member.id, person=member.person) for member, rows in recordings),
        ignore_index=True,
    )
    with_noise = table[table["recording"].isin(table["recording"][table["signal"] == "noise"])]
    scorer = (
        _saved(settings.scorer, settings.epoch_seconds)
        if settings.scorer
        else _fit(with_noise, settings)
    )
    recorded = table[table["signal"] == "recorded"].reset_index(drop=True)
    scores = scoring.score_features(scorer, recorded)
    tables = {
        "errors": scorer.to_frame(),
        "densities": pd.concat(_densities(scorer)),
        "scores": pd.concat([recorded["recording"], scores], axis=1),
    }
    names = ["thresholds", "held_out", "ranking"]
    return scorer, tables | or_why_not(names, lambda: _validate(scorer, with_noise, settings))


def _saved(path: str, epoch_seconds: float) -> QualityScorer:
    scorer = QualityScorer.load(path)
    if scorer.epoch_seconds != epoch_seconds:
        raise InputError(
            f"The scorer in {path} needs epochs of {scorer.epoch_seconds:g} s. Set "
            "quality.epoch_seconds to that value."
        )
    return scorer


def _three_kinds(table: pd.DataFrame, settings: ScorerSettings) -> list[pd.DataFrame]:
    if table.empty:
        raise InputError(_NO_NOISE)
    return [table[table["signal"] == kind] for kind in (settings.cleaners[0], "recorded", "noise")]


def _fit(table: pd.DataFrame, settings: ScorerSettings) -> QualityScorer:
    kinds = _three_kinds(table, settings)
    return scoring.fit_scorer(kinds, settings.epoch_seconds, settings.threshold)


def _validate(
    scorer: QualityScorer, table: pd.DataFrame, settings: ScorerSettings
) -> list[pd.DataFrame]:
    kinds = _three_kinds(table, settings)
    thresholds = scoring.by_threshold(scorer, kinds)
    for name, rows in zip(IDEAL, kinds, strict=True):
        thresholds[f"{name}_sd"] = scoring.spread_by_threshold(
            scorer, rows, thresholds["threshold"]
        )
    if table["person"].nunique() >= _FEWEST_PEOPLE:
        folds = table.groupby("person").ngroup() % _FOLDS
    else:
        folds = (
            table["epoch"] * _FOLDS // (table.groupby("recording")["epoch"].transform("max") + 1)
        )
    held_out = pd.concat(
        rows[["recording", "signal", "epoch", "channel"]].assign(
            fold=fold, score=scoring.scores_of(_fit(table[folds != fold], settings), rows)
        )
        for fold, rows in table.groupby(folds)
    )
    by_fold = held_out.groupby(["signal", "fold"])["score"].mean().dropna()
    ranking = pd.DataFrame(
        {"signal": name, **Measured.mean_of(means, (0, 1)).columns("score")}
        for name, means in by_fold.groupby("signal")
    )
    ranking["defines_clean"] = ranking["signal"] == settings.cleaners[0]
    ranking["score_sd"] = ranking["signal"].map(held_out.groupby("signal")["score"].std())
    means = ranking.set_index("signal")["score"].reindex(
        [settings.cleaners[0], "recorded", "noise"]
    )
    ranking["delta"] = np.where(
        ranking["defines_clean"], np.abs(means - [*IDEAL.values()]).sum(), np.nan
    )
    chosen = np.isclose(thresholds["threshold"], scorer.threshold)
    return [thresholds.assign(chosen=chosen), held_out, ranking.sort_values("score")[::-1]]


def _densities(scorer: QualityScorer) -> Iterator[pd.DataFrame]:
    for name, feature in scoring.densities_of(scorer).items():
        curves = pd.DataFrame(
            {"value": feature.grid, **{kind: getattr(feature, kind) for kind in IDEAL}}
        )
        yield curves.assign(
            feature=name,
            logarithmic=feature.logarithmic,
            critical=feature.critical,
            total_error=feature.total_error,
        )
