"""Ways to turn many segments' spectra into one, each unbiased on Gaussian data."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Literal

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.errors import InputError, check_choice, check_fraction
from steadyspec.spectra import intervals, rank_weights
from steadyspec.spectra.intervals import Limits
from steadyspec.spectra.scale_factors import scale_factor
from steadyspec.spectra.screening import FEWEST_SEGMENTS, screen
from steadyspec.spectra.segment_spectra import Needs, SegmentPower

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
INTERVALS = ("order_statistic", "jackknife", "bootstrap", "chi2", "t")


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
    weights: BoolArray | None = None
    """Which segments a screened estimate used, as (freqs, all segments)."""
    overrun: bool = False

    @classmethod
    def without_interval(cls, power: FloatArray) -> "Estimate":
        return cls(power, np.full_like(power, np.nan), np.full_like(power, np.nan))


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
        return ("jackknife", "chi2", "bootstrap")

    def needs(self, interval: Interval) -> Needs:
        return Needs(tapers=interval.method == "jackknife")

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        mean = power.values.mean(axis=-1)
        confidence, dependence = interval.confidence, power.dependence
        match interval.method:
            case "jackknife":
                pooled = power.pooled()
                limits = intervals.jackknife(mean, pooled, _mean_of_others, confidence, dependence)
            case "chi2":
                dof = power.taper_dof * power.n_tapers * power.n_segments / dependence
                limits = intervals.chi_squared(mean, dof, confidence)
            case "bootstrap":
                weights = rank_weights.mean(power.n_segments)
                rng = np.random.default_rng(interval.seed)
                limits = intervals.bootstrap(power.values, weights, confidence, rng, dependence)
            case _:
                return Estimate.without_interval(mean)
        return Estimate(mean, *limits)


@dataclass(frozen=True)
class Ranked(Estimator):
    """A weighted sum of sorted values, divided by its scale factor (Melman and Victor, Eq. 5)."""

    name: str
    weights: Callable[[int], FloatArray]
    quantile: float | None = None
    tapers: Literal["mean", "pooled", "median"] = "mean"
    """How a segment's tapers give the values that are sorted."""

    @property
    def intervals(self) -> tuple[str, ...]:
        if self.quantile is None:
            return ("bootstrap", "jackknife")
        return ("order_statistic", "jackknife", "bootstrap")

    def needs(self, interval: Interval) -> Needs:
        pools = interval.method == "jackknife" and self._pools_jackknife
        return Needs(tapers=pools or self.tapers != "mean")

    @property
    def _pools_jackknife(self) -> bool:
        """The paper's jackknife for a quantile leaves out one taper at a time, like Chronux's."""
        return self.quantile is not None and self.tapers != "median"

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        ordered = np.sort(self._values(power))
        weights = self.weights(ordered.shape[-1])
        scale = self._scale(weights, power)
        raw = rank_weights.apply(weights, ordered)
        if interval.method is None:
            return Estimate.without_interval(raw / scale)
        lower, upper = self._limits(raw, ordered, power, interval)
        return Estimate(raw / scale, lower / scale, upper / scale)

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
    """At each frequency, the mean of the segments that screening finds clean. Our own method."""

    name = "screened"
    fewest_segments = FEWEST_SEGMENTS

    @property
    def intervals(self) -> tuple[str, ...]:
        return ("t",)

    def needs(self, interval: Interval) -> Needs:
        # Screening sees every frequency, so that fmin and fmax change no value.
        return Needs(all_bins=True)

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        if power.all_bins is None:
            raise RuntimeError("The bins outside the band were not kept.")
        keep, overrun = screen(power.all_bins, power.source.bin_correlation, power.n_tapers)
        keep = keep[power.source.band]
        confidence = interval.confidence if interval.method else None
        estimate = weighted_mean(power.values, keep, confidence, power.dependence)
        weights = keep
        if not power.kept.all():
            weights = np.zeros((len(keep), len(power.kept)), dtype=bool)
            weights[:, power.kept] = keep
        return replace(estimate, weights=weights, overrun=overrun)


def weighted_mean(
    values: FloatArray, keep: BoolArray, confidence: float | None, dependence: float = 1.0
) -> Estimate:
    """The mean of the kept values, with Student's interval from their own spread."""
    count, kept = np.count_nonzero(keep, axis=-1), values * keep
    mean = kept.sum(axis=-1) / count
    if confidence is None:
        return Estimate.without_interval(mean)
    with np.errstate(divide="ignore", invalid="ignore"):
        kept /= mean[:, np.newaxis]
        relative_variance = (np.einsum("fs,fs->f", kept, kept) - count) / (count - 1)
        error = np.sqrt(np.maximum(relative_variance, 0) * dependence / count)
    dof = np.maximum(count / dependence - 1, 1)
    return Estimate(mean, *intervals.log_normal(mean, error, dof, confidence))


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
            return Ranked(name, partial(rank_weights.trimmed_mean, trim=trim))
        case "winsorized_mean":
            return Ranked(name, partial(rank_weights.winsorized_mean, trim=trim))
        case _:
            return Ranked(name, at_quantile, quantile)


def _mean_of_others(values: FloatArray) -> FloatArray:
    return (values.sum(axis=-1, keepdims=True) - values) / (values.shape[-1] - 1)
