"""Warnings as data, so that tables and pages can use them without reading their English."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, Self

Severity = Literal["information", "doubt"]


@dataclass(frozen=True, kw_only=True)
class Note:
    """Something that a reader of a result should know. It is written where its cause is known."""

    kind: str
    """A fixed name for the cause, such as "steady_muscle"."""
    severity: Severity
    """"information" tells what was done. "doubt" means that some numbers may be wrong."""
    message: str
    advice: str = ""
    channels: tuple[str, ...] = ()
    """Empty if the note concerns all channels."""
    range_hz: tuple[float, float] | None = None
    """None if the note concerns all frequencies."""
    label: str = ""
    """A few words for a table's row. They follow "The power is", as in "raised by muscle"."""

    @property
    def text(self) -> str:
        return f"{self.message} {self.advice}".strip()

    def concerns(self, channel: str, low_hz: float, high_hz: float) -> bool:
        """Whether it bears on this channel, in the band from low_hz up to high_hz."""
        if self.channels and channel not in self.channels:
            return False
        return self.range_hz is None or (self.range_hz[0] < high_hz and self.range_hz[1] > low_hz)

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        """The reverse of `dataclasses.asdict`, after JSON has turned its tuples into lists."""
        tuples = {name: tuple(value) for name, value in stored.items() if isinstance(value, list)}
        return cls(**{**stored, **tuples})


def stored_notes(sidecar: Mapping[str, Any]) -> list[Note]:
    """Those of a recording.json. Earlier releases stored only the warnings' text."""
    if "notes" in sidecar:
        return [Note.from_json(stored) for stored in sidecar["notes"]]
    return [Note(kind="other", severity="doubt", message=text) for text in sidecar["warnings"]]
