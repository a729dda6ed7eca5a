"""Ways to turn many segments' spectra into one, each unbiased on Gaussian data."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Literal

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, check_choice, check_fraction
from steadyspec.spectra import intervals, rank_weights, serial
from steadyspec.spectra.intervals import Limits
from steadyspec.spectra.scale_factors import scale_factor
from steadyspec.spectra.segment_spectra import Needs, SegmentPower
from steadyspec.spectra.serial import SamplingError

ESTIMATORS = (
    "mean",
    "median",
    "screened",
    "quantile",
    "pooled_median",
    "two_tier_median",
    "trimmed_mean",
    "winsorized_mean",
)
INTERVALS = ("serial", "order_statistic", "jackknife", "bootstrap", "chi2", "t")
PAPER_INTERVALS = {"mean": "jackknife", "median": "order_statistic"}
"""Those of Melman and Victor, which take segments as independent."""
FEWEST_TO_SCREEN = 8
# Fewer sorted values cannot bound even a median.
_FEWEST_FOR_RANKS = 6


@dataclass(frozen=True)
class Interval:
    """The kind of interval that is wanted, if any."""

    method: str | None
    confidence: float = 0.95
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Estimate:
    """One channel's spectrum. The limits are NaN where no interval was asked for."""

    power: FloatArray
    lower: FloatArray
    upper: FloatArray
    error: SamplingError | None = None
    """It comes with any interval, and allows for dependence whichever that is."""
    screening: "Screening | None" = None

    @classmethod
    def without_interval(cls, power: FloatArray) -> "Estimate":
        return cls(power, np.full_like(power, np.nan), np.full_like(power, np.nan))


@dataclass(frozen=True, eq=False)
class Screening:
    """What a screened estimate of one channel rests on."""

    whole: BoolArray
    """Which segments it used whole, as (freqs, all segments)."""
    share: float
    """Of the usable time, at the frequencies where the least was clean."""
    coarse: bool
    tense: bool
    lopsided: bool
    """Whether a few segments still hold most of the power, over much of the spectrum."""


class Estimator(ABC):
    name: str
    fewest_segments = 1

    @property
    @abstractmethod
    def intervals(self) -> tuple[str, ...]:
        """The intervals that suit this estimator, its default first."""

    @abstractmethod
    def needs(self, interval: Interval) -> Needs: ...

    @abstractmethod
    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate: ...

    def estimate_or_nan(self, power: SegmentPower, interval: Interval) -> Estimate:
        if power.n_segments < self.fewest_segments:
            return Estimate.without_interval(np.full(len(power.values), np.nan))
        return self.estimate(power, interval)

    def choose_interval(self, method: str | None, confidence: float, seed: int = 0) -> Interval:
        check_choice("interval", method, ("auto", *INTERVALS, None))
        check_fraction("confidence", confidence, 0.95)
        if method not in ("auto", *self.intervals, None):
            raise InputError(
                f"interval={method!r} does not hold for estimator={self.name!r}. "
                f"Choose from {', '.join(map(repr, self.intervals))}."
            )
        return Interval(self.intervals[0] if method == "auto" else method, confidence, seed)


class Mean(Estimator):
    """The standard estimate (Melman and Victor, Eq. 3)."""

    name = "mean"

    @property
    def intervals(self) -> tuple[str, ...]:
        return ("serial", "jackknife", "chi2", "bootstrap")

    def needs(self, interval: Interval) -> Needs:
        return Needs(tapers=interval.method == "jackknife")

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        mean = power.values.mean(axis=-1)
        if interval.method is None:
            return Estimate.without_interval(mean)
        error = serial.sampling_error(_relative(power.values, mean))
        confidence, dependence = interval.confidence, power.dependence
        match interval.method:
            case "jackknife":
                pooled = power.pooled()
                limits = intervals.jackknife(mean, pooled, _mean_of_others, confidence, dependence)
            # A lone segment has no other to depend on.
            case "chi2" | "serial" if interval.method == "chi2" or power.n_segments == 1:
                dof = power.taper_dof * power.n_tapers * power.n_segments / dependence
                limits = intervals.chi_squared(mean, dof, confidence)
            case "bootstrap":
                weights = rank_weights.mean(power.n_segments)
                rng = np.random.default_rng(interval.seed)
                limits = intervals.bootstrap(power.values, weights, confidence, rng, dependence)
            case _:
                limits = intervals.serial(mean, error, confidence)
        return Estimate(mean, *limits, error)


