"""How stable each feature is within a recording, between a person's visits, and between people.

The input is each recording's table of features, at several epoch lengths. `qeeg.consistency` has
the tests. Reference: Nahmias' dissertation, chapter 2.
"""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.estimates import Measured
from steadyspec.cohort.tables import or_why_not, positions_of
from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError
from steadyspec.project.settings import QeegSettings
from steadyspec.qeeg import consistency
from steadyspec.qeeg.features import KEYS
from steadyspec.seeds import stream
from steadyspec.spectra.bands import Bands, rhythms
from steadyspec.spectra.inference.compare import common_names

_ESTIMATORS = ("absolute", "mean", "median", "screened")


@dataclass(frozen=True)
class Sampled:
    """Eight epochs of each recording, at each epoch length that gives it as many."""

    members: list[Member]
    channels: list[str]
    features: list[str]
    values: dict[float, dict[str, FloatArray]]
    """By epoch length and recording, as (8, channels, features)."""

    def table(self, values: FloatArray, name: str, **keys: object) -> pd.DataFrame:
        index = pd.MultiIndex.from_product(
            [self.channels, self.features], names=["channel", "feature"]
        )
        return pd.DataFrame({**keys, name: values.ravel()}, index).reset_index()

    def visits(self) -> Iterator[tuple[float, FloatArray, FloatArray]]:
        """Each epoch length at which three people have two recordings, with their first two."""
        found = False
        for seconds, values in self.values.items():
            by_person: dict[str, list[FloatArray]] = defaultdict(list)
            for member in sorted(self.members, key=lambda member: member.label("session")):
                by_person[member.person] += [values[member.id]] if member.id in values else []
            pairs = np.array(
                [recordings[:2] for recordings in by_person.values() if len(recordings) > 1]
            )
            if len(pairs) >= 3:
                found = True
                yield seconds, pairs[:, 0], pairs[:, 1]
        if not found:
            raise InputError(
                "Consistency between visits needs at least three people with two recordings of "
                "eight epochs each. Fill in the sheet's person column, or shorten "
                "qeeg.epoch_seconds."
            )


def consistency_study(
    recordings: Iterable[tuple[Member, pd.DataFrame]], settings: QeegSettings
) -> dict[str, pd.DataFrame]:
    sampled, variation = _sample(recordings, settings.bands)
    tables = {"variation": variation, "places": positions_of(sampled.channels)}
    # Some features are all NaN.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        tables |= or_why_not(["stationarity"], lambda: [_stationarity(sampled)])
        tables |= or_why_not(
            ["within", "between"], lambda: _visits(sampled, settings.shuffles, settings.seed)
        )
        tables |= or_why_not(
            ["repeatability"], lambda: [_repeatability(sampled, rhythms(settings.bands))]
        )
    return tables | or_why_not(["summary"], lambda: [_summary(tables, sampled.features)])


def _sample(
    recordings: Iterable[tuple[Member, pd.DataFrame]], bands: Bands
) -> tuple[Sampled, pd.DataFrame]:
    members = []
    variation = []
    picked = defaultdict[float, dict[str, pd.DataFrame]](dict)
    names = []
    for member, table in recordings:
        members.append(member)
        table = table.reset_index(drop=True)
        names.append(table["channel"].unique().tolist())
        # The dissertation sums the periodogram without its step, so that form grows with the epoch.
        summed = {
            f"summed_{band}": table[f"absolute_{band}"] * table["epoch_seconds"] for band in bands
        }
        is_bad = table["is_bad"]
        table = table.drop(columns="is_bad").assign(**summed)
        features = [name for name in table if name not in (*KEYS, "epoch_seconds")]
        usable = table["variance"].notna() | is_bad
        table.loc[is_bad, features] = np.nan
        logs = np.log(table.filter(regex="^(summed|absolute)_")).groupby(
            [table["epoch_seconds"], table["channel"]]
        )
        variation.append(logs.std() / logs.mean().abs())
        for seconds, rows in table.groupby("epoch_seconds"):
            whole = usable[rows.index].groupby(rows["epoch"]).all()
            if whole.sum() >= consistency.N_SAMPLED:
                epochs = whole.index[whole][consistency.eighths(whole.sum())]
                picked[seconds][member.id] = rows[rows["epoch"].isin(epochs)].set_index(
                    ["epoch", "channel"]
                )
    channels = list(common_names(names))

    def as_array(rows: pd.DataFrame) -> FloatArray:
        return np.stack(
            [
                epoch.droplevel(0).loc[channels, features].to_numpy()
                for _, epoch in rows.groupby("epoch")
            ]
        )

    values = {
        seconds: {name: as_array(rows) for name, rows in picked[seconds].items()}
        for seconds in sorted(picked)
    }
    mean = pd.concat(variation).groupby(level=[0, 1]).mean().rename_axis(columns="feature")
    mean_variation = mean.stack().rename("variation").reset_index()
    return Sampled(members, channels, features, values), mean_variation


