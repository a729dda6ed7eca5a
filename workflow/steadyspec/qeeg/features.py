"""A table of quantitative features, with a row per epoch and channel."""

from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.artifacts.marks import Artifacts
from steadyspec.errors import InputError, check_positive, counted, listing, warn
from steadyspec.qeeg import measures
from steadyspec.recordings.segments import Segments, cut, find_unusable
from steadyspec.recordings.signals import Data, Signals, as_signals
from steadyspec.spectra import tapers
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands, integrate
from steadyspec.spectra.estimators import Interval, make_estimator
from steadyspec.spectra.segment_spectra import Needs, SegmentSpectra
from steadyspec.threads import count_workers, thread_map

Feature = Callable[[FloatArray, float], FloatArray]
"""Takes epochs as (epochs, samples) and the rate, and gives a number for each epoch."""

KEYS = ("epoch", "time_s", "channel")
_FEWEST_SAMPLES, _BLOCK_VALUES = 10, 2**16
# An epoch's robust band powers come from its seconds, each smoothed over ±1.5 Hz.
_ROBUST_SECONDS, _ROBUST_BANDWIDTH = 1.0, 1.5


def features(
    data: Data,
    sfreq: float | None = None,
    *,
    epoch_seconds: float = 30.0,
    estimators: Sequence[str] = (),
    extra: Mapping[str, Feature] | None = None,
    bands: Bands | None = None,
    workers: int | None = None,
) -> pd.DataFrame:
    """Compute Nahmias' 33 features for each epoch and channel, in the input's unit.

    Flat or non-finite epochs, and features that an epoch is too short for, are NaN with a warning.

    Parameters
    ----------
    epoch_seconds
        The length of the epochs that continuous data are cut into. What is left over is unused.
    estimators
        Adds band powers by these estimators of `psd`, in columns such as ``median_alpha``.
    extra
        Your own features by name. Each takes (epochs, samples) and the rate, and gives one number
        for each epoch.
    bands
        Names and edges in Hz, in place of the default bands.
    """
    check_positive("epoch_seconds", epoch_seconds)
    estimators = [estimators] if isinstance(estimators, str) else estimators
    chosen = FeatureSet(
        check_bands(DEFAULT_BANDS if bands is None else bands), estimators, extra or {}
    )
    return feature_table(as_signals(data, sfreq), epoch_seconds, chosen, count_workers(workers))


