"""The cohort at a glance: each recording's mean spectrum, and each group's band powers.

Spectra are averaged in dB over a recording's good channels, and band powers in dB over a group's
recordings. A recording is outlying if the functional boxplot of its group's spectra says so.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.analysis.overview import FREQS
from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.curves.boxplot import functional_boxplot
from steadyspec.datasets.entries import Entry, RecordingPaths

_MOST_GROUPS = 8
"""A column with more different values, such as age, is not used to make groups."""
_MOST_LABELS = 6
"""The columns by which the page offers to group the recordings."""
_FEWEST_TO_JUDGE = 8
"""Recordings in a group. A boxplot of fewer cannot tell which are outliers."""
_COLUMNS = ["label", "group", "channel", "band", "power_db", "recordings", "x", "y", "z"]


class Overview(NamedTuple):
    levels: FloatArray
    """In dB re 1 µV²/Hz, as (recordings, freqs)."""
    outlying: BoolArray
    groups: dict[str, list[str]]
    """The columns that make a few groups, with each recording's value."""
    band_power: pd.DataFrame
    """Each group's mean. The label and group of all recordings together are empty."""


def overview_of(entries: Sequence[Entry]) -> Overview:
    groups = _groups(entries)
    levels = np.full((len(entries), len(FREQS)), np.nan)
    powers = {}
    places = {}
    # Recordings with the same channels and bands are summed as one array.
    alike: dict[tuple[tuple[str, ...], tuple[str, ...]], list[int]] = {}
    for row, entry in enumerate(entries):
        with np.load(RecordingPaths(entry.folder).results / "views.npz") as views:
            if "overview_band_db" not in views:  # Earlier releases stored none.
                continue
            powers[row] = views["overview_band_db"]
            levels[row] = views["overview_db"]
            channels = tuple(views["overview_channels"].tolist())
            bands = tuple(views["overview_bands"].tolist())
            if channels not in places:
                places[channels] = views["overview_positions"]
            alike.setdefault((channels, bands), []).append(row)
    labels = pd.DataFrame({"": [""] * len(entries), **groups})
    parts = []
    for (channels, bands), rows in alike.items():
        for label in labels:
            for group, members in labels.iloc[rows].groupby(label):
                of_group = np.array([powers[row] for row in members.index])
                sums = _sums(of_group, channels, bands, places[channels])
                parts.append(sums.assign(label=label, group=group))
    within = labels["group"] if "group" in labels else labels[""]
    return Overview(levels, _outlying(levels, within), groups, _means(parts))


def _groups(entries: Sequence[Entry]) -> dict[str, list[str]]:
    rows = [entry.labels | {"dataset": entry.dataset} for entry in entries]
    names = dict.fromkeys(
        ["group", "condition", "session", *(name for row in rows for name in row)]
    )
    columns = {name: [row.get(name, "") for row in rows] for name in names if name != "person"}
    few = [
        (name, values)
        for name, values in columns.items()
        if 1 < len(counts := Counter(values)) <= _MOST_GROUPS
        and (name == "group" or max(counts.values()) > 1)
    ]
    return dict(few[:_MOST_LABELS])


def _sums(
    levels: FloatArray, channels: Sequence[str], bands: Sequence[str], places: FloatArray
) -> pd.DataFrame:
    known = np.isfinite(levels)
    columns = {"channel": np.repeat(channels, len(bands)), "band": list(bands) * len(channels)}
    sums = {
        "power_db": np.where(known, levels, 0).sum(axis=0).ravel(),
        "recordings": known.sum(axis=0).ravel(),
    }
    return pd.DataFrame(
        {**columns, **sums, **dict(zip("xyz", places.repeat(len(bands), axis=0).T, strict=True))}
    )


def _means(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    if not parts:
        return pd.DataFrame(columns=_COLUMNS)
    how = {"power_db": "sum", "recordings": "sum", **dict.fromkeys("xyz", "first")}
    table = pd.concat(parts).groupby(_COLUMNS[:4], sort=False).agg(how).reset_index()
    table = table[table["recordings"] > 0]
    return table.assign(power_db=table["power_db"] / table["recordings"])


def _outlying(levels: FloatArray, groups: pd.Series) -> BoolArray:
    """By a functional boxplot of each group, at the frequencies that all of it has."""
    outlying = np.zeros(len(levels), bool)
    has_any = np.isfinite(levels).any(axis=1)
    for group in groups.unique():
        rows = np.flatnonzero((groups == group) & has_any)
        shared = np.isfinite(levels[rows]).all(axis=0)
        if len(rows) >= _FEWEST_TO_JUDGE and shared.any():
            outlying[rows[functional_boxplot(levels[rows][:, shared]).outliers]] = True
    return outlying
