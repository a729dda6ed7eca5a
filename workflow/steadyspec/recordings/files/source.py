"""A file that has been opened: what its header says, and a way to read its samples in pieces."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray
from steadyspec.notes import Note
from steadyspec.recordings.spans import Event

if TYPE_CHECKING:
    import mne

PIECE_VALUES = 2**22
"""About how many samples a reader holds at a time."""

Pieces = Callable[[Sequence[int]], Iterator[Sequence[FloatArray] | FloatArray]]
"""Given channel indices, yields one stretch of time after another, with a row per channel."""


@dataclass(eq=False)
class Channel:
    label: str
    """As the file spells it."""
    sfreq: float
    n_samples: int
    volts: float | None
    """Volts per stored number, if the file says."""
    applied: float = 1.0
    """The factor by which the reader has already multiplied the stored numbers."""
    kind: str | None = None
    """An MNE channel type. None until the file or the label tells."""
    why_not_eeg: str = ""
    bad: bool = False
    position: tuple[float, float, float] | None = None
    name: str = ""
    """Cleaned and unique."""
    is_socket: bool = False
    """Whether its label is a number on a cap, however much it looks like a 10-20 name."""
    is_counter: bool = False
    reference: str = ""
    """What it was recorded against, if the file says so for each channel."""
    passband: tuple[float, float] = (0.0, math.inf)
    """In Hz, by the filters that are known to have been applied."""
    status: str = "good"
    reason: str = ""
    handling: str = "kept"
    """Or "dropped", or "interpolated"."""
    is_online_reference: bool = False
    bad_during: dict[str, tuple[str, str]] = field(default_factory=dict)
    """By state, a status and a reason that hold for that time alone."""

    @property
    def is_sound(self) -> bool:
        """Whether it may go into a reference, a scalp map or a group's statistics."""
        return self.status == "good" or self.handling == "interpolated"

    @property
    def is_faulty(self) -> bool:
        """Whether the electrode was bad. The online reference is flat, but has no fault."""
        return self.status != "good" and not self.is_online_reference

    def filtered(self, highpass: float | None, lowpass: float | None) -> None:
        """Narrow the passband. Files write no filter as zero, a negative number or NaN."""
        low, high = (
            edge if edge and 0 < edge < self.sfreq / 2 else None for edge in (highpass, lowpass)
        )
        if not (low and high and low >= high):
            self.passband = max(self.passband[0], low or 0), min(self.passband[1], high or math.inf)


@dataclass
class Source:
    format: str
    files: list[Path]
    channels: list[Channel]
    pieces: Pieces
    events: list[Event] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    native: "mne.io.BaseRaw | mne.BaseEpochs | None" = None
    """The object behind the file where MNE read it, for the details that only it holds."""
    n_epochs: int | None = None
    """Epochs lie end to end in the samples."""
    start_time: datetime | None = None
    """The date and time of the first sample, where ``native`` does not give it."""
    gaps: list[tuple[float, float]] = field(default_factory=list)
    """The onset and length of each gap that was filled here, and that MNE's reader would close."""
    steps: list[str] = field(default_factory=list)
    """What was done to the samples in reading them."""
    reference: str = ""
    """What the file says of its online reference."""
    is_unreferenced: bool = False
    mains: float | None = None
    """The frequency that the file states."""
    start_fraction: float = 0.0
    """In seconds, how long after its date an EDF+ file begins. MNE leaves this out of the date."""
    rate_is_uncertain: bool = False
    """Whether the rate comes from a clock, a comment or the user, and not from the amplifier."""
    counter_was_checked: bool = False

    @property
    def date(self) -> datetime | None:
        return (self.native is not None and self.native.info["meas_date"]) or self.start_time

    @property
    def first_time(self) -> float:
        """How long after its date the first sample lies, as in a FIF file that was cropped."""
        return float(getattr(self.native, "first_time", 0))

    @property
    def seconds(self) -> float:
        return self.channels[0].n_samples / self.channels[0].sfreq

    def stored_values(self, index: int) -> FloatArray:
        """One whole channel, before any unit was applied to it."""
        samples = np.concatenate([piece[0] for piece in self.pieces([index])])
        return samples / self.channels[index].applied

    def eeg(self) -> list[int]:
        return [index for index, channel in enumerate(self.channels) if channel.kind == "eeg"]


def joins_at(samples: Sequence[int], sfreq: float) -> list[Event]:
    return [Event(sample / sfreq, 0.0, "EDGE boundary") for sample in samples]


def in_pieces(rows: NDArray[Any], picks: Sequence[int]) -> Iterator[FloatArray]:
    """From an array of (channels, samples) in any type of number."""
    step = max(1, PIECE_VALUES // len(picks))
    for start in range(0, rows.shape[1], step):
        yield np.asarray(rows[list(picks), start : start + step], dtype=float)
