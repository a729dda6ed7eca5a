"""Large slow swings that are not the eyes': movement, a pop's tail, or the brain's own waves."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.bursts import Bursts
from steadyspec.artifacts.transient.traces import Traces, grown, is_train

# Multiples of a channel's quiet swing. A size only ever makes a swing a suspect.
_RAISED, _SUSPECT, _LARGE, _HUGE = 2.5, 6.0, 10.0, 22.0
_BRIDGE_SECONDS, _MARGIN_SECONDS = 0.25, 0.1
_SLOWEST_WAVE_HZ = 0.5
# The share of a channel's swing, or of the head's pattern, that the neighbours do not see.
_PATCHY, _PATCHY_HEAD = 0.6, 0.8
_EVEN, _FEWEST_FOR_EVEN = 0.7, 8
# Ambiguous swings are told of if they hold this share of the slow power that is kept.
_WORTH_A_WORD = 0.25


class Swings(NamedTuple):
    movement: BoolArray
    pops: BoolArray
    ambiguous: BoolArray


def judge_swings(
    traces: Traces, head: Head, row: int, bursts: Bursts, lost: BoolArray, eyes_move: BoolArray
) -> Swings:
    """For one channel, which has ``lost`` some ticks to the eyes already."""
    size, margin = traces.size[row], traces.ticks(_MARGIN_SECONDS)
    swings = Swings(*np.zeros((3, len(size)), bool))
    explained = bursts.explains(size)
    edges = explained & bursts.pops & (size > _RAISED)
    if not (edges.any() or (size > _SUSPECT).any()):
        return swings
    of_muscle = ndimage.maximum_filter1d(explained & bursts.muscle, 8 * margin + 1)
    seeds = (size > _SUSPECT) & ~lost & ~of_muscle
    for first, last in grown(seeds | edges, size > _RAISED, traces.ticks(_BRIDGE_SECONDS)):
        span = slice(first, last)
        peak = size[span].max() / bursts.rise[span].mean()
        if edges[span].any():
            verdict = swings.pops
        elif _is_movement(traces, head, row, span, bursts, eyes_move):
            verdict = swings.movement
        elif peak > (_HUGE if head.neighbours[row].any() else _LARGE):
            verdict = swings.ambiguous
        else:
            continue
        verdict[max(0, first - margin) : last + margin] = True
    energy = size**2 * ~(swings.movement | swings.pops | bursts.muscle | lost)
    if energy[swings.ambiguous].sum() < _WORTH_A_WORD * energy.sum():
        swings.ambiguous[:] = False
    return swings


def _is_movement(
    traces: Traces, head: Head, row: int, span: slice, bursts: Bursts, eyes_move: BoolArray
) -> bool:
    peak = traces.size[row, span].max()
    if peak < _LARGE and not (head.neighbours[row].any() or bursts.muscle[span].any()):
        return False
    waves = traces.waves[:, span] - traces.waves[:, span].mean(axis=1, keepdims=True)
    if not waves[row].any():
        return False
    with_muscle = bursts.rise[span][bursts.muscle[span]].max(initial=0) > min(peak / 3, peak**0.5)
    too_slow = peak > _LARGE and _mean_frequency(waves[row], traces.rate) < _SLOWEST_WAVE_HZ
    if with_muscle or too_slow:
        return True
    if peak < _HUGE and is_train(waves[row]):
        return False
    return _is_patchy(waves, head, row, traces) or bool(
        peak > _LARGE and (eyes_move[span].mean() > 0.5 or _is_even(waves, head, row))
    )


def _mean_frequency(wave: FloatArray, rate: float) -> float:
    return float(np.linalg.norm(np.diff(wave)) / np.linalg.norm(wave) * rate / (2 * np.pi))


def _is_patchy(waves: FloatArray, head: Head, row: int, traces: Traces) -> bool:
    """The skull blurs the brain's fields, so neighbours see much of what one electrode sees."""
    alive = np.isfinite(traces.quiet)
    neighbours = head.neighbours & alive
    judged = neighbours.any(axis=1) & alive
    if not judged[row]:
        return False
    own = waves - neighbours @ waves / np.maximum(neighbours.sum(axis=1, keepdims=True), 1)
    energies = np.mean(own**2, axis=1)
    alone = np.mean(own[row] * waves[row])  # It is small where the neighbours see more.
    stands_out = np.sqrt(energies[judged].max()) > _RAISED * np.median(traces.quiet[judged])
    over_the_head = energies[judged].mean() > _PATCHY_HEAD * waves[judged].var(axis=0).mean()
    return bool(
        min(energies[row], alone) > _PATCHY * np.mean(waves[row] ** 2)
        or (stands_out and over_the_head)
    )


def _is_even(waves: FloatArray, head: Head, row: int) -> bool:
    """What every electrode sees alike happened at the reference."""
    gains = waves[head.referential] @ waves[row] / (waves[row] @ waves[row])
    if len(gains) < _FEWEST_FOR_EVEN:
        return False
    low, high = np.quantile(gains, [0.1, 0.9])
    return bool(high > 0.5 and low > _EVEN * high)
