"""Tell slow sway at the electrodes from the brain's slow waves.

The skull spreads the brain's activity, so channels that share their delta waves also share their
slow waves. Sweat arises under each electrode. It is therefore local, or it is shared only across
the forehead, or it is slower than any wave of the brain. Powers here are multiples of a channel's
own delta power, as `SlowBand.steepness` is.
"""

from typing import NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray, decibels
from steadyspec.artifacts.head import Head
from steadyspec.artifacts.steady.slow_band import SlowBand, Views, power

WHOLE_DELTA = 1.3
"""The power from 1 to 4 Hz, as a multiple of that from 1.4 to 4 Hz, in ordinary EEG."""
FEWEST_CHANNELS = 6
"""Fewer channels lie too far apart to show whether a slow wave has a field."""
N_NEIGHBOURS = 4
"""A channel is compared with this many others: those whose delta waves are most like its own."""
LOCAL_RISE_DB = 2.0
"""How far local slow activity must raise delta. Most electrodes drift by less."""
LOCAL_STEEPNESS = 4.5
"""It must be this steep. A 1/f² spectrum has 3.3, and that is the steepest background."""
WIDESPREAD_SHARE = 0.1
"""If this share of the electrodes sways, and two at the least, the person is sweating."""
FURTHER_RISE_DB = 0.6
"""The other electrodes then count from this rise in delta."""
FURTHER_STEEPNESS = 2.5
"""And they count from this steepness."""
LOCAL_SHARE = 0.45
"""The share of a channel's slow power that its neighbours lack. A focus in the brain has less."""
RELATED_SHARE = 0.7
"""Neighbours that leave more than this of its delta unexplained say nothing about a channel."""
SHARED_RISE_DB = 3.0
"""How far shared slow activity must raise delta. Slow eye movements at rest raise it less."""
DOUBTFUL_RISE_DB = 2.3
"""Shared slow activity that is kept is reported from this rise."""
STEEPEST_BACKGROUND = 2.0
"""The steepness of the usual channel counts as the background up to this."""
SLOWER_THAN_BRAIN_HZ = 0.38
"""A mean frequency. The slow waves of sleep and anaesthesia have 0.5 Hz or more."""
DOUBTFUL_HZ = 0.66
"""Up to this mean frequency, slow activity of unknown origin is reported."""
DOUBTFUL_STEEPNESS = 2.3
"""With few channels, it is reported from this steepness, which deep sleep seldom reaches."""
USUAL_STEEPNESS = 0.6
"""That of a 1/f spectrum. The size of a doubt is measured from it."""
FOREHEAD_METRES = 0.06
"""The frontal electrodes lie ahead of this, in the frame of the standard positions."""
CENTRAL_METRES = 0.035
"""The central electrodes, and those further back, lie behind this."""
CENTRAL_SHARE = 0.27
"""A frontal source in the brain reaches the central electrodes with more of its amplitude."""


class Verdict(NamedTuple):
    swaying: BoolArray
    doubt_db: FloatArray
    """How far slow activity of unknown origin raises each channel's delta. 0 for none."""


def judge(views: Views, alive: BoolArray, head: Head, asleep: bool) -> Verdict:
    raw = views.raw
    calm = views.calm
    delta = power(calm.delta) + 1e-300
    leak = np.min([power(raw.slow), power(calm.slow), views.lasting], axis=0) / delta * alive
    # What is left of many blinks looks steep too, but neither in the whole trace nor between them.
    steepness = np.minimum(leak, np.maximum(raw.steepness, views.between / delta))
    is_very_slow = calm.centre_hz <= SLOWER_THAN_BRAIN_HZ
    is_doubtful = is_very_slow if asleep else calm.centre_hz <= DOUBTFUL_HZ
    doubt_db = _rise_db(steepness, USUAL_STEEPNESS) * is_doubtful
    is_steep = steepness >= DOUBTFUL_STEEPNESS
    if alive.sum() < FEWEST_CHANNELS:
        return Verdict(np.zeros(len(alive), bool), doubt_db * is_steep)
    swaying = _local(raw, calm, leak, alive, is_very_slow & (not asleep))
    background = min(float(np.median(steepness[alive])), STEEPEST_BACKGROUND)
    rise_db = _rise_db(steepness, background)
    doubt_db *= (rise_db >= DOUBTFUL_RISE_DB) | (is_steep & (background == STEEPEST_BACKGROUND))
    for row in np.flatnonzero((rise_db >= SHARED_RISE_DB) & ~swaying).tolist():
        field = calm.slow @ calm.slow[row] / power(calm.slow[row])
        if (is_very_slow[row] and not asleep) or _keeps_to_the_forehead(field, row, head):
            reached = field**2 * power(calm.slow[row]) >= 0.3 * power(calm.slow)
            swaying |= reached & (_rise_db(leak, min(background, 1.0)) >= FURTHER_RISE_DB)
    return Verdict(swaying, np.where(swaying, 0.0, np.maximum(doubt_db, 0)))


