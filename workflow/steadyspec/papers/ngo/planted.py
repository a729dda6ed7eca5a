"""Figure 9: when does the functional boxplot flag a curve that is noisy up to 100 Hz?

The paper gives neither the level of the noise, nor how close to the centre the rest of it lies.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.cohort.estimates import Measured
from steadyspec.curves.boxplot import functional_boxplot
from steadyspec.papers.ngo.tables import functional_and_pointwise, long
from steadyspec.seeds import stream

NOISE_DB = (0, 1, 2, 3, 4, 6, 9, 12, 24)
"""The standard deviations of the noise that are tried."""
CENTRES = ("the pointwise median", "the deepest curve", "an ordinary curve")
"""What the planted curve follows, from the closest to the centre."""
_DRAWS_PER_POOL = 20
"""Sets of eleven curves that are drawn from each simulation's curves."""


def planted_outliers(
    pools: Sequence[FloatArray], freqs: FloatArray, seed: int
) -> dict[str, pd.DataFrame]:
    """The figure shows the first point at which most draws are flagged, or else the best point.

    Its draw is the first that ends as most do there.
    """

    def draw(centre: str, noise: float, number: int) -> FloatArray:
        pool = pools[number // _DRAWS_PER_POOL]
        return _with_planted(
            pool, centre, np.where(freqs <= 100, noise, 0.0), stream(seed, "planted", number)
        )

    count = _DRAWS_PER_POOL * len(pools)
    flagged = {
        (centre, noise): [_is_flagged(draw(centre, noise, number)) for number in range(count)]
        for centre in CENTRES
        for noise in NOISE_DB
    }
    sweep = pd.DataFrame(
        {"centre": centre, "noise_db": noise, "draws": count}
        | Measured.share_of(outcomes).columns("flagged")
        for (centre, noise), outcomes in flagged.items()
    )
    shown = sweep["flagged_low"].clip(upper=0.5).idxmax()
    centre, noise, share = sweep.loc[shown, ["centre", "noise_db", "flagged"]]
    curves = draw(centre, noise, flagged[centre, noise].index(share >= 0.5))
    return {
        "planted_sweep": sweep,
        "planted_curves": long(curves, freqs, centre=centre, noise_db=noise),
        "planted": functional_and_pointwise(curves, freqs),
    }


def _with_planted(
    pool: FloatArray, centre: str, noise: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Ten curves and, last, the planted one."""
    ordinary, *_ = chosen = rng.choice(pool, 11, replace=False)
    others = chosen[1:]
    if centre == "the pointwise median":
        base = np.median(others, axis=0)
    else:
        base = functional_boxplot(others).median if centre == "the deepest curve" else ordinary
    return np.vstack([others, base + noise * rng.normal(size=len(noise))])


def _is_flagged(curves: FloatArray) -> bool:
    return len(curves) - 1 in functional_boxplot(curves).outliers
