"""A recording's spectral parameters and band coherence."""

from contextlib import suppress

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.inputs import Settings
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.errors import InputError
from steadyspec.qeeg.parameters import LIMITS, PEAK_COLUMNS, spectral_parameters
from steadyspec.recordings.scalp import mirror_pairs
from steadyspec.spectra.bands import Bands, band_coherence
from steadyspec.spectra.coherence import estimate_coherence
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.spectrum import Spectrum

# Pairs grow with the square of the channels, so a dense cap is thinned to this many.
MOST_COHERENT_CHANNELS = 64
_COHERENCE_COLUMNS = ["channel", "other_channel", "band", "estimator", "coherence"]


def add_parameters(
    findings: Findings,
    plan: SegmentSpectra,
    estimates: dict[str, Spectrum],
    settings: Settings,
    workers: int,
) -> None:
    """From the screened spectrum where there is one, and else from the median."""
    spectrum, bands = estimates.get("screened", estimates["median"]), settings["bands"]
    notes = findings.sidecar["parameters"] = {"estimator": spectrum.estimator}
    coherence = _band_coherence(
        plan, "screened" if "screened" in estimates else "mean", bands, workers
    )
    findings.tables |= {
        "band_coherence": coherence,
        "parameters": pd.DataFrame(
            columns=["channel", "estimator", "parameter", "value", "lower", "upper"]
        ),
        "peaks": pd.DataFrame(columns=PEAK_COLUMNS),
    }
    try:
        result = spectral_parameters(
            spectrum.scaled(MICROVOLTS_PER_VOLT**2), bands=bands, **settings["parameters"]
        )
    except InputError as error:
        notes["why_not"] = str(error)
        return
    table = result.parameters.set_index("channel")
    limits = pd.concat(
        pd.DataFrame({"parameter": name, "lower": table.pop(lower), "upper": table.pop(upper)})
        for name, (lower, upper) in LIMITS.items()
    )
    by_pair = coherence.set_index(["channel", "other_channel", "band"])["coherence"].to_dict()
    for band in bands:
        table[f"left_right_coherence_{band}"] = pd.Series(
            {
                a: by_pair.get((a, b, band), by_pair.get((b, a, band)))
                for a, b in mirror_pairs(spectrum.channels)
            },
            dtype=float,
        )
    tidy = (
        table.reset_index()
        .assign(estimator=spectrum.estimator)
        .melt(["channel", "estimator"], var_name="parameter")
    )
    findings.tables |= {
        "parameters": tidy.dropna().merge(limits.reset_index(), how="left"),
        "peaks": result.peaks,
    }
    shown = result.components[
        result.components["channel"].isin(findings.sidecar["featured_channels"])
    ]
    if len(shown):
        findings.tables["components"] = shown


def _band_coherence(
    plan: SegmentSpectra, estimator: str, bands: Bands, workers: int
) -> pd.DataFrame:
    n_channels = len(plan.segments.signals.channels)
    rows = (
        np.linspace(0, n_channels - 1, min(n_channels, MOST_COHERENT_CHANNELS)).round().astype(int)
    )
    top = max(high for _, high in bands.values())
    with suppress(InputError):  # One channel, or one Hann window, has no coherence.
        narrow = plan.of_rows(rows.tolist(), min(top, plan.freqs[-1]))
        return band_coherence(estimate_coherence(narrow, estimator, None, workers=workers), bands)
    return pd.DataFrame(columns=_COHERENCE_COLUMNS)
