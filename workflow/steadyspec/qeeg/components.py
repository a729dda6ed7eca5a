"""Split one spectrum into white, pink and coloured parts, and measure its peaks."""

from itertools import pairwise
from math import asin, log, sin, sqrt
from typing import NamedTuple

import numpy as np
from scipy import optimize, signal

from steadyspec.arrays import BoolArray, FloatArray, decibels

# A peak must rise this many errors above the baseline, and at least this many dB, since no real
# baseline is exactly a power law.
_PEAK_ERRORS, _LEAST_PEAK_DB = 4.0, 1.0
_FOOT = 0.02
# A white floor's misfit as a share of a straight line's: to be reported, or to widen the interval.
_CLEARLY_BETTER, _SOMEWHAT_BETTER = 0.45, 0.95
_MOST_FLOOR, _STEEPEST = 2.0, -8.0


class Baseline(NamedTuple):
    """The density white + 10^(intercept_db / 10) · f^slope."""

    white: float
    intercept_db: float
    slope: float

    def pink(self, freqs: FloatArray) -> FloatArray:
        return 10 ** (self.intercept_db / 10) * freqs**self.slope

    def __call__(self, freqs: FloatArray) -> FloatArray:
        return self.white + self.pink(freqs)


class Peak(NamedTuple):
    frequency_hz: float
    power: float
    relative_power: float
    height_db: float
    half_power_width_hz: float
    foot_width_hz: float
    skewness: float
    kurtosis: float


class Components(NamedTuple):
    baseline: Baseline
    peaks: list[Peak]
    candidates: list[Baseline]
    """The baseline, and any other that the data support."""
    gradients: FloatArray
    """How each candidate's slope, then each peak's frequency, follows the log density."""


def decompose(freqs: FloatArray, density: FloatArray, error_db: float | None) -> Components:
    """``error_db`` is the spectrum's standard error. Without it, the baseline's misfit serves."""
    levels = decibels(density)
    known: dict[bytes, _Shapes] = {}
    fits = [_beneath_peaks(freqs, levels, error_db, _CLEARLY_BETTER, known)]
    if not fits[0].baseline.white:
        fits.append(_beneath_peaks(freqs, levels, error_db, _SOMEWHAT_BETTER, known))
    baseline, _, error = fits[0]
    residuals = levels - decibels(baseline(freqs))
    threshold = max(_PEAK_ERRORS * error, _LEAST_PEAK_DB)
    tops = signal.find_peaks(residuals, height=threshold, prominence=threshold)[0]
    stretches = pairwise([0, *tops, len(freqs)])
    bounds = pairwise(low + int(np.argmin(residuals[low:high])) for low, high in stretches)
    coloured, total = density - baseline(freqs), density.sum()
    measured = [
        _measure(freqs, coloured, residuals[top], top, limits, total)
        for top, limits in zip(tops, bounds, strict=False)
    ]
    gradients = [_slope_gradient(freqs, one.baseline, one.free) for one in fits]
    gradients += [one * density for _, one in measured]
    return Components(
        baseline,
        [peak for peak, _ in measured],
        [one.baseline for one in fits],
        np.array(gradients),
    )


class _Fit(NamedTuple):
    baseline: Baseline
    free: BoolArray
    """The frequencies that no peak covers."""
    error_db: float


class _Shapes(NamedTuple):
    line: Baseline
    bent: Baseline
    misfit: float
    """The bent one's, as a share of the line's."""


