"""What a contrast compares: its design, the pairs that follow an F test, and its groups."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.accounting import probably_meant
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast, level_name
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.datasets.sheet import column_name
from steadyspec.errors import InputError, warn
from steadyspec.notes import Note
from steadyspec.people.design import Design, Factor, design_of
from steadyspec.people.model import LinearModel
from steadyspec.people.pairs import effect_name, pair_designs

_SIDE = "the side"
# A number with no more values than this, such as a dose, is shown value by value.
_MOST_VALUES_SHOWN = 4


class Comparison(NamedTuple):
    name: str
    """Such as "patient − control"."""
    design: Design
    rows: BoolArray
    """Which of the contrast's spectra it uses."""
    alternative: str
    equal_variances: bool | None

    def fit(self, values: FloatArray, covariates: Sequence[FloatArray] = ()) -> LinearModel:
        """``values`` is (the contrast's spectra, measures). ``covariates`` join the design's."""
        design = self.design
        for column in covariates:
            design = design.adjusted_for(column[self.rows])
        return LinearModel(design, design.responses(values[self.rows]), self.equal_variances)

    @property
    def kind(self) -> str:
        """ "difference", "slope", "interaction" or "f_test"."""
        if self.design.is_simple:
            return "difference" if self.design.levels else "slope"
        return "f_test" if self.design.term.shape[1] > 1 else "interaction"

    @property
    def side_names(self) -> tuple[str, str] | None:
        """Those of a and b, if the term is two levels or one number."""
        if not self.design.is_simple:
            return None
        (factor,) = self.design.factors
        if factor.levels:
            return str(factor.levels[1]), str(factor.levels[0])
        return f"high {factor.name}", f"low {factor.name}"

    def sides(self) -> list[tuple[float, BoolArray]]:
        """A simple term's value and the model's rows, on side a and on side b.

        The sides of a number lie a standard deviation above and below its mean.
        """
        term = self.design.term[:, 0]
        if self.design.levels:
            return [(1.0, term == 1), (0.0, term == 0)]
        is_high = _is_high(term)
        spread = term.std(ddof=1)
        return [(term.mean() + spread, is_high), (term.mean() - spread, ~is_high)]

    def by_side(self, model: LinearModel) -> dict[str, Any]:
        """Each side's level and number of people. Other terms have no two sides."""
        if not self.design.is_simple:
            return dict.fromkeys(("a", "b", "n_a", "n_b"), np.nan)
        columns: dict[str, Any] = {}
        for side, (value, rows) in zip("ab", self.sides(), strict=True):
            columns |= {side: model.level_at(value), f"n_{side}": model.n_people(rows)}
        return columns


class Groups(NamedTuple):
    """Names in the order in which to show them, and the name of each spectrum's group."""

    names: list[str]
    of_spectra: list[str]


class Comparisons(NamedTuple):
    main: Comparison
    pairs: list[Comparison]
    people: list[str]
    """Whose each spectrum is. Between segments, these name the stretches."""

    @property
    def all(self) -> list[Comparison]:
        return [self.main, *self.pairs]

    @property
    def by_factor(self) -> list[Groups]:
        return [_levels_of(factor) for factor in self.main.design.factors]

    @property
    def groups(self) -> Groups:
        """The sides, or the combinations of the term's levels."""
        by_factor = self.by_factor
        if self.main.design.is_simple and self.main.design.levels:
            return Groups(by_factor[0].names[::-1], by_factor[0].of_spectra)
        cells = list(zip(*(levels.of_spectra for levels in by_factor), strict=True))

        def place(cell: Sequence[str]) -> list[int]:
            return [levels.names.index(name) for levels, name in zip(by_factor, cell, strict=True)]

        names = [", ".join(cell) for cell in sorted(set(cells), key=place)]
        return Groups(names, [", ".join(cell) for cell in cells])


class Tested(NamedTuple):
    """The test of the spectra, between people or between segments."""

    table: pd.DataFrame
    """By comparison, channel and frequency."""
    stack: Stack
    comparisons: Comparisons
    facts: dict[str, Any]
    """For the sidecar."""


