"""The Bayes box on two samples of six, as tables (Figures 3.1 to 3.3)."""

import numpy as np
import pandas as pd

from steadyspec.spectra.inference import bayes_box
from steadyspec.spectra.inference.intervals import gap_probabilities

X = np.array([[1.0, 2, 4, 7, 11, 16]])
Y = np.array([[3.0, 6, 9, 13, 18, 24]])


def bayes_box_example() -> dict[str, pd.DataFrame]:
    return {"boxes": bounded_boxes(), "posterior": density(), "posterior_intervals": intervals()}


def bounded_boxes() -> pd.DataFrame:
    (x,) = X
    (y,) = Y
    chance = gap_probabilities(6, 0.5)
    return pd.DataFrame(
        [
            (x[i - 1], x[i], y[j - 1], y[j], chance[i] * chance[j])
            for i in range(1, 6)
            for j in range(1, 6)
        ],
        columns=["x_low", "x_high", "y_low", "y_high", "probability"],
    ).assign(observed=np.median(Y) - np.median(X))


def density() -> pd.DataFrame:
    (knots,), (cdf,) = bayes_box.bounded_cdf(Y, X)
    table = pd.DataFrame({"low": knots[:-1], "high": knots[1:], "mass": np.diff(cdf)})
    table = table[table["high"] > table["low"]]
    return table.assign(density=table["mass"] / (table["high"] - table["low"]))


def intervals() -> pd.DataFrame:
    """Each form's interval, the largest that leaves out zero, and its p-value."""
    observed = float(np.median(Y) - np.median(X))
    p = {form: bayes_box.p_value(Y, X, "two-sided", form).item() for form in bayes_box.TWO_TAILED}
    _, compact_low, compact_high = bayes_box.compact_interval(Y, X, np.array([observed]))[:, 0]
    rows = [
        ("one_tailed", 0.0, np.inf, bayes_box.p_value(Y, X, "greater").item()),
        ("compact", compact_low, compact_high, p["compact"]),
        ("length", 0.0, 2 * observed, p["length"]),
        ("area", 0.0, bayes_box.credible_interval(Y, X, 1 - p["area"])[1].item(), p["area"]),
    ]
    return pd.DataFrame(rows, columns=["form", "low", "high", "p"]).assign(observed=observed)
