"""Move each threshold of the removal of steady interference by a quarter, and see what changes.

Each kind is planted in the resting EEG of people from the tuning half, and is also sought in real
recordings that hold it. Only that kind's search runs, and the mean's band powers are compared.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack
from dataclasses import fields, replace
from importlib import import_module
from types import ModuleType
from typing import NamedTuple
from unittest import mock

import numpy as np

from benchmarks import recordings
from benchmarks.heart_and_sweat import SFREQ, Finder, at_rest, block_of, ecg_of, powers
from steadyspec.arrays import FloatArray, decibels
from steadyspec.artifacts.steady import heartbeat, lines, muscle, sway
from steadyspec.artifacts.steady.block import Block
from steadyspec.seeds import stream
from steadyspec.simulation import heart_and_sweat, planted, steady

Planting = Callable[[Block, np.random.Generator], FloatArray]
"""Gives what is added to a block, in µV."""
_PEOPLE = (0, 4, 6, 8)


class Row(NamedTuple):
    threshold: str
    method: str
    largest_change_db: float
    """Of any band and channel, in any trial."""
    mean_change_db: float
    """The size of the change, over all of those."""
    change_of_error_db: float
    """Of the mean absolute error, over the trials that have a truth. Negative is better."""
    notes_changed: int
    """The trials in which a note of doubt comes or goes."""


def _comb(block: Block, rng: np.random.Generator) -> FloatArray:
    wave = steady.comb(rng.uniform(4, 12), block.samples.shape[1], SFREQ, rng, 4, 0.1)
    return np.outer(rng.uniform(0.3, 1.7, len(planted.CAP)), 12 * wave)


def _muscle(block: Block, rng: np.random.Generator) -> FloatArray:
    field = steady.field_around(rng.choice(["T7", "F8", "O2"]), 0.03, planted.CAP)
    return np.outer(field, 15 * steady.tension(block.samples.shape[1], SFREQ, rng))


def _heartbeat(block: Block, rng: np.random.Generator) -> FloatArray:
    ecg = np.resize(ecg_of(rng.choice(_PEOPLE))[: -3 * SFREQ], block.samples.shape[1])
    field = heart_and_sweat.heart_field(np.nan_to_num(block.head.positive), rng)
    return np.outer(field / np.abs(field).max(), 10 * ecg / ecg.std())


def _sweat(block: Block, rng: np.random.Generator) -> FloatArray:
    draw = heart_and_sweat.SWEAT[rng.choice(list(heart_and_sweat.SWEAT))]
    traces = np.array([draw(block.samples.shape[1], SFREQ, rng) for _ in planted.CAP])
    return 20 * traces / traces.std() * (rng.random((len(traces), 1)) < 0.3)


class Kind(NamedTuple):
    find: Finder
    plant: Planting
    modules: tuple[str, ...]
    real: tuple[str, ...]


KINDS = (
    Kind(
        lines.find_lines,
        _comb,
        ("peaks", "tracking", "steadiness", "fields", "combs", "lines"),
        ("depression/c14_closed.edf", "eegmat_125hz/Subject00_2.edf"),
    ),
    Kind(
        muscle.find_muscle,
        _muscle,
        ("muscle_signs", "muscle"),
        ("depression/c04_closed.edf", "depression/c22_open.edf"),
    ),
    Kind(
        heartbeat.find_heartbeat,
        _heartbeat,
        ("beat_times", "beat_evidence", "beat_average", "heartbeat"),
        ("eegmmidb/S002/S002R02.edf", "eegmat_125hz/Subject21_2.edf"),
    ),
    Kind(
        sway.find_sway,
        _sweat,
        ("drift", "slow_band", "sway_evidence", "sway"),
        ("eegmat_125hz/Subject03_1.edf", "depression/p28_open.edf"),
    ),
)


def _thresholds(module: ModuleType) -> dict[str, float]:
    """They are the fields of its THRESHOLDS, or else its own constants."""
    if group := getattr(module, "THRESHOLDS", None):
        named = {field.name: getattr(group, field.name) for field in fields(group)}
    else:
        named = {name: value for name, value in vars(module).items() if name.isupper()}
    return {name: value for name, value in named.items() if isinstance(value, int | float)}


def _moved(
    modules: list[ModuleType], module: ModuleType, name: str, factor: float
) -> AbstractContextManager[object]:
    old = _thresholds(module)[name]
    new = round(old * factor) if isinstance(old, int) else old * factor
    if group := getattr(module, "THRESHOLDS", None):
        return mock.patch.object(module, "THRESHOLDS", replace(group, **{name: new}))
    patches = ExitStack()
    for user in modules:
        if vars(user).get(name) is old:
            patches.enter_context(mock.patch.object(user, name, new))
    return patches


def _outcome(find: Finder, block: Block) -> tuple[FloatArray, bool]:
    """Band powers in dB, and whether anything is in doubt."""
    found = find(block)
    samples = block.samples if found.waveform is None else block.samples - found.waveform
    return decibels(powers(samples, block.sfreq)), bool(found.doubts)


def _rows(kind: Kind) -> Iterator[Row]:
    clean = [at_rest(person) for person in _PEOPLE]
    truths = np.array([decibels(powers(block.samples)) for block in clean])
    blocks = [
        replace(block, samples=block.samples + kind.plant(block, stream(0, "thresholds", person)))
        for person, block in zip(_PEOPLE, clean, strict=True)
    ]
    blocks += [block_of(recordings.cap(name)) for name in kind.real]

    def outcomes() -> tuple[FloatArray, FloatArray]:
        levels, doubts = zip(*(_outcome(kind.find, block) for block in blocks), strict=True)
        return np.array(levels), np.array(doubts)

    def error(levels: FloatArray) -> float:
        return float(np.abs(levels[: len(truths)] - truths).mean())

    usual, usual_doubts = outcomes()
    modules = [import_module(f"steadyspec.artifacts.steady.{name}") for name in kind.modules]
    for short_name, module in zip(kind.modules, modules, strict=True):
        for name in _thresholds(module):
            for factor in (0.75, 1.25):
                with _moved(modules, module, name, factor):
                    moved, doubts = outcomes()
                changes = np.abs(moved - usual)
                yield Row(
                    f"steady.{short_name}.{name.lower()}",
                    f"Ours × {factor}",
                    float(changes.max()),
                    float(changes.mean()),
                    error(moved) - error(usual),
                    int(np.sum(doubts != usual_doubts)),
                )


def moved_by_a_quarter() -> Iterator[Row]:
    for kind in KINDS:
        yield from _rows(kind)


TASKS = (moved_by_a_quarter,)
