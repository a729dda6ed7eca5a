"""What one feature says about quality: kernel densities, the critical value, and the sub-score."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from steadyspec.arrays import FloatArray

_GRID_POINTS, _MOST_VALUES, _FEWEST_VALUES = 256, 5000, 5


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
        clean, noise = (np.interp(values, self.grid, _cdf(one)) for one in (self.clean, self.noise))
        if self.clean_above:
            return np.where(values >= self.critical, 0.5 + clean / 2, noise / 2)
        return np.where(values <= self.critical, 1 - clean / 2, (1 - noise) / 2)


def fit_densities(
    clean: FloatArray, recorded: FloatArray, noise: FloatArray
) -> FeatureDensities | None:
    """Gaussian kernels of Scott's width. None if the feature is missing or constant."""
    groups = [one[np.isfinite(one)] for one in (clean, recorded, noise)]
    if any(len(one) < _FEWEST_VALUES or np.ptp(one) == 0 for one in groups):
        return None
    logarithmic = all(one.min() > 0 for one in groups)
    groups = [np.log(one) if logarithmic else one for one in groups]
    low, high = np.quantile(np.concatenate(groups), [0.002, 0.998])
    grid = np.linspace(low - (high - low) / 4, high + (high - low) / 4, _GRID_POINTS)
    densities = [stats.gaussian_kde(one[:: 1 + len(one) // _MOST_VALUES])(grid) for one in groups]
    if not all(one.any() for one in densities):
        return None
    gap = _cdf(densities[2]) - _cdf(densities[0])
    best = np.argmax(np.abs(gap))
    noisy = [np.mean(np.interp(one, grid, densities[2] - densities[0]) > 0) for one in groups]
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
