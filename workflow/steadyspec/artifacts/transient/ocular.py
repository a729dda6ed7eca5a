"""The eyes' own traces, drawn from all channels by the shape of their field on the head.

A blink is largest at the forehead, a third of that at Fz, and a tenth at Cz. The brain's frontal
slow waves fall off far more slowly. A spatial filter passes the field of the lids, and that of a
sideways glance, whole, and as little else as it can (Van Veen et al., 1997). Fields are
(channels, 1 or 2), and they are taken without whatever the reference adds to all channels.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.evidence import Evidence
from steadyspec.artifacts.transient.pulses import find_pulses
from steadyspec.artifacts.transient.traces import (
    Traces,
    half_waves,
    mask_of,
    quantile,
    smoothed,
    sums_in,
)
from steadyspec.recordings.spans import run_edges

_FEWEST_FOR_A_FULL_CAP = 13
"""With fewer channels, as in most sleep studies, the eyes' fields fit slow waves fairly well."""
_FEWEST_BLINKS_AWAKE = 3
"""Clear blinks within the context before and after."""
_EVENT_SECONDS = 0.5
"""Fields are compared over the length of one blink."""
_FIELD_AT_FP1 = 0.9
"""A little under the 1 that `Head.ocular` has there, so that a cap with Fp1 is not rescaled."""
_PROJECTION_LOSS = 1.15
"""Projecting the eyes out takes about this much of the brain's amplitude with it."""


@dataclass(frozen=True)
class FieldThresholds:
    """Sizes are multiples of `EyeTraces.usual_swing`.

    The brain share of an event is how much of it, as the eye traces see it, the field of the
    frontal lobes explains. Real blinks have under 0.1, and sleep's slow waves 0.2 and more.
    """

    explained_share: float = 0.82
    """The eyes' fields must explain this share of an event's energy over the head."""
    explained_share_of_blink: float = 0.45
    """The same for a pulse with a clear blink's shape, whose field something else may disturb."""
    sideways_share: float = 0.3
    """Both eyes blink alike, so the sideways trace stays under this share of the lids'."""
    least_size: float = 3.8
    """Smaller swings are never events: the background reaches them."""
    least_contrast: float = 0.3
    """A montage must see this much of a field, where Fp1 against the back of the head sees 1."""
    confusable_share: float = 0.7
    """If the eyes explain this share of a K-complex's field, only shape can tell the two apart."""
    brain_share: float = 0.22
    """Over this, a train of waves or an event in a sparse montage is the brain's."""
    brain_share_in_sleep: float = 0.13
    """The same in sleep. A sparse montage counts as asleep while its context exceeds it too."""
    context_seconds: float = 30.0
    """The length of that context, which is an epoch of sleep scoring."""
    train_size: float = 2.2
    """A train of waves lasts while it is over this size."""
    train_half_waves: float = 6.0
    """It has at least so many half waves, which is more than an amplifier rings."""
    learning_seconds: float = 0.9
    """So much time in plain blinks is enough to learn the person's own field."""
    calm_share: float = 0.4
    """The filter learns the background from this calmest share of the time."""
    loading: float = 0.03
    """The share of the background's power added as noise, or the filter could cancel the eyes."""
    far_weight: float = 0.2
    """Electrodes near the eyes say most about a field. The others count this much."""


THRESHOLDS = FieldThresholds()


class EyeTraces(NamedTuple):
    """The arrays are (ticks,)."""

    traces: Traces
    """The lids and, where the montage can see it, the sideways glance. Both are in the unit of the
    electrode that they reach most."""
    usual_swing: float
    """The middle channel's background, without the reference and the eyes."""
    energy: FloatArray
    """Over the head."""
    unexplained: FloatArray
    """The part of it that the eyes leave, beyond `usually_unexplained`."""
    usually_unexplained: float
    slow_waves: BoolArray
    """Where the frontal lobes' slow waves could pass for the eyes."""
    sleep_like: BoolArray
    """Where such waves are the rule: in scored sleep, or by the field of the time around."""
    is_sparse: bool


def sees_eyes(head: Head, alive: BoolArray) -> bool:
    """Whether these channels tell the field of the eyes from that of the frontal lobe."""
    fields = _model_fields(head, alive)
    brain = _without_reference(head, alive) @ head.frontal_lobe
    explained = np.sum((brain @ np.linalg.qr(fields)[0]) ** 2)
    return bool(fields.shape[1] and explained < THRESHOLDS.confusable_share * (brain @ brain))


