"""A recording in brief: whether it can be used, and the little that the cohort's page needs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from steadyspec.analysis.findings import Findings, sound
from steadyspec.arrays import MICROVOLT_DB, decibels
from steadyspec.errors import counted, listing
from steadyspec.notes import Note
from steadyspec.spectra.bands import Bands, integrate
from steadyspec.spectra.estimation.spectrum import Spectrum

VERDICTS = ("usable", "usable with care", "hardly usable")
FREQS = np.arange(1, 45.5, 0.5)
_LEAST_SECONDS = 20
"""Of clean time. A spectrum of less is too uncertain to compare with another."""
_LEAST_SHARE = 0.3
"""Of the time. Where less is clean, what passed as clean is probably contaminated too."""
_AMPLE_SHARE = 0.7
"""Of the time. Ordinary blinking leaves more than this clean, on average over the channels."""
_AMPLE_CHANNEL_SHARE = 0.5
"""Of one channel's time. The average over the channels would hide a few that have less."""
_MOST_BAD_SHARE = 1 / 3
"""Of the channels. With more bad ones, the rest no longer cover the head."""


def verdict_of(findings: Findings, notes: Sequence[Note], bands: Bands) -> dict[str, Any]:
    """With its reasons. docs/your-data.md has the limits."""
    sidecar = findings.sidecar
    seconds = sidecar["cleanliness"]["clean_seconds"]
    share = sidecar["cleanliness"]["clean_share"]
    bad = sidecar["bad_channels"]
    n_channels = len({*sidecar["segments"]["kept"], *bad})
    grave = []
    if seconds < _LEAST_SECONDS:
        grave.append(f"only {seconds:.0f} s are clean")
    if share < _LEAST_SHARE:
        grave.append(f"only {share:.0%} of the time is clean")
    if len(bad) > _MOST_BAD_SHARE * n_channels:
        grave.append(f"{len(bad)} of its {n_channels} channels are bad")
    slight = []
    if share < _AMPLE_SHARE:
        slight.append(f"{1 - share:.0%} of the time is lost")
    good = sound(findings.tables["channels"])
    spoiled = good.loc[good["clean_share"] < _AMPLE_CHANNEL_SHARE, "channel"].tolist()
    if spoiled and len(good) > 1:
        slight.append(f"under half of the time is clean in {listing(spoiled, 4)}")
    if bad:
        slight.append(f"it has {counted(len(bad), 'bad channel')}")
    slight += _doubts(notes, bands)
    verdict = VERDICTS[2 if grave else 1 if slight else 0]
    return {"verdict": verdict, "verdict_reasons": grave or slight}


def _doubts(notes: Sequence[Note], bands: Bands) -> list[str]:
    """Those that touch a band. Bad channels are a reason of their own."""
    channels_by_label: dict[str, list[str]] = {}
    n_others = 0
    for note in notes:
        if note.severity != "doubt" or note.kind == "bad_channels":
            continue
        if not (note.label and note.channels):
            n_others += 1
        elif any(note.concerns(note.channels[0], *edges) for edges in bands.values()):
            channels_by_label.setdefault(note.label, []).extend(note.channels)
    reasons = [
        f"the power in {listing(list(dict.fromkeys(channels)), 4)} is {label}"
        for label, channels in channels_by_label.items()
    ]
    return reasons + [f"it has {counted(n_others, 'warning')} to read"] * bool(n_others)


def overview_of(findings: Findings, spectrum: Spectrum, bands: Bands) -> Findings:
    """Of the good channels: their mean spectrum in dB, and their band powers."""
    good = sound(findings.tables["channels"])
    levels = channel_levels(spectrum, good["channel"].tolist(), bands, state_number=0)
    views = {
        "overview_db": levels.views["levels_0_db"][0],
        "overview_band_db": levels.views["levels_0_band_db"],
        "overview_bands": np.array(list(bands)),
        "overview_channels": good["channel"].to_numpy(str),
        "overview_positions": good[["x", "y", "z"]].to_numpy(float),
    }
    return levels | Findings(views=views)


def channel_levels(
    spectrum: Spectrum, channels: Sequence[str], bands: Bands, state_number: int
) -> Findings:
    """In dB: the channels' mean spectrum and then each one's, at FREQS, and their band powers."""
    channels = [name for name in channels if name in spectrum.channels]
    power = spectrum.power[list(map(spectrum.channels.index, channels))]
    levels = decibels(power)
    mean = (
        np.ma.masked_invalid(levels).mean(axis=0).filled(np.nan)
        if channels
        else np.nan * spectrum.freqs
    )
    on_grid = [np.interp(FREQS, spectrum.freqs, row, np.nan, np.nan) for row in (mean, *levels)]
    by_band = [integrate(spectrum.freqs, power, edges) for edges in bands.values()]
    views = {
        f"levels_{state_number}_channels": np.array(channels, str),
        f"levels_{state_number}_db": np.array(on_grid, np.float32) + MICROVOLT_DB,
        f"levels_{state_number}_band_db": decibels(np.transpose(by_band)) + MICROVOLT_DB,
    }
    return Findings(views=views)
