"""Blinks and eye movements: when they happen, and which channels they reach."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.bursts import Bursts
from steadyspec.artifacts.transient.ocular import (
    BLINK_SHARE,
    LESSER_EVENT,
    OCULAR_SHARE,
    SYMMETRIC,
    Ocular,
    ocular_traces,
    sees_eyes,
)
from steadyspec.artifacts.transient.pulses import FAIRLY_SHARP, blink_seeds, find_pulses
from steadyspec.artifacts.transient.traces import Traces, grown, mask_of, smoothed
from steadyspec.recordings.spans import run_edges

# An event must swing by this multiple of the usual channel's quiet. Lesser ones count too if
# they have a blink's shape, or fill this much of the time between the large ones.
_STANDS_OUT, _CROWDED = 6.0, (0.08, 0.3)
# A slow rise and fall of the lids is the most like the brain's frontal delta, and must be larger.
_SLOW_STANDS_OUT = 10.0
# An event lasts while it is raised over the trace's own quiet. That is held near the usual
# channel's: what is far smaller does no harm, and restless eyes must not set their own standard.
_RAISED, _QUIET_RANGE, _RESTLESS = 2.2, (0.9, 1.3), 3.5
# It ends where more than this share of the head's energy, and of its background, is not the eyes'.
_FOREIGN_SHARE, _FOREIGN_BACKGROUND = 0.2, 1.5
# An amplifier's ringing passes through calm moments.
_BRIDGE_SECONDS, _TAIL_SECONDS = 0.25, 0.15
# So much of the time is always left in lulls this long, with the eyes subtracted if need be.
_LEAST_LULLS, _LULL_SECONDS = 0.1, 1.4
# A channel that gets more of an event than this loses that time. From the others it is subtracted.
_STRONG_GAIN, _CERTAIN_ERRORS = 0.27, 3.0
# Far from the eyes it comes through the reference, and must be larger to cost the time.
_FAR_FIELD, _THROUGH_REFERENCE = 0.2, 0.65


class Eyes(NamedTuple):
    blinks: BoolArray
    movements: BoolArray
    """Both are (channels, ticks), and mark only the channels that lose that time."""
    active: BoolArray
    """The ticks of all events, whichever channels they reach."""
    sources: FloatArray
    """The ocular traces during the events and zero between them, as (sources, ticks)."""
    gains: FloatArray
    """How much of each source each channel gets, as (channels, sources)."""
    restless: bool = False
    """Whether even the lulls hold much eye activity."""


def find_eyes(traces: Traces, head: Head, bursts: Sequence[Bursts]) -> Eyes:
    """By their field where the montage allows, and by shape in channels without neighbours."""
    by_field = sees_eyes(head, np.isfinite(traces.quiet))
    pulses = np.zeros_like(traces.valid)
    for row in np.flatnonzero(~(by_field & head.neighbours.any(axis=1))).tolist():
        pulses[row] = blink_seeds(traces, row) & ~bursts[row].explains(traces.size[row])
    if by_field:
        pops = np.array([one.pops for one in bursts])[~head.faulty].sum(axis=0) > 0
        eyes = _by_field(traces, head, pops)
    else:
        eyes = _by_shape(traces, head, pulses)
    pulses &= ~np.outer(eyes.gains.any(axis=1), eyes.active)
    for row, own in enumerate(pulses):
        eyes.blinks[row] |= mask_of(_extent(own, traces.size[row], traces), len(own))
    return eyes


def _by_field(traces: Traces, head: Head, pops: BoolArray) -> Eyes:
    ocular = ocular_traces(traces, head)
    own, known = ocular.traces, ocular.traces.valid[0]
    swing = own.swing.max(axis=0) / ocular.usual
    quiet = np.clip(own.quiet, *np.multiply(_QUIET_RANGE, ocular.usual))
    size = np.max(own.swing / quiet[:, np.newaxis], axis=0)
    pulses, sharp = (
        find_pulses(own, 0, min(1.0, quiet[0] / own.quiet[0]) or 1.0),
        np.zeros_like(known),
    )
    sharp[pulses.ticks[pulses.sharpness > FAIRLY_SHARP]] = True
    sharp &= own.swing[0] >= own.swing[-1]
    # The brain's slow waves leak into the traces a little, and must not draw an event out.
    surplus = smoothed(ocular.unexplained - _FOREIGN_SHARE * ocular.energy, own.ticks(0.5) | 1)
    foreign = surplus > _FOREIGN_BACKGROUND * ocular.background
    slowing = ocular.slowing
    spans = _extent(_seeds(ocular, swing * ~slowing, sharp, pops), size * ~(foreign | slowing), own)
    lost = _leaving_lulls(spans, size, own)

    eyes = _reach(traces, own, spans, lost, _sums(sharp, lost) > 0, head)
    left = swing[known & ~foreign & ~mask_of(lost, len(swing))]
    restless = lost is not spans or (len(left) > 0 and np.mean(left**2) > _RESTLESS**2)
    return eyes._replace(restless=bool(restless))


def _by_shape(traces: Traces, head: Head, pulses: BoolArray) -> Eyes:
    """The channel with the most of ``pulses``, which are (channels, ticks), stands for the eyes."""
    row = int(np.argmax(np.where(head.faulty, -1, np.sum(traces.swing**2 * pulses, axis=1))))
    spans = _extent(pulses[row], traces.size[row], traces)
    own = Traces(traces.slow[[row]], traces.valid[[row]], traces.rate)
    return _reach(traces, own, spans, spans, np.ones(len(spans), bool), head)


def _seeds(ocular: Ocular, swing: FloatArray, sharp: BoolArray, pops: BoolArray) -> BoolArray:
    """Where the ocular traces stand out, and leave little of the head's energy unexplained."""
    own = ocular.traces
    pulses, lids, sideways = (
        blink_seeds(own, 0, by_habit=False),
        own.swing[0],
        own.swing[1:].sum(axis=0),
    )

    plain = sharp | (sideways > lids) | (swing > _SLOW_STANDS_OUT)

    def over(limit: float, blinks_need: float = OCULAR_SHARE) -> BoolArray:
        runs = run_edges(swing > limit)
        is_blink = (_sums(pulses, runs) > 0) & (_sums(pops, runs) == 0)
        is_blink &= _sums(sideways, runs) < SYMMETRIC * _sums(lids, runs)
        allowed = (1 - np.where(is_blink, blinks_need, OCULAR_SHARE)) * _sums(ocular.energy, runs)
        is_plain = _sums(plain, runs) > 0
        return mask_of(runs[is_plain & (_sums(ocular.unexplained, runs) < allowed)], len(swing))

    between = own.valid[0] & ~mask_of(grown(swing > 2 * _STANDS_OUT, swing > _RAISED), len(swing))
    lesser = over(LESSER_EVENT)
    crowd = np.sum(lesser & between) / max(1, between.sum())
    limit = float(np.interp(crowd, _CROWDED, (_STANDS_OUT, LESSER_EVENT)))
    return over(_STANDS_OUT, BLINK_SHARE) | over(limit) | (lesser & blink_seeds(own, 0))


