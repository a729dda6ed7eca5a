"""Judge each channel against the others. docs/channels.md explains the limits.

The input is a `Survey`: Fourier coefficients as (channels, windows, freqs), NaN where a channel
has none. Amplitudes are RMS. Every test goes by the median over windows, so that blinks and
bursts make no channel bad.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray
from steadyspec.recordings.channels.electrodes.survey import Survey
from steadyspec.recordings.channels.labels import electrodes_of, is_scalp

GOOD = "good"
_FEWEST_WINDOWS = 3
"""Of fewer windows, the median cannot ignore one that has an artifact."""
_FEWEST_CHANNELS = 3
"""Of two channels that differ, nobody can say which is the faulty one."""
_SLOW_HZ = (2, 20)
"""Where the brain dominates: above drift and below muscle."""
_FAST_HZ = (22, 45)
"""Where the noise of a poor contact shows best: above most rhythms and below mains."""
_WHOLE_HZ = (1, 45)
"""Both, and the slow drift of a loose electrode too."""
_BRIDGE_HZ = (4, 30)
"""Where bridges are sought: above the blinks and below the mains, which all channels share."""
_N_NEIGHBOURS = 4
"""One on each side. A denser cap gets this many more for every 48 channels."""
_FARTHEST_NEIGHBOUR = 0.09
"""In metres. Neighbours on a 10-20 cap are 0.06 to 0.07 apart."""


@dataclass(frozen=True)
class ChannelThresholds:
    """Amplitudes are multiples of the middle channel's, unless they say otherwise."""

    flat_share: float = 0.5
    """A channel that is flat for more of the time than this has too little left to be of use."""
    dead: float = 1 / 8
    """At 2 to 20 Hz. Even an electrode next to the reference has more."""
    faint: float = 0.4
    """A channel under this is dead if it also resembles no other."""
    noisy: float = 8.0
    """At 22 to 45 Hz. Tense muscles under a good electrode seldom reach it."""
    noisy_if_large: float = 3.5
    """That limit for a channel that is `large` at 2 to 20 Hz too, which muscle does not make it."""
    large: float = 1.4
    huge: float = 5.0
    """At 1 to 45 Hz. The forehead stays under it between blinks."""
    rhythm_height: float = 2.0
    """A peak of power counts only up to this times its surroundings. Noise is broad."""
    rhythm_surroundings_hz: float = 12.0
    """The width of those surroundings, over twice that of a theta rhythm."""
    mains: float = 5.0
    """At 50 or 60 Hz. A poor contact picks up more mains than the others."""
    mains_over_surroundings: float = 3.0
    """Times the channel's own amplitude just below, or the cause is noise and not mains."""
    usually_alike: float = 0.5
    """Likeness is asked for only if the middle channel correlates by this with a neighbour."""
    unlike: float = 0.35
    """A good electrode correlates by more than this with one of its neighbours."""
    unlike_against_usual: float = 0.45
    """Or by more than this share of what the middle channel does."""
    bridged: float = 0.1
    """Two bridged channels differ by less than this share of their amplitude."""
    bridged_against_usual: float = 0.25
    """And by less than this share of what neighbours usually do."""


THRESHOLDS = ChannelThresholds()


class Verdict(NamedTuple):
    status: str = GOOD
    reason: str = ""


def judge(survey: Survey, names: Sequence[str], positions: FloatArray) -> list[Verdict]:
    """``positions`` is (channels, 3) in metres, and NaN where they are not known."""
    found = {
        row: Verdict("flat", f"it is flat or missing for {share:.0%} of the time")
        for row, share in enumerate(survey.flat_shares)
        if share > THRESHOLDS.flat_share
    }
    slow = survey.band(*_SLOW_HZ)
    has_data = np.isfinite(slow[..., :1]).sum(axis=(1, 2)) >= _FEWEST_WINDOWS

    def still_good() -> BoolArray:
        return has_data & ~np.isin(np.arange(len(names)), list(found))

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # NaN means no verdict.
        if (judged := still_good()).sum() >= _FEWEST_CHANNELS:
            power = np.abs(survey.band(0, np.inf)) ** 2
            power[~judged] = np.nan
            gains = _without_rhythms(power, survey.freqs)
            broad_power = power * gains[:, np.newaxis]
            size = _against_others(_amplitudes(broad_power, survey.freqs, _SLOW_HZ))
            found |= _by_amplitude(broad_power, survey.freqs, size)
            found |= _by_mains(power, survey.freqs)
            slow[~judged] = np.nan
            slow *= np.sqrt(gains[:, np.newaxis, _between(survey.freqs, _SLOW_HZ)])
            found |= _by_likeness(slow, size, still_good(), names, positions)
        found |= _bridges(survey.band(*_BRIDGE_HZ), still_good(), names)
    return [found.get(row, Verdict()) for row in range(len(names))]


