"""What the tables say of each channel, and of what filters, mains and drift did to it."""

from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import IntArray
from steadyspec.errors import listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing.defects import Defects
from steadyspec.spectra.bands import Bands, rhythms
from steadyspec.spectra.distortions import distortion_notes
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.mains import find_mains
from steadyspec.spectra.passband import passbands

_BY_CHANNEL = ("band_power", "parameters", "peaks")
_UNKNOWN = Defects(np.nan, np.nan, np.nan)


def channel_table(
    prepared: Prepared, spectrum: Spectrum, as_recorded: Spectrum, n_segments: int
) -> Findings:
    """The channels that were analysed, and then any that the check dropped.

    ``as_recorded`` is a spectrum from which the mains has not been removed.
    """
    counts: IntArray = spectrum.n_segments
    channels = [*prepared.channels, *prepared.record.dropped]
    cutoffs = passbands(spectrum)
    rows = []
    for index, channel in enumerate(channels):
        has_spectrum = index < len(counts)
        kept = counts[index] if has_spectrum else 0
        low, high = cutoffs[index] if has_spectrum else channel.passband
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
    mains = find_mains(as_recorded)
    sidecar = {
        "bad_channels": [channel.name for channel in channels if channel.is_faulty],
        "mains_hz": mains.hertz if mains else prepared.excerpt.source.mains,
        "drifting_channels": list(spectrum._drifts),
    }
    return Findings({"channels": pd.DataFrame(rows)}, sidecar=sidecar)


def with_cautions(
    findings: Findings, prepared: Prepared, spectrum: Spectrum, bands: Bands
) -> Findings:
    """Tables that leave the recording's folder must carry what is wrong with their numbers."""
    status = channel_statuses(prepared)
    tables = {name: findings.tables[name] for name in _BY_CHANNEL}
    powers = tables["band_power"].dropna(subset="power")
    powers = powers[powers["estimator"] == spectrum.estimator]
    notes = powers[powers["note"] != ""]
    for note in distortion_notes(spectrum, rhythms(bands)):
        warn(note)
    nyquist = prepared.signals.sfreq / 2
    missing = set(bands) - set(powers["band"])
    if beyond := [name for name, (_, high) in bands.items() if high > nyquist and name in missing]:
        warn(
            Note(
                kind="missing_bands",
                severity="doubt",
                message=f"The spectrum ends at {nyquist:g} Hz, so there is no {listing(beyond)}, "
                "and relative powers are shares of the remaining bands.",
                advice="Compare relative powers only between recordings with the same bands.",
            )
        )
    tables["parameters"] = _with_band_notes(_only_good_pairs(tables["parameters"], prepared), notes)
    tables = {
        name: table.assign(channel_status=table["channel"].map(status))
        for name, table in tables.items()
    }
    return replace(findings, tables=findings.tables | tables)


def channel_statuses(prepared: Prepared) -> dict[str, str]:
    """The column channel_status of the tables, by channel."""
    return {
        channel.name: "interpolated" if channel.handling == "interpolated" else channel.status
        for channel in prepared.channels
    }


def _only_good_pairs(parameters: pd.DataFrame, prepared: Prepared) -> pd.DataFrame:
    """Drop the left-right parameters of pairs that have a bad channel, or no 10-20 names."""
    sound = [
        channel.name for channel in prepared.channels if channel.is_sound and not channel.is_socket
    ]
    lefts = [left for left, _ in mirror_pairs(sound)]
    is_ratio = parameters["parameter"].astype(str).str.startswith("left_right_")
    return parameters[~is_ratio | parameters["channel"].isin(lefts)]


def _with_band_notes(parameters: pd.DataFrame, notes: pd.DataFrame) -> pd.DataFrame:
    """A band's note holds for its power and for its quotients."""
    known = notes.set_index(["channel", "band"])["note"].to_dict()

    def note(channel: str, parameter: str) -> str:
        if parameter == "peak_frequency_hz":
            return "the tallest peak of any kind; see alpha_peak_hz"
        bands = parameter.removeprefix("absolute_").split("_over_")
        return "; ".join(f"{b} is {known[channel, b]}" for b in bands if (channel, b) in known)

    return parameters.assign(note=list(map(note, parameters["channel"], parameters["parameter"])))
