"""Find the parts of a channel that hold no EEG: missing, flat or clipped samples."""

from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.recordings.spans import Span, run_edges

FLAT_SECONDS = 0.5
# A smooth peak can repeat its value once or twice by rounding alone.
_FEWEST_PLATEAUS = 5


@dataclass(frozen=True)
class Defects:
    missing_seconds: float = 0.0
    flat_seconds: float = 0.0
    clipped_share: float = 0.0


def blank_defects(samples: FloatArray, spans: list[Span], sfreq: float) -> Defects:
    """Set to NaN, in place, what lies outside the spans and what stays constant for half a second.

    This comes before any filter or reference, after which padding would no longer look flat.
    """
    inside = np.zeros(len(samples), dtype=bool)
    for first, last in spans:
        inside[first:last] = True
    missing = np.count_nonzero(inside & ~np.isfinite(samples))
    samples[~(inside & np.isfinite(samples))] = np.nan
    repeats = run_edges(samples[1:] == samples[:-1])
    lengths = repeats[:, 1] - repeats[:, 0] + 1
    is_flat = lengths >= max(16, FLAT_SECONDS * sfreq)
    for first, last in repeats[is_flat]:
        samples[first : last + 1] = np.nan
    n_left, clipped = int(np.isfinite(samples).sum()), 0
    for extreme in (np.nanmin(samples), np.nanmax(samples)) if n_left else ():
        plateaus = lengths[samples[repeats[:, 0]] == extreme]
        if len(plateaus) >= _FEWEST_PLATEAUS or plateaus.sum() >= 16:
            clipped += int(plateaus.sum())
    return Defects(missing / sfreq, lengths[is_flat].sum() / sfreq, clipped / max(1, n_left))
