"""Each spectrum's measures, by region and by channel, as one matrix for the linear model."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack, pooled
from steadyspec.cohort.measures import default_regions
from steadyspec.measures.alpha import posterior_channels
from steadyspec.measures.inputs import POSTERIOR
from steadyspec.measures.registry import Chosen

OLDER_NAMES = {"exponent": ("slope", -1), "alpha_peak_hz": ("peak_frequency", 1)}
"""The table by region has these measures twice: also under their released name, with this sign."""
_BAND_POWERS = {"absolute_{band}": "absolute_power", "relative_{band}": "relative_power"}
_FAMILIES = {"spectrum": "other", "coherence": "coherence"}
# A row gives this many of the notes on its values, the most frequent first.
_MOST_NOTES = 3


class Key(NamedTuple):
    """What one column of the matrix holds."""

    by: str
    """ "region" or "channel". Pairs of channels and the lobes' coherence count as regions."""
    place: str
    name: str
    """The measure's name in measures.tsv."""
    measure: str
    band: str
    title: str
    unit: str
    note: str
    family: str
    """The false discovery rate is controlled in each: "main", "other", "coherence" and "events"."""
    channels: tuple[str, ...]
    low_hz: float
    high_hz: float


class MeasureValues(NamedTuple):
    keys: list[Key]
    values: FloatArray
    """As (spectra, keys)."""

    def at(self, keys: Sequence[Key]) -> FloatArray:
        """The columns of the same places and measures, which are NaN where there are none."""
        columns = {key[:3]: column for column, key in enumerate(self.keys)}
        padded = np.c_[self.values, np.full(len(self.values), np.nan)]
        return padded[:, [columns.get(key[:3], -1) for key in keys]]


def regions_of(contrast: Contrast, stack: Stack) -> dict[str, list[str]]:
    if not contrast.regions:
        return default_regions(stack.channels)
    return {
        region: [stack.channels[row] for row in stack.rows_named(names, "regions")]
        for region, names in contrast.regions.items()
    }


def measure_values(
    contrast: Contrast, stack: Stack, table: pd.DataFrame, chosen: Sequence[Chosen]
) -> MeasureValues:
    """``table`` comes from `ContrastMeasures`."""
    regions = regions_of(contrast, stack)
    by_name = dict(list(table[table["value"].notna()].groupby("measure")))
    columns = [
        column
        for item in chosen
        if item.name in by_name
        for column in _columns(contrast, item, by_name[item.name], stack, regions)
    ]
    places = [("region", name) for name in regions] + [("channel", name) for name in stack.channels]
    order = {place: at for at, place in enumerate(places)}
    columns.sort(key=lambda column: order.get(column[0][:2], len(order)))
    values = np.reshape([values for _, values in columns], (-1, len(stack.levels))).T
    return MeasureValues([key for key, _ in columns], np.where(np.isfinite(values), values, np.nan))


def _columns(
    contrast: Contrast,
    chosen: Chosen,
    table: pd.DataFrame,
    stack: Stack,
    regions: Mapping[str, Sequence[str]],
) -> Iterator[tuple[Key, FloatArray]]:
    n_spectra = len(stack.levels)
    names = table["channel"].unique().tolist()
    frame = table.pivot(index="row", columns="channel", values="value")
    values, unit = _as_compared(
        chosen,
        frame.reindex(range(n_spectra), columns=names).to_numpy(float),
        table["unit"].iloc[0],
    )
    notes: dict[str, list[tuple[int, str]]] = {name: [] for name in names}
    for channel, row, note in table.loc[table["note"] != "", ["channel", "row", "note"]].to_numpy():
        notes[channel] += [(row, part) for part in note.split("; ")]

    channels = [name for name in stack.channels if name in notes]
    places = [("region", name, [name]) for name in names if name not in channels]
    taken = {name for _, name, _ in places}
    for region, members in regions.items():
        if (members := [name for name in members if name in channels]) and region not in taken:
            places.append(("region", region, members))
    places += [("channel", name, [name]) for name in channels]

    band_power = _BAND_POWERS.get(chosen.measure.name)
    is_main = band_power or chosen.name in OLDER_NAMES
    range_hz = _range_of(contrast, chosen, table)
    for by, place, members in places:
        key = Key(
            by,
            place,
            chosen.name,
            band_power or chosen.name,
            chosen.bands[0] if band_power else "",
            chosen.title,
            unit,
            _usual_notes([note for name in members for note in notes[name]], n_spectra),
            "main" if is_main else _FAMILIES.get(chosen.measure.source, "events"),
            tuple(members if members[0] in channels else _channels_behind(place, stack.channels)),
            *range_hz,
        )
        column = pooled(values[:, [names.index(name) for name in members]])
        if by == "region" and chosen.name in OLDER_NAMES:
            older, sign = OLDER_NAMES[chosen.name]
            yield key._replace(name=older, measure=older), sign * column
        yield key, column


def _as_compared(chosen: Chosen, values: FloatArray, unit: str) -> tuple[FloatArray, str]:
    if chosen.measure.compared_as == "decibels":
        levels = decibels(values)
        unit = "dB" if unit == "ratio" else f"dB re 1 {unit}"
        return np.where(np.isfinite(levels), levels, np.nan), unit
    return (100 * values, "%") if chosen.measure.compared_as == "percent" else (values, unit)


def _range_of(contrast: Contrast, chosen: Chosen, table: pd.DataFrame) -> tuple[float, float]:
    """The frequencies that a measure rests on. Those of a user's own are not known."""
    if table["low_hz"].notna().any():
        return float(table["low_hz"].min()), float(table["high_hz"].max())
    edges = [edge for band in chosen.bands for edge in contrast.bands[band]]
    return (min(edges), max(edges)) if edges else (np.nan, np.nan)


def _channels_behind(place: str, channels: Sequence[str]) -> list[str]:
    """Of a pair such as "F4/F3", of the posterior pool, or of lobes such as "frontal-parietal"."""
    if place == POSTERIOR:
        return posterior_channels(channels)
    if pair := [name for name in place.split("/") if name in channels]:
        return pair
    lobes = default_regions(channels)
    return [name for lobe in place.split("-") for name in lobes.get(lobe, ())] or list(channels)


def _usual_notes(notes: Sequence[tuple[int, str]], n_spectra: int) -> str:
    """Each with the number of recordings, or stretches, to which it applies."""
    counts = Counter(part for _, part in dict.fromkeys(notes))
    parts = [
        part if count == n_spectra else f"{part} (in {count} of {n_spectra})"
        for part, count in counts.most_common(_MOST_NOTES)
    ]
    return "; ".join(parts + ["and other notes"] * (len(counts) > _MOST_NOTES))
