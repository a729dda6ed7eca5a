"""Broadband bursts in one channel: muscle, and the sharp edge of an electrode's pop.

A burst is a run of `frames` whose power above 23 Hz stands out from the channel's quiet frames.
It is the brain's if the slower rhythms rise as much, or if the rise is narrow in frequency.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.transient.flicker import MAINS_HZ
from steadyspec.artifacts.transient.frames import HOP_TICKS, Frames, summed
from steadyspec.artifacts.transient.traces import grown, mask_of, quantile, sums_in

_MARGIN_TICKS = 2
"""Half of a frame's own time, by which its edges are uncertain."""
_VALUES_IN_THREE_FRAMES = 2.9
"""Frames overlap, so three of them hold a little less than three times the information of one."""
_BINS_OF_A_LINE = 5
"""A pure tone fills at most so many bins under Hann's window."""


@dataclass(frozen=True)
class MuscleThresholds:
    """Scores are standard deviations of log power. Rises are multiples of the quiet power."""

    burst_score: float = 4.2
    """A burst reaches this over half a second. Steady EEG does so about once in ten minutes."""
    single_frame_score: float = 5.5
    """Or it reaches this in one frame, which has more chances to do so by accident."""
    end_score: float = 1.8
    """A burst lasts until a frame falls below this. Lower values discard more clean time."""
    faint_rise: float = 3.0
    """Under this rise one frame cannot tell where a burst ends, and the half second decides."""
    crowded_share: float = 0.1
    """Where bursts fill this share of the time, a lesser rise is more likely one than chance."""
    crowded_score: float = 2.3
    """What `burst_score` falls to there."""
    heavy_tail: float = 1.4
    """Real EEG varies more upward than downward, so spread beyond that of χ² counts this much."""
    least_share_of_rise: float = 0.6
    """The fast band must rise by this share of the rhythms' dB. Harmonics of rhythms do not."""
    swell_seconds: float = 1.0
    """At rest the whole spectrum may wax for this long or longer, and keep its shape."""
    swell_rise: float = 2.6
    """In such a swell the rhythms rise by at least this."""
    swell_tilt: float = 1.6
    """And the fast band rises by at most this times as much as they do."""
    largest_swell: float = 12.0
    """A greater rise of the fast band is no swell."""
    rhythm_rise: float = 10.0
    """A bin that rises by this, while few others do, is a bout of beta or gamma."""
    rhythm_skirt: float = 0.3
    """Another bin counts as rising if it reaches this share of that bin's dB."""
    pop_seconds: float = 0.03
    """A pop has most of its energy within this time."""
    slow_part_of_muscle: float = 3.0
    """Muscle explains a slow swing of up to this many times its own rise in amplitude."""
    slow_part_of_pop: float = 6.0
    """The same for a pop, whose tail is slow."""
    share_at_the_top: float = 0.5
    """Muscle gains this share of its dB at the top of the band too. If not, it is in doubt."""
    overrun_rise: float = 8.0
    """If the time that is kept is this much louder than its quietest moments, muscle remains."""


THRESHOLDS = MuscleThresholds()


class Bursts(NamedTuple):
    """The arrays are (ticks,)."""

    muscle: BoolArray
    pops: BoolArray
    rise: FloatArray
    """The fast band's amplitude, as a multiple of its quiet one."""
    uncertain: BoolArray
    """The bursts that fade towards high frequencies, as spikes and fast seizure rhythms do."""
    overrun: bool = False
    """Whether the time that passed for quiet is itself far louder than a few moments."""

    def explains(self, size: FloatArray) -> BoolArray:
        """Where a slow swing of this size may be no more than part of a burst or a pop."""
        by_muscle = self.muscle & (THRESHOLDS.slow_part_of_muscle * self.rise > size)
        return by_muscle | (self.pops & (THRESHOLDS.slow_part_of_pop * self.rise > size))

    def without(self, brain: BoolArray) -> "Bursts":
        """Less the ticks that hold the brain's own bursts."""
        return self._replace(muscle=self.muscle & ~brain, pops=self.pops & ~brain)


def find_bursts(frames: Frames | None, steps: FloatArray, tick: int, sfreq: float) -> Bursts:
    n_ticks = len(steps) // tick
    if frames is None:
        muscle, pops, uncertain = np.zeros((3, n_ticks), bool)
        return Bursts(muscle, pops, np.ones(n_ticks), uncertain)
    runs, rise = _loud_frames(frames, sfreq / tick / HOP_TICKS)
    kept = rise[frames.known & ~mask_of(runs, len(rise))]
    overrun = len(kept) > 0 and quantile(kept, 0.5) > THRESHOLDS.overrun_rise * quantile(kept, 0.02)
    spans = runs * HOP_TICKS
    is_pop = np.array([_is_an_edge(steps[first:last], sfreq) for first, last in spans * tick], bool)
    spans += np.array([-_MARGIN_TICKS, _MARGIN_TICKS])
    return Bursts(
        mask_of(spans[~is_pop], n_ticks),
        mask_of(spans[is_pop], n_ticks),
        np.repeat(np.sqrt(rise), HOP_TICKS),
        mask_of(spans[_fade_upward(runs, frames)], n_ticks),
        overrun,
    )


