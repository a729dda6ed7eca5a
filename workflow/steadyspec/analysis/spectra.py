"""A recording's spectra and band powers, and where the mean lies far above the median.

Every recording gets the mean, the median and, if it has enough segments, the screened spectrum,
each with the `serial` interval. The tables are in µV²/Hz and µV².
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import GAPS_KEY, GAPS_VIEW, NOTABLE_GAP_DB, Findings
from steadyspec.arrays import decibels
from steadyspec.notes import Note
from steadyspec.project.settings import AnalysisSettings
from steadyspec.spectra.bands import Bands
from steadyspec.spectra.estimation.estimators import make_estimator
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.estimation.spectra_builder import SpectraBuilder
from steadyspec.spectra.estimation.spectrum import Spectrum, in_microvolts

_HIGHEST_USUAL_HZ = 1250.0
"""Studies of the EEG's spectrum seldom look higher. Faster rates serve evoked responses."""


def notes_on_size(spectrum: Spectrum) -> list[Note]:
    if spectrum.freqs[-1] <= _HIGHEST_USUAL_HZ:
        return []
    note = Note(
        kind="high_rate",
        severity="information",
        message=f"The spectra reach {spectrum.freqs[-1]:,.0f} Hz, so their tables are large, and "
        "the analysis takes much time and memory.",
        advice="Unless you need such frequencies, resample, as with --resample 500.",
    )
    return [note]


def spectra_builder(
    spectra: SegmentSpectra, settings: AnalysisSettings, can_screen: bool
) -> SpectraBuilder:
    options = settings.spectra
    methods = []
    for name in dict.fromkeys(["mean", "median", "screened", *options.estimators]):
        if can_screen or name != "screened":
            estimator = make_estimator(
                name, options.quantile if name == "quantile" else 0.5, options.trim
            )
            methods.append(
                (estimator, estimator.choose_interval("serial", options.confidence, settings.seed))
            )
    return SpectraBuilder(spectra, methods, options.simultaneous)


def spectrum_tables(estimates: Mapping[str, Spectrum], bands: Bands) -> Findings:
    table = in_microvolts(pd.concat(spectrum.to_frame() for spectrum in estimates.values()))
    powers = in_microvolts(pd.concat(spectrum.band_power(bands) for spectrum in estimates.values()))
    gaps = decibels(estimates["mean"].power / estimates["median"].power)
    return Findings(
        {"spectrum": table.dropna(subset="power"), "band_power": powers},
        {"freqs": estimates["mean"].freqs, GAPS_VIEW: gaps.astype(np.float32)},
        {GAPS_KEY: _wide_gaps(powers)},
    )


def _wide_gaps(bands: pd.DataFrame) -> list[dict[str, object]]:
    """For each band with a notable gap: the channels, the widest gap first."""
    power = bands.set_index(["estimator", "band", "channel"], drop=False)["power"]
    gaps = 10 * np.log10(power["mean"] / power["median"])
    wide = gaps[gaps >= NOTABLE_GAP_DB]
    return [
        {
            "band": band,
            "most_db": part.max(),
            "channels": list(part.nlargest(len(part)).index.get_level_values("channel")),
        }
        for band, part in wide.groupby(level="band", sort=False)
    ]
