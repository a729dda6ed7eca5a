"""Which bands' power is changed by a filter, by mains or by drift.

Each cause gives a short label for a table's row, and a `Note` for the report.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from steadyspec.errors import listing
from steadyspec.notes import Note, Severity
from steadyspec.spectra.bands import Bands, in_band
from steadyspec.spectra.estimation.spectrum_values import SpectrumValues
from steadyspec.spectra.mains import find_mains
from steadyspec.spectra.passband import passbands

_NOTABLE_SHARE = 0.05
"""Of a band's power. Mains that adds less than this, which is 0.2 dB, is not noted."""
_COMPARE_ALIKE = "Compare it only with recordings that were filtered in the same way."
_KINDS: dict[str, tuple[Severity, str]] = {
    "filter": ("information", _COMPARE_ALIKE),
    "detrending": ("information", _COMPARE_ALIKE),
    "mains": ("doubt", "Set preprocessing.notch, or use bands that exclude the mains frequency."),
    "drift": ("doubt", "Set spectra.detrend to auto, or add a high-pass filter."),
}


class Distortion(NamedTuple):
    channel: str
    band: str
    kind: str
    label: str
    """As `Note.label`."""


def distortions(spectrum: SpectrumValues, bands: Bands) -> Iterator[Distortion]:
    mains = find_mains(spectrum)
    masks = np.array([in_band(spectrum.freqs, edges) for edges in bands.values()])
    mains_density = mains.density if mains else np.zeros(spectrum.power.shape)
    has_mains = mains_density @ masks.T > _NOTABLE_SHARE * np.nan_to_num(spectrum.power) @ masks.T
    for row, (highpass, lowpass) in enumerate(passbands(spectrum)):
        channel = spectrum.channels[row]
        is_detrended = spectrum._drifts.get(channel)
        for column, (band, (low, high)) in enumerate(bands.items()):
            causes = []
            if low < highpass:
                causes.append(("filter", f"lowered by a high-pass filter at {highpass:.3g} Hz"))
            if high > lowpass:
                causes.append(("filter", f"lowered by a low-pass filter at {lowpass:.3g} Hz"))
            if mains and has_mains[row, column]:
                causes.append(("mains", f"raised by mains at {mains.hertz:g} Hz"))
            if is_detrended is False:
                causes.append(("drift", "raised by drift"))
            if is_detrended and low < (spectrum.resolution_hz or 0) / 2:
                causes.append(("detrending", "lowered by the removal of drift"))
            yield from (Distortion(channel, band, *cause) for cause in causes)


def distortion_notes(spectrum: SpectrumValues, bands: Bands) -> list[Note]:
    """One for each cause. Bands that the spectrum does not cover are left out."""
    covered = {band for band, (_, high) in bands.items() if high <= spectrum.freqs[-1]}
    by_cause = defaultdict(list)
    for found in distortions(spectrum, bands):
        if found.band in covered:
            by_cause[found.kind, found.label].append(found)
    notes = []
    for (kind, label), group in by_cause.items():
        channels = tuple(dict.fromkeys(found.channel for found in group))
        names = list(dict.fromkeys(found.band for found in group))
        edges = np.ravel([bands[name] for name in names]).tolist()
        where = "" if len(channels) == len(spectrum.channels) else f" in {listing(channels)}"
        severity, advice = _KINDS[kind]
        note = Note(
            kind=kind,
            severity=severity,
            message=f"The power in {listing(names)} is {label}{where}.",
            advice=advice,
            channels=channels,
            range_hz=(min(edges), max(edges)),
            label=label,
        )
        notes.append(note)
    return notes