def eye_traces(traces: Traces, head: Head, evidence: Evidence) -> EyeTraces:
    alive = np.isfinite(traces.background)
    used = alive & head.placed
    known = np.asarray(traces.valid[used].any(axis=0))
    is_sparse = bool(used.sum() < _FEWEST_FOR_A_FULL_CAP)
    projection = _without_reference(head, alive)
    fields = _model_fields(head, alive)
    # A montage may have no electrode as near the eyes as Fp1 is.
    fields /= np.minimum(1, np.abs(head.ocular[used]).max(axis=0) / _FIELD_AT_FP1)[
        : fields.shape[1]
    ]
    usual_swing = _usual_swing(traces, projection, fields, used)
    waves = projection @ traces.local
    sizes = waves / usual_swing

    pulses = find_pulses(traces.mixed(np.linalg.pinv(fields)[:1] @ projection), 0)
    peaks = pulses.mask(pulses.are_clear_blinks, len(known))
    clear_blinks = traces.widened(peaks, _EVENT_SECONDS / 2)
    products = _brain_products(fields, projection @ head.frontal_lobe, sizes)
    if is_sparse:
        slow_waves, sleep_like = _sleep_waves(products, peaks, evidence.asleep, traces)
    else:
        slow_waves = _broad_trains(
            products, np.linalg.pinv(fields)[0] @ sizes, evidence.asleep, traces
        )
        sleep_like = evidence.asleep
    slow_waves &= ~((clear_blinks & ~evidence.asleep) | evidence.eyes_move)
    fields = _personal_fields(fields, sizes * ~slow_waves, clear_blinks, traces)

    unrest = np.mean(traces.size[used] ** 2, axis=0)
    calm = known & (unrest <= quantile(unrest[known], THRESHOLDS.calm_share))
    eyes = traces.mixed(_spatial_filter(fields, sizes[:, calm]) @ projection)
    nearness = THRESHOLDS.far_weight + np.sum(head.ocular**2, axis=1)
    residual = nearness @ (waves - fields @ eyes.local) ** 2
    usual_residual = quantile(residual[known], 0.5)
    return EyeTraces(
        eyes,
        usual_swing,
        nearness @ waves**2,
        residual - usual_residual,
        usual_residual,
        slow_waves | _slowing_of_one_side(eyes, usual_swing),
        sleep_like,
        is_sparse,
    )


def _brain_products(fields: FloatArray, frontal_lobe: FloatArray, sizes: FloatArray) -> FloatArray:
    """The energy that passes for the eyes', and the frontal lobes' part of it, as (2, ticks).

    Summed over some time, the second over the first is the brain share.
    """
    unmixing = np.linalg.pinv(fields)
    as_eyes = unmixing @ sizes
    of_lobes = np.linalg.pinv(np.c_[fields, frontal_lobe])[-1] @ sizes
    return np.array([np.sum(as_eyes**2, axis=0), (unmixing @ frontal_lobe) @ as_eyes * of_lobes])


def _sleep_waves(
    products: FloatArray, blinks: BoolArray, asleep: BoolArray, traces: Traces
) -> tuple[BoolArray, BoolArray]:
    """In a sparse montage: the swings that reach too far back, and where they are the rule."""
    energy, of_brain = smoothed(products, traces.window(_EVENT_SECONDS))
    context = traces.window(THRESHOLDS.context_seconds)
    energy_around, of_brain_around = smoothed(products, context)
    # Whoever blinks again and again is awake, even if those blinks reach unusually far back.
    blinks = blinks & ~asleep
    n_blinks = np.round(smoothed(blinks.astype(float), 2 * context) * 2 * context)
    blinking = n_blinks >= _FEWEST_BLINKS_AWAKE
    share_of_blinks = np.median(of_brain[blinks] / energy[blinks]) if blinking.any() else 0.0
    is_broad = of_brain_around > THRESHOLDS.brain_share_in_sleep * energy_around
    sleep_like = asleep | (is_broad & ~blinking)
    limit_awake = THRESHOLDS.brain_share + max(0.0, float(share_of_blinks)) * blinking
    # The background adds to the brain share of a small swing, such as the tail of a blink.
    limit = np.where(
        sleep_like,
        THRESHOLDS.brain_share_in_sleep * energy,
        limit_awake * energy + THRESHOLDS.train_size**2,
    )
    return of_brain > limit, sleep_like


