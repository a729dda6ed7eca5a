"""Blinks and eye movements: when they happen, and which channels they reach.

How a blink is found:

1. `ocular.eye_traces` draws a trace of the lids from all channels, by the eyes' field.
2. `_starts` takes the swings of that trace that are large, and whose pattern over the head the
   eyes explain. A swing that reaches far back is the brain's.
3. `_extent` follows each swing until the trace has settled.
4. `_reach` estimates how much of it each channel gets. Those that get much lose that time, and
   from the others it is subtracted.

Where the montage cannot show the field, the blink's shape (`pulses`) and the EOG replace the first
two steps. Arrays are (channels, ticks) or (ticks,), and spans are rows of (first, last) tick.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient import ocular
from steadyspec.artifacts.transient.brain import Patterns
from steadyspec.artifacts.transient.evidence import Evidence
from steadyspec.artifacts.transient.muscle import Bursts
from steadyspec.artifacts.transient.ocular import EyeTraces
from steadyspec.artifacts.transient.pulses import Pulses, find_pulses
from steadyspec.artifacts.transient.traces import Traces, grown, mask_of, smoothed, sums_in
from steadyspec.recordings.spans import run_edges

_INDEPENDENT_VALUES_A_SECOND = 4
"""In waves under 5 Hz."""


@dataclass(frozen=True)
class EyeThresholds:
    """Sizes are multiples of the EEG's background, its swing in quiet periods."""

    event_size: float = 6.0
    """An event swings by at least this. Steady EEG stays under about 5."""
    slow_event_size: float = 10.0
    """A slow rise and fall of the lids is most like frontal delta, and must be larger."""
    blink_sharpness: float = 0.45
    """An event with a pulse this sharp (see `pulses`) is called a blink."""
    few_lesser_events: float = 0.08
    """Once lesser events fill this share of the time, the size that counts starts to fall."""
    many_lesser_events: float = 0.3
    """At this share all of them count: the eyes are restless, and chance cannot make so many."""
    event_end: float = 2.2
    """An event lasts until the trace falls below this. Lower values discard more clean time."""
    largest_background: float = 1.3
    """The eye trace's own background counts up to this, so restless eyes cannot set their own."""
    foreign_share: float = 0.2
    """An event also ends where more than this share of the head's energy is not the eyes'."""
    foreign_background: float = 1.5
    """That surplus must exceed this multiple of what the eyes always leave unexplained."""
    bridge_seconds: float = 0.25
    """A dip this short does not end an event: an amplifier's ringing passes through zero."""
    tail_seconds: float = 0.15
    """Time added at the end, for the last of the undershoot."""
    least_quiet_share: float = 0.1
    """So much of the time is always kept, with the eyes subtracted if they never rest."""
    quiet_period_seconds: float = 1.4
    """It is kept in periods of this length, which can carry a spectrum."""
    restless_size: float = 3.5
    """If the RMS size of what is kept exceeds this, eye activity remains, and a note says so."""
    strong_gain: float = 0.27
    """A channel with this share of an event loses that time. From the others it is subtracted."""
    gain_through_reference: float = 0.65
    """The same far from the eyes, where the event comes through the reference, undistorted."""
    gain_errors: float = 3.0
    """A gain under so many standard errors is zero: subtracting it would only add noise."""


THRESHOLDS = EyeThresholds()


class Eyes(NamedTuple):
    blinks: BoolArray
    movements: BoolArray
    """Both mark only the channels that lose that time."""
    uncertain: BoolArray
    """Which of those marks rest on weak evidence."""
    active: BoolArray
    """The ticks of all events, whichever channels they reach."""
    sources: FloatArray
    """The eye traces during the events and zero between them, as (sources, ticks)."""
    gains: FloatArray
    """How much of each source each channel gets, as (channels, sources)."""
    blink_ticks: IntArray
    """The peak of each blink."""
    restless: bool = False
    """Whether even the quiet periods hold much eye activity."""


class _Events(NamedTuple):
    """What the eyes did, before it is known which channels that reaches."""

    traces: Traces
    spans: IntArray
    lost: IntArray
    """The parts of the spans that the nearest channels lose. As a rule they are the spans."""
    are_blinks: BoolArray
    """For each lost span."""
    uncertain: BoolArray
    blink_ticks: IntArray
    restless: bool = False