class FeatureSet:
    """Which features to compute."""

    def __init__(
        self,
        bands: Bands = DEFAULT_BANDS,
        estimators: Sequence[str] = (),
        extra: Mapping[str, Feature] | None = None,
        lempel_ziv: bool = True,
    ) -> None:
        self.bands, self.estimators = bands, [make_estimator(name) for name in estimators]
        self.robust_names = [f"{one.name}_{band}" for one in self.estimators for band in bands]
        self.extra: dict[str, Feature] = (
            {"lempel_ziv": lambda x, _: measures.lempel_ziv(x)} if lempel_ziv else {}
        )
        self.names = [*self.compute(np.arange(16.0)[np.newaxis] % 3, 1.0)]
        if taken := [name for name in extra or {} if name in (*self.names, *KEYS)]:
            raise InputError(
                f"The name {taken[0]!r} is taken by a built-in column. Choose another."
            )
        self.extra |= extra or {}
        self.names += extra or {}

    def compute(self, epochs: FloatArray, sfreq: float) -> dict[str, FloatArray]:
        """For usable epochs, as (epochs, samples). The robust band powers are left to fill in."""
        n_samples = epochs.shape[1]
        spectra = SegmentSpectra(
            cut(_one_channel(epochs, sfreq), 1), tapers.single("rectangular", n_samples)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            values = measures.spectral(
                spectra.freqs, spectra.power(0).values.T, self.bands
            ) | measures.temporal(epochs)
        values |= dict.fromkeys(self.robust_names, np.full(len(epochs), np.nan))
        for name, feature in self.extra.items():
            values[name] = np.asarray(feature(epochs.copy(), sfreq), dtype=float)
            if values[name].shape != (len(epochs),):
                raise InputError(
                    f"The feature {name!r} gave the shape {values[name].shape} for {len(epochs)} "
                    "epochs. It must give one number for each; reduce along axis=-1."
                )
        return values


def _one_channel(epochs: FloatArray, sfreq: float) -> Signals:
    return Signals(epochs[:, np.newaxis], sfreq, ("0",), [])


def feature_table(
    signals: Signals,
    seconds: float,
    chosen: FeatureSet,
    workers: int,
    artifacts: Artifacts | None = None,
) -> pd.DataFrame:
    """``artifacts`` are those of the signals, if they have been sought already."""
    n_channels, fits = (
        len(signals.channels),
        signals.is_cut
        or any(last - first >= round(seconds * signals.sfreq) for first, last in signals.spans),
    )
    segments = cut(signals, seconds) if fits else None
    starts: IntArray = np.zeros(1, int) if segments is None else segments.starts
    if segments is None or segments.n_samples < _FEWEST_SAMPLES:
        values = np.full((len(starts), n_channels, len(chosen.names)), np.nan)
        warn(
            f"Every feature is NaN in {counted(len(starts) * n_channels, 'row')}: the epochs are "
            f"too short. One takes {_FEWEST_SAMPLES} samples, and {seconds:g} s without a break."
        )
    else:
        by_second = _seconds_of(segments, chosen, artifacts, workers)
        rows = thread_map(
            lambda row: _of_channel(segments, by_second, row, chosen), range(n_channels), workers
        )
        values = np.stack(rows, axis=1)
        _warn_of_gaps(values.reshape(-1, len(chosen.names)), chosen.names)
    table = pd.DataFrame(values.reshape(-1, len(chosen.names)), columns=chosen.names)
    keys = (
        np.arange(len(starts)).repeat(n_channels),
        (starts / signals.sfreq).repeat(n_channels),
        signals.channels * len(starts),
    )
    return pd.concat([pd.DataFrame(dict(zip(KEYS, keys, strict=True))), table], axis=1)


def _seconds_of(
    epochs: Segments, chosen: FeatureSet, artifacts: Artifacts | None, workers: int
) -> SegmentSpectra | None:
    length = round(_ROBUST_SECONDS * epochs.signals.sfreq)
    if not chosen.estimators or not _FEWEST_SAMPLES <= length <= epochs.n_samples:
        return None
    starts = epochs.starts[:, np.newaxis] + length * np.arange(epochs.n_samples // length)
    seconds = Segments(epochs.signals, length, starts.ravel())
    spectra = SegmentSpectra(
        seconds, tapers.slepian(length, _ROBUST_BANDWIDTH), artifacts=artifacts
    )
    if any(estimator.needs(Interval(None)).clean for estimator in chosen.estimators):
        spectra.artifacts(workers)
    return spectra


def _robust_band_powers(
    epochs: Segments, by_second: SegmentSpectra, row: int, chosen: FeatureSet
) -> FloatArray:
    """As (epochs, `FeatureSet.robust_names`)."""
    power = by_second.power(row, Needs.of(one.needs(Interval(None)) for one in chosen.estimators))
    edges = np.searchsorted(power.starts, [*epochs.starts, np.inf])
    parts = [power.take(slice(first, last)) for first, last in pairwise(edges)]
    columns = []
    for estimator in chosen.estimators:
        density = np.array([estimator.estimate_or_nan(one, Interval(None)).power for one in parts])
        columns += [integrate(by_second.freqs, density, band) for band in chosen.bands.values()]
    return np.transpose(columns)


def _of_channel(
    segments: Segments, by_second: SegmentSpectra | None, row: int, chosen: FeatureSet
) -> FloatArray:
    signals, values = segments.signals, np.full((len(segments), len(chosen.names)), np.nan)
    size = max(1, _BLOCK_VALUES // segments.n_samples)
    for start in range(0, len(segments), size):
        block = segments.read(row, slice(start, start + size))
        usable = np.flatnonzero(~np.any(find_unusable(block), axis=0))
        if len(usable):
            computed = chosen.compute(block[usable], signals.sfreq)
            values[start + usable] = np.transpose([computed[name] for name in chosen.names])
    if by_second:
        at = np.ix_(np.isfinite(values).any(axis=1), np.isin(chosen.names, chosen.robust_names))
        values[at] = _robust_band_powers(segments, by_second, row, chosen)[at[0].ravel()]
    # An upsampled channel holds nothing above its own Nyquist frequency.
    beyond = signals.beyond_nyquist(np.array([high for _, high in chosen.bands.values()]))[row]
    suffixes = tuple(f"_{band}" for band, lost in zip(chosen.bands, beyond, strict=True) if lost)
    values[:, [name.endswith(suffixes) for name in chosen.names]] = np.nan
    return values


def _warn_of_gaps(values: FloatArray, names: list[str]) -> None:
    missing = np.isnan(values)
    empty = missing.all(axis=1)
    if empty.any():
        warn(
            f"Every feature is NaN in {empty.sum()} of {counted(len(values), 'row')}: "
            "those epochs are flat or not finite."
        )
    if partly := [
        name for name, column in zip(names, missing[~empty].T, strict=True) if column.any()
    ]:
        warn(
            f"{listing(partly)}: NaN in {counted(int(missing[~empty].any(axis=1).sum()), 'row')}, "
            "where the epoch is too short or the rate too low for them, or no second is clean."
        )
