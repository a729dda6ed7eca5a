"""Judge each channel against the others. docs/channels.md explains the limits."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray
from steadyspec.recordings.channels.electrodes.survey import Survey
from steadyspec.recordings.channels.labels import electrodes_of, is_scalp

GOOD = "good"
_MOSTLY, _FEWEST_WINDOWS, _FEWEST_CHANNELS = 0.5, 3, 3
_DEAD, _FAINT = 1 / 8, 1 / 2.5
_NOISY, _NOISY_AND_LARGE, _LARGE, _HUGE = 8.0, 3.5, 1.4, 5.0
_MAINS_AGAINST_OTHERS, _MAINS_AGAINST_EEG = 5.0, 1.0
_ALIKE, _UNLIKE, _NEIGHBOURS, _REACH = 0.5, 0.35, 4, 0.09
_BRIDGED, _BRIDGED_AGAINST_OTHERS = 0.1, 0.25


class Verdict(NamedTuple):
    status: str = GOOD
    reason: str = ""


def judge(survey: Survey, names: Sequence[str], positions: FloatArray) -> list[Verdict]:
    """``positions`` is (channels, 3) in metres, and NaN where they are not known."""
    found: dict[int, Verdict] = {}
    slow = survey.band(2, 20)
    n_windows = np.isfinite(slow[..., :1]).sum(axis=(1, 2))
    for row, share in enumerate(survey.flat_shares):
        if share > _MOSTLY:
            found[row] = Verdict("flat", f"it is flat or missing for {share:.0%} of the time")
    judged = (n_windows >= _FEWEST_WINDOWS) & ~np.isin(np.arange(len(names)), list(found))
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # NaN means no verdict.
        if judged.sum() >= _FEWEST_CHANNELS:
            slow[~judged] = np.nan
            size = _against_others(_amplitudes(slow))
            found = _by_amplitude(survey, slow, size, judged) | found
            sound = judged & ~np.isin(np.arange(len(names)), list(found))
            found = _by_likeness(slow, size, sound, names, positions) | found
        sound = judged & ~np.isin(np.arange(len(names)), list(found))
        found = _bridges(survey.band(4, 30), sound, names) | found
    return [found.get(row, Verdict()) for row in range(len(names))]


def _amplitudes(band: ComplexArray) -> FloatArray:
    """RMS, as (channels, windows)."""
    return np.sqrt(np.nanmean(np.abs(band) ** 2, axis=-1) * band.shape[-1])


def _against_others(amplitudes: FloatArray, level: float = 0.5) -> FloatArray:
    """Each channel's multiple of the middle channel's amplitude, window by window."""
    return np.nanquantile(amplitudes / np.nanmedian(amplitudes, axis=0), level, axis=1)


def _by_amplitude(
    survey: Survey, slow: ComplexArray, size: FloatArray, judged: BoolArray
) -> dict[int, Verdict]:
    def amplitudes(low: float, high: float) -> FloatArray:
        return np.where(judged[:, np.newaxis], _amplitudes(survey.band(low, high)), np.nan)

    fast, found = _against_others(amplitudes(22, 45)), {}
    broad = _against_others(amplitudes(1, 45), 0.35)
    for row in np.flatnonzero(judged).tolist():
        if size[row] < _DEAD:
            found[row] = Verdict("dead", f"it has {size[row]:.1%} of the others' amplitude")
        elif fast[row] > _NOISY or (fast[row] > _NOISY_AND_LARGE and size[row] > _LARGE):
            found[row] = Verdict(
                "noisy", f"above 22 Hz it has {fast[row]:.0f} times the others' amplitude"
            )
        elif broad[row] > _HUGE:
            found[row] = Verdict("noisy", f"it has {broad[row]:.0f} times the others' amplitude")
    eeg = np.nanmedian(_amplitudes(slow))
    for mains in (50, 60):
        line, beside = (
            np.nanmedian(amplitudes(mains + a, mains + b), axis=1)
            for a, b in ((-1.5, 1.5), (-6, -3))
        )
        usual = max(_MAINS_AGAINST_OTHERS * np.nanmedian(line), _MAINS_AGAINST_EEG * eeg)
        for row in np.flatnonzero((line > usual) & (line > 3 * beside)).tolist():
            times = line[row] / np.nanmedian(line)
            found[row] = Verdict(
                "mains", f"at {mains} Hz it has {times:.0f} times the others' amplitude"
            )
    return found


def _products(band: ComplexArray) -> tuple[FloatArray, FloatArray]:
    """Covariances as (windows, channels, channels), and variances as (windows, channels, 1)."""
    parts = np.ascontiguousarray(np.nan_to_num(band).swapaxes(0, 1)).view(float)
    products = parts @ parts.swapaxes(1, 2)
    variances = np.einsum("wcc->wc", products)[..., np.newaxis]
    return products, np.where(variances > 0, variances, np.nan)


def _by_likeness(
    slow: ComplexArray,
    size: FloatArray,
    sound: BoolArray,
    names: Sequence[str],
    positions: FloatArray,
) -> dict[int, Verdict]:
    """The scalp blurs the brain's fields, so a sound electrode resembles one of those near it."""
    electrodes = electrodes_of(names)
    # Ears see little EEG, and bipolar channels need not resemble each other.
    usable = sound & [
        not own or (is_scalp(own[0]) and not any(map(is_scalp, own[1:]))) for own in electrodes
    ]
    # Each frequency counts alike, or one rhythm or one interfering line would decide.
    products, variances = _products(slow / np.nanmedian(np.abs(slow), axis=(0, 1)))
    likeness = np.nanmedian(products / np.sqrt(variances * variances.swapaxes(1, 2)), axis=0)
    apart = np.linalg.norm(positions[:, np.newaxis] - positions, axis=-1)
    others = usable & ~np.eye(len(names), dtype=bool)
    apart = np.where(others & np.isfinite(apart), apart, np.inf)
    near = (apart < _REACH) & (apart.argsort().argsort() < _NEIGHBOURS * (1 + len(names) // 48))
    is_placed = np.isfinite(positions[:, 0])
    # Without positions any channel may be the neighbour, but only a dense cap is sure to have one.
    near[~is_placed] = others[~is_placed] & (usable.sum() >= 16)
    testable = usable & (near.sum(axis=1) >= 2)
    best = np.where(testable, np.nanmax(np.where(near, likeness, np.nan), axis=1), np.nan)
    if not (usual := np.nanmedian(best)) > _ALIKE:
        return {}
    found = {}
    for row in np.flatnonzero(best < min(_UNLIKE, 0.45 * usual)).tolist():
        reason = f"its correlation with its neighbours is {best[row]:.2f} at most"
        if size[row] > _FAINT:
            found[row] = Verdict("unlike_neighbours", reason)
        elif np.nanmax(np.abs(likeness[row, others[row]])) < _UNLIKE:
            found[row] = Verdict(
                "dead", f"it has {size[row]:.0%} of the others' amplitude, and {reason}"
            )
    return found


def _bridges(band: ComplexArray, sound: BoolArray, names: Sequence[str]) -> dict[int, Verdict]:
    """By electrical distance, the RMS of two channels' difference (Tenke and Kayser, 2001)."""
    if sound.sum() < 2:
        return {}
    products, variances = _products(band)
    squares = np.nanmedian(variances + variances.swapaxes(1, 2) - 2 * products, axis=0)
    pairs = np.outer(sound, sound) & ~np.eye(len(names), dtype=bool) & np.isfinite(squares)
    distances = np.where(pairs, np.sqrt(np.maximum(squares, 0)), np.inf)
    nearest, twins = distances.min(axis=1), distances.argmin(axis=1)
    limits = _BRIDGED * np.sqrt(np.nanmedian(variances[..., 0], axis=0))
    # Under a noisy reference all channels are alike, and only their usual distance is a yardstick.
    usual = np.quantile(nearest[np.isfinite(nearest)], 0.75) if np.isfinite(nearest).any() else 0
    limits = np.minimum(limits, _BRIDGED_AGAINST_OTHERS * usual) if sound.sum() > 3 else limits / 10
    return {
        row: Verdict("bridged", f"it is all but identical to {names[twins[row]]}")
        for row in np.flatnonzero(nearest <= limits).tolist()
    }
