"""Several recordings' spectra on one set of channels and frequencies."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.people.design import Design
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
        each = [own.reindex(table["channel"], columns=range(len(freqs))) for own in levels]
        stacked = np.array(each, float)
        return cls(np.where(np.isfinite(stacked), stacked, np.nan), freqs, table)

    @property
    def channels(self) -> list[str]:
        return self.table["channel"].tolist()

    def rows_named(self, names: Sequence[str], setting: str) -> list[int]:
        return _rows(self.table, names, setting)


def _rows(table: pd.DataFrame, names: Sequence[str], setting: str) -> list[int]:
    channels = [Channel(one.label, 0, 0, None, name=one.channel) for one in table.itertuples()]
    return rows_named(names, channels, setting)


def sides_of(design: Design) -> list[tuple[float, BoolArray]]:
    """The term's value and the rows of a, and of b. Numbers show a standard deviation each way."""
    term = design.term
    if design.levels:
        return [(1.0, term == 1), (0.0, term == 0)]
    high = term > np.median(term) if (term > np.median(term)).any() else term == term.max()
    return [(term.mean() + term.std(ddof=1), high), (term.mean() - term.std(ddof=1), ~high)]
