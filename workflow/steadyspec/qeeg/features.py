"""A table of quantitative EEG features, with a row for each epoch and channel.

This module cuts the epochs and handles those that cannot be used. `measures` defines the features,
and `robust_bands` adds band powers by the robust estimators. Features are computed in the input's
unit.

Reference: Nahmias' dissertation, section 1.3 and chapter 2.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.errors import InputError, check_positive, counted, listing, warn
from steadyspec.notes import Note
from steadyspec.qeeg import measures
from steadyspec.qeeg.robust_bands import RobustBandPowers
from steadyspec.recordings.segments import Segments, cut
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands
from steadyspec.spectra.estimation import tapers
from steadyspec.spectra.estimation.estimators import make_estimator
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.threads import count_workers, thread_map

Feature = Callable[[FloatArray, float], FloatArray]
"""Takes epochs as (epochs, samples) and the rate, and gives a number for each epoch."""

KEYS = ("epoch", "time_s", "channel")
_FEWEST_SAMPLES = 10
"""In an epoch. `tapers.single` refuses shorter ones."""


def features(
    data: Data,
    sfreq: float | None = None,
    *,
    epoch_seconds: float = 30.0,
    estimators: Sequence[str] = (),
    extra: Mapping[str, Feature] | None = None,
    bands: Bands | str | None = None,
    workers: int | None = None,
    remove: Sequence[str] = KINDS,
) -> pd.DataFrame:
    """Compute Nahmias' 33 features for each epoch and channel, in the input's unit.

    Flat or non-finite epochs, and features that an epoch is too short for, are NaN with a warning.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs (an epoch is a segment), or an array of (samples,), (channels,
        samples) or (segments, channels, samples). It is not changed.
    sfreq
        An array's sampling rate in Hz.
    epoch_seconds
        The length of the epochs that continuous data are cut into. What is left over is unused.
    estimators
        Adds band powers by these estimators of `psd`, in columns such as ``median_alpha``.
    extra
        Your own features by name. Each takes (epochs, samples) and the rate, and gives one number
        for each epoch.
    bands
        Names and edges in Hz, in place of the default bands.
    workers
        The number of threads. By default, every core that this process may use.
    remove
        The kinds of steady interference that are removed for the ``screened_`` columns: "lines",
        "muscle", "heartbeat" and "sway". All other columns describe the signal as it was recorded.

    Returns
    -------
    DataFrame
        A row for each epoch and channel: ``epoch``, ``time_s``, ``channel``, and a column for each
        feature, such as ``relative_alpha``, ``variance`` or ``lempel_ziv``.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> ss.features(eeg.data.reshape(1, -1), eeg.sfreq, epoch_seconds=30).time_s.tolist()
    [0.0, 30.0, 60.0, 90.0]

    References
    ----------
    Nahmias, doctoral dissertation on quantitative EEG, chapter 2.
    """
    check_positive("epoch_seconds", epoch_seconds)
    estimators = [estimators] if isinstance(estimators, str) else estimators
    chosen = FeatureSet(
        check_bands(DEFAULT_BANDS if bands is None else bands), estimators, extra or {}
    )
    signals = as_signals(data, sfreq)
    screen = Screen(signals, remove)
    return feature_tables(signals, [epoch_seconds], chosen, count_workers(workers), screen)[0]


class FeatureSet:
    """Which features to compute."""

    def __init__(
        self,
        bands: Bands = DEFAULT_BANDS,
        estimators: Sequence[str] = (),
        extra: Mapping[str, Feature] | None = None,
        lempel_ziv: bool = True,
    ) -> None:
        self.bands = bands
        self.estimators = [make_estimator(name) for name in estimators]
        self.robust_names = [
            f"{estimator.name}_{band}" for estimator in self.estimators for band in bands
        ]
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
                    f"The feature {name!r} returned the shape {values[name].shape} for "
                    f"{len(epochs)} epochs. It must return one number for each epoch, so compute "
                    "it along axis=-1."
                )
        return values


def _one_channel(epochs: FloatArray, sfreq: float) -> Signals:
    return Signals(epochs[:, np.newaxis], sfreq, ("0",), [])


def feature_table(
    signals: Signals, seconds: float, chosen: FeatureSet, workers: int
) -> pd.DataFrame:
    return feature_tables(signals, [seconds], chosen, workers)[0]


def feature_tables(
    signals: Signals,
    lengths: Sequence[float],
    chosen: FeatureSet,
    workers: int,
    screen: Screen | None = None,
) -> list[pd.DataFrame]:
    """One for each length of epoch. ``screen`` is that of the signals, if it is shared."""
    longest = max(last - first for first, last in signals.stretches or [(0, 0)])
    fitting = [
        length for length in lengths if signals.is_cut or round(length * signals.sfreq) <= longest
    ]
    epochs = {seconds: cut(signals, seconds) for seconds in fitting}
    usable = {
        length: segments
        for length, segments in epochs.items()
        if segments.n_samples >= _FEWEST_SAMPLES
    }
    robust = RobustBandPowers(
        [*usable.values()], chosen.estimators, chosen.bands, screen or Screen(signals), workers
    )

    def of_channel(row: int) -> dict[float, FloatArray]:
        parts = zip(usable.items(), robust.of_channel(row), strict=True)
        return {
            length: _of_channel(segments, row, chosen, powers)
            for (length, segments), powers in parts
        }

    if usable and (drifting := _drifting(next(iter(usable.values())))):
        note = Note(
            kind="drift",
            severity="doubt",
            message=(
                f"There is a steady drift in {listing(drifting)}, which inflates most features of "
                "those channels."
            ),
            advice="Apply a high-pass filter first.",
            channels=tuple(drifting),
        )
        warn(note)
    channels = thread_map(of_channel, range(len(signals.channels)), workers)
    tables = []
    for seconds in lengths:
        starts = epochs[seconds].starts if seconds in epochs else np.zeros(1, int)
        names = {"epoch": range(len(starts)), "channel": signals.channels}
        keys = pd.MultiIndex.from_product(names.values(), names=list(names)).to_frame(index=False)
        keys.insert(1, "time_s", starts[keys["epoch"]] / signals.sfreq)
        if seconds in usable:
            values = np.stack([of_lengths[seconds] for of_lengths in channels], axis=1).reshape(
                len(keys), -1
            )
            _warn_of_gaps(values, chosen.names)
        else:
            values = np.full((len(keys), len(chosen.names)), np.nan)
            note = Note(
                kind="epochs_too_short",
                severity="doubt",
                message=(
                    f"Every feature is NaN in {counted(len(keys), 'row')}, because the epochs are "
                    f"too short or do not fit. An epoch needs at least {_FEWEST_SAMPLES} samples, "
                    f"and {seconds:g} s of data without a break."
                ),
                advice="Choose another epoch_seconds.",
            )
            warn(note)
        tables.append(pd.concat([keys, pd.DataFrame(values, columns=chosen.names)], axis=1))
    return tables


def _drifting(epochs: Segments) -> list[str]:
    """Judged on the first seconds of each epoch, as for `psd`."""
    signals = epochs.signals
    length = min(epochs.n_samples, max(8, round(3 * epochs.signals.sfreq)))
    spectra = SegmentSpectra(Segments(signals, length, epochs.starts), tapers.slepian(length, 3))
    return [name for row, name in enumerate(signals.channels) if spectra.drift(row)]


def _of_channel(
    segments: Segments, row: int, chosen: FeatureSet, robust: FloatArray | None
) -> FloatArray:
    signals = segments.signals
    values = np.full((len(segments), len(chosen.names)), np.nan)
    for block in segments.blocks(copies=2):
        samples, nonfinite, flat = segments.read_usable(row, block)
        if len(usable := np.flatnonzero(~(nonfinite | flat))):
            computed = chosen.compute(samples[usable], signals.sfreq)
            values[block.start + usable] = np.transpose([computed[name] for name in chosen.names])
    if robust is not None:
        at = np.ix_(np.isfinite(values).any(axis=1), np.isin(chosen.names, chosen.robust_names))
        values[at] = robust[at[0].ravel()]
    # An upsampled channel holds nothing above its own Nyquist frequency.
    beyond = signals.beyond_nyquist(np.array([high for _, high in chosen.bands.values()]))[row]
    suffixes = tuple(f"_{band}" for band, lost in zip(chosen.bands, beyond, strict=True) if lost)
    values[:, [name.endswith(suffixes) for name in chosen.names]] = np.nan
    return values


def _warn_of_gaps(values: FloatArray, names: list[str]) -> None:
    missing = np.isnan(values)
    empty = missing.all(axis=1)
    if empty.any():
        note = Note(
            kind="unusable_epochs",
            severity="doubt",
            message=(
                f"Every feature is NaN in {empty.sum()} of {counted(len(values), 'row')}, because "
                "those epochs are flat, or contain a NaN or an infinity."
            ),
        )
        warn(note)
    if partly := [
        name for name, column in zip(names, missing[~empty].T, strict=True) if column.any()
    ]:
        note = Note(
            kind="missing_features",
            severity="doubt",
            message=(
                "Some features are NaN in "
                f"{counted(int(missing[~empty].any(axis=1).sum()), 'row')}: {listing(partly)}. In "
                "those rows the epoch is too short for the feature, the sampling rate is too low "
                "for it, or no second of the epoch is clean."
            ),
        )
        warn(note)
