"""The notes and the interference that touch a finding's own channels and frequencies."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.comparisons import Groups
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.errors import joined

# A doubt is one-sided if the shares of the groups' recordings that have it differ by this much.
_LOPSIDED = 1 / 3
# It is widespread if more than this share of all recordings have it.
_WIDESPREAD = 0.5
# It is named in the verdict only if it touches at least this share of the finding, in its
# channels times its frequencies. A broad cluster does not rest on one tense temple.
_LEAST_TOUCHED_SHARE = 0.2


class Extent(NamedTuple):
    channels: tuple[str, ...]
    low_hz: float
    high_hz: float

    def share_of(self, low_hz: FloatArray | float, high_hz: FloatArray | float) -> FloatArray:
        """How much of its frequencies lies in these ranges."""
        width = np.minimum(high_hz, self.high_hz) - np.maximum(low_hz, self.low_hz)
        return np.maximum(width, 0) / (self.high_hz - self.low_hz)


class CountedNotes(NamedTuple):
    text: str
    """Each kind, with the recordings that have it in each group."""
    cautions: list[str]
    """Sentences for the verdict."""


def _removed_rows(samples: Sequence[Sample]) -> pd.DataFrame:
    """The samples' tables of interference, with the column ``sample``."""
    tables = [sample.interference.assign(sample=row) for row, sample in enumerate(samples)]
    table = pd.concat([*filter(len, tables)] or tables[:1], ignore_index=True)
    return table[table["removed"].astype(bool)]


def _shares(table: pd.DataFrame, extent: Extent) -> FloatArray:
    """How much of the extent each row covers."""
    edges = table[["low_hz", "high_hz"]].to_numpy(float).T
    is_inside = table["channel"].isin(extent.channels).to_numpy()
    return extent.share_of(*edges) * is_inside / len(extent.channels)


def removed_db(samples: Sequence[Sample], extents: Sequence[Extent]) -> FloatArray:
    """On average over each extent, as (samples, extents)."""
    table = _removed_rows(samples)
    excess = np.nan_to_num(table["excess_db"].to_numpy(float), posinf=0)
    by_extent = {
        extent: np.bincount(table["sample"], excess * _shares(table, extent), len(samples))
        for extent in set(extents)
    }
    return np.transpose([by_extent[extent] for extent in extents]).astype(float)


class NoteCounter:
    def __init__(self, samples: Sequence[Sample], groups: Groups, rows: BoolArray) -> None:
        """Only the samples in ``rows`` count."""
        self._group_of = {row: groups.of_spectra[row] for row in np.flatnonzero(rows).tolist()}
        sizes = Counter(self._group_of.values())
        self._sizes = {name: sizes[name] for name in groups.names if sizes[name]}
        self._doubts = [
            (row, note)
            for row in self._group_of
            for note in samples[row].notes
            if note.severity == "doubt"
        ]
        removed = _removed_rows(samples)
        self._removed = removed[removed["sample"].isin(self._group_of)]
        self._known: dict[Extent, CountedNotes] = {}

    def within(self, extent: Extent) -> CountedNotes:
        if extent not in self._known:
            self._known[extent] = self._counted(extent)
        return self._known[extent]

    def _counted(self, extent: Extent) -> CountedNotes:
        touching: dict[str, set[int]] = {}
        weighty: dict[str, set[int]] = {}
        channels = set(extent.channels)
        for row, note in self._doubts:
            share = len(channels.intersection(note.channels or channels)) / len(channels)
            share *= float(extent.share_of(*note.range_hz or (0, np.inf))) if share else 0
            if share:
                kind = note.kind.replace("_", " ")
                touching.setdefault(kind, set()).add(row)
                if share >= _LEAST_TOUCHED_SHARE:
                    weighty.setdefault(kind, set()).add(row)
        removed = self._removed[["kind", "sample"]].to_numpy()[_shares(self._removed, extent) > 0]
        for kind, row in removed:
            touching.setdefault(f"{kind} removed", set()).add(row)
        text = "; ".join(
            f"{kind}: {self._by_group(rows)}" for kind, rows in sorted(touching.items())
        )

        one_sided = [kind for kind, rows in sorted(weighty.items()) if self._is_one_sided(rows)]
        widespread = [
            kind
            for kind, rows in sorted(weighty.items())
            if kind not in one_sided and len(rows) > _WIDESPREAD * len(self._group_of)
        ]
        cautions = []
        if one_sided:
            cautions.append(f"The groups differ in their warnings of {joined(one_sided)}")
        if widespread:
            cautions.append(f"Most recordings have a warning of {joined(widespread)} there")
        return CountedNotes(text, cautions)

    def _counts(self, rows: set[int]) -> Counter[str]:
        return Counter(self._group_of[row] for row in rows)

    def _by_group(self, rows: set[int]) -> str:
        counts = self._counts(rows)
        return joined([f"{counts[name]} of {size} in {name}" for name, size in self._sizes.items()])

    def _is_one_sided(self, rows: set[int]) -> bool:
        counts = self._counts(rows)
        return bool(
            np.ptp([counts[name] / size for name, size in self._sizes.items()]) >= _LOPSIDED
        )
