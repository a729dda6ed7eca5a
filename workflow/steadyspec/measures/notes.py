"""Add to each value what bears on it: a filter, mains, interference, or too little clean time."""

from collections.abc import Iterator, Sequence

import numpy as np

from steadyspec.measures.alpha import posterior_channels
from steadyspec.measures.channel import Value
from steadyspec.measures.inputs import POSTERIOR, SpectrumInputs
from steadyspec.measures.registry import Chosen
from steadyspec.spectra.band_tables import band_power

Row = tuple[Chosen, str, Value]
# In seconds. Quantitative EEG is commonly held to need at least this much clean time.
_LITTLE_CLEAN_SECONDS = 20.0


def noted(rows: Sequence[Row], inputs: SpectrumInputs | None) -> Iterator[Row]:
    of_power = _notes_on_power(rows, inputs) if inputs else {}
    for chosen, channel, value in rows:
        if not np.isfinite(value.value):
            yield chosen, channel, value._replace(value=np.nan, lower=np.nan, upper=np.nan)
            continue
        note = of_power.get((channel, value.low_hz, value.high_hz), "")
        if note and not chosen.measure.name.startswith(("absolute_", "relative_")):
            note = f"the power there is {note}"
        value = value._replace(note=note).noting(value.note)
        is_unbounded = np.isinf([value.lower, value.upper]).any()
        if inputs and inputs.spectrum.interval and channel in inputs.channels:
            is_unbounded |= inputs.channels[channel].dof < 0.5
        if is_unbounded:
            value = value._replace(lower=np.nan, upper=np.nan)
            value = value.noting("too little clean time for an interval")
        elif inputs and inputs.clean_seconds.get(channel, np.inf) < _LITTLE_CLEAN_SECONDS:
            seconds = inputs.clean_seconds[channel]
            value = value.noting(f"little clean time: {seconds:.0f} s in whole segments")
        yield chosen, channel, value


def _notes_on_power(
    rows: Sequence[Row], inputs: SpectrumInputs
) -> dict[tuple[str, float, float], str]:
    """By channel and range. They are the notes that a band with these edges would have."""
    ranges = {
        (value.low_hz, value.high_hz)
        for chosen, _, value in rows
        if chosen.measure.source == "spectrum" and np.isfinite(value.low_hz)
    }
    if not ranges:
        return {}
    table = band_power(inputs.spectrum, {str(edges): edges for edges in ranges})
    notes = {(row.channel, row.low_hz, row.high_hz): row.note for row in table.itertuples()}
    pooled = table[table["channel"].isin(posterior_channels(inputs.placed_channels))]
    for row in pooled[pooled["note"] != ""].itertuples():
        notes.setdefault((POSTERIOR, row.low_hz, row.high_hz), row.note)
    return notes
