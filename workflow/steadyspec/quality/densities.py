"""What one feature says about an epoch's quality.

The feature's distribution is estimated for clean EEG, recorded EEG and noise, by Gaussian kernels.
The critical value separates clean from noise with the fewest errors. A new value gets a sub-score
from 0 (like noise) to 1 (like clean EEG). Inputs have one value for each epoch and channel.

Reference: Nahmias' dissertation, chapter 5, Eqs. 5.1 to 5.6.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from steadyspec.arrays import FloatArray

_GRID_POINTS = 256
"""The points at which each density is stored."""
_MOST_VALUES = 5000
"""A larger sample is thinned evenly, to save time."""
_FEWEST_VALUES = 5
"""A feature with fewer values in any of the three signals is not used."""


@dataclass(frozen=True)
class FeatureDensities:
    """Plain numbers, which JSON holds as they are."""

    logarithmic: bool
    """Whether the grid is of the feature's logarithm, as it is for one that is always positive."""
    grid: list[float]
    clean: list[float]
    recorded: list[float]
    noise: list[float]
    critical: float
    """The Bayes critical value, which tells clean from noise with the fewest errors."""
    clean_above: bool
    error_clean: float
    error_recorded: float
    error_noise: float

    @property
    def total_error(self) -> float:
        """Eq. 5.6. Ideally clean and noise are apart, and the recorded values fall half on each."""
        return self.error_clean + abs(0.5 - self.error_recorded) + self.error_noise

    def score(self, values: FloatArray) -> FloatArray:
        """From 0 to 1, and rising steadily from the noise's side to the clean one."""
        if self.logarithmic:
            values = np.log(np.maximum(values, np.finfo(float).tiny))
        clean, noise = (
            np.interp(values, self.grid, _cdf(density)) for density in (self.clean, self.noise)
        )
        if self.clean_above:
            return np.where(values >= self.critical, 0.5 + clean / 2, noise / 2)
        return np.where(values <= self.critical, 1 - clean / 2, (1 - noise) / 2)


def fit_densities(
    clean: FloatArray, recorded: FloatArray, noise: FloatArray
) -> FeatureDensities | None:
    """Gaussian kernels of Scott's width. None if the feature is missing or constant."""
    groups = [values[np.isfinite(values)] for values in (clean, recorded, noise)]
    if any(len(values) < _FEWEST_VALUES or np.ptp(values) == 0 for values in groups):
        return None
    logarithmic = all(values.min() > 0 for values in groups)
    groups = [np.log(values) if logarithmic else values for values in groups]
    low, high = np.quantile(np.concatenate(groups), [0.002, 0.998])
    grid = np.linspace(low - (high - low) / 4, high + (high - low) / 4, _GRID_POINTS)
    densities = [
        stats.gaussian_kde(values[:: 1 + len(values) // _MOST_VALUES])(grid) for values in groups
    ]
    if not all(density.any() for density in densities):
        return None
    gap = _cdf(densities[2]) - _cdf(densities[0])
    best = np.argmax(np.abs(gap))
    noisy = [np.mean(np.interp(values, grid, densities[2] - densities[0]) > 0) for values in groups]
    return FeatureDensities(
        logarithmic,
        grid.tolist(),
        densities[0].tolist(),
        densities[1].tolist(),
        densities[2].tolist(),
        critical=float(grid[best]),
        clean_above=bool(gap[best] > 0),
        error_clean=float(noisy[0]),
        error_recorded=float(noisy[1]),
        error_noise=float(1 - noisy[2]),
    )


def _cdf(density: FloatArray | list[float]) -> FloatArray:
    return (np.cumsum(density) - np.divide(density, 2)) / np.sum(density)