@dataclass(frozen=True)
class Ranked(Estimator):
    """A weighted sum of sorted values, divided by its scale factor (Melman and Victor, Eq. 5)."""

    name: str
    weights: Callable[[int], FloatArray]
    quantile: float | None = None
    trim: float = 0.0
    tapers: Literal["mean", "pooled", "median"] = "mean"
    """How a segment's tapers give the values that are sorted."""

    @property
    def intervals(self) -> tuple[str, ...]:
        if self.quantile is None:
            return ("bootstrap", "jackknife", "serial")
        return ("order_statistic", "jackknife", "bootstrap", "serial")

    def needs(self, interval: Interval) -> Needs:
        pools = interval.method == "jackknife" and self._pools_jackknife
        return Needs(tapers=pools or self.tapers != "mean")

    @property
    def _pools_jackknife(self) -> bool:
        """The paper's jackknife for a quantile leaves out one taper at a time, like Chronux's."""
        return self.quantile is not None and self.tapers != "median"

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        values = self._values(power)
        ordered = np.sort(values)
        weights = self.weights(ordered.shape[-1])
        scale = self._scale(weights, power)
        raw = rank_weights.apply(weights, ordered)
        if interval.method is None:
            return Estimate.without_interval(raw / scale)
        influence = self._influence(values, ordered, raw)
        if self.tapers == "pooled":
            influence = influence.reshape(*power.values.shape, -1).mean(axis=-1)
        error = serial.sampling_error(influence)
        if power.n_segments < _FEWEST_FOR_RANKS:
            error = replace(error, dof=0 * error.dof)
        if interval.method == "serial":
            lower, upper = intervals.serial(raw, error, interval.confidence)
        else:
            lower, upper = self._limits(raw, ordered, power, interval)
        return Estimate(raw / scale, lower / scale, upper / scale, error)

    def _influence(self, values: FloatArray, ordered: FloatArray, raw: FloatArray) -> FloatArray:
        """How far each value moves the log of the estimate, up to a constant (Hampel, 1974)."""
        if self.quantile is not None:
            return _quantile_influence(values, ordered, raw, self.quantile)
        cut = int(ordered.shape[-1] * self.trim)
        share, ends = cut / ordered.shape[-1], ordered[:, [cut, -1 - cut]]
        inner = np.clip(values, ends[:, :1], ends[:, 1:])
        if self.name == "trimmed_mean":
            return _relative(inner, raw) / (1 - 2 * share)
        for end, level in zip(ends.T, (share, 1 - share), strict=True):
            inner += share * end[:, np.newaxis] * _quantile_influence(values, ordered, end, level)
        return _relative(inner, raw)

    def _values(self, power: SegmentPower) -> FloatArray:
        if self.tapers == "pooled":
            return power.pooled()
        return np.median(power.by_taper(), axis=-1) if self.tapers == "median" else power.values

    def _scale(self, weights: FloatArray, power: SegmentPower) -> FloatArray:
        averaged = power.n_tapers if self.tapers == "mean" else 1
        median_of = power.n_tapers if self.tapers == "median" else 1
        dofs, index = np.unique(power.taper_dof * averaged, return_inverse=True)
        return np.array([scale_factor(weights, int(dof), median_of) for dof in dofs])[index]

    def _limits(
        self, raw: FloatArray, ordered: FloatArray, power: SegmentPower, interval: Interval
    ) -> Limits:
        confidence, dependence = interval.confidence, power.dependence
        if interval.method == "order_statistic" and self.quantile is not None:
            return intervals.order_statistic(ordered, self.quantile, confidence, dependence)
        if interval.method == "bootstrap":
            weights, rng = self.weights(ordered.shape[-1]), np.random.default_rng(interval.seed)
            return intervals.bootstrap(ordered, weights, confidence, rng, dependence)

        def leave_one_out(values: FloatArray) -> FloatArray:
            return rank_weights.leave_one_out(self.weights(values.shape[-1] - 1), np.sort(values))

        values = power.pooled() if self._pools_jackknife else ordered
        return intervals.jackknife(raw, values, leave_one_out, confidence, dependence)


