"""Array types, and the conversion to decibels."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
IntArray = NDArray[np.intp]
BoolArray = NDArray[np.bool_]

MICROVOLTS_PER_VOLT = 1e6
MICROVOLT_DB = 120.0
"""Added to a power in dB re 1 V², it gives dB re 1 µV²."""


def decibels(power: ArrayLike) -> FloatArray:
    """Ten times the decimal logarithm. Zero gives minus infinity without a warning."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(power, dtype=float))
