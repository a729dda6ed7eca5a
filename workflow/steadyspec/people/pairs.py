"""The comparisons of two levels that follow an F test, and the name of a design's effect."""

import warnings
from collections.abc import Sequence
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray
from steadyspec.errors import SteadyspecWarning, warn
from steadyspec.notes import Note
from steadyspec.people.design import Design, design_of

# Eight levels make this many. With more, the correction leaves little chance of a finding.
_MOST_PAIRS = 28


class Pair(NamedTuple):
    design: Design
    rows: BoolArray
    """The rows of the whole table that it uses."""


def pair_designs(
    design: Design, table: pd.DataFrame, covariates: Sequence[str], people: Any
) -> list[Pair]:
    """Two levels of each factor, in every way. Each pair is fitted on its own rows alone."""
    if design.term.shape[1] == 1:
        return []
    factors = [factor for factor in design.factors if factor.levels]
    choices = list(product(*(combinations(range(len(f.levels or ())), 2) for f in factors)))
    term = ":".join(factor.name for factor in design.factors)
    if len(choices) > _MOST_PAIRS:
        warn(
            Note(
                kind="too_many_pairs",
                severity="information",
                message=f"{term} has {len(choices)} pairs of levels, which were not compared.",
                advice="Keep the levels that your question is about.",
            )
        )
        return []
    pairs = []
    for choice in choices:
        rows = design.is_counted
        for factor, levels in zip(factors, choice, strict=True):
            rows &= np.isin(factor.values, levels)
        # The whole design has warned of the same rows.
        with warnings.catch_warnings(action="ignore", category=SteadyspecWarning):
            pairs.append(
                Pair(design_of(table[rows], term, covariates, np.asarray(people)[rows]), rows)
            )
    return pairs


def effect_name(design: Design) -> str:
    """Such as "patient − control", or "(patient − control) × (open − closed)"."""
    if design.term.shape[1] > 1:
        return f"F test of {' × '.join(factor.name for factor in design.factors)}"
    names = [
        f"{factor.levels[1]} − {factor.levels[0]}"
        if factor.levels
        else f"per unit of {factor.name}"
        for factor in design.factors
    ]
    return names[0] if len(names) == 1 else " × ".join(f"({name})" for name in names)
