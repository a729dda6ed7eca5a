"""Families of curves as tables."""

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.curves.boxplot import functional_boxplot, lines_of


def long(curves: FloatArray, x: FloatArray, **keys: object) -> pd.DataFrame:
    columns = {"curve": np.repeat(np.arange(len(curves)), len(x)), "x": np.tile(x, len(curves))}
    return pd.DataFrame({**keys, **columns, "value": curves.ravel()})


def functional_and_pointwise(curves: FloatArray, x: FloatArray) -> pd.DataFrame:
    """Both boxplots. The pointwise one's outliers are single points, on the line "stray"."""
    low, median, high = np.quantile(curves, [0.25, 0.5, 0.75], axis=0)
    strays = (curves < low - 1.5 * (high - low)) | (curves > high + 1.5 * (high - low))
    inside = np.ma.masked_array(curves, strays)
    lines = {"median": median, "central_low": low, "central_high": high}
    lines |= {"envelope_low": inside.min(axis=0).data, "envelope_high": inside.max(axis=0).data}
    pointwise = [pd.DataFrame({"line": name, "x": x, "value": y}) for name, y in lines.items()]
    pointwise.append(
        pd.DataFrame({"line": "stray", "x": x[np.nonzero(strays)[1]], "value": curves[strays]})
    )
    functional = lines_of(functional_boxplot(curves), x)
    return pd.concat(
        [functional.assign(kind="functional"), pd.concat(pointwise).assign(kind="pointwise")]
    )