def _rise_db(leak: FloatArray, background: FloatArray | float) -> FloatArray:
    return decibels((WHOLE_DELTA + leak) / (WHOLE_DELTA + background))


def most_alike(band: SlowBand, row: int, among: BoolArray, count: int) -> IntArray:
    """The channels whose delta waves are most like this one's."""
    others = np.flatnonzero(among & (np.arange(len(among)) != row))
    likeness = np.abs(band.delta @ band.delta[row]) / np.sqrt(power(band.delta) + 1e-300)
    return others[np.argsort(-likeness[others])[:count]]


def regression(coefficients: FloatArray, row: int, others: IntArray) -> FloatArray:
    """The weights that predict one channel from others, which may be copies of each other."""
    products = coefficients[others] @ coefficients[others].T
    products[np.diag_indices_from(products)] *= 1.001
    return np.linalg.solve(products, coefficients[others] @ coefficients[row])


def _local(
    raw: SlowBand, calm: SlowBand, leak: FloatArray, alive: BoolArray, is_very_slow: BoolArray
) -> BoolArray:
    """The channels with much slow activity that their neighbours lack."""
    if _rise_db(leak, 0.0).max() < LOCAL_RISE_DB:
        return np.zeros(len(leak), bool)
    slow_share = np.zeros(len(leak))
    delta_share = np.ones(len(leak))
    for row in np.flatnonzero(_rise_db(leak, 0.0) >= FURTHER_RISE_DB).tolist():
        others = most_alike(calm, row, alive, N_NEIGHBOURS)
        in_raw, in_calm, in_delta = (
            power(part[row] - regression(part, row, others) @ part[others])
            for part in (raw.slow, calm.slow, calm.delta)
        )
        slow_share[row] = min(in_raw, in_calm) / power(calm.slow[row])
        delta_share[row] = in_delta / power(calm.delta[row]) + 1e-12
    rise_db = _rise_db(leak, leak * (1 - slow_share))
    steepness = leak * slow_share / delta_share
    is_local = (slow_share >= LOCAL_SHARE) & ((delta_share <= RELATED_SHARE) | is_very_slow)
    sure = is_local & (rise_db >= LOCAL_RISE_DB) & (steepness >= LOCAL_STEEPNESS)
    if sure.sum() < max(2, WIDESPREAD_SHARE * alive.sum()):
        return sure
    is_local |= slow_share >= max(LOCAL_SHARE, 0.8)
    return is_local & (rise_db >= FURTHER_RISE_DB) & (steepness >= FURTHER_STEEPNESS)


def _keeps_to_the_forehead(field: FloatArray, row: int, head: Head) -> bool:
    """``field`` is 1 at this channel. The median behind stands for the reference's share."""
    forward = np.where(head.referential, head.positive[:, 1], np.nan)
    behind = forward < CENTRAL_METRES
    if not forward[row] > FOREHEAD_METRES or not np.any(behind & (forward > 0)):
        return False
    reference = np.median(field[behind])
    return bool(np.abs(field[behind] - reference).max() < CENTRAL_SHARE * (1 - reference))
