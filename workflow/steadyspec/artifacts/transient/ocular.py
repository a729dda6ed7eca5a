"""The eyes' own traces, drawn from all channels by the shape of their field on the head."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.transient.pulses import blink_seeds
from steadyspec.artifacts.transient.traces import Traces, is_train, mask_of, smoothed
from steadyspec.recordings.spans import run_edges

OCULAR_SHARE = 0.82
"""How much of an event's field the eyes must explain."""
BLINK_SHARE = 0.45
"""The same for a pulse of a blink's shape, whose field something else may disturb."""
SYMMETRIC = 0.3
"""Both eyes blink alike, so the sideways trace stays under this share of the lids'."""
LESSER_EVENT = 3.8
"""The least swing that counts, as a multiple of `Ocular.usual`."""

# A montage must see this much of a field. If the eyes explain the second share of a K-complex's,
# it cannot tell the two apart.
_LEAST_CONTRAST, _CONFUSABLE = 0.3, 0.7
_NEAR = 0.9
_CALM_SHARE, _LOADING, _ENOUGH_SECONDS = 0.4, 0.2, 0.9
# Where the eyes are never calm, a field that is a little off would let the filter cancel them.
_RESTLESS_LOADING = 0.03
# A train's least swing and half waves. It is broad if it has this much of the frontal lobes' field.
_TRAIN_SWING, _PAST_RINGING, _BROAD = 2.2, 6, 0.7
# Electrodes near the eyes say most about a field. The others count this much.
_FAR_WEIGHT = 0.2
# Projecting the eyes out takes some of the brain with it.
_PROJECTION_LOSS = 1.15


class Ocular(NamedTuple):
    traces: Traces
    """The lids and, where the montage can see it, the sideways glance. Both are in the unit of the
    electrode that they reach most."""
    usual: float
    """The middle channel's quiet swing, without the reference and the eyes."""
    energy: FloatArray
    """Over the head, at each tick."""
    unexplained: FloatArray
    """The part of it that the eyes leave, beyond the ``background`` that they always leave."""
    background: float
    slowing: BoolArray
    """Where the frontal lobes' rhythmic slow waves could pass for the eyes."""


def sees_eyes(head: Head, alive: BoolArray) -> bool:
    """Whether these channels tell the field of the eyes from that of the frontal lobe."""
    fields = _model_fields(head, alive)
    brain = _unreferenced(head, alive) @ head.frontal_lobe
    explained = np.sum((brain @ np.linalg.qr(fields)[0]) ** 2)
    return bool(fields.shape[1] and explained < _CONFUSABLE * (brain @ brain))


def ocular_traces(traces: Traces, head: Head) -> Ocular:
    alive = np.isfinite(traces.quiet)
    project, used = _unreferenced(head, alive), alive & head.placed
    fields, known = _model_fields(head, alive), traces.valid[used].any(axis=0)
    # A montage may have no electrode as near the eyes as Fp1 is.
    fields /= np.minimum(1, np.abs(head.ocular[used]).max(axis=0) / _NEAR)[: fields.shape[1]]
    usual = _usual_quiet(traces, project, fields, used)
    waves = project @ traces.local
    pulses = blink_seeds(traces.mixed(np.linalg.pinv(fields)[:1] @ project), 0, by_habit=False)
    broad = _broad_trains(np.c_[fields, project @ head.frontal_lobe], waves / usual, traces)
    fields = _own_fields(fields, waves / usual * ~broad, pulses, traces)

    unrest = np.mean(traces.size[used] ** 2, axis=0)
    calm = waves[:, known & (unrest <= np.quantile(unrest[known], _CALM_SHARE))] / usual
    ocular = traces.mixed(_spatial_filter(fields, calm) @ project)
    nearness = _FAR_WEIGHT + np.sum(head.ocular**2, axis=1)
    residual = nearness @ (waves - fields @ ocular.local) ** 2
    background = float(np.median(residual[known]))
    slowing = broad | _slanting_trains(ocular, usual)
    return Ocular(ocular, usual, nearness @ waves**2, residual - background, background, slowing)


def _trains(wave: FloatArray, raised: BoolArray) -> IntArray:
    """The raised runs in which the wave goes to and fro for longer than an amplifier rings."""
    runs = run_edges(raised)
    return runs[[is_train(wave[first:last], _PAST_RINGING) for first, last in runs]]