def _beneath_peaks(
    freqs: FloatArray,
    levels: FloatArray,
    error_db: float | None,
    bend_below: float,
    known: dict[bytes, _Shapes],
) -> _Fit:
    """A white floor bends the line only if it fits so much better. ``known`` has earlier fits."""
    free = np.ones(len(freqs), dtype=bool)
    for _ in range(6):
        if (key := free.tobytes()) not in known:
            known[key] = _fit(freqs[free], levels[free])
        baseline = known[key].bent if known[key].misfit < bend_below else known[key].line
        residuals = levels - decibels(baseline(freqs))
        misfit = 1.4826 * float(np.median(np.abs(residuals)))
        error = error_db or misfit
        narrower = ~_hills(residuals, max(2.5 * min(error, misfit), _LEAST_PEAK_DB / 2))
        if np.array_equal(narrower, free) or narrower.sum() < max(5, len(freqs) // 4):
            break
        free = narrower
    return _Fit(baseline, free, error)


def _slope_gradient(freqs: FloatArray, baseline: Baseline, free: BoolArray) -> FloatArray:
    pink = baseline.pink(freqs) / baseline(freqs)
    terms = [pink * np.log(freqs), pink, *[1 - pink] * (baseline.white > 0)]
    return np.linalg.pinv(np.transpose(terms) * free[:, np.newaxis])[0]


def _hills(residuals: FloatArray, height: float) -> BoolArray:
    """The whole of every stretch above the baseline that somewhere exceeds this height."""
    stretch = np.cumsum(residuals <= 0)
    return (residuals > 0) & (np.bincount(stretch, residuals > height) > 0)[stretch]


def _fit(freqs: FloatArray, levels: FloatArray) -> _Shapes:
    """A straight line on log axes, and the same over a white floor."""
    x = decibels(freqs)
    centred = x - x.mean()
    slope = float(centred @ levels / (centred @ centred))
    line = Baseline(0.0, float(levels.mean() - slope * x.mean()), slope)
    misses = line.intercept_db + slope * x - levels
    # Where a little floor would not help, none does.
    if slope > -0.2 or misses @ freqs**-slope >= 0:
        return _Shapes(line, line, 1.0)
    floor = float(10 ** (levels[-len(levels) // 4 :].mean() / 10))

    # Sines keep the floor and the slope within bounds, which MINPACK's quick solver lacks.
    def bent(values: FloatArray) -> Baseline:
        white, intercept, steep = values.tolist()
        return Baseline(
            _MOST_FLOOR * floor * sin(white) ** 2, intercept, _STEEPEST * sin(steep) ** 2
        )

    def gradients(values: FloatArray) -> list[FloatArray]:
        baseline = bent(values)
        pink = baseline.pink(freqs)
        total = pink + baseline.white
        of_white = 10 / log(10) * _MOST_FLOOR * floor * sin(2 * values[0]) / total
        return [of_white, pink / total, pink / total * x * (_STEEPEST * sin(2 * values[2]))]

    start = [
        asin(sqrt(0.3 / _MOST_FLOOR)),
        line.intercept_db,
        asin(sqrt(max(slope, -7) / _STEEPEST)),
    ]
    values, _, details, *_ = optimize.leastsq(
        lambda values: 10 * np.log10(bent(values)(freqs)) - levels,
        start, Dfun=gradients, col_deriv=True, ftol=1e-5, factor=0.1, full_output=True,
    )  # fmt: skip
    return _Shapes(line, bent(values), float(np.sum(details["fvec"] ** 2) / (misses @ misses)))


def _measure(
    freqs: FloatArray,
    coloured: FloatArray,
    height_db: float,
    top: int,
    limits: tuple[int, int],
    total: float,
) -> tuple[Peak, FloatArray]:
    """Also how its frequency follows the density."""

    def extent(level: float) -> tuple[int, int]:
        """The first bins on each side that are no higher than the level, or the valleys."""
        under = np.flatnonzero(coloured <= level)
        return max([limits[0], *under[under < top]]), min([limits[1], *under[under > top]])

    first, last = extent(_FOOT * coloured[top])
    x, y = freqs[first : last + 1], np.maximum(coloured[first : last + 1], 0)
    # On a smoothed peak's flat top, noise picks the highest bin. The upper half is steadier.
    upper = np.maximum(y - y.max() / 2, 0)
    left, right = np.flatnonzero(upper)[[0, -1]]
    rising = np.interp(y.max() / 2, y[max(0, left - 1) : left + 1], x[max(0, left - 1) : left + 1])
    falling = np.interp(y.max() / 2, y[right : right + 2][::-1], x[right : right + 2][::-1])
    centred = x - np.average(x, weights=y)
    variance, third, fourth = (np.average(centred**power, weights=y) for power in (2, 3, 4))
    centre, gradient = float(np.average(x, weights=upper)), np.zeros(len(freqs))
    gradient[first : last + 1] = (x - centre) * (upper > 0) / upper.sum()
    peak = Peak(
        frequency_hz=centre,
        power=float(y.sum() * (freqs[1] - freqs[0])),
        relative_power=float(y.sum() / total),
        height_db=float(height_db),
        half_power_width_hz=float(falling - rising),
        foot_width_hz=float(x[-1] - x[0]),
        skewness=float(third / variance**1.5) if variance else np.nan,
        kurtosis=float(fourth / variance**2 - 3) if variance else np.nan,
    )
    return peak, gradient
