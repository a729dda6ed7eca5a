"""The estimators that combine the spectra of many segments into one.

An estimator takes one channel's segment power, as (freqs, segments), and gives the power and its
confidence limits at each frequency, in the same unit. Those that sort the values, such as the
median, are divided by a scale factor. So all are unbiased on Gaussian data.

Reference: Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of
Neuroscience Methods 268:14.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from numbers import Real

import numpy as np

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import InputError, check_choice, check_fraction
from steadyspec.spectra.estimation import rank_weights
from steadyspec.spectra.estimation.scale_factors import scale_factor
from steadyspec.spectra.estimation.screening import FEWEST_TO_SCREEN
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentPower
from steadyspec.spectra.inference import influence, intervals, serial
from steadyspec.spectra.inference.intervals import Limits
from steadyspec.spectra.inference.serial import SamplingError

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
_TRIMMING: dict[str, tuple[Callable[..., FloatArray], Callable[..., FloatArray]]] = {
    "trimmed_mean": (rank_weights.trimmed_mean, influence.of_trimmed_mean),
    "winsorized_mean": (rank_weights.winsorized_mean, influence.of_winsorized_mean),
}
_TAPERS = {"pooled_median": "pooled", "two_tier_median": "median"}
_FEWEST_FOR_RANKS = 6
"""In segments. Fewer cannot give a 95% interval even for the median."""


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
    """Given with every kind of interval. It always allows for dependence between segments."""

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

    def in_stretches(self, power: SegmentPower, edges: IntArray) -> FloatArray:
        """The power of the usable segments from each edge to the next, as (stretches, freqs)."""
        parts = (power.take(slice(first, last)) for first, last in pairwise(edges))
        return np.array([self.estimate_or_nan(part, Interval(None)).power for part in parts])

    def choose_interval(self, method: str | None, confidence: float, seed: int = 0) -> Interval:
        check_choice("interval", method, ("auto", *INTERVALS, None))
        check_fraction("confidence", confidence, 0.95)
        if method not in ("auto", *self.intervals, None):
            raise InputError(
                f"interval={method!r} cannot be used with estimator={self.name!r}. Choose from "
                f"{', '.join(map(repr, self.intervals))}."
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

    def in_stretches(self, power: SegmentPower, edges: IntArray) -> FloatArray:
        return _ratios_in(edges, power.values, np.ones(power.n_segments))

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        mean = power.values.mean(axis=-1)
        if interval.method is None:
            return Estimate.without_interval(mean)
        error = serial.sampling_error(influence.of_mean(power.values, mean))
        confidence = interval.confidence
        dependence = power.dependence
        # A lone segment has no other to depend on.
        is_lone = interval.method == "serial" and power.n_segments == 1
        match "chi2" if is_lone else interval.method:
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
                limits = intervals.serial(mean, error, confidence)
        return Estimate(mean, *limits, error)


@dataclass(frozen=True)
class Ranked(Estimator):
    """A weighted sum of sorted values, divided by its scale factor (Melman and Victor, Eq. 5)."""

    name: str
    weights: Callable[[int], FloatArray]
    influence: Callable[[FloatArray, FloatArray, FloatArray], FloatArray]
    """Takes the values, the same in order, and their weighted sum."""
    quantile: float | None = None
    tapers: str = "mean"
    """How a segment's tapers give the values that are sorted: "mean", "pooled" or "median"."""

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
        unscaled = rank_weights.apply(weights, ordered)
        if interval.method is None:
            return Estimate.without_interval(unscaled / scale)
        influences = self.influence(values, ordered, unscaled)
        if self.tapers == "pooled":
            influences = influences.reshape(*power.values.shape, -1).mean(axis=-1)
        error = serial.sampling_error(influences)
        if power.n_segments < _FEWEST_FOR_RANKS:
            error = replace(error, dof=0 * error.dof)
        if interval.method == "serial":
            lower, upper = intervals.serial(unscaled, error, interval.confidence)
        else:
            lower, upper = self._limits(unscaled, ordered, power, interval)
        return Estimate(unscaled / scale, lower / scale, upper / scale, error)

    def in_stretches(self, power: SegmentPower, edges: IntArray) -> FloatArray:
        """Stretches of one length are sorted together."""
        if self.tapers == "pooled":
            return super().in_stretches(power, edges)
        values = self._values(power)
        counts = np.diff(edges)
        estimates = np.full((len(counts), len(values)), np.nan)
        for count in np.unique(counts[counts > 0]).tolist():
            ordered = np.sort(values[:, np.add.outer(edges[:-1][counts == count], range(count))])
            weights = self.weights(count)
            estimates[counts == count] = rank_weights.apply(weights, ordered).T / self._scale(
                weights, power
            )
        return estimates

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
        self, unscaled: FloatArray, ordered: FloatArray, power: SegmentPower, interval: Interval
    ) -> Limits:
        confidence = interval.confidence
        dependence = power.dependence
        if interval.method == "order_statistic" and self.quantile is not None:
            return intervals.order_statistic(ordered, self.quantile, confidence, dependence)
        if interval.method == "bootstrap":
            weights = self.weights(ordered.shape[-1])
            rng = np.random.default_rng(interval.seed)
            return intervals.bootstrap(ordered, weights, confidence, rng, dependence)

        def leave_one_out(values: FloatArray) -> FloatArray:
            return rank_weights.leave_one_out(self.weights(values.shape[-1] - 1), np.sort(values))

        values = power.pooled() if self._pools_jackknife else ordered
        return intervals.jackknife(unscaled, values, leave_one_out, confidence, dependence)