def _broad_trains(fields: FloatArray, waves: FloatArray, traces: Traces) -> BoolArray:
    """Slowing of both frontal lobes reaches farther back than fluttering lids do.

    The last of the fields is the frontal lobes', and the first the lids'.
    """
    lids, brain = (np.linalg.pinv(fields) @ waves)[[0, -1]]
    own, shared = smoothed(np.array([lids**2, lids * brain]), traces.ticks(0.5) | 1)
    runs = _trains(lids, own > _TRAIN_SWING**2)
    broad = [shared[first:last].sum() > _BROAD * own[first:last].sum() for first, last in runs]
    # A blink within such a train stays a blink.
    return mask_of(runs[broad], len(lids)) & (shared > _BROAD / 2 * own)


def _slanting_trains(ocular: Traces, usual: float) -> BoolArray:
    """Slowing of one frontal lobe has nearly the field of a slanting glance, but is rhythmic."""
    lids, sideways = ocular.swing[0], ocular.swing[1:].sum(axis=0)
    rhythmic = mask_of(_trains(ocular.local[-1], sideways > _TRAIN_SWING * usual), len(lids))
    return rhythmic & (sideways > SYMMETRIC * lids) & (lids > SYMMETRIC * sideways)


def _unreferenced(head: Head, alive: BoolArray) -> FloatArray:
    """The projection that leaves out unplaced channels, and whatever the reference adds."""
    shared = (head.referential & alive).astype(float)
    return np.diag(head.placed & alive) - np.outer(shared, shared) / max(1, shared.sum())


def _model_fields(head: Head, alive: BoolArray) -> FloatArray:
    """The lids' field, and the sideways one too where the channels can see it."""
    fields = _unreferenced(head, alive) @ head.ocular
    lids, sideways = fields.T
    if np.abs(lids).max() < _LEAST_CONTRAST:
        return fields[:, :0]
    own = sideways - lids * (lids @ sideways) / (lids @ lids)
    return fields if min(own.max(), -own.min()) > _LEAST_CONTRAST else fields[:, :1]


def _usual_quiet(traces: Traces, project: FloatArray, fields: FloatArray, used: BoolArray) -> float:
    basis = np.linalg.qr(fields)[0]
    rest = (project - basis @ basis.T)[used]
    rest /= np.maximum(np.linalg.norm(rest, axis=1, keepdims=True), 0.1)
    quiet = np.nan_to_num(traces.mixed(rest).quiet, posinf=0)
    # Where all channels are alike, nothing but rounding is left of them.
    return float(max(_PROJECTION_LOSS * np.median(quiet), 1e-6 * np.median(traces.quiet[used])))


def _own_fields(
    fields: FloatArray, waves: FloatArray, pulses: BoolArray, traces: Traces
) -> FloatArray:
    """The lids' field as this person's plainest blinks show it. Heads and caps differ."""
    amplitudes = np.linalg.pinv(fields) @ waves
    lids, sideways, fitted, total = (
        smoothed(np.sum(part**2, axis=0), traces.ticks(0.5))
        for part in (amplitudes[:1], amplitudes[1:], fields @ amplitudes, waves)
    )
    is_pulse = ndimage.maximum_filter1d(pulses, traces.ticks(0.5))
    plain = (lids > LESSER_EVENT**2) & (
        fitted > np.where(is_pulse, BLINK_SHARE, OCULAR_SHARE) * total
    )
    plain &= sideways < SYMMETRIC**2 * lids
    if plain.sum() < traces.ticks(_ENOUGH_SECONDS):
        return fields
    weights = amplitudes[0, plain] / total[plain]
    return np.c_[waves[:, plain] @ weights / (amplitudes[0, plain] @ weights), fields[:, 1:]]


def _spatial_filter(fields: FloatArray, calm: FloatArray) -> FloatArray:
    """Weights that pass each field whole, and as little of the calm background as they can."""
    background = calm @ calm.T / calm.shape[1]
    loading = _LOADING + _RESTLESS_LOADING * np.trace(background)
    whitened = np.linalg.solve(background + loading * np.eye(len(calm)), fields)
    return np.linalg.solve(fields.T @ whitened, whitened.T).astype(float)