class Screened(Estimator):
    """The mean of the time between artifacts. Our own method."""

    name = "screened"
    fewest_segments = FEWEST_TO_SCREEN

    @property
    def intervals(self) -> tuple[str, ...]:
        return ("serial", "t")

    def needs(self, interval: Interval) -> Needs:
        return Needs(clean=True)

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        if power.clean is None:
            raise RuntimeError("The clean time's power was not kept.")
        clean = power.clean
        whole = np.zeros((len(clean.whole), len(power.kept)), dtype=bool)
        whole[:, power.kept] = clean.whole
        # Detrending lowers the weights near 0 Hz, whatever is clean.
        shares = np.maximum(clean.weights, clean.whole).mean(axis=1)
        share = float(np.quantile(shares, 0.05, method="higher"))
        estimate = weighted_mean(clean.sums, clean.weights, interval, power.dependence)
        return replace(
            estimate,
            screening=Screening(whole, share, clean.coarse, clean.tense, clean.is_lopsided),
        )


def weighted_mean(
    sums: FloatArray, weights: FloatArray, interval: Interval, dependence: float = 1.0
) -> Estimate:
    """Of values given times their weights, as (freqs, segments). It is NaN without any weight."""
    total = weights.sum(axis=-1)
    total = np.where(total > 0, total, np.nan)
    mean, n_values = sums.sum(axis=-1) / total, sums.shape[-1]
    if interval.method is None:
        return Estimate.without_interval(mean)
    influence = (_relative(sums, mean) - weights) * (n_values / total[:, np.newaxis])
    n_weighted = total**2 / np.einsum("fs,fs->f", weights, weights)
    error = serial.sampling_error(influence, n_weighted)
    if interval.method == "serial":
        return Estimate(mean, *intervals.serial(mean, error, interval.confidence), error)
    free = np.maximum(n_weighted - 1, 1e-9)
    spread = np.linalg.norm(influence, axis=-1) / n_values * np.sqrt(n_weighted / free * dependence)
    dof = np.maximum(n_weighted / dependence - 1, np.minimum(free, 1))
    return Estimate(mean, *intervals.log_normal(mean, spread, dof, interval.confidence), error)


def make_estimator(name: str, quantile: float = 0.5, trim: float = 0.2) -> Estimator:
    check_choice("estimator", name, ESTIMATORS)
    check_fraction("quantile", quantile, 0.25)
    if quantile != 0.5 and name != "quantile":
        raise InputError(
            f"quantile={quantile:g} has no effect on estimator={name!r}. "
            "Add estimator='quantile', or leave quantile out."
        )
    if not (isinstance(trim, Real) and 0 <= trim < 0.5):
        raise InputError(
            f"trim is the fraction cut from each end, from 0 to under 0.5, not {trim!r}."
        )
    at_quantile = partial(rank_weights.quantile, level=quantile)
    match name:
        case "mean":
            return Mean()
        case "screened":
            return Screened()
        case "pooled_median":
            return Ranked(name, at_quantile, quantile, tapers="pooled")
        case "two_tier_median":
            return Ranked(name, at_quantile, quantile, tapers="median")
        case "trimmed_mean":
            return Ranked(name, partial(rank_weights.trimmed_mean, trim=trim), trim=trim)
        case "winsorized_mean":
            return Ranked(name, partial(rank_weights.winsorized_mean, trim=trim), trim=trim)
        case _:
            return Ranked(name, at_quantile, quantile)


def _relative(values: FloatArray, level: FloatArray) -> FloatArray:
    return values / np.where(level > 0, level, np.inf)[:, np.newaxis]


def _quantile_influence(
    values: FloatArray, ordered: FloatArray, estimate: FloatArray, level: float
) -> FloatArray:
    """A value's side of the quantile, times how fast the sorted log values rise around it."""
    n_values = ordered.shape[-1]
    middle, reach = (n_values - 1) * level, 1.8 * n_values ** (2 / 3) * np.sqrt(level * (1 - level))
    low, high = max(0, int(middle - reach)), min(n_values - 1, int(np.ceil(middle + reach)))
    ends = np.log(np.maximum(ordered[:, [low, high]], np.finfo(float).tiny))
    # Against normal scores the rise is nearly straight, so it can be measured over a wide reach.
    scores = special.ndtri((np.array([low, high, middle]) + 0.625) / (n_values + 0.25))
    rise = (
        np.diff(ends)
        / max(scores[1] - scores[0], 1e-9)
        * np.sqrt(2 * np.pi * np.exp(scores[2] ** 2))
    )
    return np.sign(values - estimate[:, np.newaxis]) * (rise / 2)


def _mean_of_others(values: FloatArray) -> FloatArray:
    return (values.sum(axis=-1, keepdims=True) - values) / (values.shape[-1] - 1)
