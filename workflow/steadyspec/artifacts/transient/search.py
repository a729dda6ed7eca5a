"""Search a recording for artifacts, a few minutes at a time. The package lists the steps.

Each block is judged against its own background, so that a night's stages are not judged by one
another. Masks are (channels, ticks).
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head, head_of
from steadyspec.artifacts.transient.block import Block
from steadyspec.artifacts.transient.brain import find_patterns
from steadyspec.artifacts.transient.evidence import evidence_of
from steadyspec.artifacts.transient.eyes import Eyes, find_eyes
from steadyspec.artifacts.transient.marks import Artifacts, EyeLeakage
from steadyspec.artifacts.transient.movement import SwingJudge
from steadyspec.artifacts.transient.notes import search_notes
from steadyspec.artifacts.transient.pulses import ambiguous_pulses
from steadyspec.artifacts.transient.traces import grown, mask_of, tick_samples
from steadyspec.errors import warn
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.spans import run_edges
from steadyspec.threads import thread_map

LEAST_SFREQ = 16.0
"""At a lower rate no artifact has a shape, and none is found."""
_BLOCK_SECONDS = 300.0
"""Long enough to hold quiet EEG, and short enough to lie mostly in one stage of sleep."""
_OVERLAP_SECONDS = 5.0
"""Blocks are read with this much on both sides, so that no event is judged by a part of it."""
_FEWEST_POPS_FOR_MOVEMENT = 4
"""When half of the channels jump at once, and at least so many, the head or the leads moved."""
_FEWEST_SPIKES = 5
"""In a block. Pops are rare, so this many sharp events may be epileptic spikes."""


@dataclass(frozen=True)
class NoteThresholds:
    """These decide only whether there is a note that artifacts remain. They change no number."""

    overrun_share: float = 0.1
    """A channel gets the note if artifacts remain in more than this share of its blocks."""
    loud_blocks: float = 2.0
    """Or if its fast background, over all blocks, has this many times the quieter blocks' power."""
    forehead_gain: float = 0.6
    """Restless eyes matter in the channels that get this share of a blink."""


THRESHOLDS = NoteThresholds()


class _Found(NamedTuple):
    """In one block, on its own grid of ticks."""

    marks: NDArray[np.uint8]
    uncertain: NDArray[np.uint8]
    ambiguous: BoolArray
    spared: BoolArray
    overrun: BoolArray
    levels: FloatArray
    eyes: Eyes


class _Summary(NamedTuple):
    """Of one block, without its overlaps."""

    leakage: EyeLeakage
    blink_ticks: IntArray
    n_ambiguous: list[int]
    n_spared: IntArray
    overrun: BoolArray
    levels: FloatArray


