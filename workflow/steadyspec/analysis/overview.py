"""A recording in brief: whether it can be used, and the little that the cohort's page needs."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from steadyspec.analysis.findings import Findings, sound
from steadyspec.arrays import MICROVOLT_DB, decibels
from steadyspec.errors import counted
from steadyspec.spectra.bands import Bands, integrate
from steadyspec.spectra.estimation.spectrum import Spectrum

VERDICTS = ("usable", "usable with care", "hardly usable")
FREQS = np.arange(1, 45.5, 0.5)
_LEAST_SECONDS, _LEAST_SHARE, _AMPLE_SHARE, _MOST_BAD = 20, 0.3, 0.7, 1 / 3
# These say how a recording was made or read, or have a reason of their own below.
_MERE_NOTES = re.compile(
    "^Bad channels|^Not taken for EEG|^The power in [^;]+ is lowered[^;]+$|no segment "
    "crosses|states"
)


def verdict_of(sidecar: Mapping[str, Any]) -> dict[str, Any]:
    """With its reasons. docs/your-data.md has the limits."""
    clean, bad = sidecar["cleanliness"], sidecar["bad_channels"]
    seconds, share = clean["clean_seconds"], clean["clean_share"]
    n_channels = len({*sidecar["segments"]["kept"], *bad})
    doubts = [text for text in sidecar["warnings"] if not _MERE_NOTES.search(text)]
    grave = {
        f"only {seconds:.0f} s are clean": seconds < _LEAST_SECONDS,
        f"only {share:.0%} of the time is clean": share < _LEAST_SHARE,
        f"{len(bad)} of its {n_channels} channels are bad": len(bad) > _MOST_BAD * n_channels,
    }
    slight = {
        f"{1 - share:.0%} of the time is lost": share < _AMPLE_SHARE,
        f"it has {counted(len(bad), 'bad channel')}": bool(bad),
        f"it has {counted(len(doubts), 'warning')} to heed": bool(doubts),
    }
    reasons = [[why for why, holds in own.items() if holds] for own in (grave, slight)]
    level = 2 if reasons[0] else 1 if reasons[1] else 0
    return {"verdict": VERDICTS[level], "verdict_reasons": reasons[0] or reasons[1]}


def overview_of(findings: Findings, spectrum: Spectrum, bands: Bands) -> Findings:
    """Of the good channels: their mean spectrum in dB, and their band powers."""
    good = sound(findings.tables["channels"])
    power = spectrum.power[list(map(spectrum.channels.index, good["channel"]))]
    mean = (
        np.ma.masked_invalid(decibels(power)).mean(axis=0).filled(np.nan)
        if len(power)
        else np.nan * spectrum.freqs
    )
    by_band = [integrate(spectrum.freqs, power, edges) for edges in bands.values()]
    views = {
        "overview_db": np.interp(FREQS, spectrum.freqs, mean, np.nan, np.nan) + MICROVOLT_DB,
        "overview_band_db": decibels(np.transpose(by_band)) + MICROVOLT_DB,
        "overview_bands": np.array(list(bands)),
        "overview_channels": good["channel"].to_numpy(str),
        "overview_positions": good[["x", "y", "z"]].to_numpy(float),
    }
    return Findings(views=views)