def _sums(values: FloatArray | BoolArray, spans: IntArray) -> FloatArray:
    return np.array([values[first:last].sum() for first, last in spans], float)


def _extent(seeds: BoolArray, size: FloatArray, traces: Traces) -> IntArray:
    """From each seed out to where the trace has settled, undershoot included."""
    spans = grown(seeds, size > _RAISED, traces.ticks(_BRIDGE_SECONDS))
    spans[:, 1] = np.minimum(spans[:, 1] + traces.ticks(_TAIL_SECONDS), len(size))
    return spans


def _leaving_lulls(spans: IntArray, size: FloatArray, own: Traces) -> IntArray:
    """The spans or, if they leave next to nothing, their larger parts."""
    inside = size * mask_of(spans, len(size))
    lulls = ndimage.maximum_filter1d(inside, own.ticks(_LULL_SECONDS))[own.valid[0]]
    level = np.quantile(lulls, _LEAST_LULLS) if len(lulls) else 0
    return spans if level <= _RAISED else run_edges(inside > level)


def _reach(
    traces: Traces, own: Traces, spans: IntArray, lost: IntArray, is_blink: BoolArray, head: Head
) -> Eyes:
    """``spans`` are the events, and ``lost`` the parts of them that the nearest channels lose."""
    active, sources = mask_of(spans, traces.slow.shape[1]), np.zeros_like(own.slow)
    blinks, movements = np.zeros((2, *traces.slow.shape), bool)
    if not len(spans):
        return Eyes(blinks, movements, active, sources, np.zeros((len(blinks), len(sources))))
    gains = _gains(own.local[:, active], traces.local[:, active], traces)
    for first, last in spans:
        part = own.slow[:, first:last]
        sources[:, first:last] = part - np.linspace(part[:, 0], part[:, -1], last - first).T
    is_far = head.placed & (np.linalg.norm(head.ocular, axis=1) < _FAR_FIELD)
    limits = np.where(is_far, _THROUGH_REFERENCE, _STRONG_GAIN)
    for (first, last), blink in zip(lost, is_blink, strict=True):
        received = np.linalg.norm(gains * own.swing[:, first:last].max(axis=1), axis=1)
        marks = blinks if blink else movements
        marks[received > limits * received[~head.faulty].max(), first:last] = True
    return Eyes(blinks, movements, active, sources, gains)


def _gains(sources: FloatArray, channels: FloatArray, traces: Traces) -> FloatArray:
    """By a regression that a channel's own artifacts do not sway. Uncertain ones are zero."""
    weights = np.ones_like(channels)
    products = (sources[:, np.newaxis] * sources).reshape(-1, sources.shape[1])
    for _ in range(3):
        inverses = np.linalg.pinv((weights @ products.T).reshape(len(weights), len(sources), -1))
        gains = np.einsum("cst,ct->cs", inverses, (weights * channels) @ sources.T)
        misfit = smoothed((channels - gains @ sources) ** 2, traces.ticks(0.5))
        usual = np.maximum(np.median(misfit, axis=1, keepdims=True), 1e-12 * products[0].mean())
        weights = (4 * usual / np.maximum(misfit, 4 * usual)) ** 2
    # The waves hold about four independent values a second.
    variances = usual * np.einsum("css->cs", inverses) * traces.rate / 4
    return gains * (gains**2 > _CERTAIN_ERRORS**2 * variances)
