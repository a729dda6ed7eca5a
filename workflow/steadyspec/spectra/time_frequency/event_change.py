"""The change of power from a baseline, with the trial as the unit.

Trials are combined first, and divided afterwards: dividing each trial by its own baseline would
bias the result upward (Grandchamp and Delorme, 2011, Frontiers in Psychology 2:236). Each time is
compared with the baseline of the very trials that are clean at that time, so that a drift in power
over the session cancels. The error comes from each trial's influence on the result, in the order
of time (`inference.serial`).

Power is (rows, times, trials), with NaN for a window that is left out. A row is a frequency or a
band.
"""

from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.spectra.inference import serial

FEWEST_AT_A_POINT = 3
"""With fewer clean trials, a point has no estimate."""
N_SUBSTITUTES = 6
"""A trial whose whole baseline is spoiled borrows that of this many trials near it."""
FEWEST_TERMS = 8
"""Of the cosine terms that measure the error. It is more than for a spectrum, because the baseline
has already taken out the drift of the power itself."""
DB_PER_LOG = 10 / np.log(10)


class Level(NamedTuple):
    """An estimate for each row and time."""

    value: FloatArray
    influence: FloatArray
    """What each trial adds to its error, as (rows, times, trials). 0 for a trial left out."""


class Change(NamedTuple):
    power: Level
    baseline: Level
    used: BoolArray
    """As (rows, times, trials)."""

    @property
    def log_ratio(self) -> Level:
        """A trial's influence on a logarithm is the step that leaving it out would make.

        The slope alone would make intervals too narrow, because power is skewed.
        """
        of_power, of_baseline = (
            -np.log1p(-np.minimum(level.influence / level.value[..., np.newaxis], 0.99))
            for level in (self.power, self.baseline)
        )
        value = np.log(self.power.value / self.baseline.value)
        return Level(value, np.nan_to_num(of_power - of_baseline))

    def over(self, times: BoolArray) -> "Change":
        """With one time: the mean of these. It is NaN unless half of them have an estimate."""
        known = np.isfinite(self.power.value + self.baseline.value) & times
        used = np.any(self.used & known[..., np.newaxis], axis=1, keepdims=True)
        return Change(_over(self.power, known, times), _over(self.baseline, known, times), used)


def change_of(power: FloatArray, in_baseline: BoolArray, median: bool) -> Change:
    """``in_baseline`` tells which windows lie in the baseline, as (rows, times)."""
    used = np.isfinite(power)
    if median:
        level = _median(power, used)
        value, influence = _over(level, np.isfinite(level.value) & in_baseline, in_baseline)
        baseline = Level(value + 0 * level.value, np.broadcast_to(influence, used.shape))
        return Change(level, baseline, used)
    counts = _counts(used)
    return Change(
        _mean(np.nan_to_num(power), used / counts),
        _baseline(power, in_baseline, used / counts),
        used,
    )


def _over(level: Level, known: BoolArray, wanted: BoolArray) -> Level:
    """The mean over the known times, or NaN if they are fewer than half of those wanted."""
    counts = known.sum(axis=1, keepdims=True)
    is_enough = (2 * counts >= wanted.sum(axis=-1, keepdims=True)) & (counts > 0)
    weights = known / np.where(is_enough, counts, np.nan)
    value = np.sum(weights * np.nan_to_num(level.value), axis=1, keepdims=True)
    influence = np.einsum("rt,rtn->rn", weights, np.nan_to_num(level.influence))
    return Level(value, influence[:, np.newaxis])


def _counts(used: BoolArray) -> FloatArray:
    counts = used.sum(axis=-1, keepdims=True)
    return np.where(counts >= FEWEST_AT_A_POINT, counts, np.nan)


def _mean(values: FloatArray, weights: FloatArray) -> Level:
    mean = np.sum(weights * values, axis=-1)
    return Level(mean, weights * (values - mean[..., np.newaxis]))