def search(signals: Signals, workers: int = 1, head: Head | None = None) -> Artifacts:
    """``head`` is that of these signals, if it is known already."""
    tick = tick_samples(signals.sfreq)
    n_ticks = -(-signals.n_samples // tick)
    nothing = Artifacts.none(len(signals.channels), n_ticks, tick)
    if signals.sfreq < LEAST_SFREQ:
        return nothing
    head = head or head_of(signals)
    n_blocks = max(1, round(signals.n_samples / signals.sfreq / _BLOCK_SECONDS))
    overlap = round(_OVERLAP_SECONDS * signals.sfreq)
    marks = nothing.marks
    uncertain = nothing.uncertain

    def search_between(limits: tuple[int, int]) -> _Summary:
        first, last = limits
        block = Block.of(
            signals, max(0, first * tick - overlap), min(signals.n_samples, last * tick + overlap)
        )
        found = _search_block(signals, head, block, max(1, workers // n_blocks))
        # The block's ticks begin up to half a tick after or before the recording's.
        shift = (block.origin + tick // 2) // tick
        inner = slice(first - shift, last - shift)
        marks[:, first:last] = found.marks[:, inner]
        uncertain[:, first:last] = found.uncertain[:, inner]
        blinks = found.eyes.blink_ticks + shift
        delay = block.origin - shift * tick
        return _Summary(
            EyeLeakage(first, found.eyes.sources[:, inner], found.eyes.gains, delay),
            blinks[(blinks >= first) & (blinks < last)],
            [len(run_edges(row)) if row.any() else 0 for row in found.ambiguous[:, inner]],
            found.spared[:, inner].sum(axis=1),
            found.overrun,
            found.levels,
        )

    edges = np.linspace(0, n_ticks, n_blocks + 1).astype(int).tolist()
    blocks = thread_map(search_between, list(pairwise(edges)), workers)
    overrun = np.mean([block.overrun for block in blocks], axis=0) > THRESHOLDS.overrun_share
    levels = np.transpose([block.levels for block in blocks])
    return replace(
        nothing,
        leakages=tuple(block.leakage for block in blocks if block.leakage.gains.any()),
        blink_ticks=np.concatenate([block.blink_ticks for block in blocks]),
        n_ambiguous=np.sum([block.n_ambiguous for block in blocks], axis=0),
        spared_seconds=np.sum([block.n_spared for block in blocks], axis=0) * tick / signals.sfreq,
        overrun=overrun | [_has_loud_blocks(channel) for channel in levels],
    )


def _has_loud_blocks(levels: FloatArray) -> bool:
    """Muscle that fills a whole block is its background, and shows only against other blocks."""
    known = levels[levels > 0]
    if len(known) < 2:
        return False
    return bool(known.mean() > THRESHOLDS.loud_blocks * np.quantile(known, 0.25, method="lower"))


def _search_block(signals: Signals, head: Head, block: Block, workers: int) -> _Found:
    traces, frames, all_bursts = block.reduce(signals, workers)
    evidence = evidence_of(signals, block, traces)
    patterns = find_patterns(traces, frames, all_bursts, head)
    bursts = [
        found.without(brain) for found, brain in zip(all_bursts, patterns.spared, strict=True)
    ]
    eyes = find_eyes(traces, head, bursts, patterns, evidence)

    if eyes.gains.any():
        traces = replace(traces, slow=traces.slow - eyes.gains @ eyes.sources)
    judge = SwingJudge(traces, head, eyes.active, evidence)
    lost = eyes.blinks | eyes.movements
    swings = [
        judge.judge(row, channel, lost[row], patterns.spared[row])
        for row, channel in enumerate(bursts)
    ]
    movement, pops, uncertain_movement, ambiguous = map(np.array, zip(*swings, strict=True))
    muscle = np.array([channel.muscle for channel in bursts])
    pops |= np.array([channel.pops for channel in bursts])
    # A pop is one electrode's, and rare. What comes again and again in several channels, or in a
    # channel that has no neighbours to ask, may be epileptic spikes.
    like_spikes = np.where(
        head.neighbours.any(axis=1, keepdims=True), _pops_shared_by(pops, 2), pops
    )
    like_spikes &= np.diff(like_spikes).sum(axis=1, keepdims=True) >= 2 * _FEWEST_SPIKES
    jolts = _pops_shared_by(pops, max(_FEWEST_POPS_FOR_MOVEMENT, len(pops) / 2))
    movement |= jolts
    pops &= ~jolts

    marks = _packed(eyes.blinks, eyes.movements, muscle, movement, pops) * traces.valid
    unconfirmed = ~evidence.body_moves
    like_brain = patterns.resembling | evidence.asleep
    uncertain = marks & _packed(
        eyes.uncertain,
        eyes.uncertain,
        (patterns.resembling | [channel.uncertain for channel in bursts]) & unconfirmed,
        (uncertain_movement | like_spikes | like_brain) & unconfirmed,
        (like_spikes | like_brain) & unconfirmed,
    )
    awake_and_kept = traces.valid & (marks == 0) & ~patterns.spared & ~evidence.asleep
    for row in np.flatnonzero(~head.neighbours.any(axis=1)).tolist():
        ambiguous[row] |= ambiguous_pulses(traces, row, awake_and_kept[row] & ~evidence.lids_still)
    overrun = np.array([channel.overrun for channel in bursts]) & ~patterns.spared.any(axis=1)
    overrun |= eyes.restless & (head.ocular[:, 0] > THRESHOLDS.forehead_gain)
    levels = np.array([channel.level if channel else 0.0 for channel in frames])
    spared = patterns.spared & traces.valid & (marks == 0)
    return _Found(marks, uncertain, ambiguous & (marks == 0), spared, overrun, levels, eyes)


def _packed(*masks: BoolArray) -> NDArray[np.uint8]:
    """One bit for each mask. They come in the order of `Kind`."""
    bits = np.zeros(masks[0].shape, np.uint8)
    for place, mask in enumerate(masks):
        bits |= mask.view(np.uint8) << place
    return bits


def _pops_shared_by(pops: BoolArray, n_channels: float) -> BoolArray:
    """The pops during which at least so many channels jump."""
    together = pops.sum(axis=0) >= n_channels
    return np.array([mask_of(grown(row & together, row), len(row)) for row in pops])


def warn_of_ambiguity(channels: Sequence[str], artifacts: Artifacts) -> None:
    for note in search_notes(channels, artifacts):
        warn(note)