class _Shapes(NamedTuple):
    """What the channels show that are judged by shape, each by itself."""

    peaks: BoolArray
    uncertain: BoolArray
    """For each channel, whether its blinks are in doubt."""
    pulses: dict[int, Pulses]


def find_eyes(
    traces: Traces, head: Head, bursts: Sequence[Bursts], patterns: Patterns, evidence: Evidence
) -> Eyes:
    """By their field where the montage allows, and by shape in channels without neighbours."""
    has_field = ocular.sees_eyes(head, np.isfinite(traces.background))
    rows = np.flatnonzero(~(has_field & head.neighbours.any(axis=1))).tolist()
    shapes = _shapes(traces, rows, head, bursts, patterns, evidence)
    if has_field:
        eye_traces = ocular.eye_traces(traces, head, evidence)
        pops = np.array([channel.pops for channel in bursts])[~head.faulty].sum(axis=0) > 0
        events = _by_field(eye_traces, pops, patterns.widespread, evidence)
        shapes.peaks[:, eye_traces.slow_waves] = False
    else:
        events = _by_shape(traces, head, shapes, evidence)
    eyes = _reach(traces, events, head)

    # A channel may have blinks that the others lack, as when the electrodes are not named.
    shapes.peaks[np.ix_(eyes.gains.any(axis=1), eyes.active)] = False
    for row in rows:
        blinks = mask_of(_extent(shapes.peaks[row], traces.size[row], traces), len(eyes.active))
        eyes.uncertain[row] |= blinks & ~eyes.blinks[row] & shapes.uncertain[row]
        eyes.blinks[row] |= blinks
    return eyes


def _shapes(
    traces: Traces,
    rows: list[int],
    head: Head,
    bursts: Sequence[Bursts],
    patterns: Patterns,
    evidence: Evidence,
) -> _Shapes:
    peaks = np.zeros_like(traces.valid)
    uncertain = np.zeros(len(peaks), bool)
    pulses_by_row = {row: find_pulses(traces, row) for row in rows}
    for row, pulses in pulses_by_row.items():
        size = traces.size[row]
        possible = ~(evidence.asleep | evidence.lids_still | patterns.spared[row])
        possible &= ~bursts[row].explains(size)
        are_blinks = pulses.are_blinks(traces) & possible[pulses.ticks]
        could_be_eyes = head.near_the_eyes[row] or not head.placed[row]
        least = THRESHOLDS.event_end if could_be_eyes else THRESHOLDS.event_size
        seen_by_eog = evidence.eyes_move & (size > least) & possible
        peaks[row] = pulses.mask(are_blinks, len(size)) | seen_by_eog
        # Far from the eyes, a pulse with a blink's shape may as well be a sharp wave.
        are_certain = evidence.eyes_move[pulses.ticks] | (pulses.are_clear_blinks & could_be_eyes)
        uncertain[row] = 3 * np.sum(are_certain & are_blinks) < np.sum(are_blinks)
    return _Shapes(peaks, uncertain, pulses_by_row)


def _by_shape(traces: Traces, head: Head, shapes: _Shapes, evidence: Evidence) -> _Events:
    """The channel with the largest blinks stands for the eyes."""
    strengths = np.sum(traces.swing**2 * shapes.peaks, axis=1)
    row = int(np.argmax(np.where(head.faulty, -1, strengths)))
    spans = _extent(shapes.peaks[row], traces.size[row], traces)
    are_blinks = sums_in(shapes.peaks[row] & (evidence.blinks | ~evidence.glances), spans) > 0
    return _Events(
        Traces(traces.slow[[row]], traces.valid[[row]], traces.rate),
        spans,
        spans,
        are_blinks,
        np.full(len(spans), shapes.uncertain[row]),
        shapes.pulses[row].blinks_within(mask_of(spans[are_blinks], len(evidence.blinks)), traces),
    )


