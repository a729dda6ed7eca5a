"""Large slow swings that are not the eyes': movement, a pop's tail, or the brain's own waves.

Size alone never makes an artifact, since a K-complex is as large as a movement. A swing is a
movement if it comes with muscle, is slower than any brain wave, or has a field that the brain
cannot make. Masks are (ticks,).
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.evidence import Evidence
from steadyspec.artifacts.transient.muscle import Bursts
from steadyspec.artifacts.transient.traces import Traces, grown, half_waves

_HALF_WAVES_OF_A_RHYTHM = 4
"""Two full cycles. A movement seldom swings back and forth so often."""
_FEWEST_FOR_AN_EVEN_FIELD = 8
"""In channels. Over fewer, a slow wave of the brain can look the same everywhere."""


@dataclass(frozen=True)
class MovementThresholds:
    """Sizes are multiples of the channel's background, its swing in quiet periods."""

    suspect_size: float = 6.0
    """Steady EEG stays under this. Muscle or a patchy field makes a larger swing a movement."""
    large_size: float = 10.0
    """From here, weaker evidence is enough: slowness, an even field, or a burst in the EMG."""
    huge_size: float = 22.0
    """From here even a rhythm is suspect, as few brain waves are so large."""
    end_size: float = 2.5
    """A swing lasts until it falls below this. Lower values discard more clean time."""
    bridge_seconds: float = 0.25
    """A dip this short does not end a swing, which passes through zero."""
    margin_seconds: float = 0.1
    """Time added on both sides."""
    muscle_reach_seconds: float = 0.4
    """A burst of muscle raises the swing for this long before and after itself."""
    slowest_wave_hz: float = 0.5
    """The brain's large waves are faster than this."""
    unshared_by_neighbours: float = 0.6
    """The skull blurs the brain's fields, so neighbours never miss this share of a swing."""
    unshared_over_the_head: float = 0.8
    """The same for the whole head's pattern, as when each lead moves in its own way."""
    even_field: float = 0.7
    """If nearly all channels get this share of the largest swing, it was the reference's."""
    ambiguous_share: float = 0.25
    """Ambiguous swings get a note if they hold this share of the slow power that is kept."""


THRESHOLDS = MovementThresholds()


class Swings(NamedTuple):
    movement: BoolArray
    pops: BoolArray
    uncertain: BoolArray
    """The movements that rest on weak evidence."""
    ambiguous: BoolArray
    """Large swings that were kept, because they may be the brain's."""


class _Verdict(Enum):
    KEPT = auto()
    AMBIGUOUS = auto()
    PROBABLE_MOVEMENT = auto()
    MOVEMENT = auto()


