"""Saved results as compact arrays, for the script that draws a page."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from steadyspec.arrays import FloatArray
from steadyspec.recordings.channels.scalp import flattened, on_the_head


def packed(values: ArrayLike, size: int = 2) -> dict[str, Any]:
    """In even steps of one or two bytes, where the top code is NaN; or as floats of four."""
    values = np.asarray(values, float)
    low = 0.0
    step = 1.0
    known = np.isfinite(values)
    if size == 4:
        codes: Any = values.astype("<f4")
    else:
        top = 256**size - 1
        if known.any():
            low = float(values[known].min())
            step = float(np.ptp(values[known])) / (top - 1) or 1.0
        codes = np.where(known, np.round((values - low) / step), top).astype(f"<u{size}")
    text = base64.b64encode(codes.tobytes()).decode()
    return {"shape": values.shape, "size": size, "low": low, "step": step, "base64": text}


def dense(table: pd.DataFrame, axes: Mapping[str, Any], columns: Sequence[str]) -> FloatArray:
    """A tidy table as (columns, *axes), with NaN where it has no row."""
    array = np.full((len(columns), *map(len, axes.values())), np.nan)
    places = np.array([pd.Index(values).get_indexer(table[name]) for name, values in axes.items()])
    wanted = (places >= 0).all(axis=0)
    values = table.reindex(columns=columns).apply(pd.to_numeric).to_numpy(float)
    array[:, *places[:, wanted]] = values[wanted].T
    return array


def places_of(names: Sequence[str], positions: ArrayLike) -> list[list[float] | None]:
    """Seen from above, with the ears near a radius of 1.1."""
    measured = np.array(positions, float).reshape(-1, 3)
    is_placed = np.isfinite(measured).all(axis=1)
    standard = on_the_head(names, measured) if is_placed.any() else measured
    points = flattened(np.where(np.isfinite(standard), standard, measured))
    return [
        point.round(3).tolist() if has_place else None
        for point, has_place in zip(points, is_placed, strict=True)
    ]


def binned(values: FloatArray, factor: int, axis: int) -> FloatArray:
    """The mean of every so many along an axis."""
    if factor == 1:
        return values.astype(float)
    edges = np.arange(0, values.shape[axis], factor)
    known = np.isfinite(values)
    sums, counts = (
        np.add.reduceat(terms, edges, axis, float) for terms in (np.where(known, values, 0), known)
    )
    return sums / np.where(counts, counts, np.nan)
