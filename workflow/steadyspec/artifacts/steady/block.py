"""What each search for steady interference is given, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.artifacts.head import Head


@dataclass(frozen=True, eq=False)
class Block:
    """Up to a few minutes of all channels. Their unit is unknown, so every test is relative."""

    samples: FloatArray
    """As (channels, samples). They are finite: a straight line bridges each hole."""
    valid: BoolArray
    """As (channels, samples). False in holes: where a channel is missing, flat or marked BAD."""
    stretches: IntArray
    """The unbroken stretches, as rows of (first, last) sample. Time may jump between two, as it
    does between epochs."""
    sfreq: float
    head: Head
    sensors: Mapping[str, FloatArray] = field(default_factory=dict)
    """The "eog", "ecg" and "emg" channels, if any, as (channels, samples). They are finite."""
    asleep: BoolArray | None = None
    """Which samples are scored as N2 or N3 sleep. None without a hypnogram."""


class Doubt(NamedTuple):
    """Power that may be interference, and was kept because it may also be the brain's."""

    row: int
    low_hz: float
    high_hz: float
    excess_db: float
    """How far it raises the power from low_hz to high_hz."""


class Finding(NamedTuple):
    """One kind of interference in one block."""

    waveform: FloatArray | None = None
    """What to subtract, as (channels, samples). Rows that need no change are exactly zero."""
    doubts: tuple[Doubt, ...] = ()
