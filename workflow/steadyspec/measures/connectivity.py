"""The measures of coherence: its mean, and that of the wPLI, by band and region.

Both have no unit. Coherence lies from 0 to 1 (Nunez et al., 1997), and the debiased wPLI from -1 to
1 (Vinck et al., 2011). A value is the mean over a band's frequencies and a region's pairs of
channels. Its interval is a jackknife, which leaves out one stretch of time after another.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import listing
from steadyspec.measures.channel import Value
from steadyspec.measures.registry import Rows, measure
from steadyspec.notes import Note
from steadyspec.spectra.bands import Bands, integrate
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.connectivity.regions import Regions
from steadyspec.spectra.inference.serial import margin


@dataclass(frozen=True, eq=False)
class CoherenceInputs:
    coherence: Coherence
    bands: Bands
    notes: Sequence[Note] = ()
    """Those of the same data's spectrum."""


@measure(
    "coherence_{band}",
    title="Coherence in {band}",
    unit="",
    definition="Magnitude-squared coherence was averaged over each band, and over the pairs of "
    "good channels within and between lobes",
    reference="Nunez et al., 1997",
    source="coherence",
)
def band_coherence(inputs: CoherenceInputs, band: str) -> Rows:
    return _by_region(inputs, band, "coherence", lowest=0.0)


@measure(
    "wpli_{band}",
    title="Debiased wPLI in {band}",
    unit="",
    definition="The debiased, squared weighted phase-lag index was averaged in the same way",
    reference="Vinck et al., 2011",
    source="coherence",
)
def band_wpli(inputs: CoherenceInputs, band: str) -> Rows:
    return _by_region(inputs, band, "wpli", lowest=-1.0)


def _by_region(inputs: CoherenceInputs, band: str, name: str, lowest: float) -> Rows:
    result = inputs.coherence
    edges = inputs.bands[band]
    left_out = result._left_out
    regions = left_out.regions if left_out else Regions.of(result.channels, result.channels)
    width = integrate(result.freqs, np.ones(len(result.freqs)), edges)
    by_frequency = regions.means(getattr(result, name)[regions.first, regions.second].T)
    values = integrate(result.freqs, by_frequency, edges) / width
    for index, (region, channels) in enumerate(regions.channels.items()):
        if np.isnan(width):
            value = Value(note="the spectrum does not cover {:g} to {:g} Hz".format(*edges))
        elif np.isnan(values[index]):
            value = Value(note="its channels share too little clean time")
        elif left_out is None:
            value = Value(values[index], note="an interval needs the segments of ss.coherence")
        else:
            replicates = integrate(result.freqs, getattr(left_out, name)[:, index], edges) / width
            value = _jackknifed(values[index], replicates, result.confidence, lowest)
        yield region, value.noting(*_labels(inputs.notes, channels, edges)).between(*edges)


def _jackknifed(value: float, replicates: FloatArray, confidence: float, lowest: float) -> Value:
    """Coherence is biased upwards, so the interval lies around the value without that bias."""
    count = len(replicates)
    if not count or not np.isfinite(replicates).all():
        return Value(value, note="too little clean time for an interval")
    unbiased = value - (count - 1) * (replicates.mean() - value)
    half = float(margin(np.sqrt((count - 1) * replicates.var()), count - 1, confidence))
    lower = min(max(unbiased - half, lowest), value)
    return Value(value, lower, max(min(unbiased + half, 1.0), value))


def _labels(notes: Sequence[Note], channels: Sequence[str], edges: Sequence[float]) -> list[str]:
    labels = []
    for note in notes:
        touched = [channel for channel in channels if note.concerns(channel, *edges)]
        if note.label and touched:
            where = "" if len(touched) == len(channels) else f" at {listing(touched, 3)}"
            labels.append(f"the power{where} is {note.label}")
    return labels
