"""Move each threshold of the search for artifacts by a quarter, and see what changes.

The trials are the tuning half of `cases`, and recordings as they are, which have no truth but hold
what nobody planted. Steady interference is removed once, before any threshold moves.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, fields, replace
from functools import cache
from importlib import import_module
from itertools import islice
from types import ModuleType
from typing import Any
from unittest import mock

import mne
import numpy as np

import steadyspec as ss
from benchmarks import cases, recordings
from benchmarks.measuring import data_folder
from benchmarks.steady_thresholds import Row
from steadyspec.arrays import FloatArray, decibels
from steadyspec.artifacts.head import head_of
from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.transient import search
from steadyspec.artifacts.transient.block import Block
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import as_signals
from steadyspec.spectra.bands import SIX_BANDS, in_band
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs

_EARLY_MODULES = ("frames", "flicker", "muscle")
"""Their thresholds act while the samples are reduced. For all others that step is done once."""
_MODULES = (
    *_EARLY_MODULES,
    *("traces", "brain", "pulses", "evidence", "ocular", "eyes", "movement", "search"),
)
_TRIALS_OF_A_CASE = 5
_WATCHED = ("Fp1", "F7", "T7", "C3", "O1")


class _Searched(Screen):
    """For signals that are clean of interference, and whose artifacts have been found."""

    def __init__(self, signals: Signals, found: Artifacts) -> None:
        super().__init__(signals, remove=())
        self._found = found

    def artifacts(self, workers: int = 1) -> Artifacts:
        return self._found


@dataclass(eq=False)
class _Trial:
    signals: Signals
    channels: list[str]
    bands: list[Sequence[float]]
    truth_db: float = np.nan
    """Of the first channel and band."""

    def __post_init__(self) -> None:
        self._levels: dict[bytes, FloatArray] = {}

    def outcome(self) -> tuple[FloatArray, bytes]:
        """Band powers in dB, and the notes, under the thresholds as they stand."""
        found = search.search(self.signals)
        levels = [
            self._levels_of(self.signals.channels.index(name), found) for name in self.channels
        ]
        return np.concatenate(levels), found.overrun.tobytes() + (found.n_ambiguous > 0).tobytes()

    def _levels_of(self, row: int, found: Artifacts) -> FloatArray:
        leakages = [(leakage.gains[row] @ leakage.sources).sum() for leakage in found.leakages]
        key = found.marks[row].tobytes() + np.array([row, *leakages]).tobytes()
        if key not in self._levels:
            screen = _Searched(self.signals, found)
            spectra = cut_and_taper(self.signals, detrend="auto", screen=screen)
            clean = spectra.power(row, Needs(clean=True)).clean
            assert clean is not None
            density = clean.sums.sum(axis=1) / clean.weights.sum(axis=1)
            powers = [density[in_band(spectra.freqs, band)].mean() for band in self.bands]
            self._levels[key] = decibels(np.array(powers))
        return self._levels[key]


def _cleaned(raw: mne.io.BaseRaw) -> Signals:
    return Screen(as_signals(raw)).cleaned().signals


def _as_recorded(raw: mne.io.BaseRaw) -> _Trial:
    watched = [name for name in raw.ch_names if name in _WATCHED] or raw.ch_names[:1]
    return _Trial(_cleaned(raw), watched, list(SIX_BANDS.values()))


def _trials() -> Iterator[_Trial]:
    for case in (cases.BRAIN | cases.ARTIFACTS).values():
        for trial in islice(case("tuning"), _TRIALS_OF_A_CASE):
            truth = ss.psd(trial.truth, estimator="mean", interval=None)
            power = truth.power[
                truth.channels.index(trial.channel), in_band(truth.freqs, trial.band)
            ]
            yield _Trial(
                _cleaned(trial.raw), [trial.channel], [trial.band], float(decibels(power.mean()))
            )
    for name in recordings.depression("tuning"):
        yield _as_recorded(recordings.cap(name))
    for name in recordings.depression("tuning")[::3]:
        yield _as_recorded(recordings.cap(name).pick(["Fp1"]))
    for trial in islice(cases.spread_nap("tuning", "N2", scored=False), 1, 3):
        yield _as_recorded(trial.raw.crop(200, 600))
    for part in recordings.anaesthesia("tuning")[::40]:
        info = mne.create_info(["EEG"], recordings.ANAESTHESIA_SFREQ, "eeg")
        yield _as_recorded(mne.io.RawArray([part / 1e6], info))
    with_eog = ss.read_recording(data_folder() / "eeglab_sample/eeglab_data.set")
    yield _as_recorded(with_eog.pick(["Fpz", "EOG1", "EOG2"]))


@contextmanager
def _moved(module: ModuleType, name: str, factor: float) -> Iterator[None]:
    value = getattr(module.THRESHOLDS, name) * factor
    with mock.patch.object(module, "THRESHOLDS", replace(module.THRESHOLDS, **{name: value})):
        yield


def moved_by_a_quarter() -> Iterator[Row]:
    trials = list(_trials())
    reduce_once = cache(Block.reduce)
    with ExitStack() as patches:
        patches.enter_context(mock.patch.object(search, "head_of", cache(head_of)))
        patches.enter_context(mock.patch.object(Block, "of", cache(Block.of)))
        usual = [trial.outcome() for trial in trials]
        for short_name in _MODULES:
            module = import_module(f"steadyspec.artifacts.transient.{short_name}")
            reduce: Any = (
                reduce_once if short_name not in (*_EARLY_MODULES, "traces") else Block.reduce
            )
            for field in fields(module.THRESHOLDS):
                for factor in (0.75, 1.25):
                    with (
                        _moved(module, field.name, factor),
                        mock.patch.object(Block, "reduce", reduce),
                    ):
                        moved = [trial.outcome() for trial in trials]
                    yield _row(f"{short_name}.{field.name}", factor, trials, usual, moved)


def _row(
    name: str,
    factor: float,
    trials: list[_Trial],
    usual: list[tuple[FloatArray, bytes]],
    moved: list[tuple[FloatArray, bytes]],
) -> Row:
    truths = np.array([trial.truth_db for trial in trials])
    errors = [
        np.nanmean(np.abs([levels[0] for levels, _ in outcomes] - truths))
        for outcomes in (usual, moved)
    ]
    pairs = list(zip(usual, moved, strict=True))
    changes = np.abs(np.concatenate([after[0] - before[0] for before, after in pairs]))
    return Row(
        name,
        f"Ours × {factor}",
        float(np.nanmax(changes)),
        float(np.nanmean(changes)),
        float(errors[1] - errors[0]),
        sum(before[1] != after[1] for before, after in pairs),
    )


TASKS = (moved_by_a_quarter,)
