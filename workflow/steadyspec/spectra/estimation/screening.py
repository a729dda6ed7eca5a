"""What a screened result rests on, and what a user must be told about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from steadyspec.arrays import BoolArray
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.artifacts.transient.search import warn_of_ambiguity
from steadyspec.errors import listing, warn
from steadyspec.spectra.estimation.clean_time import CleanPower

FEWEST_TO_SCREEN = 8
_LITTLE_CLEAN = 0.15


@dataclass(frozen=True, eq=False)
class Screening:
    """What a screened estimate of one channel rests on."""

    whole: BoolArray
    """Which segments it used whole, as (freqs, all segments)."""
    share: float
    """Of the usable time, at the frequencies where the least was clean."""
    coarse: bool
    tense: bool
    lopsided: bool
    """Whether a few segments still hold most of the power, over much of the spectrum."""


def screening_of(clean: CleanPower, kept: BoolArray) -> Screening | None:
    if kept.sum() < FEWEST_TO_SCREEN:
        return None
    whole = np.zeros((len(clean.whole), len(kept)), dtype=bool)
    whole[:, kept] = clean.whole
    # Detrending lowers the weights near 0 Hz, whatever is clean.
    shares = np.maximum(clean.weights, clean.whole).mean(axis=1)
    share = float(np.quantile(shares, 0.05, method="higher"))
    return Screening(whole, share, clean.coarse, clean.tense, clean.is_lopsided)


def warn_of_screening(
    channels: Sequence[str], screenings: Sequence[Screening | None], artifacts: Artifacts
) -> None:
    known = {name: one for name, one in zip(channels, screenings, strict=True) if one}
    if empty := [name for name, one in known.items() if not one.share]:
        warn(
            f"No time is clean in {listing(empty)}, so the screened result there is NaN. Look at "
            "the traces; a cleaner may help."
        )
    if little := {name: one.share for name, one in known.items() if 0 < one.share < _LITTLE_CLEAN}:
        warn(
            f"Too little is clean in {listing(list(little))}: the screened result there rests on "
            f"as little as {np.ceil(100 * min(little.values())):.0f}% of the time, and may still "
            "be too high. Look at the traces."
        )
    if coarse := [name for name, one in known.items() if one.coarse]:
        warn(
            f"The clean stretches in {listing(coarse)} are too short for the resolution asked for, "
            "so the screened spectrum there is smoother, and uncertain at its lowest frequencies."
        )
    if tense := [name for name, one in known.items() if one.tense]:
        warn(
            f"What remains of {listing(tense)} still looks contaminated: it has more power at 40 "
            "Hz than at 15, as tense muscles give. Steady noise cannot be skipped, so distrust "
            "beta and gamma there."
        )
    lopsided = [bool(one and one.lopsided) for one in screenings]
    warn_of_ambiguity(channels, replace(artifacts, overrun=artifacts.overrun | lopsided))
