"""A recording's coherence in each band."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from steadyspec.errors import InputError
from steadyspec.spectra.band_tables import MEASURES, band_coherence
from steadyspec.spectra.bands import Bands
from steadyspec.spectra.connectivity.coherence import check_pairs, coherence_of
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.connectivity.cross_spectra import CrossSpectra
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra

# Pairs grow with the square of the channels, so a report thins a dense cap to this many.
_MOST_CHANNELS = 64
# In the report's curves of one measure, for all pairs together. This keeps the page small.
_MOST_POINTS = 50_000
# Each pair still keeps about this many frequencies, or its curve would show no alpha peak.
_FEWEST_POINTS = 41
_COLUMNS = ["channel", "other_channel", "band", "estimator", *MEASURES]


def thinned(rows: Sequence[int]) -> list[int]:
    spread = np.linspace(0, len(rows) - 1, min(len(rows), _MOST_CHANNELS))
    return [rows[round(at)] for at in spread]


def cross_spectra(
    spectra: SegmentSpectra, estimator: str, bands: Bands, rows: Sequence[int]
) -> list[CrossSpectra]:
    """The consumer that coherence takes. One channel, or one Hann window, has none."""
    with suppress(InputError):
        check_pairs(len(rows), len(spectra.segments) * len(spectra.tapers))
        top = max(high for _, high in bands.values())
        return [CrossSpectra(spectra, estimator, rows, top, spool=True)]
    return []


def coherence_from(
    fed: Sequence[CrossSpectra], confidence: float, workers: int
) -> Coherence | None:
    """None without two channels, or with too few segments."""
    for source in fed:
        if max(source.counts) >= source.estimator.fewest_segments:
            return coherence_of(source, confidence=confidence, workers=workers)
    return None


def pair_table(coherence: Coherence | None, bands: Bands) -> pd.DataFrame:
    return pd.DataFrame(columns=_COLUMNS) if coherence is None else band_coherence(coherence, bands)


def curves_for_report(coherence: Coherence | None) -> dict[str, NDArray[Any]]:
    """The curves are (measures, pairs, freqs), with the pairs along the upper triangle."""
    if coherence is None:
        return {}
    first, second = np.triu_indices(len(coherence.channels), 1)
    step = math.ceil(len(coherence.freqs) / max(_FEWEST_POINTS, _MOST_POINTS // len(first)))
    curves = [getattr(coherence, name)[first, second, ::step] for name in MEASURES]
    return {
        "coherence_channels": np.array(coherence.channels),
        "coherence_freqs": coherence.freqs[::step],
        "coherence_curves": np.array(curves, np.float16),
    }


def coherence_table(fed: Sequence[CrossSpectra], bands: Bands, workers: int) -> pd.DataFrame:
    return pair_table(coherence_from(fed, 0.95, workers), bands)
