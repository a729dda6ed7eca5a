"""The two steps of screening: first remove what is steady, then find what is transient."""

from collections.abc import Sequence

from steadyspec.artifacts.corrections import without_good_time
from steadyspec.artifacts.steady.remove import KINDS, Cleaned, check_kinds, remove_interference
from steadyspec.artifacts.steady.words import notes_of
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.artifacts.transient.search import search
from steadyspec.notes import Note
from steadyspec.recordings.signals import Signals


class Screen:
    """Of one recording. Each step runs once, when it is first needed, and all analyses share it."""

    def __init__(self, signals: Signals, remove: str | Sequence[str] = KINDS) -> None:
        self._signals = signals
        self._kinds = check_kinds(remove)
        self._cleaned: Cleaned | None = None
        self._artifacts: Artifacts | None = None

    def cleaned(self, workers: int = 1) -> Cleaned:
        """The signals without their steady interference."""
        if self._cleaned is None:
            self._cleaned = remove_interference(self._signals, self._kinds, workers)
        return self._cleaned

    def artifacts(self, workers: int = 1) -> Artifacts:
        """The transient artifacts of the cleaned signals."""
        if self._artifacts is None:
            cleaned = self.cleaned(workers)
            found = search(cleaned.signals, workers, cleaned.head)
            self._artifacts = without_good_time(found, self._signals)
        return self._artifacts

    def interference_notes(
        self, channels: Sequence[str], low_hz: float, high_hz: float
    ) -> list[Note]:
        """On the interference that touches these channels and frequencies."""
        touching = [
            row
            for row in self.cleaned().interference
            if row.channel in channels and row.low_hz < high_hz and row.high_hz > low_hz
        ]
        return notes_of(touching, self._signals.sfreq / 2)
