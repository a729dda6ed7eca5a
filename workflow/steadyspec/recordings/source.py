"""A file that has been opened: what its header says, and a way to read its samples in pieces."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from steadyspec.arrays import FloatArray

if TYPE_CHECKING:
    import mne

PIECE_VALUES = 2**22
"""About how many samples a reader holds at a time."""

Pieces = Callable[[Sequence[int]], Iterator[Sequence[FloatArray] | FloatArray]]
"""Given channel indices, yields one stretch of time after another, with a row per channel."""


class Event(NamedTuple):
    """An annotation, in seconds from the first sample."""

    onset: float
    duration: float
    text: str


@dataclass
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


@dataclass
class Source:
    format: str
    files: list[Path]
    channels: list[Channel]
    pieces: Pieces
    events: list[Event] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    native: "mne.io.BaseRaw | mne.BaseEpochs | None" = None
    """The object behind the file where MNE read it, for the details that only it holds."""
    n_epochs: int | None = None
    """Epochs lie end to end in the samples."""
    start_time: datetime | None = None
    """Of a file that MNE did not read."""
    gaps: list[tuple[float, float]] = field(default_factory=list)
    """The onset and length of each gap that was filled here, and that MNE's reader would close."""

    @property
    def date(self) -> datetime | None:
        return self.start_time if self.native is None else self.native.info["meas_date"]

    @property
    def seconds(self) -> float:
        return self.channels[0].n_samples / self.channels[0].sfreq

    def eeg(self) -> list[int]:
        return [index for index, channel in enumerate(self.channels) if channel.kind == "eeg"]


def joins_at(samples: Sequence[int], sfreq: float) -> list[Event]:
    return [Event(sample / sfreq, 0.0, "EDGE boundary") for sample in samples]
