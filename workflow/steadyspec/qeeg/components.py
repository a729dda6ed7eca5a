"""Split one spectrum into white, pink and coloured parts (Dumermuth and Molinari, Table II).

The pink part is the power law of measures/aperiodic.py, and the coloured part is the peaks of
measures/peaks.py. This module adds the white part, a flat floor, and describes each peak's shape.
A floor and a power law are hard to tell apart, so the floor is reported only if it passes every
check in `_is_believable`. Otherwise the plain power law stands.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, optimize

from steadyspec.arrays import FloatArray, decibels
from steadyspec.measures.aperiodic import AperiodicFit, smoothing_db
from steadyspec.measures.channel import DB_PER_LOG_UNIT, Value
from steadyspec.measures.peaks import FoundPeak, find_peaks

# A peak's foot is where it has fallen to this share of its height.
_FOOT_SHARE = 0.02
# To be reported, a floor must leave at most this share of the plain power law's squared misfit.
_CLEARLY_BETTER = 0.45
# With this share, it only widens the slope's interval.
_SOMEWHAT_BETTER = 0.9
# With a floor, the model must fit to within this many standard errors, RMS.
_MOST_MISFIT_ERRORS = 1.3
# The noise is taken to be at least this, in dB.
_LEAST_NOISE_DB = 0.1
# A floor is fitted only if the highest frequency is this many times the lowest, which is a decade.
_LEAST_RANGE_RATIO = 10.0
# The power law must exceed the floor over frequencies with this ratio, which is two octaves.
_LEAST_PINK_RATIO = 4.0
# At least this share of the frequencies must be free of peaks.
_LEAST_BARE_SHARE = 0.55
# A steeper slope means that the floor has absorbed the spectrum, and only its first points are
# left.
_STEEPEST_SLOPE = -3.5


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
    slope: Value
    peaks: list[Peak]
    peak_frequencies: list[Value]


class _Floored(NamedTuple):
    baseline: Baseline
    slope: Value
    misfit_share: float
    """Its squared misfit, as a share of the plain power law's."""
    misfit_errors: float
    bare_share: float


def decompose(fit: AperiodicFit, allow_floor: bool = True) -> Components:
    channel = fit.channel
    freqs = fit.freqs
    baseline = Baseline(0.0, float(fit.offset_db[0]), -float(fit.exponent[0]))
    slope = channel.estimate(-fit.exponent)
    background = fit.density(freqs)
    floored = _with_floor(fit) if allow_floor else None
    if floored and _is_believable(floored, freqs):
        baseline = floored.baseline
        slope = floored.slope
        background = _smoothed(baseline, freqs, channel.resolution_hz)[np.newaxis]
    elif floored and floored.misfit_share < _SOMEWHAT_BETTER:
        slope = slope._replace(lower=np.minimum(slope.lower, floored.slope.lower))
    power = channel.replicates[:, fit.bins]
    found = find_peaks(channel, freqs, power, background)
    return Components(
        baseline,
        slope,
        [_described(freqs, power[0] - background[0], peak, power[0].sum()) for peak in found],
        [peak.estimate(channel) for peak in found],
    )


def _is_believable(floored: _Floored, freqs: FloatArray) -> bool:
    baseline = floored.baseline
    return bool(
        floored.misfit_share < _CLEARLY_BETTER
        and floored.misfit_errors < _MOST_MISFIT_ERRORS
        and floored.bare_share > _LEAST_BARE_SHARE
        and baseline.pink(_LEAST_PINK_RATIO * freqs[0]) > baseline.white
    )


def _smoothed(baseline: Baseline, freqs: FloatArray, resolution_hz: float) -> FloatArray:
    lift = 10 ** (smoothing_db(freqs, np.array(-baseline.slope), resolution_hz) / 10)
    return baseline.white + baseline.pink(freqs) * lift


