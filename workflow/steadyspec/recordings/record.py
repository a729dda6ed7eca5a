"""The account of a recording's preparation, which its report shows."""

from dataclasses import dataclass, field

from steadyspec.notes import Note
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.preprocessing.defects import Defects


@dataclass
class Record:
    """What happened to a recording on its way to analysis."""

    steps: list[str] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Channels, each with the reason."""
    dropped: list[Channel] = field(default_factory=list)
    """The channels that were left out because the check of electrodes found them bad."""
    defects: dict[str, Defects] = field(default_factory=dict)
    volts: dict[str, float] = field(default_factory=dict)
    """For each channel that was read, the volts in one of the reader's numbers."""

    @property
    def warnings(self) -> list[str]:
        """The text of each note."""
        return [note.text for note in self.notes]

    def add(self, *notes: Note) -> None:
        self.notes += notes