def _stationarity(sampled: Sampled) -> pd.DataFrame:
    tables = []
    for (short, of_short), (long, of_long) in combinations(sampled.values.items(), 2):
        if both := [name for name in of_short if name in of_long]:
            share = consistency.share_consistent(
                *(np.array([side[name] for name in both]) for side in (of_short, of_long))
            )
            tables.append(
                sampled.table(share, "consistent", shorter=short, longer=long, recordings=len(both))
            )
    if not tables:
        raise InputError(
            "The test of stationarity needs a recording that has eight epochs at each of two "
            "epoch lengths. Shorten qeeg.epoch_seconds."
        )
    return pd.concat(tables)


def _visits(sampled: Sampled, shuffles: int, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """By channel within people; and, for each shuffle of people, the best channel between them."""
    within = []
    between = []
    for seconds, first, second in sampled.visits():
        rng = stream(seed, "visits", seconds)
        people = np.arange(len(first))
        first_epochs, second_epochs = (
            visit[people, rng.integers(consistency.N_SAMPLED, size=len(people))]
            for visit in (first, second)
        )
        keys = {"epoch_seconds": seconds, "people": len(people)}
        table = sampled.table(consistency.share_consistent(first, second), "consistent", **keys)
        within.append(
            table.assign(correlation=consistency.spearman(first_epochs, second_epochs).ravel())
        )
        for shuffle in range(shuffles):
            partners = consistency.strangers(len(people), rng)
            best = {
                "consistent": np.nanmax(
                    consistency.share_consistent(first, second[partners]), axis=0
                ),
                "correlation": np.nanmax(
                    consistency.spearman(first_epochs, second_epochs[partners]), axis=0
                ),
            }
            between.append(
                pd.DataFrame({**keys, "shuffle": shuffle, "feature": sampled.features, **best})
            )
    return pd.concat(within), pd.concat(between)


def _repeatability(sampled: Sampled, bands: Bands) -> pd.DataFrame:
    """How much an epoch's band power differs between visits. This is not in the dissertation."""
    rows = []
    for seconds, first, second in sampled.visits():
        changes = {}
        for name in _ESTIMATORS:
            columns = [sampled.features.index(f"{name}_{band}") for band in bands]
            changes[name] = np.nanmean(
                np.abs(decibels(first[..., columns] / second[..., columns])), axis=(1, 2, 3)
            )
        rows += [
            {
                "epoch_seconds": seconds,
                "estimator": name.replace("absolute", "periodogram"),
                "people": len(first),
            }
            | Measured.mean_of(change).columns("change_db")
            | Measured.mean_of(change - changes["absolute"]).columns("against_plain_db")
            for name, change in changes.items()
            if np.isfinite(change).all()
        ]
    return pd.DataFrame(rows)


def _summary(tables: dict[str, pd.DataFrame], features: Sequence[str]) -> pd.DataFrame:
    """Table 2.2: each measure's median, and half its range."""
    sources = {
        "stationarity": ("stationarity", "consistent"),
        "intra_subject": ("within", "consistent"),
        "inter_subject": ("between", "consistent"),
        "correlation": ("within", "correlation"),
    }
    columns: dict[str, pd.Series] = {}
    for name, (source, column) in sources.items():
        if column in tables[source]:
            values = tables[source].groupby("feature")[column]
            columns |= {
                name: values.median(),
                f"{name}_half_range": (values.max() - values.min()) / 2,
            }
    if not columns:
        raise InputError(tables["stationarity"]["why_not"].item())
    if "correlation" in columns:
        columns["correlation_threshold"] = tables["between"].groupby("feature")["correlation"].max()
    return pd.DataFrame(columns).reindex(pd.Index(features, name="feature")).reset_index()