@dataclass(frozen=True, eq=False)
class SwingJudge:
    traces: Traces
    """With the eyes taken out, so that other swings can be judged even while the eyes move."""
    head: Head
    eyes_move: BoolArray
    evidence: Evidence

    def judge(self, row: int, bursts: Bursts, lost: BoolArray, spared: BoolArray) -> Swings:
        """For one channel. It has ``lost`` some ticks to the eyes, and others are the brain's."""
        traces = self.traces
        size = traces.size[row] * ~spared
        swings = Swings(*np.zeros((4, len(size)), bool))
        explained = bursts.explains(size)
        raised = size > THRESHOLDS.end_size
        edges = explained & bursts.pops & raised
        suspect = (size > THRESHOLDS.suspect_size) & ~lost
        if not (edges.any() or suspect.any()):
            return swings
        suspect &= ~traces.widened(explained & bursts.muscle, THRESHOLDS.muscle_reach_seconds)
        margin = traces.ticks(THRESHOLDS.margin_seconds)
        for first, last in grown(suspect | edges, raised, traces.ticks(THRESHOLDS.bridge_seconds)):
            with_margins = slice(max(0, first - margin), last + margin)
            if edges[first:last].any():
                swings.pops[with_margins] = True
                continue
            verdict = self._verdict(row, slice(first, last), bursts)
            swings.movement[with_margins] |= verdict in (
                _Verdict.MOVEMENT,
                _Verdict.PROBABLE_MOVEMENT,
            )
            swings.uncertain[with_margins] |= verdict is _Verdict.PROBABLE_MOVEMENT
            swings.ambiguous[with_margins] |= verdict is _Verdict.AMBIGUOUS
        kept_energy = size**2 * ~(swings.movement | swings.pops | bursts.muscle | lost)
        if kept_energy[swings.ambiguous].sum() < THRESHOLDS.ambiguous_share * kept_energy.sum():
            swings.ambiguous[:] = False
        return swings

    def _verdict(self, row: int, span: slice, bursts: Bursts) -> _Verdict:
        peak = self.traces.size[row, span].max()
        is_large = peak > THRESHOLDS.large_size
        is_huge = peak > THRESHOLDS.huge_size
        asleep = self.evidence.asleep[span].all()
        has_neighbours = self.head.neighbours[row].any()
        # A K-complex may bring a slight rise of muscle with it. The rise must befit the swing.
        if bursts.rise[span][bursts.muscle[span]].max(initial=0) > min(peak / 3, np.sqrt(peak)):
            return _Verdict.MOVEMENT
        if self.evidence.body_moves[span].mean() > 0.5 and (is_huge if asleep else is_large):
            return _Verdict.MOVEMENT
        if not (is_large or has_neighbours):
            return _Verdict.KEPT
        waves = self.traces.waves[:, span] - self.traces.waves[:, span].mean(axis=1, keepdims=True)
        if not waves[row].any():
            return _Verdict.KEPT
        if is_large and _mean_frequency(waves[row], self.traces.rate) < THRESHOLDS.slowest_wave_hz:
            return _Verdict.PROBABLE_MOVEMENT
        is_rhythm = half_waves(waves[row]) >= _HALF_WAVES_OF_A_RHYTHM
        is_patchy = has_neighbours and self._is_patchy(waves, row)
        if is_huge or not is_rhythm:
            if is_patchy:
                return _Verdict.PROBABLE_MOVEMENT if is_rhythm else _Verdict.MOVEMENT
            if is_large and (self.eyes_move[span].mean() > 0.5 or self._is_even(waves, row)):
                return _Verdict.PROBABLE_MOVEMENT
        if asleep:
            return _Verdict.KEPT
        # Neighbours that share a swing speak for the brain, unless the swing is huge.
        limit = THRESHOLDS.huge_size if has_neighbours and not is_patchy else THRESHOLDS.large_size
        return _Verdict.AMBIGUOUS if peak / bursts.rise[span].mean() > limit else _Verdict.KEPT

    def _is_patchy(self, waves: FloatArray, row: int) -> bool:
        """Whether the neighbours miss most of this channel's swing, or of the head's pattern."""
        background = self.traces.background
        alive = np.isfinite(background)
        neighbours = self.head.neighbours & alive
        judged = neighbours.any(axis=1) & alive
        if not judged[row]:
            return False
        unshared = waves - neighbours @ waves / np.maximum(neighbours.sum(axis=1, keepdims=True), 1)
        energies = np.mean(unshared**2, axis=1)
        # The product is small where the neighbours see more than the channel does.
        alone = min(energies[row], np.mean(unshared[row] * waves[row]))
        if alone > THRESHOLDS.unshared_by_neighbours * np.mean(waves[row] ** 2):
            return True
        over_the_head = THRESHOLDS.unshared_over_the_head * waves[judged].var(axis=0).mean()
        return bool(
            energies[judged].mean() > over_the_head
            and np.sqrt(energies[judged].max())
            > THRESHOLDS.end_size * np.median(background[judged])
        )

    def _is_even(self, waves: FloatArray, row: int) -> bool:
        """What every electrode sees alike happened at the reference."""
        gains = waves[self.head.referential] @ waves[row] / (waves[row] @ waves[row])
        if len(gains) < _FEWEST_FOR_AN_EVEN_FIELD:
            return False
        low, high = np.quantile(gains, [0.1, 0.9])
        return bool(high > 0.5 and low > THRESHOLDS.even_field * high)


def _mean_frequency(wave: FloatArray, rate: float) -> float:
    return float(np.linalg.norm(np.diff(wave)) / np.linalg.norm(wave) * rate / (2 * np.pi))
