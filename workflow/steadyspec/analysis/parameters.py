"""A recording's spectral parameters, as tidy tables."""

from collections.abc import Sequence

import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.errors import InputError
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.qeeg.parameters import FITTED, LIMITS, PEAK_COLUMNS, parameters_of
from steadyspec.recordings.channels.scalp import mirror_pairs

_RANGE = ["fit_low_hz", "fit_high_hz"]
_COLUMNS = ["channel", "estimator", "parameter", "value", "lower", "upper", *_RANGE]


def parameter_tables(
    inputs: SpectrumInputs, coherence: pd.DataFrame | None, featured: Sequence[str]
) -> Findings:
    estimator = inputs.spectrum.estimator
    try:
        result = parameters_of(inputs)
    except InputError as error:
        empty = {
            "parameters": pd.DataFrame(columns=_COLUMNS),
            "peaks": pd.DataFrame(columns=PEAK_COLUMNS),
        }
        about = {"estimator": estimator, "why_not": str(error)}
        return Findings(empty, sidecar={"parameters": about})
    table = result.parameters.set_index("channel")
    keys = ["channel", "other_channel", "band"]
    by_pair = {} if coherence is None else coherence.set_index(keys)["coherence"].to_dict()
    for band in inputs.bands:
        mirrored = {
            left: by_pair.get((left, right, band), by_pair.get((right, left, band)))
            for left, right in mirror_pairs(inputs.spectrum.channels)
        }
        table[f"left_right_coherence_{band}"] = pd.Series(mirrored, dtype=float)
    tables = {"parameters": tidy_parameters(table.reset_index(), estimator), "peaks": result.peaks}
    shown = result.components[result.components["channel"].isin(featured)]
    if len(shown):
        tables["components"] = shown
    return Findings(tables, sidecar={"parameters": {"estimator": estimator}})


def tidy_parameters(wide: pd.DataFrame, estimator: str) -> pd.DataFrame:
    """From a row per channel to a row per value. A fitted value has the range of its fit."""
    table = wide.set_index("channel")
    limits = pd.concat(
        pd.DataFrame({"parameter": name, "lower": table.pop(lower), "upper": table.pop(upper)})
        for name, (lower, upper) in LIMITS.items()
        if name in table
    )
    tidy = table.reset_index().assign(estimator=estimator)
    tidy = tidy.melt(["channel", "estimator"], var_name="parameter").dropna()
    tidy = tidy.merge(limits.reset_index(), how="left")
    is_fitted = tidy["parameter"].isin(FITTED)
    return tidy.assign(**{end: tidy["channel"].map(table[end]).where(is_fitted) for end in _RANGE})
