"""Each recording's coherence graphs, their averages by group, and tests between the groups.

The input is each recording's coherence by pair and band. `qeeg.graphs` has the measures. Reference:
Nahmias' dissertation, appendix A.
"""

import warnings
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.arrays import FloatArray
from steadyspec.cohort.tables import or_why_not
from steadyspec.datasets.entries import Member
from steadyspec.errors import InputError
from steadyspec.project.settings import QeegSettings
from steadyspec.qeeg import graphs
from steadyspec.spectra.inference.compare import common_names
from steadyspec.spectra.inference.significance import q_values


def network_study(
    recordings: Iterable[tuple[Member, pd.DataFrame]], settings: QeegSettings
) -> dict[str, pd.DataFrame]:
    members, pairs = zip(*recordings, strict=True)
    column = _grouping(members, settings.compare)
    groups = [member.label(column) if column else "all" for member in members]
    tables = or_why_not(
        ["graphs", "edges", "fiedler"], lambda: _graphs(members, groups, pairs, settings)
    )
    return tables | or_why_not(["graph_tests"], lambda: [_compare(tables["graphs"])])


def _grouping(members: Sequence[Member], wanted: str | None) -> str | None:
    """The sheet's column whose values are the groups. None if no column has two values."""
    for column in [wanted] if wanted else ["group", "condition", "session"]:
        if len({member.label(column) for member in members} - {""}) > 1:
            return column
    if wanted:
        raise InputError(
            f"qeeg.compare is {wanted!r}, but the sheet has no column of that name with at least "
            "two different values. Check the name and the sheet."
        )
    return None


def _graphs(
    members: Sequence[Member],
    groups: list[str],
    pairs: Sequence[pd.DataFrame],
    settings: QeegSettings,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    if any(table.empty for table in pairs):
        raise InputError("Networks need at least two channels in every recording.")
    channels = list(
        common_names(
            [
                pd.unique(table[["channel", "other_channel"]].to_numpy().T.ravel()).tolist()
                for table in pairs
            ]
        )
    )
    people = np.array([member.person for member in members])
    rows = []
    edges = []
    vectors = []
    for band in pairs[0].dropna(subset="coherence")["band"].unique():
        weights = np.array([_weights(table, band, channels, settings.threshold) for table in pairs])
        for member, group, recording_weights in zip(members, groups, weights, strict=True):
            keys = {"recording": member.id, "person": member.person, "group": group, "band": band}
            rows.append({**keys} | _measures(recording_weights, settings.rich_degree))
        for group in filter(None, dict.fromkeys(groups)):
            inside = np.array(groups) == group
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                by_person = [
                    np.nanmean(weights[inside & (people == name)], axis=0)
                    for name in np.unique(people[inside])
                ]
                mean = np.nanmean(by_person, axis=0)
            first, second = (np.array(channels)[ends] for ends in np.triu_indices(len(channels), 1))
            keys = {"group": group, "band": band}
            edges.append(
                pd.DataFrame(
                    {
                        **keys,
                        "channel": first,
                        "other_channel": second,
                        "weight": mean[np.triu_indices(len(channels), 1)],
                    }
                )
            )
            vectors.append(
                pd.DataFrame(
                    {
                        **keys,
                        "channel": channels,
                        "entry": graphs.fiedler(graphs.adjacency(mean, settings.threshold))[1],
                    }
                )
            )
    return pd.DataFrame(rows), pd.concat(edges), pd.concat(vectors)


def _measures(weights: FloatArray, rich_degree: int) -> dict[str, float]:
    """Of the good channels. Those that grow with a graph's size are scaled to all channels."""
    good = np.isfinite(weights).sum(axis=1) > 1
    if (n_good := int(good.sum())) < 2:
        return dict.fromkeys(graphs.MEASURES, np.nan) | {"channels": 0}
    found = graphs.measures(weights[np.ix_(good, good)], rich_degree)
    n_all = len(weights)
    pairs = n_all * (n_all - 1) / (n_good * (n_good - 1))
    scales = {"edges": pairs, "energy": pairs, "algebraic_connectivity": n_all / n_good}
    return {name: value * scales.get(name, 1) for name, value in found.items()} | {
        "channels": n_good
    }


def _weights(pairs: pd.DataFrame, band: str, channels: list[str], threshold: float) -> FloatArray:
    """The adjacency, with NaN for the edges of a bad channel, or of one without the band."""
    pairs = pairs.assign(is_bad=pairs["is_bad"].astype(bool) | pairs["coherence"].isna())
    table = pairs[pairs["band"] == band].pivot(index="channel", columns="other_channel")
    coherence, is_bad = (
        table[name].astype(float).reindex(channels, columns=channels).fillna(0).to_numpy()
        for name in ("coherence", "is_bad")
    )
    return np.where(is_bad + is_bad.T, np.nan, graphs.adjacency(coherence + coherence.T, threshold))


def _compare(table: pd.DataFrame) -> pd.DataFrame:
    """Table A.2. The person is the unit, and people who are in both of two groups are paired."""
    if "why_not" in table:
        raise InputError(table["why_not"].item())
    table = table[table["group"] != ""]
    rows = []
    if table["group"].nunique() < 2:
        raise InputError(
            "Networks can be compared only if the sheet's group, condition or session column has "
            "at least two different values."
        )
    for band, part in table.groupby("band", sort=False):
        for measure in graphs.MEASURES:
            values = part.groupby(["person", "group"])[measure].mean().unstack()
            test, p = _test(values)
            rows += [
                {
                    "band": band,
                    "measure": measure,
                    "group": group,
                    "mean": by_person.mean(),
                    "sd": by_person.std(),
                    "people": by_person.count(),
                    "test": test,
                    "p": p,
                }
                for group, by_person in values.items()
            ]
    result = pd.DataFrame(rows)
    tests = result.drop_duplicates(["band", "measure"])[["band", "measure", "p"]]
    return result.merge(tests.assign(q=q_values(tests["p"].to_numpy())).drop(columns="p"))


def _test(values: pd.DataFrame) -> tuple[str, float]:
    """``values`` has a row per person and a column per group."""
    repeated = bool((values.count(axis=1) > 1).any())
    samples = [
        by_person.dropna() for _, by_person in (values.dropna() if repeated else values).items()
    ]
    test = "Kruskal-Wallis" if not repeated else "signed-rank" if len(samples) == 2 else "Friedman"
    if min(map(len, samples)) < 2:
        return test, np.nan
    if (np.ptp(samples, axis=0).max() if repeated else np.ptp(np.concatenate(samples))) == 0:
        return test, 1.0
    function = {
        "Kruskal-Wallis": stats.kruskal,
        "signed-rank": stats.wilcoxon,
        "Friedman": stats.friedmanchisquare,
    }[test]
    return test, float(function(*samples).pvalue)
