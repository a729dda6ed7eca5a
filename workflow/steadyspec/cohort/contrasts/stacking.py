"""Several recordings' spectra on one set of channels and frequencies."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.people.corrections import neighbours
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.preprocessing.references import rows_named
from steadyspec.spectra.inference.compare import shared_freqs


@dataclass(frozen=True, eq=False)
class Stack:
    levels: FloatArray
    """In dB, as (spectra, channels, freqs). NaN where a channel is bad or missing."""
    freqs: FloatArray
    table: pd.DataFrame
    """Each channel's row in the first channels.tsv that has it."""

    @classmethod
    def of(
        cls, samples: Sequence[Sample], levels: Sequence[pd.DataFrame], wanted: Sequence[str] | None
    ) -> Self:
        """``levels`` are like the samples' own."""
        freqs = shared_freqs([sample.grid for sample in samples])
        table = pd.concat(sample.channels for sample in samples).drop_duplicates("channel")
        table = table.iloc[_rows(table, wanted, "channels")] if wanted else table
        aligned = [frame.reindex(table["channel"], columns=range(len(freqs))) for frame in levels]
        stacked = np.array(aligned, float)
        return cls(np.where(np.isfinite(stacked), stacked, np.nan), freqs, table)

    @property
    def channels(self) -> list[str]:
        return self.table["channel"].tolist()

    @property
    def neighbours(self) -> IntArray:
        return neighbours(self.channels, self.table[["x", "y", "z"]].to_numpy(float))

    def rows_named(self, names: Sequence[str], setting: str) -> list[int]:
        return _rows(self.table, names, setting)


def _rows(table: pd.DataFrame, names: Sequence[str], setting: str) -> list[int]:
    channels = [Channel(row.label, 0, 0, None, name=row.channel) for row in table.itertuples()]
    return rows_named(names, channels, setting)


def pooled(values: FloatArray) -> FloatArray:
    """The mean over the second axis. A value that is missing counts as usual for its place."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        usual = np.nanmean(values, axis=0)
        return np.nanmean(values - usual, axis=1) + np.nanmean(usual, axis=0)
