"""The cohort's measures and parameters, with every aperiodic fit on one range.

An exponent depends on the range of its fit. `measures.common_range` finds a range that suits all
recordings, and each fit is repeated on it from the spectrum that `analysis.refitting` saved.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import read_sidecar
from steadyspec.analysis.parameters import tidy_parameters
from steadyspec.analysis.refitting import saved_inputs, saved_range
from steadyspec.io.tables import read_table
from steadyspec.measures.common_range import common_range
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.measures.registry import every_measure
from steadyspec.measures.table import measure_table
from steadyspec.qeeg.parameters import FITTED, fitted_parameters
from steadyspec.recordings.channels.scalp import is_derivation, lobes_by_label

REFITTED = ("measures", "parameters", "state_measures", "state_parameters")
"""The tables whose rows in the cohort can differ from those in the recording's folder."""
_MOST_WITH_CHANNELS = 150
"""Recordings, times their states. The cohort's page has no room for the single channels of more."""
_MOST_WITH_STATES = 900
"""Likewise for the regions in each state."""


class MeasureOverview(NamedTuple):
    """Each recording's measures in brief, for the cohort's page."""

    values: pd.DataFrame
    """A row per recording. The columns are (measure, unit, place, state)."""
    titles: dict[str, str]
    fit_hz: tuple[float, float] | None


class CohortFits:
    """Finds the range from the recordings' saved results, and gives their tables on it."""

    def __init__(self, folders: Sequence[Path], shown_states: Sequence[str] = ("",)) -> None:
        """``shown_states`` are for the overview. The first is empty, for the whole recording."""
        self._folders = folders
        self._shown_states = shown_states
        self._briefs: dict[Path, dict[tuple[str, ...], float]] = {}
        self._can_reach: dict[Path, bool] = {}
        self.range_hz: tuple[float, float] | None = None
        known = {folder: saved for folder in folders if (saved := saved_range(folder))}
        if known:
            wanted = next(iter(known.values())).wanted_hz
            found = common_range([saved.evidence for saved in known.values()], wanted)
            self.range_hz = found.hz
            self._can_reach = dict(zip(known, found.can_reach, strict=True))

    def table(self, path: Path) -> Path | pd.DataFrame:
        """The recording's own file, unless it was fitted on another range or with a floor."""
        folder = path.parent
        name = path.stem
        if name not in REFITTED or self.range_hz is None or folder not in self._can_reach:
            return path
        table = read_table(path)
        is_kept = table.empty or _is_on_range(table, self.range_hz)
        if not is_kept:
            refit = refitted_measures if name.endswith("measures") else _refitted_parameters
            with np.load(folder / "views.npz") as views:
                table = pd.concat(
                    refit(rows, saved_inputs(views, number, self.range_hz, self._can_reach[folder]))
                    for number, rows in _by_state(table, folder)
                )
        if name.endswith("measures"):
            self._keep_in_brief(table, folder)
        return path if is_kept else table

    def _keep_in_brief(self, table: pd.DataFrame, folder: Path) -> None:
        has_states = "state" in table
        n_tables = len(self._folders) * (len(self._shown_states) if has_states else 1)
        if has_states and n_tables > _MOST_WITH_STATES:
            return
        for state, rows in table.groupby("state", sort=False) if has_states else [("", table)]:
            if state in self._shown_states:
                brief = _in_brief(rows, with_channels=n_tables <= _MOST_WITH_CHANNELS)
                of_recording = self._briefs.setdefault(folder, {})
                of_recording |= {(*key, state): value for key, value in brief.items()}

    def overview(self) -> MeasureOverview:
        """Of the tables of measures that `table` has given."""
        values = pd.DataFrame([self._briefs.get(folder, {}) for folder in self._folders])
        described = read_sidecar(next(iter(self._briefs)))["measures"] if self._briefs else {}
        titles = {name: about["title"] for name, about in described.items()}
        return MeasureOverview(values, titles, self.range_hz)


def _in_brief(table: pd.DataFrame, with_channels: bool) -> dict[tuple[str, str, str], float]:
    """The rows that are no channel's, and the median of the good channels in each region."""
    is_channel = table["channel_status"].fillna("") != ""
    others = table[~is_channel]
    keys = zip(others["measure"], others["unit"], others["channel"], strict=True)
    brief = dict(zip(keys, others["value"], strict=True))
    good = table[table["channel_status"].isin(["good", "interpolated"])]
    for region, channels in default_regions(good["channel"].unique().tolist()).items():
        rows = good[good["channel"].isin(channels)]
        medians = rows.groupby(["measure", "unit"], sort=False)["value"].median()
        brief |= {(*key, region): value for key, value in medians.items()}
    if with_channels:
        keys = zip(good["measure"], good["unit"], good["channel"], strict=True)
        brief |= dict(zip(keys, good["value"], strict=True))
    order = {name: index for index, name in enumerate(table["measure"].unique())}
    return dict(sorted(brief.items(), key=lambda item: order[item[0][0]]))


def default_regions(channels: Sequence[str]) -> dict[str, list[str]]:
    """All channels, and the lobes. A channel such as A2-A1 is no part of the scalp."""
    scalp = [name for name in channels if not is_derivation(name)]
    everywhere = scalp if 2 * len(scalp) > len(channels) else list(channels)
    return {"all": everywhere, **lobes_by_label(channels)}


def refitted_measures(table: pd.DataFrame, inputs: SpectrumInputs) -> pd.DataFrame:
    """The same rows of one recording or state, with new values for those that rest on the fit."""
    known = every_measure(inputs.bands)
    names = [name for name in table["measure"].unique() if name in known]
    chosen = [known[name] for name in names if known[name].measure.uses_fit]
    keys = ["channel", "measure"]
    fresh = measure_table({"spectrum": inputs}, chosen, "µV").set_index(keys)
    kept = table.set_index(keys)
    columns = ["value", "lower", "upper", "note", "low_hz", "high_hz"]
    kept = kept.astype(dict.fromkeys(["value", "lower", "upper"], float))
    kept.loc[fresh.index, columns] = fresh[columns]
    return kept.reset_index()[table.columns]


def _refitted_parameters(table: pd.DataFrame, inputs: SpectrumInputs) -> pd.DataFrame:
    wide = fitted_parameters(inputs, allow_floor=False).parameters
    fresh = tidy_parameters(wide, inputs.spectrum.estimator)
    by_channel = table.drop_duplicates("channel").set_index("channel")
    shared = [column for column in ("channel_status", "state") if column in table]
    fresh = fresh.join(by_channel[shared], on="channel").assign(note="")
    return pd.concat([fresh, table[~table["parameter"].isin(FITTED)]])[table.columns]


def _by_state(table: pd.DataFrame, folder: Path) -> Iterator[tuple[int, pd.DataFrame]]:
    if "state" not in table:
        yield 0, table
        return
    numbers = {state: number for number, state in enumerate(read_sidecar(folder)["states"], 1)}
    for state, rows in table.groupby("state", sort=False):
        yield numbers[state], rows


def _is_on_range(table: pd.DataFrame, range_hz: tuple[float, float]) -> bool:
    if "measure" in table:
        ends = table.loc[table["measure"] == "exponent", ["low_hz", "high_hz"]]
    elif (table.loc[table["parameter"] == "white_power", "value"] > 0).any():
        return False
    else:
        ends = table.loc[table["parameter"] == "slope", ["fit_low_hz", "fit_high_hz"]]
    return bool(len(ends)) and np.allclose(ends.to_numpy(float), range_hz, rtol=1e-6)
