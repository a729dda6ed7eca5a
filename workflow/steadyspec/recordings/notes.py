"""Short ways to write the two kinds of note that reading and preprocessing a recording give."""

from collections.abc import Iterable

from steadyspec.notes import Note


def doubt(kind: str, message: str, advice: str, channels: Iterable[str] = ()) -> Note:
    """Some numbers may be wrong. The advice says how to check or correct them."""
    return Note(
        kind=kind, severity="doubt", message=message, advice=advice, channels=tuple(channels)
    )


def information(kind: str, message: str, advice: str = "") -> Note:
    """A fact about the file, or about what was done with it. The numbers are right."""
    return Note(kind=kind, severity="information", message=message, advice=advice)
