"""Least squares for many measures at once, and the same under Freedman and Lane's shuffles."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError
from steadyspec.people.design import Design

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class _Part:
    """The measures that the same rows have."""

    measures: IntArray
    rows: BoolArray
    basis: FloatArray
    """Orthonormal, as (columns, rows): the term's own direction, and then the covariates'."""
    residuals: FloatArray
    """Of the model without the term."""
    dof: int

    def t(self, bases: FloatArray) -> FloatArray:
        """For several orders of the basis, as (orders, columns, rows)."""
        flat = bases.reshape(-1, bases.shape[-1]) @ self.residuals
        parts = flat.reshape(*bases.shape[:2], -1)
        total = np.einsum("rm,rm->m", self.residuals, self.residuals)
        rest = np.maximum(total - np.einsum("ocm,ocm->om", parts, parts), 1e-14 * total)
        return parts[:, 0] / np.sqrt(rest / self.dof)


class LinearModel:
    """Each measure is fitted on the rows that have it, if those are half of each group.

    The attributes have a value for each measure, which is NaN where it was not fitted.
    """

    def __init__(self, design: Design, values: FloatArray) -> None:
        """``values`` is (the design's rows, measures)."""
        self.design, self._parts = design, list[_Part]()
        _directions(design, np.ones(len(values), bool), explain=True)
        self.effect, self.error, self.t, self.dof, self.spread, self._mean, self._centre = np.full(
            (7, values.shape[1]), np.nan
        )
        self.used = np.zeros(values.shape, bool)
        patterns, which = np.unique(np.isfinite(values), axis=1, return_inverse=True)
        for index, rows in enumerate(patterns.T):
            # Somebody who is seen once says nothing about change.
            rows = rows & (np.bincount(design.blocks, rows)[design.blocks] > 1)
            if _are_enough(design, rows) and (found := _directions(design, rows)):
                self._fit(values, rows, np.flatnonzero(which == index), *found)

    def _fit(
        self,
        values: FloatArray,
        rows: BoolArray,
        measures: IntArray,
        basis: FloatArray,
        size: float,
        dof: int,
    ) -> None:
        own = values[np.ix_(rows, measures)]
        residuals = _centred(own, self.design.blocks[rows])
        residuals -= basis[1:].T @ (basis[1:] @ residuals)
        varies = np.abs(residuals).max(axis=0) > _ROUNDING * np.abs(own).max(axis=0)
        if not varies.any():
            return
        part, at = _Part(measures[varies], rows, basis, residuals[:, varies], dof), measures[varies]
        along = basis[0] @ part.residuals
        rest = part.residuals - np.outer(basis[0], along)
        self.spread[at] = np.sqrt(np.sum(rest**2, axis=0) / dof)
        self.effect[at], self.error[at], self.dof[at] = along / size, self.spread[at] / size, dof
        self.t[at], self.used[np.ix_(rows, at)] = part.t(basis[np.newaxis])[0], True
        self._mean[at], self._centre[at] = (
            own[:, varies].mean(axis=0),
            self.design.term[rows].mean(),
        )
        self._parts.append(part)

    def level_at(self, term: float) -> FloatArray:
        """With the covariates at their means."""
        return self._mean + self.effect * (term - self._centre)

    def n_people(self, rows: BoolArray | slice = slice(None)) -> IntArray:
        """How many of those in these rows each measure rests on."""
        used, blocks = self.used[rows], self.design.blocks[rows]
        if self.design.is_paired:
            used = (np.unique(blocks)[:, np.newaxis] == blocks) @ used
        return used.sum(axis=0)

    def limits(self, confidence: float) -> tuple[FloatArray, FloatArray]:
        margin = special.stdtrit(self.dof, (1 + confidence) / 2) * self.error
        return self.effect - margin, self.effect + margin

    def shuffled(self, count: int, size: int, rng: np.random.Generator) -> Iterator[FloatArray]:
        """t as (shuffles, measures), ``size`` shuffles at a time. All measures share a shuffle."""
        strata = self.design.strata
        places = np.argsort(strata, kind="stable")
        for start in range(0, count, size):
            orders = np.empty((min(size, count - start), len(strata)), np.intp)
            orders[:, places] = np.argsort(strata + rng.random(orders.shape))
            t = np.full((len(orders), len(self.t)), np.nan)
            for part in self._parts:
                t[:, part.measures] = part.t(
                    part.basis[:, _among(orders, part.rows)].swapaxes(0, 1)
                )
            yield t


def _among(orders: IntArray, rows: BoolArray) -> IntArray:
    """The same shuffles of some rows: one that lands on an absent row goes where that one goes."""
    own = orders[:, rows]
    while not (landed := rows[own]).all():
        own = np.where(landed, own, np.take_along_axis(orders, own, axis=1))
    return (np.cumsum(rows) - 1)[own]


def _are_enough(design: Design, rows: BoolArray) -> bool:
    every = np.bincount(design.blocks)[design.blocks] > 1
    groups = [design.term == 0, design.term == 1] if design.levels else [every]
    return all(np.sum(rows & one) >= max(2, np.sum(every & one) / 2) for one in groups)


def _centred(values: FloatArray, blocks: IntArray) -> FloatArray:
    members = np.unique(blocks)[:, np.newaxis] == blocks
    return values - members.T @ (members @ values / members.sum(axis=1, keepdims=True))


def _directions(
    design: Design, rows: BoolArray, explain: bool = False
) -> tuple[FloatArray, float, int] | None:
    """The basis, the length of the term's own part, and the residual degrees of freedom."""
    columns, blocks = np.c_[design.term, design.covariates][rows], design.blocks[rows]
    scales = np.linalg.norm(columns - columns.mean(axis=0), axis=0) + 1e-300
    columns = _centred(columns, blocks) / scales
    vectors, sizes, _ = linalg.svd(np.c_[columns[:, 1:], 0 * blocks], full_matrices=False)
    others = vectors[:, sizes > 1e-7]
    own = columns[:, 0] - others @ (others.T @ columns[:, 0])
    size, dof = float(np.linalg.norm(own)), len(own) - len(set(blocks)) - others.shape[1] - 1
    if dof >= 1 and size > 1e-7:
        return np.vstack([own / size, others.T]), size * scales[0], dof
    if explain and dof < 1:
        raise InputError("There are too few people for this model. Add some, or drop covariates.")
    if explain:
        raise InputError(
            "The covariates tell the term wholly, so its own effect cannot be told from theirs. "
            "Drop the one that goes with it."
        )
    return None