class Screened(Estimator):
    """The mean of the time between artifacts. Our own method."""

    name = "screened"
    fewest_segments = FEWEST_TO_SCREEN

    @property
    def intervals(self) -> tuple[str, ...]:
        return ("serial", "t")

    def needs(self, interval: Interval) -> Needs:
        return Needs(clean=True, as_recorded=False)

    def in_stretches(self, power: SegmentPower, edges: IntArray) -> FloatArray:
        if power.clean is None:
            return super().in_stretches(power, edges)
        means = _ratios_in(edges, power.clean.sums, power.clean.weights)
        return np.where(np.c_[np.diff(edges) < self.fewest_segments], np.nan, means)

    def estimate(self, power: SegmentPower, interval: Interval) -> Estimate:
        if power.clean is None:
            raise RuntimeError("The clean time's power was not kept.")
        return weighted_mean(power.clean.sums, power.clean.weights, interval, power.dependence)


def weighted_mean(
    sums: FloatArray, weights: FloatArray, interval: Interval, dependence: float = 1.0
) -> Estimate:
    """The weighted mean over segments. It is NaN where all weights are zero.

    ``sums`` holds each value times its weight. Both arrays are (freqs, segments).
    """
    total = weights.sum(axis=-1)
    total = np.where(total > 0, total, np.nan)
    mean = sums.sum(axis=-1) / total
    n_values = sums.shape[-1]
    if interval.method is None:
        return Estimate.without_interval(mean)
    influences = (influence.of_mean(sums, mean) - weights) * (n_values / total[:, np.newaxis])
    n_effective = total**2 / np.einsum("fs,fs->f", weights, weights)
    error = serial.sampling_error(influences, n_effective)
    if interval.method == "serial":
        return Estimate(mean, *intervals.serial(mean, error, interval.confidence), error)
    free_values = np.maximum(n_effective - 1, 1e-9)
    spread = (
        np.linalg.norm(influences, axis=-1)
        / n_values
        * np.sqrt(n_effective / free_values * dependence)
    )
    dof = np.maximum(n_effective / dependence - 1, np.minimum(free_values, 1))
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
            f"trim must be at least 0 and less than 0.5, not {trim!r}. It is the fraction that is "
            "cut from each end."
        )
    if name in ("mean", "screened"):
        return Mean() if name == "mean" else Screened()
    if name in _TRIMMING:
        weights, influence_of = (partial(function, trim=trim) for function in _TRIMMING[name])
        return Ranked(name, weights, influence_of)
    weights = partial(rank_weights.quantile, level=quantile)
    influence_of = partial(influence.of_quantile, level=quantile)
    return Ranked(name, weights, influence_of, quantile, _TAPERS.get(name, "mean"))


def _ratios_in(edges: IntArray, sums: FloatArray, weights: FloatArray) -> FloatArray:
    """The weighted mean from each edge to the next, as (stretches, freqs). NaN without weight."""
    ratios = np.full((len(edges) - 1, len(sums)), np.nan)
    filled = np.diff(edges) > 0
    if filled.any():
        numerators, denominators = (
            np.add.reduceat(series[..., : edges[-1]], edges[:-1][filled], -1)
            for series in (sums, weights)
        )
        ratios[filled] = (numerators / np.where(denominators > 0, denominators, np.nan)).T
    return ratios


def _mean_of_others(values: FloatArray) -> FloatArray:
    return (values.sum(axis=-1, keepdims=True) - values) / (values.shape[-1] - 1)