def _quantile(values: FloatArray, axis: int, level: float = 0.5) -> FloatArray:
    """As NumPy's nanquantile, which loops over the other axes and takes far longer."""
    ordered = np.sort(np.moveaxis(values, axis, -1))
    last = np.maximum(np.sum(~np.isnan(ordered), axis=-1, keepdims=True) - 1, 0)
    below, above = (
        np.take_along_axis(ordered, rounded(level * last).astype(np.intp), axis=-1)
        for rounded in (np.floor, np.ceil)
    )
    return (below + (above - below) * (level * last % 1))[..., 0]


def _between(freqs: FloatArray, edges: tuple[float, float]) -> slice:
    return slice(*np.searchsorted(freqs, edges))


def _amplitudes(power: FloatArray, freqs: FloatArray, edges: tuple[float, float]) -> FloatArray:
    """As (channels, windows). Frequencies that a slow channel lacks count as its others do."""
    band = power[..., _between(freqs, edges)]
    return np.sqrt(np.nanmean(band, axis=-1) * band.shape[-1])


def _against_others(amplitudes: FloatArray, level: float = 0.5) -> FloatArray:
    """Each channel's multiple of the middle channel's amplitude, window by window."""
    return _quantile(amplitudes / _quantile(amplitudes, axis=0), axis=1, level=level)


def _without_rhythms(power: FloatArray, freqs: FloatArray) -> FloatArray:
    """Gains of power, as (channels, freqs), that level the peaks which only some channels have.

    A flicker response or a focal rhythm can be many times as large as the other channels' EEG.
    """
    # Above the median, so that a rhythm that lasts half of the time shows in full.
    spectra = _quantile(power, axis=1, level=0.7)
    ratios = np.nan_to_num(spectra / _quantile(spectra, axis=0), nan=1, posinf=1)
    width = int(np.searchsorted(freqs, THRESHOLDS.rhythm_surroundings_hz)) | 1
    # The first bin is repeated past the edge, so that a drift, which peaks there, is no rhythm.
    around = np.array([ndimage.median_filter(row, width, mode="nearest") for row in ratios])
    return np.fmin(1, THRESHOLDS.rhythm_height * around / ratios)


def _by_amplitude(power: FloatArray, freqs: FloatArray, size: FloatArray) -> dict[int, Verdict]:
    fast = _against_others(_amplitudes(power, freqs, _FAST_HZ))
    # Below the median, since blinks may fill half of the windows.
    whole = _against_others(_amplitudes(power, freqs, _WHOLE_HZ), 0.35)
    limits = np.where(size > THRESHOLDS.large, THRESHOLDS.noisy_if_large, THRESHOLDS.noisy)
    found = {}
    for row in range(len(power)):
        if size[row] < THRESHOLDS.dead:
            found[row] = Verdict("dead", f"it has {size[row]:.1%} of the others' amplitude")
        elif fast[row] > limits[row]:
            reason = f"above 22 Hz it has {fast[row]:.0f} times the others' amplitude"
            found[row] = Verdict("noisy", reason)
        elif whole[row] > THRESHOLDS.huge:
            found[row] = Verdict("noisy", f"it has {whole[row]:.0f} times the others' amplitude")
    return found


def _by_mains(power: FloatArray, freqs: FloatArray) -> dict[int, Verdict]:
    eeg = np.nanmedian(_amplitudes(power, freqs, _SLOW_HZ))
    found = {}
    for mains in (50, 60):
        line = _quantile(_amplitudes(power, freqs, (mains - 1.5, mains + 1.5)), axis=1)
        below = _quantile(_amplitudes(power, freqs, (mains - 6, mains - 3)), axis=1)
        times = line / np.nanmedian(line)
        is_line = line > THRESHOLDS.mains_over_surroundings * below
        for row in np.flatnonzero(is_line & (times > THRESHOLDS.mains) & (line > eeg)).tolist():
            reason = f"at {mains} Hz it has {times[row]:.0f} times the others' amplitude"
            found[row] = Verdict("mains", reason)
    return found