def _by_field(eyes: EyeTraces, pops: BoolArray, brain: BoolArray, evidence: Evidence) -> _Events:
    traces = eyes.traces
    n_ticks = len(pops)
    own_background = np.maximum(traces.background, eyes.usual_swing)[:, np.newaxis]
    capped = np.minimum(own_background, THRESHOLDS.largest_background * eyes.usual_swing)
    # In sleep it is the slow waves that raise the eye traces' background, and not the eyes.
    size = np.max(
        traces.swing / np.where(eyes.sleep_like, own_background, eyes.usual_swing), axis=0
    )
    size_to_end = np.max(traces.swing / np.where(eyes.sleep_like, own_background, capped), axis=0)

    pulses = find_pulses(traces, 0, float(capped[0, 0] / own_background[0, 0]) or 1.0)
    sharp = pulses.mask(pulses.sharpness > THRESHOLDS.blink_sharpness, n_ticks)
    is_sideways = traces.swing[-1] > traces.swing[0]
    sharp &= ~is_sideways
    not_eyes = eyes.slow_waves | brain
    if eyes.is_sparse:
        not_eyes |= evidence.lids_still & ~is_sideways
    plain = sharp | is_sideways | evidence.eyes_move
    starts = _starts(eyes, size * ~not_eyes, plain, pops, evidence.asleep)

    # The brain's slow waves leak into the traces a little, and must not draw an event out.
    surplus = smoothed(
        eyes.unexplained - THRESHOLDS.foreign_share * eyes.energy, traces.window(0.5)
    )
    foreign = surplus > THRESHOLDS.foreign_background * eyes.usually_unexplained
    spans = _extent(starts, size_to_end * ~(foreign | not_eyes), traces)
    lost = _leaving_quiet_periods(spans, size_to_end, traces)

    kept = size[traces.valid[0] & ~(foreign | not_eyes | eyes.sleep_like | mask_of(lost, n_ticks))]
    restless = lost is not spans or np.sum(kept**2) > THRESHOLDS.restless_size**2 * len(kept)
    confirmed = evidence.eyes_move | ((plain | (not eyes.is_sparse)) & ~eyes.sleep_like)
    confirmed |= pulses.mask(pulses.are_clear_blinks, n_ticks) & ~evidence.asleep
    return _Events(
        traces,
        spans,
        lost,
        sums_in(sharp, lost) > 0,
        sums_in(confirmed, lost) == 0,
        pulses.blinks_within(
            mask_of(spans[sums_in(sharp, spans) > 0], n_ticks) & ~is_sideways, traces
        ),
        bool(restless),
    )


def _starts(
    eyes: EyeTraces, size: FloatArray, plain: BoolArray, pops: BoolArray, asleep: BoolArray
) -> BoolArray:
    """Where the eye traces stand out, and leave little of the head's energy unexplained.

    ``plain`` marks what no slow wave looks like: a sharp pulse, a glance, or an EOG event.
    """
    field = ocular.THRESHOLDS
    traces = eyes.traces
    pulses = find_pulses(traces, 0)
    clear_blinks = pulses.mask(pulses.are_clear_blinks, len(size))
    plain = plain | ((size > THRESHOLDS.slow_event_size) & ~eyes.sleep_like)
    # In scored sleep the eyes are shut, unless they show otherwise beyond doubt.
    plain = np.where(asleep, clear_blinks, plain)
    lids = traces.swing[0]
    sideways = traces.swing[1:].sum(axis=0)
    values = np.array([clear_blinks, pops, plain, lids, sideways, eyes.energy, eyes.unexplained])

    def events_over(limit: float, share_for_blinks: float = field.explained_share) -> BoolArray:
        runs = run_edges(size > limit)
        n_blinks, n_pops, n_plain, lids, sideways, energy, unexplained = sums_in(values, runs)
        is_blink = (n_blinks > 0) & (n_pops == 0) & (sideways < field.sideways_share * lids)
        needed = np.where(is_blink, share_for_blinks, field.explained_share)
        return mask_of(runs[(n_plain > 0) & (unexplained < (1 - needed) * energy)], len(size))

    large = grown(size > 2 * THRESHOLDS.event_size, size > THRESHOLDS.event_end)
    between = traces.valid[0] & ~mask_of(large, len(size))
    lesser = events_over(field.least_size)
    limit = np.interp(
        np.sum(lesser & between) / max(1, between.sum()),
        (THRESHOLDS.few_lesser_events, THRESHOLDS.many_lesser_events),
        (THRESHOLDS.event_size, field.least_size),
    )
    return (
        events_over(THRESHOLDS.event_size, field.explained_share_of_blink)
        | events_over(float(limit))
        | (lesser & pulses.mask(pulses.are_blinks(traces), len(size)))
    )


