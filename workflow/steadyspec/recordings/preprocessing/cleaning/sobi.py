"""Second-order blind identification (Nahmias, section 1.4.1.3), to remove the smoothest sources.

SOBI finds sources that are uncorrelated at many lags at once. Samples are (channels, samples) in
any unit, and the results are matrices that apply to the centred channels.
"""

from itertools import combinations

import numpy as np

from steadyspec.arrays import FloatArray

# So many lags, spread up to 0.25 s, tell slow sources such as blinks from faster ones.
_N_LAGS = 25
# The rotations stop when none is larger than this angle, in radians.
_SMALLEST_TURN = 1e-4
# They also stop after this many sweeps, since sources that are alike never settle.
_MOST_SWEEPS = 30


def unmixing(samples: FloatArray, sfreq: float) -> FloatArray:
    """Turns centred channels into sources of unit variance, uncorrelated at lags up to 0.25 s."""
    variances, axes = np.linalg.eigh(np.cov(samples))
    real = variances > 1e-10 * variances[-1]
    whiten = (axes[:, real] / np.sqrt(variances[real])).T
    white = whiten @ (samples - samples.mean(axis=1, keepdims=True))
    lags = np.unique(np.linspace(1, sfreq / 4, _N_LAGS).astype(int))
    lagged = np.array([white[:, lag:] @ white[:, :-lag].T for lag in lags])
    return _diagonalise(lagged + lagged.swapaxes(1, 2)).T @ whiten


def _diagonalise(matrices: FloatArray) -> FloatArray:
    """The rotation that makes all of them most nearly diagonal, by Jacobi's turns of two axes."""
    rotation = np.eye(matrices.shape[1])
    for _ in range(_MOST_SWEEPS):
        largest = 0.0
        for i, j in combinations(range(len(rotation)), 2):
            gap = matrices[:, i, i] - matrices[:, j, j]
            off = 2 * matrices[:, i, j]
            angle = float(np.arctan2(2 * gap @ off, gap @ gap - off @ off) / 4)
            if abs(angle) > _SMALLEST_TURN:
                turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
                matrices[:, :, [i, j]] = matrices[:, :, [i, j]] @ turn
                matrices[:, [i, j]] = turn.T @ matrices[:, [i, j]]
                rotation[:, [i, j]] = rotation[:, [i, j]] @ turn
            largest = max(largest, abs(angle))
        if largest <= _SMALLEST_TURN:
            break
    return rotation


def ocular_part(samples: FloatArray, sfreq: float) -> FloatArray:
    """The matrix that gives the part of centred channels that comes from the eyes.

    As in the dissertation's 5.2.3, those sources have the lowest fractal dimension. They end at
    the largest step in dimension within the lowest third.
    """
    unmix = unmixing(samples, sfreq)
    dimensions = np.array([_fractal_dimension(source, sfreq) for source in unmix @ samples])
    order = np.argsort(dimensions)
    steps = np.diff(dimensions[order][: max(1, len(order) // 3) + 1])
    ocular = order[: np.argmax(steps) + 1] if len(steps) else order[:0]
    return np.linalg.pinv(unmix)[:, ocular] @ unmix[ocular]


def _fractal_dimension(source: FloatArray, sfreq: float) -> float:
    """Sevcik's, from the curve's length in the unit square, averaged over windows of 10 s."""
    size = min(len(source), round(10 * sfreq))
    windows = source[: len(source) // size * size].reshape(-1, size)
    steps = np.diff(windows) / np.ptp(windows, axis=1, keepdims=True)
    lengths = np.hypot(steps, 1 / (size - 1)).sum(axis=1)
    return float(np.mean(1 + np.log(lengths) / np.log(2 * (size - 1))))
