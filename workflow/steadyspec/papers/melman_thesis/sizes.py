"""How often each test rejects a true null at 5%."""

import pandas as pd

from steadyspec.measured import Measured
from steadyspec.seeds import stream
from steadyspec.spectra.bayes_box import TWO_TAILED
from steadyspec.spectra.significance import ALTERNATIVES, THESIS_TESTS, Test
from steadyspec.threads import thread_map

SIZES = ((6, 6), (20, 20), (200, 200), (6, 20), (6, 200), (20, 200))


def sizes(size_replicates: int, seed: int, workers: int) -> pd.DataFrame:
    """Gaussian data give each of five tapers an exponential power, so those are drawn directly."""
    tests = [Test(name, side, seed=seed) for name in THESIS_TESTS for side in ALTERNATIVES]
    tests += [Test("bayes_box", two_tailed=form) for form in TWO_TAILED[1:]]

    def at_sizes(pair: tuple[int, int]) -> list[dict[str, object]]:
        a, b = (
            stream(seed, "size", *pair, side).exponential(size=(size_replicates, pair[side], 5))
            for side in (0, 1)
        )
        return [
            {
                "test": test.name
                if test.two_tailed == "area"
                else f"{test.name}_{test.two_tailed}",
                "alternative": test.alternative,
                "n_a": pair[0],
                "n_b": pair[1],
                "replicates": size_replicates,
                **Measured.share_of(test.p_from_tapers(a, b) <= 0.05).columns("size"),
            }
            for test in tests
        ]

    return pd.DataFrame([row for rows in thread_map(at_sizes, SIZES, workers) for row in rows])
