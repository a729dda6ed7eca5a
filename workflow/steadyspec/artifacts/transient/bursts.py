"""Broadband bursts in one channel: muscle, and the sharp edge of an electrode's pop."""

from typing import NamedTuple

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.frames import HOP_TICKS, Frames, summed
from steadyspec.artifacts.transient.traces import grown, mask_of

# In spreads of the log energy above its centre. One frame alone must stand out by more.
_STANDS_OUT, _RAISED, _ALONE = 4.2, 1.8, 1.3
# Where this share of the time stands out, a lesser rise is more likely a burst than chance.
_CROWD, _STANDS_OUT_IN_A_CROWD = 0.1, 2.3
# Real EEG has a heavier upper tail than its lower side shows, so any spread past χ²'s counts more.
_HEAVY_TAIL = 1.4
# The share of the rhythms' rise in dB that the fast band must match.
_LEAST_TILT = 0.6
# In a swell of a second or more the rhythms rise this much, and the fast band not much more.
_SWELL_FRAMES, _LEAST_SWELL, _SWELL_TILT, _LARGEST_SWELL = 8, 2.6, 1.6, 12.0
# A peak this high is a rhythm if no more bins than a window's lobe get this share of it in dB.
_CLEAR_PEAK, _LOBE_BINS, _LEAKAGE = 10.0, 5, 0.3
_MAINS_HZ = np.array([50, 60])
# How many times more than the fast band each may raise the slow waves.
_SLOW_OF_BURST, _SLOW_OF_POP = 3.0, 6.0
_MARGIN_TICKS, _EDGE_SECONDS, _FAINT, _FAR_BELOW = 2, 0.03, 3.0, 8.0


class Bursts(NamedTuple):
    """The arrays are in ticks."""

    muscle: BoolArray
    pops: BoolArray
    rise: FloatArray
    """The fast band's amplitude, as a multiple of its quiet one."""
    overrun: bool
    """Whether the time that passed for quiet is itself far louder than a few moments."""
    level: float
    """The fast band's quiet energy, or 0 if it has none."""

    def explains(self, size: FloatArray) -> BoolArray:
        """Where a slow swing of this size may be no more than part of a burst or a pop."""
        by_muscle = self.muscle & (_SLOW_OF_BURST * self.rise > size)
        return by_muscle | (self.pops & (_SLOW_OF_POP * self.rise > size))


def find_bursts(frames: Frames | None, steps: FloatArray, tick: int, sfreq: float) -> Bursts:
    n_ticks = len(steps) // tick
    if frames is None:
        return Bursts(np.zeros(n_ticks, bool), np.zeros(n_ticks, bool), np.ones(n_ticks), False, 0)
    runs, rise = _loud_frames(frames)
    left = rise[frames.known & ~mask_of(runs, len(rise))]
    quietest, usual = np.quantile(left, [0.02, 0.5]) if len(left) else (1.0, 1.0)
    spans = runs * HOP_TICKS
    sharp = np.array([_is_an_edge(steps[a * tick : b * tick], sfreq) for a, b in spans], bool)
    spans += np.array([-_MARGIN_TICKS, _MARGIN_TICKS])
    return Bursts(
        mask_of(spans[~sharp], n_ticks),
        mask_of(spans[sharp], n_ticks),
        np.repeat(np.sqrt(rise), HOP_TICKS)[:n_ticks],
        bool(usual > _FAR_BELOW * quietest),
        frames.level,
    )


def _loud_frames(frames: Frames) -> tuple[IntArray, FloatArray]:
    """The runs of frames that hold a burst, and how far the fast band rises in every frame."""
    known, fast, rhythms = frames.known, summed(frames.fast), summed(frames.rhythms)
    brief = _standardised(frames.fast, known, frames.n_values)
    lasting = _standardised(fast, known, 2.9 * frames.n_values)
    rise, of_rhythms = (band / np.median(band[known & (lasting < 1)]) for band in (fast, rhythms))
    # Sharp rhythms and the bursts of deep anaesthesia have harmonics, but gain more below them.
    plausible = (brief > _RAISED) & (rise > of_rhythms**_LEAST_TILT)
    score = np.maximum(lasting, brief / _ALONE) * plausible

    def runs_over(limit: float) -> IntArray:
        # One frame alone cannot tell where a faint burst ends.
        raised = (brief > _RAISED) | ((lasting > limit) & (rise < _FAINT))
        runs = grown(score > limit, raised, bridge=1)
        brains = [
            _is_a_swell(rise[a:b], of_rhythms[a:b]) or _is_a_rhythm(frames, a, b) for a, b in runs
        ]
        return runs[~np.array(brains, bool)]

    runs = runs_over(_STANDS_OUT)
    if crowd := np.mean((mask_of(runs, len(known)) & (score > _STANDS_OUT))[known]):
        runs = runs_over(np.interp(crowd, [0, _CROWD], [_STANDS_OUT, _STANDS_OUT_IN_A_CROWD]))
    return runs, rise


def _standardised(energy: FloatArray, known: BoolArray, n_values: float) -> FloatArray:
    """Log energy in spreads above its centre, both from the lower side, which bursts spare."""
    levels = np.log(energy)
    ordered: FloatArray = np.sort(levels[known])
    least, count = float(np.sqrt(special.polygamma(1, n_values))), max(4, len(ordered) // 7)
    for _ in range(24):
        # Of normal values up to one spread above the centre, these are the centre and one below.
        centre = ordered[int(0.594 * count)]
        spread = max(least, centre - ordered[int(0.189 * count)])
        before, count = count, int(ordered.searchsorted(centre + spread, side="right"))
        if count == before:
            break
    return (levels - centre) / np.sqrt(least**2 + _HEAVY_TAIL**2 * (spread**2 - least**2))


def _is_a_swell(rise: FloatArray, of_rhythms: FloatArray) -> bool:
    """Whether the whole spectrum waxes for a while, as it does at rest, and keeps its shape."""
    if len(rise) < _SWELL_FRAMES or of_rhythms.mean() < _LEAST_SWELL:
        return False
    return bool(rise.mean() < min(_SWELL_TILT * of_rhythms.mean(), _LARGEST_SWELL))


def _is_a_rhythm(frames: Frames, first: int, last: int) -> bool:
    """Whether these frames hold a bout of beta or gamma, which is narrow where muscle is broad."""
    rises = frames.by_frequency[first:last].mean(axis=0)
    if rises.max() < _CLEAR_PEAK or np.abs(frames.freqs[rises.argmax()] - _MAINS_HZ).min() < 2.5:
        return False
    n_raised = np.count_nonzero(rises > max(rises.max() ** _LEAKAGE, _FAINT))
    return bool(n_raised <= min(_LOBE_BINS, len(rises) / 2))


def _is_an_edge(steps: FloatArray, sfreq: float) -> bool:
    """Whether one instant holds most of a burst's energy."""
    energy, reach = (steps - np.median(steps)) ** 2, max(1, round(_EDGE_SECONDS * sfreq / 2))
    peak = int(energy.argmax())
    return bool(energy[max(0, peak - reach) : peak + reach + 1].sum() > 0.5 * energy.sum())
