"""The average, the correlations and the principal components of a cohort's spectra.

Each recording gives one spectrum in dB, averaged over its good channels, from 1 to 40 Hz in steps
of 0.5 Hz. ``levels`` is (recordings, freqs). Reference: Dumermuth and Molinari, Table I.
"""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from sklearn.decomposition import PCA

from steadyspec.analysis.findings import sound
from steadyspec.arrays import decibels
from steadyspec.errors import InputError

FEWEST_SPECTRA = 3
"""Two principal components need three recordings, and three frequencies are asked for too."""
MOST_CORRELATED = 200
"""The recordings in the table of correlations, whose size grows with their square."""
_GRID = np.arange(1, 40.25, 0.5)


def of_good_channels(spectrum: pd.DataFrame, channels: pd.DataFrame) -> pd.DataFrame:
    return spectrum[spectrum["channel"].isin(sound(channels)["channel"])]


def on_common_grid(spectra: Iterable[tuple[str, pd.DataFrame]]) -> pd.DataFrame:
    """A row for each named spectrum table: its median estimate in dB, averaged over channels."""
    rows = {}
    for name, table in spectra:
        table = table[(table["estimator"] == "median") & (table["power"] > 0)]
        if table.empty:
            continue
        mean = pd.Series(decibels(table["power"])).groupby(table["frequency_hz"].to_numpy()).mean()
        rows[name] = np.interp(_GRID, mean.index, mean, left=np.nan, right=np.nan)
    levels = (
        pd.DataFrame(rows, pd.Index(_GRID, name="frequency_hz")).dropna().T.rename_axis("recording")
    )
    if min(levels.shape) < FEWEST_SPECTRA:
        raise InputError(
            f"Statistics of spectra need at least {FEWEST_SPECTRA} recordings whose spectra share "
            "a range of frequencies between 1 and 40 Hz."
        )
    return levels


def statistics(levels: pd.DataFrame) -> dict[str, pd.DataFrame]:
    pca = PCA(min(3, len(levels) - 1), svd_solver="full")
    scores = pca.fit_transform(levels.to_numpy())
    names = [f"component_{number + 1}" for number in range(scores.shape[1])]
    loadings = pd.DataFrame(pca.components_, pd.Index(names, name="component"), levels.columns)
    explained = dict(zip(names, pca.explained_variance_ratio_, strict=True))
    average = levels.agg(["mean", "std", "min", "max"]).T.add_suffix("_db")
    correlation = levels.iloc[:MOST_CORRELATED].T.corr().rename_axis(columns="other_recording")
    return {
        "average": average.reset_index(),
        "correlation": correlation.stack().rename("correlation").reset_index(),
        "loadings": loadings.stack()
        .rename("loading")
        .reset_index()
        .assign(explained=lambda t: t["component"].map(explained)),
        "scores": pd.DataFrame(scores, levels.index, names).reset_index(),
    }