def _loud_frames(frames: Frames, frame_rate: float) -> tuple[IntArray, FloatArray]:
    """The runs of frames that hold a burst, and how far the fast band rises in every frame."""
    known = frames.known
    fast = summed(frames.fast)
    rhythms = summed(frames.rhythms)
    brief = _scores(frames.fast, known, frames.n_values)
    lasting = _scores(fast, known, _VALUES_IN_THREE_FRAMES * frames.n_values)
    quiet = known & (lasting < 1)
    rise = fast / quantile(fast[quiet], 0.5)
    rise_of_rhythms = rhythms / quantile(rhythms[quiet], 0.5)
    raised = brief > THRESHOLDS.end_score
    plausible = raised & (rise > rise_of_rhythms**THRESHOLDS.least_share_of_rise)
    discount = THRESHOLDS.burst_score / THRESHOLDS.single_frame_score
    score = np.maximum(lasting, discount * brief) * plausible

    def runs_over(limit: float) -> IntArray:
        faint = (lasting > limit) & (rise < THRESHOLDS.faint_rise)
        runs = grown(score > limit, raised | faint, bridge=1)
        if not len(runs):
            return runs
        return runs[
            ~(_are_swells(runs, rise, rise_of_rhythms, frame_rate) | _are_rhythms(runs, frames))
        ]

    runs = runs_over(THRESHOLDS.burst_score)
    if crowd := np.mean((mask_of(runs, len(known)) & (score > THRESHOLDS.burst_score))[known]):
        limits = (THRESHOLDS.burst_score, THRESHOLDS.crowded_score)
        runs = runs_over(np.interp(crowd, (0, THRESHOLDS.crowded_share), limits))
    return runs, rise


def _scores(power: FloatArray, known: BoolArray, n_values: float) -> FloatArray:
    """Log power in standard deviations over its centre. Both come from the quieter frames."""
    levels = np.log(power)
    ordered: FloatArray = np.sort(levels[known])
    # The spread that Gaussian noise would have. The trigamma function is this zeta function.
    least = float(np.sqrt(special.zeta(2, n_values)))
    count = max(4, len(ordered) // 7)
    for _ in range(24):
        # Of normal values up to one deviation above the centre, these are the centre and one below.
        centre = ordered[int(0.594 * count)]
        spread = max(least, centre - ordered[int(0.189 * count)])
        count_before = count
        count = int(ordered.searchsorted(centre + spread, side="right"))
        if count == count_before:
            break
    return (levels - centre) / np.sqrt(least**2 + THRESHOLDS.heavy_tail**2 * (spread**2 - least**2))


def _are_swells(
    runs: IntArray, rise: FloatArray, rise_of_rhythms: FloatArray, frame_rate: float
) -> BoolArray:
    """In which runs the whole spectrum waxes for a while, and keeps its shape."""
    lengths = runs[:, 1] - runs[:, 0]
    fast, rhythms = sums_in(np.array([rise, rise_of_rhythms]), runs) / lengths
    return (
        (lengths >= round(THRESHOLDS.swell_seconds * frame_rate))
        & (rhythms >= THRESHOLDS.swell_rise)
        & (fast < np.minimum(THRESHOLDS.swell_tilt * rhythms, THRESHOLDS.largest_swell))
    )


def _rises_by_frequency(runs: IntArray, frames: Frames) -> FloatArray:
    """The mean in each run, as (runs, freqs)."""
    sums = [frames.by_frequency[first:last].sum(axis=0) for first, last in runs.tolist()]
    return np.reshape(sums, (len(runs), len(frames.freqs))) / np.diff(runs)


def _fade_upward(runs: IntArray, frames: Frames) -> BoolArray:
    """Which runs rise far less in the upper half of the fast band than in the lower."""
    lower, upper = np.array_split(_rises_by_frequency(runs, frames), 2, axis=1)
    return upper.mean(axis=1) < lower.mean(axis=1) ** THRESHOLDS.share_at_the_top


def _are_rhythms(runs: IntArray, frames: Frames) -> BoolArray:
    """Which runs hold a bout of beta or gamma, which is narrow where muscle is broad."""
    rises = _rises_by_frequency(runs, frames)
    peaks = rises.max(axis=1, keepdims=True)
    skirts = np.maximum(peaks**THRESHOLDS.rhythm_skirt, THRESHOLDS.faint_rise)
    is_narrow = np.sum(rises > skirts, axis=1) <= min(_BINS_OF_A_LINE, len(frames.freqs) / 2)
    # Mains that comes and goes is a poor contact.
    is_mains = np.abs(frames.freqs[rises.argmax(axis=1), np.newaxis] - MAINS_HZ).min(axis=1) < 2.5
    return is_narrow & ~is_mains & (peaks[:, 0] >= THRESHOLDS.rhythm_rise)


def _is_an_edge(steps: FloatArray, sfreq: float) -> bool:
    """Whether one instant holds most of a burst's energy."""
    energy = (steps - quantile(steps, 0.5)) ** 2
    reach = max(1, round(THRESHOLDS.pop_seconds * sfreq / 2))
    peak = int(energy.argmax())
    return bool(energy[max(0, peak - reach) : peak + reach + 1].sum() > 0.5 * energy.sum())
