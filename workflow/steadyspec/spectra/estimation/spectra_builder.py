"""Collect each channel's segment power into a `Spectrum`, for several estimators in one pass.

`SegmentSpectra.feed` calls `SpectraBuilder.add` once for each channel. `result` then gives a
spectrum for each estimator, and warns about channels that have too few usable segments.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray
from steadyspec.errors import InputError, listing, warn
from steadyspec.notes import Note
from steadyspec.spectra.estimation.estimators import Estimate, Estimator, Interval, Ranked
from steadyspec.spectra.estimation.screening import Screening
from steadyspec.spectra.estimation.segment_spectra import Needs, SegmentPower, SegmentSpectra
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.inference import intervals

_HANN_HALF_WIDTH = 2.0  # Of its main lobe, in bins.


class _Channel(NamedTuple):
    estimates: list[Estimate]
    screening: Screening | None
    counts: tuple[int, int, int]
    """Of the segments that are usable, non-finite and flat."""


class SpectraBuilder:
    def __init__(
        self,
        spectra: SegmentSpectra,
        methods: Sequence[tuple[Estimator, Interval]],
        simultaneous: bool = False,
        rows: Sequence[int] | None = None,
    ) -> None:
        self.needs = Needs.of(estimator.needs(interval) for estimator, interval in methods)
        self.rows = spectra.rows if rows is None else rows
        self._spectra = spectra
        self._methods = methods
        self._simultaneous = simultaneous
        # Bonferroni's bound. With Student's heavy tails, allowing for the correlation between
        # neighbouring frequencies would narrow the band very little.
        self._tests = len(spectra.freqs) if simultaneous else 1
        self._channels: dict[int, _Channel] = {}

    def add(self, power: SegmentPower) -> None:
        estimates = [
            estimator.estimate_or_nan(power, self._corrected(interval))
            for estimator, interval in self._methods
        ]
        counts = (power.n_segments, int(power.nonfinite.sum()), int(power.flat.sum()))
        self._channels[power.row] = _Channel(estimates, power.screening, counts)

    def result(self) -> list[Spectrum]:
        return [self._spectrum(index) for index in range(len(self._methods))]

    def _corrected(self, interval: Interval) -> Interval:
        if not self._simultaneous:
            return interval
        return replace(interval, confidence=1 - (1 - interval.confidence) / self._tests)

    def _spectrum(self, index: int) -> Spectrum:
        estimator, interval = self._methods[index]
        spectra = self._spectra
        signals = spectra.segments.signals
        channels = [self._channels[row] for row in self.rows]
        names = tuple(signals.channels[row] for row in self.rows)
        n_segments, n_nonfinite, n_flat = np.array([channel.counts for channel in channels]).T
        check_enough_left(names, n_segments.tolist(), estimator)
        estimates = [channel.estimates[index] for channel in channels]
        beyond = signals.beyond_nyquist(spectra.freqs)[list(self.rows)]
        seconds = spectra.segments.n_samples / signals.sfreq
        is_screened = estimator.needs(interval).clean
        spectrum = Spectrum(
            freqs=spectra.freqs,
            power=np.where(beyond, np.nan, [estimate.power for estimate in estimates]),
            lower=np.where(beyond, np.nan, [estimate.lower for estimate in estimates]),
            upper=np.where(beyond, np.nan, [estimate.upper for estimate in estimates]),
            channels=names,
            sfreq=signals.sfreq,
            estimator=estimator.name,
            interval=interval.method,
            confidence=interval.confidence,
            n_segments=n_segments,
            n_nonfinite=n_nonfinite,
            n_flat=n_flat,
            segment_starts=signals.seconds_of(spectra.segments.starts),
            weights=_used_whole(channels) if is_screened else None,
            notes=tuple(spectra.notes) if is_screened else (),
            info=signals.info,
            segment_seconds=seconds,
            time_bandwidth=spectra.time_bandwidth,
            n_tapers=len(spectra.tapers),
            resolution_hz=2 * (spectra.time_bandwidth or _HANN_HALF_WIDTH) / seconds,
            simultaneous=self._simultaneous,
            _passbands=signals.passbands,
            _drifts={
                signals.channels[row]: spectra.detrend == "auto"
                for row in self.rows
                if spectra.detrend != "linear"
                and (spectra.without_interference(row) if is_screened else spectra).drift(row)
            },
            _errors=tuple(estimate.error for estimate in estimates),
        )
        _warn_if_unbounded(spectrum, estimator, self._tests)
        return spectrum


def _used_whole(channels: Sequence[_Channel]) -> BoolArray:
    shape = next(channel.screening.whole.shape for channel in channels if channel.screening)
    used = np.zeros((len(channels), *shape), bool)
    for row, channel in enumerate(channels):
        if channel.screening:
            used[row] = channel.screening.whole
    return used.transpose(2, 0, 1)


def check_enough_left(
    channels: Sequence[str], n_segments: Sequence[int], estimator: Estimator
) -> None:
    fewest = estimator.fewest_segments
    short = [name for name, count in zip(channels, n_segments, strict=True) if count < fewest]
    if not any(n_segments):
        raise InputError(
            "Every segment of every channel is flat, or contains a NaN or an infinity. Check the "
            "data. If samples are missing, lower segment_seconds so that segments fit between "
            "the gaps."
        )
    if len(short) == len(channels):
        raise InputError(
            f"Too few segments ({max(n_segments)}): estimator={estimator.name!r} needs at least "
            f"{fewest}. Use more data, lower segment_seconds, or choose another estimator."
        )
    if short and fewest == 1:
        note = Note(
            kind="no_usable_segments",
            severity="doubt",
            message=(
                f"Every segment is flat, or contains a NaN or an infinity, in {listing(short)}. "
                "The result for those channels is NaN."
            ),
            advice="Check their data, or leave them out.",
            channels=tuple(short),
        )
        warn(note)
    elif short:
        note = Note(
            kind="too_few_segments",
            severity="doubt",
            message=(
                f"Fewer than {fewest} segments are usable in {listing(short)}, so the "
                f"{estimator.name} result for those channels is NaN."
            ),
            advice="Lower segment_seconds, or choose another estimator.",
            channels=tuple(short),
        )
        warn(note)


def _warn_if_unbounded(spectrum: Spectrum, estimator: Estimator, tests: int) -> None:
    open_ended = (spectrum.power > 0) & ((spectrum.lower == 0) | np.isinf(spectrum.upper))
    short = open_ended.any(axis=-1) & (open_ended | np.isnan(spectrum.power)).all(axis=-1)
    if not short.any():
        return
    needed = "more segments"
    if spectrum.interval == "order_statistic" and isinstance(estimator, Ranked):
        fewest = intervals.fewest_for_finite_interval(
            estimator.quantile or 0.5, 1 - (1 - spectrum.confidence) / tests
        )
        needed = f"at least {fewest} independent segments"
    channels = () if short.all() else tuple(np.array(spectrum.channels)[short].tolist())
    where = f" in {listing(channels)}" if channels else ""
    note = Note(
        kind="unbounded_interval",
        severity="doubt",
        message=(
            f"Too few segments{where} ({spectrum.n_segments[short].max()}) for a "
            f"{100 * spectrum.confidence:g}% interval around the {estimator.name}: it needs "
            f"{needed}. A limit that cannot be computed is given as 0 or infinity."
        ),
        advice="Use more data, or lower segment_seconds.",
        channels=channels,
    )
    warn(note)
