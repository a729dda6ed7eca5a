"""Take steady interference out of a recording, a block of a few minutes at a time.

This comes before the search for transient artifacts, which interference would blind or mislead.
docs/interference.md explains the methods and gives their measured errors.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.artifacts.head import Head, head_of
from steadyspec.artifacts.steady.amounts import Amounts, Interference, power_ratios
from steadyspec.artifacts.steady.block import Block, Doubt, Finding
from steadyspec.artifacts.steady.cutting import Extent, extents_of, read_block
from steadyspec.artifacts.steady.heartbeat import find_heartbeat
from steadyspec.artifacts.steady.lines import find_lines
from steadyspec.artifacts.steady.muscle import find_muscle
from steadyspec.artifacts.steady.sway import find_sway
from steadyspec.artifacts.steady.windows import usual_stretch
from steadyspec.errors import InputError, check_choice
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.store import ChannelStore
from steadyspec.threads import thread_map

KINDS = ("lines", "muscle", "heartbeat", "sway")
# Heartbeats come before lines, because their harmonics look like a comb. Muscle comes last,
# because it is judged by the spectrum that the others leave.
_SEARCHES: dict[str, Callable[[Block], Finding]] = {
    "sway": find_sway,
    "heartbeat": find_heartbeat,
    "lines": find_lines,
    "muscle": find_muscle,
}
_LEAST_SFREQ = 16.0
"""In Hz. Slower data hold none of the frequencies by which interference is recognised."""
_FEWEST_SAMPLES = 16
"""In a usual stretch. Shorter ones have no spectrum to judge by."""
_MOST_VALUES_IN_MEMORY = 2**25
"""A larger cleaned copy is kept in a scratch file."""


@dataclass(frozen=True, eq=False)
class Cleaned:
    signals: Signals
    """The very signals that were given, if nothing was removed."""
    changed: BoolArray
    """For each channel."""
    interference: tuple[Interference, ...]
    head: Head
    """Of the cleaned signals."""


class _Searched(NamedTuple):
    """What all searches found in one block."""

    waveform: FloatArray | None
    ratios: dict[str, FloatArray]
    doubts: dict[str, tuple[Doubt, ...]]
    n_samples: int
    """Those that lie in unbroken stretches."""


def check_kinds(remove: str | Sequence[str]) -> tuple[str, ...]:
    """The argument ``remove`` of the public functions, as a tuple."""
    if not isinstance(remove, Sequence | set | frozenset):
        raise InputError(
            f"remove={remove!r} must name kinds of interference, as in remove=('lines', 'muscle'). "
            "Use remove=() to keep them all."
        )
    kinds = (remove,) if isinstance(remove, str) else tuple(remove)
    for kind in kinds:
        check_choice("remove", kind, KINDS)
    return kinds


def remove_interference(
    signals: Signals, kinds: Sequence[str] = KINDS, workers: int = 1
) -> Cleaned:
    """The signals that were given are not changed."""
    changed = np.zeros(len(signals.channels), bool)
    head = head_of(signals)
    if not kinds or signals.sfreq < _LEAST_SFREQ or not signals.stretches:
        return Cleaned(signals, changed, (), head)
    amounts = Amounts(signals.channels, signals.sfreq)
    copy = None
    for extent, searched in _search_blocks(signals, head, kinds, workers):
        amounts.add(searched.ratios, searched.doubts, searched.n_samples)
        if searched.waveform is None:
            continue
        copy = copy or _Copy(signals)
        extent.fade(searched.waveform)
        for row in np.flatnonzero(searched.waveform.any(axis=1)).tolist():
            copy.subtract(row, extent.first, searched.waveform[row])
            changed[row] = True
    cleaned = copy.signals() if copy else signals
    if (head.faulty & changed).any():
        # A channel may have looked faulty only because of its interference.
        head = head_of(cleaned)
    return Cleaned(cleaned, changed, amounts.interference(), head)


def _search_blocks(
    signals: Signals, head: Head, kinds: Sequence[str], workers: int
) -> Iterator[tuple[Extent, _Searched]]:
    """In the order of time, with no more blocks in memory than there are threads."""
    extents = extents_of(signals)
    for first in range(0, len(extents), workers):
        batch = extents[first : first + workers]
        found = thread_map(lambda extent: _search(signals, extent, head, kinds), batch, workers)
        yield from zip(batch, found, strict=True)


def _search(signals: Signals, extent: Extent, head: Head, kinds: Sequence[str]) -> _Searched:
    block, scale = read_block(signals, extent, head)
    if not block.valid.any() or usual_stretch(block.stretches) < _FEWEST_SAMPLES:
        return _Searched(None, {}, {}, 0)
    original = block.samples
    ratios = {}
    doubts = {}
    for kind, search in _SEARCHES.items():
        if kind not in kinds:
            continue
        finding = search(block)
        doubts[kind] = finding.doubts
        if finding.waveform is not None:
            cleaner = replace(block, samples=block.samples - finding.waveform)
            ratios[kind] = power_ratios(
                block, cleaner, np.flatnonzero(finding.waveform.any(axis=1))
            )
            block = cleaner
    waveform = (original - block.samples) * block.valid * scale if ratios else None
    return _Searched(waveform, ratios, doubts, int(np.diff(block.stretches).sum()))


class _Copy:
    """A copy of the samples to subtract from, in memory or in a scratch file."""

    def __init__(self, signals: Signals) -> None:
        self._original = signals
        shape = (len(signals.channels), signals.n_samples)
        self._samples: Any
        if signals.is_cut:
            self._samples = np.array(signals.samples.swapaxes(0, 1), float, order="C").reshape(
                shape
            )
        elif np.prod(shape) <= _MOST_VALUES_IN_MEMORY and isinstance(signals.samples, np.ndarray):
            self._samples = np.array(signals.samples, float)
        else:
            self._samples = ChannelStore([signals.n_samples] * len(signals.channels))
            for row, samples in enumerate(signals.samples):
                self._samples.write(row, samples)

    def subtract(self, row: int, first: int, waveform: FloatArray) -> None:
        rest = self._samples[row][first : first + len(waveform)] - waveform
        if isinstance(self._samples, ChannelStore):
            self._samples.write(row, rest, first)
        else:
            self._samples[row, first : first + len(waveform)] = rest

    def signals(self) -> Signals:
        samples = self._samples
        if self._original.is_cut:
            samples = samples.reshape(len(samples), len(self._original.samples), -1).swapaxes(0, 1)
        return replace(self._original, samples=samples)
