"""What screening must take care of when the recording has events."""

from collections.abc import Sequence

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, ComplexArray, FloatArray, IntArray
from steadyspec.artifacts.transient.marks import Kind
from steadyspec.errors import listing
from steadyspec.notes import Note
from steadyspec.spectra.time_frequency.event_change import FEWEST_AT_A_POINT

LOCKED_RATIO = 8.0
"""The power of a sum over trials, as a multiple of the sum of their powers. Chance passes it once
in 3,000."""
LOCKED_SHARE = 0.8
"""With so few trials that the ratio cannot be reached, this share of its largest value counts."""
RESPONSE_RATIO = 3.0
"""A locked power that is this many times the baseline's is a response, and is not steady."""
LEAST_LOCKED_SHARE = 0.25
"""Artifacts count as locked to the event if they touch this share of the trials at one time."""
LOCKED_P = 1e-4
"""And if chance would so seldom give that many. It is low, as many times and channels are tried."""
ELSEWHERE_SECONDS = 0.75
"""The usual rate of artifacts is measured at least this far from that time."""
_KIND_NAMES = {
    Kind.BLINK: "Blinks",
    Kind.EYE_MOVEMENT: "Eye movements",
    Kind.MUSCLE: "Muscle bursts",
}


def with_response(
    recorded: ComplexArray, cleaned: ComplexArray, in_baseline: BoolArray
) -> ComplexArray:
    """Give back any response to the event that went with the steady interference.

    Responses to regular stimuli can pass for a comb of lines or for a heartbeat. Interference is as
    large in the baseline as after the event, and a response is not.
    """
    removed = recorded - cleaned
    counts = np.maximum(np.isfinite(removed).sum(axis=-1), 1)
    shared = np.nansum(removed, axis=-1) / counts
    locked = np.mean(np.abs(shared) ** 2, axis=-1)
    total = np.mean(np.nansum(np.abs(removed) ** 2, axis=-1) / counts, axis=-1)
    usual = np.sum(locked * in_baseline, axis=1, keepdims=True) / in_baseline.sum(
        axis=1, keepdims=True
    )
    least_share = np.minimum(LOCKED_RATIO / counts[..., 0], LOCKED_SHARE)
    is_response = (locked > least_share * total) & (locked > RESPONSE_RATIO * usual)
    return cleaned + (shared * is_response.any(axis=1)[:, np.newaxis, np.newaxis])[..., np.newaxis]


def locked_artifacts(
    kinds: IntArray, usable: BoolArray, times: FloatArray
) -> tuple[float, float, str] | None:
    """The time, the share of the trials and the kind, if artifacts gather at one time of the trial.

    ``kinds`` and ``usable`` are (times, trials).
    """
    counts = usable.sum(axis=1)
    touched = np.sum(usable & (kinds > 0), axis=1)
    shares = touched / np.maximum(counts, 1)
    peaks = np.flatnonzero(shares == shares.max())
    peak = peaks[len(peaks) // 2]
    distances = np.abs(times - times[peak])
    elsewhere = (distances >= min(ELSEWHERE_SECONDS, distances.max())) & (counts > 0)
    if shares[peak] < LEAST_LOCKED_SHARE or not elsewhere.any():
        return None
    # Half a trial is added, so that a rate of zero cannot make any artifact look locked.
    rate = (touched[elsewhere].mean() + 0.5) / (counts[elsewhere].mean() + 1)
    if special.bdtrc(touched[peak] - 1, counts[peak], rate) > LOCKED_P:
        return None
    commonest = max(Kind, key=lambda kind: np.count_nonzero(kinds[peak] & kind))
    return float(times[peak]), float(shares[peak]), _KIND_NAMES.get(commonest, "Artifacts")


def note_on_locked(
    event: str, found: dict[str, tuple[float, float, str]], is_screened: bool
) -> list[Note]:
    if not found:
        return []
    time, share, kind = max(found.values(), key=lambda locked: locked[1])
    effect = (
        "Those windows are left out, so the result there rests on the other trials, which may not "
        "be typical. A large response above 20 Hz can also be taken for muscle."
        if is_screened
        else "This estimator keeps them, so they can pass for a response."
    )
    return [
        Note(
            kind="locked_artifacts",
            severity="doubt",
            channels=tuple(found),
            message=f"{kind} are locked to the event {event!r} in {listing(list(found))}: near "
            f"{time:.2g} s they touch up to {share:.0%} of the trials. {effect}",
            advice="Check n_trials, and do not interpret these channels near that time.",
            label="uncertain, because artifacts are locked to the event",
        )
    ]


def note_on_missing(event: str, channels: Sequence[str]) -> list[Note]:
    if not channels:
        return []
    return [
        Note(
            kind="few_clean_trials",
            severity="doubt",
            channels=tuple(channels),
            message=f"At some times around the event {event!r}, {listing(channels)} had fewer than "
            f"{FEWEST_AT_A_POINT} usable trials. The change is NaN there.",
            advice="Look at the traces, or pool several events.",
            label="missing at some times, for lack of usable trials",
        )
    ]
