"""Each recording's spectra and band powers by state and channel, for the cohort's page.

A page has room for only so many numbers. So a large cohort keeps fewer states, and the spectra of
fewer single channels. The mean over the channels is always kept.
"""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from steadyspec.analysis.findings import read_sidecar
from steadyspec.analysis.overview import FREQS

_MOST_STATES = 8
"""Enough for the stages of sleep. The tables have the others."""
_MOST_VALUES = 1_500_000
"""Of the spectra, and again of the band powers. So many take 4 MB of the page."""
_LANDMARKS = (
    *("Cz", "Oz", "Fz", "Pz", "O1", "O2", "C3", "C4", "F3", "F4"),
    *("P3", "P4", "T7", "T8", "Fp1", "Fp2", "F7", "F8", "P7", "P8"),
)
"""Where not all channels fit, these are kept first."""


class Levels(NamedTuple):
    """NaN where a recording lacks a state or a channel, or where the channel is bad."""

    states: list[str]
    """The first is empty, for the whole recording."""
    channels: list[str]
    spectra_db: NDArray[np.float32]
    """As (states, 1 + channels, recordings, freqs). The mean over all channels comes first."""
    mapped_channels: list[str]
    bands: list[str]
    band_power_db: NDArray[np.float32]
    """As (states, bands, recordings, mapped channels)."""


def levels_of(folders: Sequence[Path], mapped: Sequence[str], bands: Sequence[str]) -> Levels:
    """``mapped`` has every channel that is good in some recording."""
    states_by_recording = [["", *read_sidecar(folder).get("states", ())] for folder in folders]
    per_state = len(folders) * max(len(FREQS), len(mapped) * len(bands))
    states = _common_states(states_by_recording, _MOST_VALUES // max(1, per_state))
    n_spectra = _MOST_VALUES // max(1, len(states) * len(folders) * len(FREQS))
    by_rank = sorted(mapped, key=lambda name: [*_LANDMARKS, name].index(name))
    kept = set(by_rank[: max(0, n_spectra - 1)])
    channels = [name for name in mapped if name in kept]
    spectrum_rows = {name: row for row, name in enumerate(channels, 1)}
    map_columns = {name: column for column, name in enumerate(mapped)}

    shape = (len(states), 1 + len(channels), len(folders), len(FREQS))
    spectra = np.full(shape, np.nan, np.float32)
    band_power = np.full((len(states), len(bands), len(folders), len(mapped)), np.nan, np.float32)
    for recording, folder in enumerate(folders):
        with np.load(folder / "views.npz") as views:
            for number, state in enumerate(states_by_recording[recording]):
                # Earlier releases stored no levels.
                if state not in states or f"levels_{number}_db" not in views:
                    continue
                at = states.index(state)
                levels = views[f"levels_{number}_db"]
                spectra[at, 0, recording] = levels[0]
                its_bands = views["overview_bands"].tolist()
                powers = np.c_[views[f"levels_{number}_band_db"], np.full(len(levels) - 1, np.nan)]
                powers = powers[:, [[*its_bands, band].index(band) for band in bands]]
                for row, name in enumerate(views[f"levels_{number}_channels"].tolist()):
                    if name in spectrum_rows:
                        spectra[at, spectrum_rows[name], recording] = levels[1 + row]
                    if name in map_columns:
                        band_power[at, :, recording, map_columns[name]] = powers[row]
    return Levels(states, channels, spectra, list(mapped), list(bands), band_power)


def _common_states(states_by_recording: Sequence[Sequence[str]], n_places: int) -> list[str]:
    """The whole recording, and then the states that most recordings have, in their own order."""
    counts = Counter(state for states in states_by_recording for state in states if state)
    commonest = {state for state, _ in counts.most_common(max(0, min(_MOST_STATES, n_places - 1)))}
    return ["", *(state for state in counts if state in commonest)]
