"""What users are told about steady interference: what was removed, and what is in doubt."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from steadyspec.artifacts.steady.amounts import Interference
from steadyspec.errors import counted, listing
from steadyspec.notes import Note


class _Words(NamedTuple):
    kind: str
    name: str
    """What was removed."""
    doubt: str
    """With places for the channels, the frequencies and the excess in dB."""
    advice: str
    label: str


_WORDS = {
    "lines": _Words(
        kind="steady_line",
        name="Lines from mains or from a device",
        doubt="A steady, narrow peak raises the power {where} in {channels} by up to {excess} dB. "
        "It was kept, because it may come from a device or from the brain, as a response to "
        "flicker or sound does.",
        advice="If you did not expect a brain response at this frequency, do not interpret the "
        "band that holds it in these channels.",
        label="possibly raised by a device's line",
    ),
    "muscle": _Words(
        kind="steady_muscle",
        name="Continuous muscle activity",
        doubt="Continuous muscle activity or noise seems to raise the power {where} in {channels}, "
        "by up to {excess} dB. It was kept, because it cannot be separated from the brain's "
        "activity there.",
        advice="Do not interpret beta or gamma in these channels.",
        label="possibly raised by continuous muscle activity",
    ),
    "heartbeat": _Words(
        kind="heartbeat",
        name="Heartbeat",
        doubt="A wave that repeats at the rate of a heart raises the power {where} in {channels}, "
        "by up to {excess} dB. It was kept, because it may be the brain's.",
        advice="Look at the traces, and compare them with the ECG if you have one.",
        label="possibly raised by the heartbeat",
    ),
    "sway": _Words(
        kind="slow_sway",
        name="Slow sway, as from sweat,",
        doubt="Slow sway, as from sweat, seems to raise the power {where} in {channels}, by up to "
        "{excess} dB. It was kept, because it cannot be separated from the brain's slow waves.",
        advice="Look at the traces before you interpret delta in these channels.",
        label="possibly raised by slow sway",
    ),
}
_MOST_LINES_NAMED = 5
"""A note gives the frequencies of this many lines, and counts the weaker ones."""
_MOST_LINE_NOTES = 4
"""The weaker lines in doubt share one note, so that a comb does not bury the other warnings."""


def notes_of(interference: Sequence[Interference], nyquist_hz: float) -> list[Note]:
    """For each kind: the doubts, and one note on what was removed."""
    notes = []
    for kind, words in _WORDS.items():
        removed = [row for row in interference if row.kind == kind and row.removed]
        kept = [row for row in interference if row.kind == kind and not row.removed]
        groups = _by_frequency(kept) if kind == "lines" else [kept]
        if len(groups) > _MOST_LINE_NOTES:
            weaker = [row for group in groups[_MOST_LINE_NOTES - 1 :] for row in group]
            groups = [*groups[: _MOST_LINE_NOTES - 1], weaker]
        notes += [_doubt(group, words, nyquist_hz) for group in groups if group]
        if removed:
            notes.append(_removal(removed, words, nyquist_hz))
    return notes


def _by_frequency(rows: Iterable[Interference]) -> list[list[Interference]]:
    """Groups whose ranges overlap, the strongest first."""
    groups: list[list[Interference]] = []
    reached_hz = -1.0
    for row in sorted(rows, key=lambda row: row.low_hz):
        if row.low_hz >= reached_hz:
            groups.append([])
        groups[-1].append(row)
        reached_hz = max(reached_hz, row.high_hz)
    return sorted(groups, key=lambda group: -_strongest(group).excess_db)


def _strongest(rows: Iterable[Interference]) -> Interference:
    return max(rows, key=lambda row: row.excess_db)


def _range_of(rows: Sequence[Interference]) -> tuple[float, float]:
    return min(row.low_hz for row in rows), max(row.high_hz for row in rows)


def _channels_of(rows: Iterable[Interference]) -> tuple[str, ...]:
    """The worst first."""
    ordered = sorted(rows, key=lambda row: -row.excess_db)
    return tuple(dict.fromkeys(row.channel for row in ordered))


def _where(rows: Sequence[Interference], nyquist_hz: float) -> str:
    if rows[0].kind == "lines":
        strongest = [_strongest(group) for group in _by_frequency(rows)]
        middles = sorted((row.low_hz + row.high_hz) / 2 for row in strongest[:_MOST_LINES_NAMED])
        where = f"at {', '.join(f'{hertz:.1f}' for hertz in middles)} Hz"
        n_more = len(strongest) - len(middles)
        return f"{where} and at {counted(n_more, 'weaker line')}" if n_more else where
    low_hz, high_hz = _range_of(rows)
    if high_hz >= 0.9 * nyquist_hz:
        return f"above {low_hz:.0f} Hz"
    return f"below {high_hz:.1f} Hz" if low_hz < 0.5 else f"from {low_hz:.0f} to {high_hz:.0f} Hz"


def _doubt(rows: Sequence[Interference], words: _Words, nyquist_hz: float) -> Note:
    message = words.doubt.format(
        channels=listing(_channels_of(rows)),
        where=_where(rows, nyquist_hz),
        excess=f"{_strongest(rows).excess_db:.0f}",
    )
    return Note(
        kind=words.kind,
        severity="doubt",
        message=message,
        advice=words.advice,
        channels=_channels_of(rows),
        range_hz=_range_of(rows),
        label=words.label,
    )


def _removal(rows: Sequence[Interference], words: _Words, nyquist_hz: float) -> Note:
    strongest = _strongest(rows)
    return Note(
        kind=f"{strongest.kind}_removed",
        severity="information",
        message=f"{words.name} had raised the power {_where(rows, nyquist_hz)} in "
        f"{listing(_channels_of(rows))}, by up to {strongest.excess_db:.0f} dB. This was removed "
        "from the screened results. The mean and the median still hold it.",
        channels=_channels_of(rows),
        range_hz=_range_of(rows),
    )