def _with_floor(fit: AperiodicFit) -> _Floored | None:
    """A power law over a flat floor, fitted beneath the peaks. None without a sign of a floor."""
    channel = fit.channel
    freqs = fit.freqs
    levels = decibels(channel.replicates[:, fit.bins])
    above_line = levels[0] - decibels(fit.density(freqs)[0])
    top = slice(-max(1, len(freqs) // 8), None)
    if freqs[-1] < _LEAST_RANGE_RATIO * freqs[0] or above_line[top].mean() <= 0:
        return None
    noise_db = max(channel.noise_db, _LEAST_NOISE_DB)
    floor = float(10 ** (levels[0, top].mean() / 10))

    def baseline_of(values: FloatArray) -> Baseline:
        return Baseline(floor * float(values[0]) ** 2, float(values[1]), float(values[2]))

    def misses(values: FloatArray, weights: FloatArray | float = 1.0) -> FloatArray:
        model = _smoothed(baseline_of(values), freqs, channel.resolution_hz)
        return weights * (levels[0] - decibels(model))

    values = np.array([0.6, fit.offset_db[0], -fit.exponent[0] - 0.3])
    # The plain line's weights have set the peaks aside, but also the floor at the top of the range.
    trust = fit.weights * freqs / np.max(fit.weights * freqs)
    trust[top] = 1
    window = max(1, round(channel.resolution_hz / np.diff(freqs).min()))
    with np.errstate(all="ignore"):
        for _ in range(3):
            values, *_ = optimize.leastsq(
                misses, values, (np.sqrt(trust),), ftol=1e-4, maxfev=60, full_output=True
            )
            height = ndimage.uniform_filter1d(misses(values), window, mode="nearest") / noise_db
            trust = 1 / (1 + (np.maximum(height, 0) / 2) ** 4)
    baseline = baseline_of(values)
    if not (_STEEPEST_SLOPE < baseline.slope < 0 and np.isfinite(trust).all()):
        return None
    weights = np.sqrt(trust)
    line = np.polyval(np.polyfit(np.log(freqs), levels[0], 1, w=weights), np.log(freqs))
    misfit = np.sum(misses(values, weights) ** 2)
    # The replicates move the slope as a small change of the levels would.
    pink = baseline.pink(freqs) / baseline(freqs)
    terms = np.c_[pink * np.log(freqs) * DB_PER_LOG_UNIT, pink, 1 - pink]
    gradient = np.linalg.pinv(terms * weights[:, np.newaxis])[0] * weights
    return _Floored(
        baseline,
        channel.estimate(baseline.slope + (levels - levels[0]) @ gradient),
        float(misfit / np.sum(trust * (levels[0] - line) ** 2)),
        float(np.sqrt(misfit / trust.sum()) / noise_db),
        float(trust.mean()),
    )


def _described(freqs: FloatArray, coloured: FloatArray, peak: FoundPeak, total: float) -> Peak:
    """``coloured`` is the density above the baseline, and ``total`` sums the whole density."""
    feet = np.flatnonzero(coloured <= _FOOT_SHARE * coloured[peak.top])
    first = max([peak.valleys[0], *feet[feet < peak.top]])
    last = min([peak.valleys[1], *feet[feet > peak.top]])
    hertz = freqs[first : last + 1]
    density = np.maximum(coloured[first : last + 1], 0)
    half = density.max() / 2
    left, right = np.flatnonzero(density > half)[[0, -1]]
    rise = slice(max(0, left - 1), left + 1)
    fall = slice(right, right + 2)
    rising = np.interp(half, density[rise], hertz[rise])
    falling = np.interp(half, density[fall][::-1], hertz[fall][::-1])
    centred = hertz - np.average(hertz, weights=density)
    variance, third, fourth = (np.average(centred**power, weights=density) for power in (2, 3, 4))
    return Peak(
        frequency_hz=float(peak.frequency_hz[0]),
        power=float(density.sum() * np.diff(freqs).min()),
        relative_power=float(density.sum() / total),
        height_db=peak.height_db,
        half_power_width_hz=float(falling - rising),
        foot_width_hz=float(hertz[-1] - hertz[0]),
        skewness=float(third / variance**1.5) if variance else np.nan,
        kurtosis=float(fourth / variance**2 - 3) if variance else np.nan,
    )
