"""One range of frequencies on which all recordings of a study can be fitted.

An exponent depends on the range of its fit. If each recording had its own range, a filter that was
noticed in one group and missed in the other would pass for a difference between them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.measures.fit_range import typical_shape, usable_range
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.passband import unbent

# Filters are sought in the pooled spectrum of at least this many recordings.
_FEWEST_TO_POOL = 3
# A recording's own estimate of a limit is taken for the shared filter if it is at least this share
# of the shared limit.
_SAME_FILTER_SHARE = 0.5
# Its spectrum must also fall there by less than this many dB more than the pooled one does.
_SAME_SHAPE_DB = 3.0
# A recording has noticed a filter if its limit is under this multiple of the shared limit.
_NOTICED_RATIO = 2.0
# At most this share of the recordings may be left without a fit, to keep the others' range wide.
_MOST_LEFT_OUT = 0.1
# They are left out only if their range is narrower than the others' by this factor.
_MUCH_NARROWER = 1.3


class RangeEvidence(NamedTuple):
    """What one recording shows of its filters."""

    sfreq: float
    freqs: FloatArray
    shape_db: FloatArray
    """The median of its good channels' spectra, without their overall levels."""
    limits: FloatArray
    """The lowest and the highest usable frequency of its typical channel."""
    stated: FloatArray
    """The same, by the filters that a header or the config states."""

    @classmethod
    def of(cls, inputs: SpectrumInputs) -> Self:
        spectrum = inputs.spectrum
        good = np.isin(spectrum.channels, list(inputs.bad_channels), invert=True)
        good = good if good.any() else ~good
        cutoffs = [spectrum._passbands.get(name, (0, np.inf)) for name in spectrum.channels]
        freqs = spectrum.freqs
        left_alone = freqs[unbent(freqs, *np.median(np.array(cutoffs)[good], axis=0))]
        shape = typical_shape(decibels(spectrum.power[good]))
        limits = np.median(inputs.usable.limits[good], axis=0)
        limits[1] = min(limits[1], freqs[np.isfinite(shape)].max(initial=0))
        stated = np.array([left_alone.min(initial=np.inf), left_alone.max(initial=0)])
        return cls(spectrum.sfreq, freqs, shape, limits, stated)


class CommonRange(NamedTuple):
    hz: tuple[float, float]
    can_reach: list[bool]
    """For each recording, whether its filters leave the top of that range alone."""


def common_range(
    recordings: Sequence[RangeEvidence], wanted_hz: tuple[float, float]
) -> CommonRange:
    """The widest part of the wanted range that the recordings' filters leave alone."""
    lows = np.maximum([recording.limits[0] for recording in recordings], wanted_hz[0])
    highs = np.empty(len(recordings))
    alike: dict[tuple[float, int], list[int]] = {}
    for index, recording in enumerate(recordings):
        alike.setdefault((recording.sfreq, len(recording.freqs)), []).append(index)
    for members in alike.values():
        highs[members] = _highest_usable([recordings[index] for index in members])
    low = 1 / _lowest_but_for_outliers(1 / lows)
    high = _lowest_but_for_outliers(np.minimum(highs, wanted_hz[1]))
    can_reach = (highs >= high).tolist()
    # The ends are given as frequencies that were fitted.
    freqs = np.concatenate([recordings[members[0]].freqs for members in alike.values()])
    if len(fitted := freqs[(freqs >= low * (1 - 1e-9)) & (freqs <= high * (1 + 1e-9))]):
        low = fitted.min()
        high = fitted.max()
    return CommonRange((float(low), float(high)), can_reach)


def _highest_usable(recordings: Sequence[RangeEvidence]) -> FloatArray:
    """For recordings with the same frequencies, whose pooled spectrum shows a shared filter best.

    In one recording, a rhythm can hide a gentle filter, or the flank of a rhythm can pass for one.
    """
    highs = np.array([recording.limits[1] for recording in recordings])
    if len(recordings) < _FEWEST_TO_POOL:
        return highs
    freqs = recordings[0].freqs
    shapes = np.array([recording.shape_db for recording in recordings])
    pooled = typical_shape(shapes)
    shared = usable_range(_as_spectrum(recordings[0], pooled)).limits[0, 1]
    if shared >= freqs[-1]:
        return highs
    if highs.max() < _NOTICED_RATIO * shared:
        # Each has found a filter of its own, and a mix of steep filters looks like a gentler one.
        shared = max(shared, highs.min())
    is_same = (highs >= _SAME_FILTER_SHARE * shared) & _fall_alike(freqs, shapes - pooled, shared)
    stated = [recording.stated[1] for recording in recordings]
    return np.minimum(np.where(is_same, stated, highs), shared)


def _fall_alike(freqs: FloatArray, differences: FloatArray, limit: float) -> BoolArray:
    """Which recordings do not fall under the pooled spectrum just above its limit."""
    below = (freqs > 0.4 * limit) & (freqs <= 0.8 * limit)
    above = (freqs > limit) & (freqs <= 1.2 * limit)
    if not (below.any() and above.any()):
        return np.zeros(len(differences), bool)
    fall = np.median(differences[:, below], axis=1) - np.median(differences[:, above], axis=1)
    return fall < _SAME_SHAPE_DB


def _lowest_but_for_outliers(values: FloatArray) -> float:
    ordered = np.sort(values)
    usual = ordered[int(_MOST_LEFT_OUT * len(ordered))]
    return float(ordered[ordered >= usual / _MUCH_NARROWER][0])


def _as_spectrum(recording: RangeEvidence, levels_db: FloatArray) -> Spectrum:
    power = 10 ** (levels_db[np.newaxis] / 10)
    spectrum = bare_spectrum(recording.freqs, power, ["pooled"], recording.sfreq, np.array([1000]))
    return replace(spectrum, resolution_hz=6 * (recording.freqs[1] - recording.freqs[0]))


def bare_spectrum(
    freqs: FloatArray,
    power: FloatArray,
    channels: Sequence[str],
    sfreq: float,
    n_values: FloatArray,
    estimator: str = "mean",
) -> Spectrum:
    """A spectrum without limits, from saved numbers. ``n_values`` is segments times tapers."""
    unknown = np.full(power.shape, np.nan)
    none = np.zeros(len(channels), np.intp)
    return Spectrum(
        freqs=freqs,
        power=power,
        lower=unknown,
        upper=unknown,
        channels=tuple(channels),
        sfreq=sfreq,
        estimator=estimator,
        interval=None,
        confidence=0.95,
        n_segments=np.rint(n_values).astype(np.intp),
        n_nonfinite=none,
        n_flat=none,
        segment_starts=np.zeros(0),
    )
