"""Search a recording for artifacts, a few minutes at a time.

Each block is judged against its own quiet, so that a night's stages are not judged by one another.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head, head_of
from steadyspec.artifacts.transient import eyes
from steadyspec.artifacts.transient.bursts import Bursts, find_bursts
from steadyspec.artifacts.transient.frames import frames_of
from steadyspec.artifacts.transient.marks import Artifacts, Spill
from steadyspec.artifacts.transient.movement import judge_swings
from steadyspec.artifacts.transient.pulses import ambiguous_pulses
from steadyspec.artifacts.transient.traces import (
    Traces,
    increments,
    mask_of,
    slow_trace,
    tick_samples,
)
from steadyspec.errors import counted, listing, warn
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import run_edges
from steadyspec.threads import thread_map

LEAST_SFREQ = 16.0
"""At a lower rate no artifact has a shape, and none is found."""
_BLOCK_SECONDS, _OVERLAP_SECONDS = 300.0, 5.0
_FEWEST_FOR_MOVEMENT, _LOUD = 4, 2.0
_FOREHEAD = 0.6  # Of a blink's height.


class _Block(NamedTuple):
    marks: NDArray[np.uint8]
    ambiguous: BoolArray
    overrun: BoolArray
    levels: FloatArray
    eyes: eyes.Eyes


def search(signals: Signals, workers: int = 1) -> Artifacts:
    head, tick = head_of(signals), tick_samples(signals.sfreq)
    rate, n_ticks = signals.sfreq / tick, -(-signals.n_samples // tick)
    n_blocks = max(1, round(n_ticks / rate / _BLOCK_SECONDS))
    edges, overlap = np.linspace(0, n_ticks, n_blocks + 1).astype(int), int(_OVERLAP_SECONDS * rate)
    marks = np.zeros((len(signals.channels), n_ticks), np.uint8)
    if signals.sfreq < LEAST_SFREQ:
        return Artifacts(marks, tick, (), np.zeros(len(marks), np.intp), np.zeros(len(marks), bool))

    def search_between(limits: tuple[int, int]) -> tuple[Spill, list[int], BoolArray, FloatArray]:
        first, last = limits
        start, stop = max(0, first - overlap), min(n_ticks, last + overlap)
        block = _search_block(signals, head, start, stop, max(1, workers // n_blocks))
        own = slice(first - start, last - start)
        marks[:, first:last] = block.marks[:, own]
        counts = [len(run_edges(row[own])) for row in block.ambiguous]
        return (
            Spill(first, block.eyes.sources[:, own], block.eyes.gains),
            counts,
            block.overrun,
            block.levels,
        )

    spills, counts, overrun, levels = zip(
        *thread_map(search_between, list(pairwise(edges.tolist())), workers), strict=True
    )
    return Artifacts(
        marks,
        tick,
        tuple(spill for spill in spills if spill.gains.any()),
        np.sum(counts, axis=0),
        (np.mean(overrun, axis=0) > 0.1) | list(map(_has_loud_blocks, np.transpose(levels))),
    )


def _has_loud_blocks(levels: FloatArray) -> bool:
    """Muscle that fills a whole block is that block's quiet, and shows only against the others."""
    known = levels[levels > 0]
    return bool(len(known) > 1 and known.mean() > _LOUD * np.quantile(known, 0.25, method="lower"))


def _search_block(signals: Signals, head: Head, start: int, stop: int, workers: int) -> _Block:
    traces, bursts = _reduce(signals, start, stop, workers)
    muscle, pops, _, overrun, levels = map(np.array, zip(*bursts, strict=True))
    ocular = eyes.find_eyes(traces, head, bursts)
    # With the eyes taken out, what else swings can be judged even while they move.
    judged = traces
    if ocular.gains.any():
        judged = replace(traces, slow=traces.slow - ocular.gains @ ocular.sources)
    lost = ocular.blinks | ocular.movements
    swings = [
        judge_swings(judged, head, row, own, lost[row], ocular.active)
        for row, own in enumerate(bursts)
    ]
    movement, tails, ambiguous = map(np.array, zip(*swings, strict=True))
    pops |= tails
    _call_shared_pops_movement(pops, movement)
    # In the order of `Kind`.
    masks = (ocular.blinks, ocular.movements, muscle, movement, pops)
    marks = np.packbits(np.array(masks) & traces.valid, axis=0, bitorder="little")[0]
    overrun |= ocular.restless & (head.ocular[:, 0] > _FOREHEAD)
    for row in np.flatnonzero(~head.neighbours.any(axis=1)).tolist():
        ambiguous[row] |= ambiguous_pulses(judged, row, traces.valid[row] & (marks[row] == 0))
    return _Block(marks, ambiguous & (marks == 0), overrun, levels, ocular)


def _reduce(signals: Signals, start: int, stop: int, workers: int) -> tuple[Traces, list[Bursts]]:
    """From the samples between two ticks, one channel at a time."""
    tick = tick_samples(signals.sfreq)
    first, last, rate = start * tick, min(stop * tick, signals.n_samples), signals.sfreq / tick
    spans: IntArray = np.array(signals.stretches, np.intp).reshape(-1, 2) - first
    outside = np.flatnonzero(~mask_of(spans, last - first))
    joins = spans[(spans[:, 0] > 0) & (spans[:, 0] < last - first), 0]

    def reduce(row: int) -> tuple[FloatArray, BoolArray, Bursts]:
        samples = signals.read(row, first, last)
        samples[outside] = np.nan
        steps, valid = increments(samples, joins, tick)
        frames, valid = frames_of(steps, valid, joins, tick, signals.sfreq)
        bursts = find_bursts(frames, steps, tick, signals.sfreq)
        return slow_trace(steps, valid, joins, tick, rate), valid, bursts

    slow, valid, bursts = zip(
        *thread_map(reduce, range(len(signals.channels)), workers), strict=True
    )
    return Traces(np.array(slow), np.array(valid), rate), list(bursts)


def _call_shared_pops_movement(pops: BoolArray, movement: BoolArray) -> None:
    """A pop is one electrode's. When most jump together, the head or the leads moved."""
    together = pops.sum(axis=0) >= max(_FEWEST_FOR_MOVEMENT, len(pops) / 2)
    for row in range(len(pops)) if together.any() else ():
        for first, last in run_edges(pops[row]):
            if together[first:last].any():
                pops[row, first:last], movement[row, first:last] = False, True


def warn_of_ambiguity(channels: Sequence[str], artifacts: Artifacts) -> None:
    names, counts = np.array(channels), artifacts.n_ambiguous
    if artifacts.overrun.any():
        warn(
            f"What remains of {listing(names[artifacts.overrun].tolist())} still looks "
            "contaminated: artifacts may fill most of the time, or be of a kind that is not known. "
            "The screened result there may be too high. Look at the traces."
        )
    if counts.any():
        warn(
            f"Up to {counted(int(counts.max()), 'large slow wave')} in "
            f"{listing(names[counts > 0].tolist())} could be the brain's or an artifact. What is "
            "ambiguous is kept, and raises the lowest frequencies. Look at the traces."
        )
