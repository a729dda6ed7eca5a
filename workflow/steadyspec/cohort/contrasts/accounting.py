"""Account for the recordings that a contrast's sheet leaves out, perhaps by mistake."""

import difflib
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from steadyspec.cohort.contrasts.columns import Value, cell_of
from steadyspec.datasets.entries import Entry
from steadyspec.datasets.sheet import column_name
from steadyspec.errors import listing
from steadyspec.io import delimited
from steadyspec.notes import Note
from steadyspec.people.codes import codes_for_unknown

Selector = Mapping[str, Sequence[str]]
# These name their recordings one by one, so that the rest are left out on purpose.
_NAMING = ("id", "person", "dataset")
# By difflib's ratio, "patinet" is 0.86 like "patient", and "eyes_open" 0.6 like "eyes_closed".
_ALIKE = 0.8
# A value that is more frequent than this, beside the one that it resembles, is a group of its own.
_MOST_MISTYPED_SHARE = 0.5
_PUNCTUATION = " .,;"


class Omission(NamedTuple):
    recording: str
    reason: str
    is_doubtful: bool = True
    """False for a third group, which the user probably meant to leave out."""


def on_no_side(
    entries: Collection[Entry], placed: Collection[str], selectors: Sequence[Selector]
) -> Iterator[Omission]:
    """Those that would be on a side but for a value that is missing, mistyped or a third one."""
    keys = {key for selector in selectors for key in selector}
    counts = {key: Counter(_folded(entry, key) for entry in entries) for key in keys}
    for entry in (entry for entry in entries if entry.id not in placed):
        for selector in selectors:
            unmet = [
                _why_not(entry, key, selectors, counts[key])
                for key, wanted in selector.items()
                if _folded(entry, key) not in map(str.casefold, wanted)
            ]
            if unmet and all(unmet):
                yield next(filter(None, unmet))
                break


def _folded(entry: Entry, key: str) -> str:
    return cell_of(entry, key).casefold()


def _why_not(
    entry: Entry, key: str, selectors: Sequence[Selector], counts: Counter[str]
) -> Omission | None:
    value = cell_of(entry, key)
    by_side = [{name.casefold() for name in selector.get(key, ())} for selector in selectors]
    wanted = set().union(*by_side)
    if column_name(key) in _NAMING or value.casefold() in wanted:
        return None
    if value.casefold() in delimited.MISSING - {"none"}:
        return Omission(entry.id, f"its {key} is missing")
    if meant := probably_meant(value.casefold(), sorted(wanted), counts):
        reason = f"its {key} is {value!r}, which may be a typing error for {meant!r}"
        return Omission(entry.id, reason)
    if by_side[0] != by_side[-1]:
        return Omission(entry.id, f"its {key} is {value!r}, which is on neither side", False)
    return None


def probably_meant(value: str, others: Iterable[str], counts: Mapping[str, int]) -> str | None:
    """A typing error resembles another value, and is rare beside it."""
    for other in others:
        is_rare = counts[value] <= _MOST_MISTYPED_SHARE * counts[other]
        is_same = value.strip(_PUNCTUATION) == other.strip(_PUNCTUATION)
        if other != value and counts[value] <= counts[other] and is_same:
            return other
        if is_rare and _are_alike(value, other):
            return other
    return None


def _are_alike(first: str, second: str) -> bool:
    """ "visit1" and "visit2" are not."""
    if list(filter(str.isdigit, first)) != list(filter(str.isdigit, second)):
        return False
    first = first.casefold()
    second = second.casefold()
    return (
        first[:1] == second[:1] and difflib.SequenceMatcher(None, first, second).ratio() >= _ALIKE
    )


def coded_as_unknown(values: Mapping[str, Mapping[str, Value]]) -> Iterator[Omission]:
    """``values`` are by recording and column."""
    for name in next(iter(values.values()), {}):
        numbers = [value for row in values.values() if isinstance(value := row[name], float)]
        codes = codes_for_unknown(numbers)
        for recording, row in values.items():
            if row[name] in codes:
                reason = f"its {name} is {row[name]:g}, which looks like a code for 'unknown'"
                yield Omission(recording, reason)


def notes_on(omissions: Iterable[Omission]) -> list[Note]:
    by_reason: dict[str, list[str]] = {}
    for omission in omissions:
        if omission.is_doubtful:
            by_reason.setdefault(omission.reason, []).append(omission.recording)
    return [
        Note(
            kind="left_out_by_sheet",
            severity="doubt",
            message=f"{'Each of ' * (len(names) > 1)}{listing(names)} was left out, because "
            f"{reason}.",
            advice="If that is a mistake, correct the sheet.",
        )
        for reason, names in by_reason.items()
    ]
