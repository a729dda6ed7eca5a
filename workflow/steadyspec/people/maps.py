"""Test a design at every channel and frequency, and then its pairs of levels."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, listing, warn
from steadyspec.notes import Note
from steadyspec.people.corrections import Corrected, correct, over_pairs
from steadyspec.people.design import Design
from steadyspec.people.model import LinearModel
from steadyspec.people.pairs import Pair


@dataclass(frozen=True, eq=False)
class MapTest:
    """Its methods take levels in dB, as (the table's rows, channels, freqs)."""

    channels: Sequence[str]
    neighbours: IntArray
    correction: str
    n_permutations: int
    rng: np.random.Generator
    alternative: str = "two-sided"
    equal_variances: bool | None = None

    def of_term(
        self, design: Design, levels: FloatArray, n_comparisons: int = 1
    ) -> tuple[LinearModel, Corrected]:
        values = design.responses(levels.reshape(len(levels), -1))
        model = LinearModel(design, values, self.equal_variances)
        untested = np.isnan(model.statistic).reshape(len(self.channels), -1).all(axis=1)
        if untested.all():
            raise InputError(
                "No channel can be tested. A channel must be good in at least half of the people "
                "of each group, and its power must not be the same in all of them. Check that the "
                "recordings use the same channel names, and look at their bad channels."
            )
        if untested.any():
            names = np.array(self.channels)[untested].tolist()
            message = f"These channels are good in too few people to be tested: {listing(names)}."
            warn(Note(kind="untested_channels", severity="doubt", message=message))
        how = (self.correction, self.n_permutations, self.rng, self.alternative, n_comparisons)
        return model, correct(model, len(self.channels), self.neighbours, *how)

    def of_pairs(
        self, pairs: Sequence[Pair], levels: FloatArray
    ) -> list[tuple[LinearModel, Corrected]]:
        if not pairs:
            return []
        tested = [self.of_term(pair.design, levels[pair.rows], len(pairs)) for pair in pairs]
        models, results = zip(*tested, strict=True)
        return list(zip(models, over_pairs(results, self.correction), strict=True))
