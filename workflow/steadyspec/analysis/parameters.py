"""A recording's spectral parameters."""

from collections.abc import Sequence

import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.errors import InputError
from steadyspec.project.settings import FitRange
from steadyspec.qeeg.parameters import LIMITS, PEAK_COLUMNS, spectral_parameters
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.spectra.bands import Bands
from steadyspec.spectra.estimation.spectrum import Spectrum

_COLUMNS = ["channel", "estimator", "parameter", "value", "lower", "upper"]


def parameter_tables(
    spectrum: Spectrum,
    coherence: pd.DataFrame | None,
    featured: Sequence[str],
    bands: Bands,
    fit: FitRange,
) -> Findings:
    notes, scaled = {"estimator": spectrum.estimator}, spectrum.scaled(MICROVOLTS_PER_VOLT**2)
    try:
        result = spectral_parameters(scaled, bands=bands, fmin=fit.fmin, fmax=fit.fmax)
    except InputError as error:
        empty = {
            "parameters": pd.DataFrame(columns=_COLUMNS),
            "peaks": pd.DataFrame(columns=PEAK_COLUMNS),
        }
        return Findings(empty, sidecar={"parameters": notes | {"why_not": str(error)}})
    table = result.parameters.set_index("channel")
    limits = pd.concat(
        pd.DataFrame({"parameter": name, "lower": table.pop(lower), "upper": table.pop(upper)})
        for name, (lower, upper) in LIMITS.items()
    )
    keys = ["channel", "other_channel", "band"]
    by_pair = {} if coherence is None else coherence.set_index(keys)["coherence"].to_dict()
    pairs = mirror_pairs(spectrum.channels)
    for band in bands:
        mirrored = {a: by_pair.get((a, b, band), by_pair.get((b, a, band))) for a, b in pairs}
        table[f"left_right_coherence_{band}"] = pd.Series(mirrored, dtype=float)
    tidy = table.reset_index().assign(estimator=spectrum.estimator)
    tidy = tidy.melt(["channel", "estimator"], var_name="parameter").dropna()
    tables = {"parameters": tidy.merge(limits.reset_index(), how="left"), "peaks": result.peaks}
    shown = result.components[result.components["channel"].isin(featured)]
    return Findings(
        tables | ({"components": shown} if len(shown) else {}), sidecar={"parameters": notes}
    )
