"""The frequency of the alpha peak, or the reason why a spectrum has none.

Like Corcoran et al. (2018), we give a value only where there is evidence of a peak, treat split
peaks apart, and pool the posterior channels for one value per person.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray, decibels
from steadyspec.measures.aperiodic import AperiodicFit
from steadyspec.measures.channel import ChannelSpectrum, Value
from steadyspec.measures.peaks import FoundPeak, find_peaks, least_height_db
from steadyspec.recordings.channels.labels import electrodes_of
from steadyspec.recordings.channels.scalp import lobes_by_label

# A peak in this range, in Hz, is alpha even beside a taller one at a lower frequency.
_USUAL_HZ = (7.5, 13.5)
# Without such a peak, one down to this frequency is a slow alpha, as in a child or in dementia.
_SLOW_HZ = 6.8
# A still slower peak may be theta. It counts down to this frequency if the recording has no
# channels that show where on the head it is strongest.
_SLOWEST_UNPLACED_HZ = 6.25
# It counts down to this frequency if it is strongest at the back of the head, as alpha is.
_SLOWEST_POSTERIOR_HZ = 5.0
# "Strongest at the back" means this many times the power that it has at the front.
_POSTERIOR_RATIO = 1.5
# Of two alpha peaks, one is taken alone if it is this many times as high (Corcoran et al.: 1.2).
_DOMINANT_RATIO = 1.2
# A peak must fall off within this share of its frequency on each side. A knee's hump does not.
_FLANK_SHARE = 0.33
# Such a hump can bulge this much over that distance, in dB.
_KNEE_BULGE_DB = 0.5
# A spectrum with more noise than this, in dB, has lumps as high as an alpha peak. One segment of
# five tapers has 1.9 dB.
_MOST_NOISE_DB = 1.8


@dataclass(frozen=True, eq=False)
class Topography:
    """The pooled spectra of the back and of the front of the head, where a recording has them."""

    posterior: ChannelSpectrum | None = None
    frontal: ChannelSpectrum | None = None

    def is_posterior(self, hertz: float) -> bool | None:
        """Whether a rhythm is strongest at the back. None if the channels cannot tell."""
        if self.frontal is None:
            return None
        if self.posterior is None:
            return False
        return _bump(self.posterior, hertz) > _POSTERIOR_RATIO * _bump(self.frontal, hertz)


def posterior_channels(names: Sequence[str]) -> list[str]:
    """The parietal and occipital ones, with T5 and T6, which are also called P7 and P8."""
    lobes = lobes_by_label(names)
    chosen = {*lobes.get("parietal", ()), *lobes.get("occipital", ())}
    return [
        name
        for name, electrodes in zip(names, electrodes_of(names), strict=True)
        # A derivation such as T5-O1 counts by either end.
        if name in chosen or any(re.match("T[56]$|O|P", electrode) for electrode in electrodes)
    ]


def alpha_peak(
    fit: AperiodicFit, topography: Topography, search_hz: Sequence[float] | None = None
) -> Value:
    """With ``search_hz``, every peak in that range counts as alpha, and no other."""
    channel = fit.channel
    freqs = fit.freqs
    low, high = search_hz or (_SLOW_HZ, _USUAL_HZ[1])
    if channel.noise_db > _MOST_NOISE_DB:
        return Value(note="too little clean time to tell a peak from noise")
    power = channel.replicates[:, fit.bins]
    background = fit.density(freqs)
    residuals = decibels(power[0] / background[0])
    peaks = [
        peak
        for peak in find_peaks(channel, freqs, power, background)
        if _is_distinct(freqs, residuals, peak, channel)
    ]
    candidates = _between(peaks, low, high) if search_hz else _likely_alpha(peaks, topography)
    if not candidates:
        return Value(note=_why_none(peaks, fit, low, high)).between(low, high)
    value = _of_candidates(channel, candidates)
    if not search_hz and value.value < _SLOW_HZ:
        value = value.noting("slow for alpha unless this is a young child, so it may be theta")
    return value.between(min(low, np.floor(value.value)), high)


def _likely_alpha(peaks: Sequence[FoundPeak], topography: Topography) -> list[FoundPeak]:
    usual = _between(peaks, *_USUAL_HZ)
    slow = _between(peaks, _SLOWEST_POSTERIOR_HZ, _USUAL_HZ[0])
    if not slow:
        return usual
    tallest = max(slow, key=lambda peak: peak.height_db)
    hertz = float(tallest.frequency_hz[0])
    is_posterior = topography.is_posterior(hertz)
    if usual:
        # A child's alpha can have its harmonic where an adult has alpha.
        is_harmonic = all(
            abs(peak.frequency_hz[0] / hertz - 2) < 0.1 and peak.height_db < tallest.height_db
            for peak in usual
        )
        return [tallest] if is_posterior and is_harmonic else usual
    slowest = {True: _SLOWEST_POSTERIOR_HZ, None: _SLOWEST_UNPLACED_HZ, False: _SLOW_HZ}
    return [tallest] if hertz >= slowest[is_posterior] else []


def _of_candidates(channel: ChannelSpectrum, candidates: Sequence[FoundPeak]) -> Value:
    first, *others = sorted(candidates, key=lambda peak: -peak.excess[0])
    if not others:
        return first.estimate(channel)
    second = others[0]
    lead = channel.estimate(first.excess / np.maximum(second.excess, 1e-9 * first.excess), log=True)
    if lead.value >= _DOMINANT_RATIO and not lead.lower <= 1:
        note = f"split peak: the higher of two, beside one at {second.frequency_hz[0]:.1f} Hz"
        return first.estimate(channel).noting(note)
    slower, faster = sorted([first, second], key=lambda peak: peak.frequency_hz[0])
    both = np.average(
        [slower.frequency_hz[0], faster.frequency_hz[0]],
        weights=[slower.excess[0], faster.excess[0]],
    )
    return Value(
        float(both),
        slower.estimate(channel).lower,
        faster.estimate(channel).upper,
        f"split peak: the centre of two equally high ones, at {slower.frequency_hz[0]:.1f} and "
        f"{faster.frequency_hz[0]:.1f} Hz",
    )


def _between(peaks: Sequence[FoundPeak], low: float, high: float) -> list[FoundPeak]:
    return [peak for peak in peaks if low <= peak.frequency_hz[0] < high]


def _is_distinct(
    freqs: FloatArray, residuals: FloatArray, peak: FoundPeak, channel: ChannelSpectrum
) -> bool:
    """Whether it stands above the line that joins the lowest points of its two flanks."""
    offsets = freqs - freqs[peak.top]
    reach = max(_FLANK_SHARE * freqs[peak.top], channel.resolution_hz)
    flanks = [np.flatnonzero((side > 0) & (side <= reach)) for side in (-offsets, offsets)]
    if not all(map(len, flanks)):
        return False
    feet = [flank[np.argmin(residuals[flank])] for flank in flanks]
    rise = residuals[peak.top] - np.interp(0, offsets[feet], residuals[feet])
    return bool(rise >= least_height_db(channel.noise_db) + _KNEE_BULGE_DB)


def _bump(channel: ChannelSpectrum, hertz: float) -> float:
    """How far the power density at a frequency exceeds that on its two sides."""
    reach = max(2.0, channel.resolution_hz)
    below, at, above = np.interp(
        [hertz - reach, hertz, hertz + reach], channel.freqs, channel.power
    )
    return float(max(at - np.sqrt(below * above), 0))


def _why_none(peaks: Sequence[FoundPeak], fit: AperiodicFit, low: float, high: float) -> str:
    if fit.range_hz[0] > low or fit.range_hz[1] < high:
        return "no alpha peak in the usable frequencies, {:.3g} to {:.3g} Hz".format(*fit.range_hz)
    least = least_height_db(fit.channel.noise_db)
    reason = f"no peak from {low:g} to {high:g} Hz rises {least:.1f} dB above its surroundings"
    if near := _between(peaks, low - 3, high + 2):
        hertz = max(near, key=lambda peak: peak.height_db).frequency_hz[0]
        reason += f", but one at {hertz:.1f} Hz does"
    return reason
