"""What steadyspec raises and warns, and the checks that many functions share."""

import difflib
import inspect
import math
import warnings
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from numbers import Integral, Real

from steadyspec.notes import Note


class InputError(ValueError):
    """Data or settings that cannot be used. The message gives the cause and the fix.

    Examples
    --------
    >>> import steadyspec as ss
    >>> try:
    ...     ss.psd([0.0, 1.0, 2.0])
    ... except ss.InputError as error:
    ...     print(error)
    An array does not say its sampling rate. Give it in Hz, as in sfreq=250.
    """


class SteadyspecWarning(UserWarning):
    """A result was computed, but part of it is missing or needs care.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     spectrum = ss.psd(ss.simulate(4, seed=1).data, 250)  # Too few segments for limits.
    >>> caught[0].category is ss.SteadyspecWarning
    True
    """

    note: Note | None = None
    """The warning as data, with the channels and frequencies that it concerns."""


def warn(message: str | Note) -> None:
    """Warn at the line that called into steadyspec."""
    warning = SteadyspecWarning(message.text if isinstance(message, Note) else message)
    warning.note = message if isinstance(message, Note) else None
    frame = inspect.currentframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").startswith("steadyspec."):
        frame = frame.f_back
        level += 1
    warnings.warn(warning, stacklevel=level)


@contextmanager
def collected_notes() -> Iterator[list[Note]]:
    """A list that, once the block has ended, holds each of its warnings once.

    A warning that was given as plain text counts as a doubt about all channels and frequencies.
    """
    notes: list[Note] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", SteadyspecWarning)
        yield notes
    notes += dict.fromkeys(
        warning.note or Note(kind="other", severity="doubt", message=str(warning))
        for warning in (record.message for record in caught)
        if isinstance(warning, SteadyspecWarning)
    )


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The same as `collected_notes`, as text."""
    messages: list[str] = []
    with collected_notes() as notes:
        yield messages
    messages += dict.fromkeys(note.text for note in notes)


def did_you_mean(word: object, known: Iterable[str]) -> str:
    """A sentence that names the nearest known word, with a space before it; else nothing."""
    by_folded = {name.casefold(): name for name in known}
    nearest = difflib.get_close_matches(str(word).casefold(), by_folded, n=1)
    return f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""


def missing_package(name: str) -> str:
    if name in ("antio", "curryreader", "defusedxml", "mffpy", "openpyxl", "pyxdf"):
        return (
            f"reading it needs the package {name}, which is not installed. Run pip install "
            "'steadyspec[formats]', or ./run formats in a checkout."
        )
    return f"reading it needs the package {name}, which is not installed. Run pip install {name}."


def listing(names: Sequence[str], most: int = 8) -> str:
    """Names for a message, cut short where there are many."""
    rest = len(names) - most
    return ", ".join(names[:most]) + (f" and {rest} more" if rest > 0 else "")


def joined(words: Iterable[str], last: str = "and") -> str:
    """All of them, as in "a, b and c"."""
    *first, final = list(words) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 segment", "2 segments"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def check_choice(name: str, value: object, choices: Collection[str | None]) -> None:
    if not isinstance(value, str | None) or value not in choices:
        hint = did_you_mean(value, (choice for choice in choices if choice))
        options = ", ".join(map(repr, choices))
        raise InputError(f"{name}={value!r} is not known.{hint} Choose from {options}.")


def check_positive(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < math.inf):
        raise InputError(f"{name} must be a positive number, not {value!r}.")


def check_not_negative(name: str, value: object) -> None:
    if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
        raise InputError(f"{name} must be a number, 0 or more, not {value!r}.")


def check_count(name: str, value: object) -> None:
    if not (isinstance(value, Integral) and int(value) >= 1):
        raise InputError(f"{name} must be a whole number, 1 or more, not {value!r}.")


def check_fraction(name: str, value: object, example: float) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < 1):
        raise InputError(
            f"{name} must lie strictly between 0 and 1, not {value!r}. "
            f"For {example:.0%}, write {example}."
        )