def design_for(contrast: Contrast, sides: Mapping[str, Sequence[Sample]]) -> Design:
    table, people = _people_table(contrast, sides)
    return design_of(table, contrast.term or _SIDE, contrast.covariates, people)


def comparisons_of_people(contrast: Contrast, sides: Mapping[str, Sequence[Sample]]) -> Comparisons:
    table, people = _people_table(contrast, sides)
    design = design_for(contrast, sides)
    if design.term.shape[1] > 1 and contrast.alternative != "two-sided":
        raise InputError(f"{contrast.term} gets an F test, which has no side. Remove alternative.")
    for factor in design.factors if contrast.term else ():
        _warn_of_similar_levels(factor)
    every_row = np.ones(len(table), bool)
    options = (contrast.alternative, contrast.equal_variances)
    pairs = pair_designs(design, table, contrast.covariates, people)
    return Comparisons(
        Comparison(effect_name(design), design, every_row, *options),
        [Comparison(effect_name(pair.design), *pair, *options) for pair in pairs],
        people,
    )


def comparisons_of_stretches(contrast: Contrast, n_a: int, n_b: int) -> Comparisons:
    table = pd.DataFrame({_SIDE: _side_column(contrast, n_a, n_b)})
    names = [f"stretch {number}" for number in range(1, len(table) + 1)]
    design = design_of(table, _SIDE, (), names)
    every_row = np.ones(len(table), bool)
    main = Comparison(effect_name(design), design, every_row, contrast.alternative, True)
    return Comparisons(main, [], names)


def _side_column(contrast: Contrast, n_a: int, n_b: int) -> pd.Categorical:
    a, b = contrast.names
    return pd.Categorical([a] * n_a + [b] * n_b, [b, a])


def _people_table(
    contrast: Contrast, sides: Mapping[str, Sequence[Sample]]
) -> tuple[pd.DataFrame, list[str]]:
    parts = [sample.part for samples in sides.values() for sample in samples]
    table = pd.DataFrame([part.values for part in parts], [part.id for part in parts])
    among = contrast.selectors.get("among", {})
    for name, value in parts[0].values.items():
        if isinstance(value, str):
            column = pd.Categorical(table[name], _in_order(set(table[name]), name, among))
            table[name] = column.rename_categories(partial(level_name, name))
    if not contrast.term:
        table[_SIDE] = _side_column(contrast, len(sides["a"]), len(sides["b"]))
    return table, [part.person for part in parts]


def _in_order(levels: set[str], column: str, among: Mapping[str, Any]) -> list[str]:
    """As ``among`` lists them. Otherwise they are sorted, with "day2" before "day10"."""

    def naturally(level: str) -> list[str | int]:
        pieces = re.split(r"([0-9]+)", level.casefold())
        return [int(piece) if at % 2 else piece for at, piece in enumerate(pieces)]

    listed = [wanted for key, wanted in among.items() if column_name(key) == column_name(column)]
    places = {name.casefold(): at for wanted in listed for at, name in enumerate(wanted)}
    in_order = sorted(sorted(levels), key=naturally)
    return sorted(in_order, key=lambda level: places.get(level.casefold(), 0))


def _warn_of_similar_levels(factor: Factor) -> None:
    counts = Counter(_levels_of(factor).of_spectra) if factor.levels else {}
    for level in counts:
        if meant := probably_meant(level, counts, counts):
            warn(
                Note(
                    kind="similar_levels",
                    severity="doubt",
                    message=f"{factor.name} {level!r} was tested as a group of its own, but may be "
                    f"a typing error for {meant!r}.",
                    advice="If it is, correct the sheet.",
                )
            )


def _levels_of(factor: Factor) -> Groups:
    """A number with many values is split in halves."""
    distinct, indices = np.unique(factor.values, return_inverse=True)
    if factor.levels:
        names = [str(level) for level in factor.levels]
    elif len(distinct) <= _MOST_VALUES_SHOWN:
        names = [f"{factor.name} {value:.12g}" for value in distinct]
    else:
        names = [f"low {factor.name}", f"high {factor.name}"]
        indices = _is_high(factor.values).astype(int)
    return Groups(names, [names[index] for index in indices])


def _is_high(values: FloatArray) -> BoolArray:
    is_above = values > np.median(values)
    return is_above if is_above.any() else values == values.max()
