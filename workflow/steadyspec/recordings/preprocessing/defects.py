"""Find the parts of a channel that hold no EEG: missing, flat or clipped samples.

Samples are (samples,), at the channel's own rate and in any unit. A flat stretch repeats one value
for half a second. Clipping repeats the channel's highest or lowest value.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray, IntArray
from steadyspec.errors import listing
from steadyspec.notes import Note
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.spans import Span, inside, run_edges

# EEG never keeps one value for this long, however coarsely it is stored.
FLAT_SECONDS = 0.5
# A smooth peak can repeat its value once or twice by rounding alone.
_FEWEST_PLATEAUS = 5
# In samples. So many repeats are no accident of rounding, at any sampling rate.
_FEWEST_REPEATS = 16
# As a share of the samples. Less clipping than this does not change a spectrum visibly.
_NOTABLE_CLIPPING = 0.001


@dataclass(frozen=True)
class Defects:
    missing_seconds: float = 0.0
    flat_seconds: float = 0.0
    clipped_share: float = 0.0
    lost_share: float = 0.0
    """Of the time that is not marked BAD, how much is missing or flat."""


def blank_defects(samples: FloatArray, spans: list[Span], sfreq: float) -> Defects:
    """Set to NaN, in place, what lies outside the spans and what stays constant for half a second.

    This comes before any filter or reference, after which padding would no longer look flat.
    """
    usable = inside(spans, len(samples))
    missing = np.count_nonzero(usable & ~np.isfinite(samples))
    samples[~(usable & np.isfinite(samples))] = np.nan
    flat = flat_stretches(samples, spans, sfreq)
    for first, last in flat:
        samples[first:last] = np.nan
    n_left = int(np.isfinite(samples).sum())
    clipped = 0
    for extreme in (np.nanmin(samples), np.nanmax(samples)) if n_left else ():
        lengths = np.diff(run_edges(samples == extreme))[:, 0]
        plateaus = lengths[lengths > 1]
        if len(plateaus) >= _FEWEST_PLATEAUS or plateaus.sum() >= _FEWEST_REPEATS:
            clipped += int(plateaus.sum())
    n_flat = int(np.diff(flat).sum())
    lost_share = (missing + n_flat) / max(1, int(usable.sum()))
    return Defects(missing / sfreq, n_flat / sfreq, clipped / max(1, n_left), float(lost_share))


def _shortest_flat(sfreq: float) -> int:
    return max(_FEWEST_REPEATS, math.ceil(FLAT_SECONDS * sfreq))


def may_be_flat(samples: NDArray[Any], sfreq: float) -> bool:
    """Along the last axis. A flat stretch covers a block of a quarter of its length."""
    size = _shortest_flat(sfreq) // 4
    count = samples.shape[-1] // size
    blocks = samples[..., : count * size].reshape(*samples.shape[:-1], count, size)
    suspects = blocks[blocks[..., 0] == blocks[..., 1]]
    return not blocks.size or bool((suspects == suspects[:, :1]).all(axis=1).any())


def flat_stretches(samples: NDArray[Any], spans: list[Span], sfreq: float) -> IntArray:
    """Where one channel stays constant for half a second, as rows of (first, last) sample."""
    if not may_be_flat(samples, sfreq):
        return np.zeros((0, 2), np.intp)
    usable = inside(spans, len(samples)) & np.isfinite(samples)
    repeats = run_edges((samples[1:] == samples[:-1]) & usable[1:] & usable[:-1])
    repeats[:, 1] += 1
    return repeats[np.diff(repeats)[:, 0] >= _shortest_flat(sfreq)]


def notes_on_clipping(defects: Mapping[str, Defects]) -> list[Note]:
    shares = {
        name: found.clipped_share
        for name, found in defects.items()
        if found.clipped_share > _NOTABLE_CLIPPING
    }
    if not shares:
        return []
    message = (
        f"Clipped samples in {listing(list(shares))} (up to {max(shares.values()):.1%}) were kept. "
        "Clipping lowers large slow waves and adds power at high frequencies."
    )
    return [doubt("clipping", message, "Mark those times BAD, or exclude the channels.", shares)]