def _extent(starts: BoolArray, size: FloatArray, traces: Traces) -> IntArray:
    """From each start out to where the trace has settled, undershoot included."""
    spans = grown(starts, size > THRESHOLDS.event_end, traces.ticks(THRESHOLDS.bridge_seconds))
    spans[:, 1] = np.minimum(spans[:, 1] + traces.ticks(THRESHOLDS.tail_seconds), len(size))
    return spans


def _leaving_quiet_periods(spans: IntArray, size: FloatArray, traces: Traces) -> IntArray:
    """The spans or, if they leave next to nothing, their larger parts."""
    within = size * mask_of(spans, len(size))
    period = traces.ticks(THRESHOLDS.quiet_period_seconds)
    largest = ndimage.maximum_filter1d(within, period)[traces.valid[0]]
    level = np.quantile(largest, THRESHOLDS.least_quiet_share) if len(largest) else 0
    return spans if level <= THRESHOLDS.event_end else run_edges(within > level)


def _reach(traces: Traces, events: _Events, head: Head) -> Eyes:
    """Which channels lose the time of each event, and what to subtract from the others."""
    active = mask_of(events.spans, traces.slow.shape[1])
    sources = np.zeros_like(events.traces.slow)
    blinks, movements, uncertain = np.zeros((3, *traces.slow.shape), bool)
    gains = np.zeros((len(blinks), len(sources)))
    if active.any():
        gains = _gains(events.traces.local[:, active], traces.local[:, active], traces)
    for first, last in events.spans.tolist():
        part = events.traces.slow[:, first:last]
        line = part[:, :1] + (part[:, -1:] - part[:, :1]) * np.linspace(0, 1, last - first)
        sources[:, first:last] = part - line
    is_far = head.placed & ~head.near_the_eyes
    limits = np.where(is_far, THRESHOLDS.gain_through_reference, THRESHOLDS.strong_gain)
    for index, (first, last) in enumerate(events.lost.tolist()):
        received = np.linalg.norm(gains * events.traces.swing[:, first:last].max(axis=1), axis=1)
        reached = received > limits * received[~head.faulty].max()
        (blinks if events.are_blinks[index] else movements)[reached, first:last] = True
        uncertain[reached, first:last] = events.uncertain[index]
    return Eyes(
        blinks, movements, uncertain, active, sources, gains, events.blink_ticks, events.restless
    )


def _gains(sources: FloatArray, channels: FloatArray, traces: Traces) -> FloatArray:
    """By a regression that a channel's own artifacts do not sway. Uncertain gains are zero."""
    weights = np.ones_like(channels)
    products = (sources[:, np.newaxis] * sources).reshape(-1, sources.shape[1])
    for _ in range(3):
        inverses = np.linalg.pinv((weights @ products.T).reshape(len(weights), len(sources), -1))
        gains = np.einsum("cst,ct->cs", inverses, (weights * channels) @ sources.T)
        misfit = smoothed((channels - gains @ sources) ** 2, traces.ticks(0.5))
        middle = misfit.shape[1] // 2
        usual = np.partition(misfit, middle, axis=1)[:, [middle]]
        usual = np.maximum(usual, 1e-12 * products[0].mean())
        # Times at which the misfit is over twice its usual amplitude weigh less and less.
        weights = (4 * usual / np.maximum(misfit, 4 * usual)) ** 2
    ticks_a_value = traces.rate / _INDEPENDENT_VALUES_A_SECOND
    variances = usual * np.einsum("css->cs", inverses) * ticks_a_value
    return gains * (gains**2 > THRESHOLDS.gain_errors**2 * variances)