def _baseline(power: FloatArray, in_baseline: BoolArray, weights: FloatArray) -> Level:
    """The mean baseline of the trials that have these weights at each time."""
    clean = np.isfinite(power) & in_baseline[..., np.newaxis]
    counts = clean.sum(axis=1)
    levels = np.sum(power, axis=1, where=clean) / np.maximum(counts, 1)
    weights = weights.copy()
    patterns, pattern_of_row = np.unique(counts > 0, axis=0, return_inverse=True)
    for index, known in enumerate(patterns):
        rows = np.flatnonzero(pattern_of_row.ravel() == index)
        if known.sum() < FEWEST_AT_A_POINT:
            weights[rows] = np.nan
        elif not known.all():
            weights[rows] = weights[rows] * known + weights[rows][..., ~known] @ _substitutes(known)
    return _mean(levels[:, np.newaxis], weights)


def _substitutes(known: BoolArray) -> FloatArray:
    """As (trials without a baseline, trials): the weights of the nearest that have one."""
    donors = np.flatnonzero(known)
    distances = np.abs(np.flatnonzero(~known)[:, np.newaxis] - donors)
    nearest = donors[np.argsort(distances, kind="stable")[:, :N_SUBSTITUTES]]
    weights = np.zeros((len(nearest), len(known)))
    np.put_along_axis(weights, nearest, 1 / nearest.shape[1], axis=1)
    return weights


def _quantile(ordered: FloatArray, counts: FloatArray, level: float) -> FloatArray:
    """Of values sorted along the last axis, with NaN last. It is NumPy's "hazen"."""
    known = np.nan_to_num(counts, nan=1)
    places = np.clip(known * level - 0.5, 0, known - 1)
    below, above = (
        np.take_along_axis(ordered, rounded(places).astype(np.intp), axis=-1)
        for rounded in (np.floor, np.ceil)
    )
    return np.where(np.isnan(counts), np.nan, below + (above - below) * (places % 1))


def _median(power: FloatArray, used: BoolArray) -> Level:
    """A trial's influence is its side of the median, over twice the density of trials there."""
    counts = _counts(used)
    ordered = np.sort(power)
    low, median, high = (_quantile(ordered, counts, level) for level in (0.25, 0.5, 0.75))
    # One time has too few trials to measure that density, so all times of a row share it.
    spreads = np.log(high / low)
    known = np.isfinite(spreads)
    spread = np.sum(spreads, axis=1, where=known, keepdims=True) / np.maximum(
        known.sum(axis=1, keepdims=True), 1
    )
    sides = np.nan_to_num(np.sign(power - median))
    return Level(median[..., 0], sides * spread * median / counts)


def standard_error(influence: FloatArray, n_used: IntArray) -> tuple[FloatArray, FloatArray]:
    """With its degrees of freedom. ``influence`` is (..., trials), in the order of time."""
    n_trials = influence.shape[-1]
    n_terms = min(n_trials - 1, max(FEWEST_TERMS, serial.n_terms(n_trials)))
    # Ours add up to the error, and those of `serial` average to it.
    series = n_trials * influence.reshape(-1, n_trials)
    error = serial.sampling_error(series, n_used.ravel().astype(float), n_terms)
    return error.standard.reshape(n_used.shape), error.dof.reshape(n_used.shape)


def in_decibels(change: Change, confidence: float) -> FloatArray:
    """The change and its two limits, as (3, rows, times)."""
    value, influence = change.log_ratio
    margin = serial.margin(*standard_error(influence, change.used.sum(axis=-1)), confidence)
    return DB_PER_LOG * np.array([value, value - margin, value + margin])


def without_evoked(coefficients: ComplexArray, median: bool) -> ComplexArray:
    """Take from each trial what all share. Coefficients are (freqs, times, tapers, trials)."""
    counts = _counts(np.isfinite(coefficients))
    if median:
        real, imaginary = (np.sort(part(coefficients)) for part in (np.real, np.imag))
        evoked = _quantile(real, counts, 0.5) + 1j * _quantile(imaginary, counts, 0.5)
    else:
        evoked = np.nansum(coefficients, axis=-1, keepdims=True) * (1 / counts)
    # The mean of n trials takes 1/n of their induced power with it.
    return (coefficients - evoked) * np.sqrt(counts / (counts - 1))


def phase_coherence(coefficients: ComplexArray) -> FloatArray:
    """As (freqs, times): the length of the mean phase vector (Tallon-Baudry et al., 1996)."""
    sizes = np.abs(coefficients)
    total = np.nansum(coefficients * (1 / np.where(sizes > 0, sizes, np.nan)), axis=-1)
    return np.mean(np.abs(total) / _counts(np.isfinite(coefficients))[..., 0], axis=-1)