def _products(band: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Covariances as (windows, channels, channels), and variances as (windows, channels, 1)."""
    parts = np.array(band.swapaxes(0, 1), order="C").view(float)
    parts[np.isnan(parts)] = 0
    products = parts @ parts.swapaxes(1, 2)
    variances = np.einsum("wcc->wc", products)[..., np.newaxis]
    return products, np.where(variances > 0, variances, np.nan)


def _by_likeness(
    slow: ComplexArray,
    size: FloatArray,
    good: BoolArray,
    names: Sequence[str],
    positions: FloatArray,
) -> dict[int, Verdict]:
    """The scalp blurs the brain's fields, so a good electrode resembles one of those near it."""
    # Ears see little EEG, and bipolar channels need not resemble each other.
    usable = good & [
        not poles or (is_scalp(poles[0]) and not any(map(is_scalp, poles[1:])))
        for poles in electrodes_of(names)
    ]
    # Each frequency counts alike, or one rhythm or one interfering line would decide.
    usual_spectrum = _quantile(np.abs(slow).reshape(len(slow) * slow.shape[1], -1), axis=0)
    products, variances = _products(slow * (1 / usual_spectrum))
    likeness = _quantile(products / np.sqrt(variances * variances.swapaxes(1, 2)), axis=0)
    apart = np.linalg.norm(positions[:, np.newaxis] - positions, axis=-1)
    others = usable & ~np.eye(len(names), dtype=bool)
    apart = np.where(others & np.isfinite(apart), apart, np.inf)
    n_neighbours = _N_NEIGHBOURS * (1 + len(names) // 48)
    near = (apart < _FARTHEST_NEIGHBOUR) & (apart.argsort().argsort() < n_neighbours)
    is_placed = np.isfinite(positions[:, 0])
    # Without positions any channel may be the neighbour, but only a dense cap is sure to have one.
    near[~is_placed] = others[~is_placed] & (usable.sum() >= 16)
    testable = usable & (near.sum(axis=1) >= 2)
    best = np.where(testable, np.nanmax(np.where(near, likeness, np.nan), axis=1), np.nan)
    if not (usual := np.nanmedian(best)) > THRESHOLDS.usually_alike:
        return {}
    found = {}
    limit = min(THRESHOLDS.unlike, THRESHOLDS.unlike_against_usual * usual)
    for row in np.flatnonzero(best < limit).tolist():
        reason = f"its correlation with its neighbours is {best[row]:.2f} at most"
        if size[row] > THRESHOLDS.faint:
            found[row] = Verdict("unlike_neighbours", reason)
        elif np.nanmax(np.abs(likeness[row, others[row]])) < THRESHOLDS.unlike:
            found[row] = Verdict(
                "dead", f"it has {size[row]:.0%} of the others' amplitude, and {reason}"
            )
    return found


def _bridges(band: ComplexArray, good: BoolArray, names: Sequence[str]) -> dict[int, Verdict]:
    """By electrical distance, the RMS of two channels' difference (Tenke and Kayser, 2001)."""
    if good.sum() < 2:
        return {}
    products, variances = _products(band)
    squares = _quantile(variances + variances.swapaxes(1, 2) - 2 * products, axis=0)
    pairs = np.outer(good, good) & ~np.eye(len(names), dtype=bool) & np.isfinite(squares)
    distances = np.where(pairs, np.sqrt(np.maximum(squares, 0)), np.inf)
    nearest = distances.min(axis=1)
    partners = distances.argmin(axis=1)
    limits = THRESHOLDS.bridged * np.sqrt(_quantile(variances[..., 0], axis=0))
    # Under a noisy reference all channels are alike, and only their usual distance gives a scale.
    usual = np.quantile(nearest[np.isfinite(nearest)], 0.75) if np.isfinite(nearest).any() else 0
    if good.sum() > _FEWEST_CHANNELS:
        limits = np.minimum(limits, THRESHOLDS.bridged_against_usual * usual)
    else:
        limits /= 10
    return {
        row: Verdict("bridged", f"it is almost identical to {names[partners[row]]}")
        for row in np.flatnonzero(nearest <= limits).tolist()
    }
