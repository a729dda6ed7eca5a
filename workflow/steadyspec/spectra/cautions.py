"""What a user must be told about a screened result."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from steadyspec.artifacts.marks import Artifacts
from steadyspec.artifacts.search import warn_of_ambiguity
from steadyspec.errors import listing, warn
from steadyspec.spectra.estimators import Screening

_LITTLE_CLEAN = 0.15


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
