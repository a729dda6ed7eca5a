"""How often each test rejects a true null at 5%.

Both sides are drawn from one distribution, as (replicates, segments, tapers). A test holds its
level if the share of p ≤ 0.05 is at most `LARGEST_SIZE`. This study is not in the thesis.
"""

from collections import Counter

import numpy as np
import pandas as pd

from steadyspec.arrays import BoolArray
from steadyspec.cohort.estimates import Measured
from steadyspec.seeds import stream
from steadyspec.spectra.inference.bayes_box import TWO_TAILED
from steadyspec.spectra.inference.significance import ALTERNATIVES, THESIS_TESTS, Test
from steadyspec.threads import thread_map

SIZES = ((6, 6), (20, 20), (200, 200), (6, 20), (6, 200), (20, 200))
"""The segments on the two sides. Six is the fewest that give the median a 95% interval."""
LARGEST_SIZE = 0.055
"""A tenth over the nominal level, which is Bradley's (1978) strict criterion."""
_SECOND_LOOK = 5
"""A case that the first batch of draws leaves undecided gets this many batches in all."""


def sizes(size_replicates: int, seed: int, workers: int) -> pd.DataFrame:
    """Gaussian data give each of five tapers an exponential power, so those are drawn directly."""
    tests = [Test(name, side, seed=seed) for name in THESIS_TESTS for side in ALTERNATIVES]
    tests += [Test("bayes_box", two_tailed=form) for form in TWO_TAILED[1:]]
    cases = Counter(map(_name, tests))

    def at_sizes(pair: tuple[int, int]) -> list[dict[str, object]]:
        rejected: dict[Test, list[BoolArray]] = {test: [] for test in tests}
        undecided = tests
        for batch in range(_SECOND_LOOK):
            a, b = (
                stream(seed, "size", *pair, side, batch).exponential(size=(size_replicates, n, 5))
                for side, n in enumerate(pair)
            )
            for test in undecided:
                rejected[test].append(test.p_from_tapers(a, b) <= 0.05)
            if not batch:
                first = {
                    test: at_once(
                        batches[0].mean(), size_replicates, cases[_name(test)] * len(SIZES)
                    )
                    for test, batches in rejected.items()
                }
                undecided = [
                    test for test in tests if first[test].low <= LARGEST_SIZE < first[test].high
                ]
        return [
            {
                "test": _name(test),
                "alternative": test.alternative,
                "n_a": pair[0],
                "n_b": pair[1],
                "replicates": np.size(batches),
                **Measured.share_of(batches).columns("size"),
            }
            for test, batches in rejected.items()
        ]

    return pd.DataFrame([row for rows in thread_map(at_sizes, SIZES, workers) for row in rows])


def at_once(size: float, draws: int, cases: int) -> Measured:
    """With an interval that allows for all of a test's cases, and for two looks at each."""
    return Measured.share(size, draws, 2 * cases)


def _name(test: Test) -> str:
    return test.name if test.two_tailed == "area" else f"{test.name}_{test.two_tailed}"