def _broad_trains(
    products: FloatArray, lids: FloatArray, asleep: BoolArray, traces: Traces
) -> BoolArray:
    """A full cap tells single slow waves by its fit, but trains could pass for fluttering lids."""
    energy, of_brain = smoothed(products, traces.window(_EVENT_SECONDS))
    trains = _trains(lids, energy > THRESHOLDS.train_size**2)
    are_broad = sums_in(of_brain, trains) > THRESHOLDS.brain_share * sums_in(energy, trains)
    # A blink within such a train stays a blink.
    reaches_back = of_brain > THRESHOLDS.brain_share_in_sleep * energy
    return (asleep | mask_of(trains[are_broad], len(energy))) & reaches_back


def _slowing_of_one_side(eyes: Traces, usual_swing: float) -> BoolArray:
    """Slowing of one frontal lobe has nearly the field of a slanting glance, but is rhythmic."""
    lids = eyes.swing[0]
    sideways = eyes.swing[1:].sum(axis=0)
    trains = _trains(eyes.local[-1], sideways > THRESHOLDS.train_size * usual_swing)
    share = THRESHOLDS.sideways_share
    return mask_of(trains, len(lids)) & (sideways > share * lids) & (lids > share * sideways)


def _trains(wave: FloatArray, raised: BoolArray) -> IntArray:
    """The raised runs in which the wave goes to and fro for longer than an amplifier rings."""
    runs = run_edges(raised)
    counts = np.array([half_waves(wave[first:last]) for first, last in runs.tolist()])
    return runs[counts >= THRESHOLDS.train_half_waves]


def _without_reference(head: Head, alive: BoolArray) -> FloatArray:
    """The projection that leaves out unplaced channels, and whatever the reference adds."""
    shared = (head.referential & alive).astype(float)
    return np.diag(head.placed & alive) - np.outer(shared, shared) / max(1, shared.sum())


def _model_fields(head: Head, alive: BoolArray) -> FloatArray:
    """The lids' field, and the sideways one too where the channels can see it."""
    fields = _without_reference(head, alive) @ head.ocular
    lids, sideways = fields.T
    if np.abs(lids).max() < THRESHOLDS.least_contrast:
        return fields[:, :0]
    unlike_lids = sideways - lids * (lids @ sideways) / (lids @ lids)
    sees_both_sides = min(unlike_lids.max(), -unlike_lids.min()) > THRESHOLDS.least_contrast
    return fields if sees_both_sides else fields[:, :1]


def _usual_swing(
    traces: Traces, projection: FloatArray, fields: FloatArray, used: BoolArray
) -> float:
    basis = np.linalg.qr(fields)[0]
    without_eyes = (projection - basis @ basis.T)[used]
    without_eyes /= np.maximum(np.linalg.norm(without_eyes, axis=1, keepdims=True), 0.1)
    backgrounds = np.nan_to_num(traces.mixed(without_eyes).background, posinf=0)
    # Where all channels are alike, nothing but rounding is left of them.
    rounding = 1e-6 * np.median(traces.background[used])
    return float(max(_PROJECTION_LOSS * np.median(backgrounds), rounding))


def _personal_fields(
    fields: FloatArray, sizes: FloatArray, clear_blinks: BoolArray, traces: Traces
) -> FloatArray:
    """The lids' field as this person's plainest blinks show it. Heads and caps differ."""
    amplitudes = np.linalg.pinv(fields) @ sizes
    lids, sideways, fitted, total = (
        smoothed(np.sum(part**2, axis=0), traces.window(_EVENT_SECONDS))
        for part in (amplitudes[:1], amplitudes[1:], fields @ amplitudes, sizes)
    )
    needed = np.where(clear_blinks, THRESHOLDS.explained_share_of_blink, THRESHOLDS.explained_share)
    plain = (lids > THRESHOLDS.least_size**2) & (fitted > needed * total)
    plain &= sideways < THRESHOLDS.sideways_share**2 * lids
    if plain.sum() < traces.ticks(THRESHOLDS.learning_seconds):
        return fields
    weights = amplitudes[0, plain] / total[plain]
    return np.c_[sizes[:, plain] @ weights / (amplitudes[0, plain] @ weights), fields[:, 1:]]


def _spatial_filter(fields: FloatArray, calm: FloatArray) -> FloatArray:
    """Weights that pass each field whole, and as little of the calm background as they can."""
    covariance = calm @ calm.T / calm.shape[1]
    # The constant keeps the matrix invertible where the background is next to nothing.
    loading = 0.2 + THRESHOLDS.loading * np.trace(covariance)
    whitened = np.linalg.solve(covariance + loading * np.eye(len(calm)), fields)
    return np.linalg.solve(fields.T @ whitened, whitened.T).astype(float)
