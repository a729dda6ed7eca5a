"""What the tables say of each channel, and of what filters, mains and drift did to it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import IntArray
from steadyspec.errors import listing, warn
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing.defects import Defects
from steadyspec.spectra.bands import Bands, rhythms
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.mains import find_mains
from steadyspec.spectra.passband import passbands

_BY_CHANNEL = ("band_power", "parameters", "peaks")
_UNKNOWN = Defects(np.nan, np.nan, np.nan)


def channel_table(prepared: Prepared, spectrum: Spectrum, n_segments: int) -> Findings:
    """The channels that were analysed, and then any that the check dropped."""
    counts: IntArray = spectrum.n_segments
    channels, cutoffs, rows = (
        [*prepared.channels, *prepared.record.dropped],
        passbands(spectrum),
        [],
    )
    for index, channel in enumerate(channels):
        kept, (low, high) = (
            (counts[index], cutoffs[index]) if index < len(counts) else (0, channel.passband)
        )
        defects = prepared.record.defects.get(channel.name, _UNKNOWN)
        rows.append(
            {"channel": channel.name, "label": channel.label, "sfreq": channel.sfreq}
            | {"segments_kept": kept, "segments_dropped": n_segments - kept}
            | {
                name: getattr(defects, name)
                for name in ("missing_seconds", "flat_seconds", "clipped_share")
            }
            | dict(zip("xyz", channel.position or (np.nan,) * 3, strict=True))
            | {"status": channel.status, "reason": channel.reason, "handling": channel.handling}
            | {"highpass_hz": low or np.nan, "lowpass_hz": high if high < np.inf else np.nan}
        )
    mains = find_mains(spectrum)
    notes = {
        "bad_channels": [channel.name for channel in channels if channel.is_faulty],
        "mains_hz": mains.hertz if mains else prepared.excerpt.source.mains,
        "drifting_channels": list(spectrum._drifts),
    }
    return Findings({"channels": pd.DataFrame(rows)}, sidecar=notes)


def with_cautions(findings: Findings, prepared: Prepared, estimator: str, bands: Bands) -> Findings:
    """Tables that leave the recording's folder must carry what is wrong with their numbers."""
    status = {
        c.name: "interpolated" if c.handling == "interpolated" else c.status
        for c in prepared.channels
    }
    tables = {name: findings.tables[name] for name in _BY_CHANNEL}
    powers = tables["band_power"].query("estimator == @estimator").dropna(subset="power")
    notes = powers[powers["note"] != ""]
    for note, rows in notes[notes["band"].isin(rhythms(bands))].groupby("note", sort=False):
        where = (
            ""
            if rows["channel"].nunique() == len(status)
            else f" in {listing(list(rows['channel'].unique()))}"
        )
        warn(f"The power in {listing(list(rows['band'].unique()))} is {note}{where}.")
    nyquist = prepared.signals.sfreq / 2
    missing = set(bands) - set(powers["band"])
    if beyond := [name for name, (_, high) in bands.items() if high > nyquist and name in missing]:
        warn(
            f"The spectrum ends at {nyquist:g} Hz, so there is no {listing(beyond)}, and relative "
            "powers are shares of the other bands. They compare only with recordings like this one."
        )
    tables["parameters"] = _noted(_with_true_twins(tables["parameters"], prepared), notes)
    tables = {name: t.assign(channel_status=t["channel"].map(status)) for name, t in tables.items()}
    return replace(findings, tables=findings.tables | tables)


def _with_true_twins(parameters: pd.DataFrame, prepared: Prepared) -> pd.DataFrame:
    sound = [one.name for one in prepared.channels if one.is_sound and not one.is_socket]
    lefts = [left for left, _ in mirror_pairs(sound)]
    is_ratio = parameters["parameter"].astype(str).str.startswith("left_right_")
    return parameters[~is_ratio | parameters["channel"].isin(lefts)]


def _noted(parameters: pd.DataFrame, notes: pd.DataFrame) -> pd.DataFrame:
    """A band's note holds for its power and for its quotients."""
    known = notes.set_index(["channel", "band"])["note"].to_dict()

    def note(channel: str, parameter: str) -> str:
        bands = parameter.removeprefix("absolute_").split("_over_")
        return "; ".join(f"{b} is {known[channel, b]}" for b in bands if (channel, b) in known)

    return parameters.assign(note=list(map(note, parameters["channel"], parameters["parameter"])))
