"""States from text: one stage a line, or a table of onsets. Names and codes stay as written."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise, takewhile

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted
from steadyspec.io import delimited
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.spans import Event

_HEADINGS = {
    "name": (
        *("(sleep )?stag(es?|ing)|hypno(gram)?", "states?", "trial type", "description"),
        *(
            "labels?|annotations?|conditions?|events?|names?",
            "(event )?type|values?|codes?|scores?",
        ),
    ),
    "onset": ("(onset|start|begin)s?( time)?", "times?( ?stamp)?|t|sec(ond)?s?"),
    "duration": ("durations?|dur|length",),
    "end": ("(end|stop|offset)s?( time)?",),
    "epoch": ("epochs?( (number|no|index))?",),
}
_UNITS = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60, "minutes": 60, "hh:mm:ss": 1}
_UNIT = re.compile(rf" (?:in )?({'|'.join(_UNITS)})$")
_CLOCK = re.compile(r"(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)")
# A spreadsheet's errors, such as #REF!, begin like comments.
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))")
_USUAL_EPOCH, _OTHER_EPOCHS, _DAY = 30.0, (1, 2, 4, 5, 10, 15, 20, 60), 86_400
_TITLE_LINES = 30
_HEADER_HELP = "Give it a header such as onset,duration,state, with times in seconds."


def states_in_text(text: str, source: Source, epoch_seconds: float | None) -> list[Event]:
    lines = dict(enumerate(text.split("\n"), 1))
    body = {
        n: line for n, line in lines.items() if line.strip(" \t,;") and not _COMMENT.match(line)
    }
    if not body:
        raise InputError("it lists no state.")
    delimiter = delimited.choose_delimiter(list(body.values())[-200:])
    rows = {number: delimited.split(line, delimiter) for number, line in body.items()}
    for number in list(lines)[:_TITLE_LINES]:
        headings = delimited.split(lines[number].lstrip("#% "), delimiter)
        columns = _columns(headings)
        if "name" in columns and len(columns) > 1:
            below = {later: row for later, row in rows.items() if later > number}
            return _from_table(below, headings, columns, source, epoch_seconds)
    if delimiter == delimited.WHITESPACE:  # A name may hold spaces.
        rows = {n: _leading_times(line) for n, line in body.items()}
    if all(not any(row[1:]) for row in rows.values()):
        return by_epoch(_one_a_line(rows, source, epoch_seconds), source, epoch_seconds)
    headings = _guess_headings(list(rows.values()))
    return _from_table(rows, headings, _columns(headings), source, epoch_seconds)


def by_epoch(stages: Sequence[str], source: Source, epoch_seconds: float | None) -> list[Event]:
    count, seconds = len(stages), epoch_seconds or _USUAL_EPOCH

    def fits(length: float) -> bool:
        return abs(count * length - source.seconds) <= 2 * length

    # The last epoch may be a part of one, scored or not. More than that may be a line too many.
    if abs(count * seconds - source.seconds) >= seconds:
        sizes = (
            f"{counted(count, 'stage')} of {seconds:g} s last {count * seconds:g} s, and the "
            f"recording {source.seconds:g} s"
        )
        other = next(filter(fits, _OTHER_EPOCHS), None)
        if other and not (epoch_seconds or fits(seconds)):
            raise InputError(
                f"its {sizes}. If each lasts {other} s, set states.epoch_seconds, or end the "
                f"file's name with _{other}s."
            )
        message = f"The hypnogram's {sizes}. They were taken to begin together."
        advice = "Check its first line. If it begins later, give each stage an onset in seconds."
        source.notes.append(doubt("states_start_unknown", message, advice))
    return [
        Event(at * seconds, seconds, name) for at, name in enumerate(map(_name, stages)) if name
    ]


def _name(cell: str) -> str:
    """A code that was saved as 2.0 is 2."""
    number = delimited.parse_number(cell.replace(",", ".")) if re.search("[.,]", cell) else None
    if number is not None and number.is_integer():
        return str(int(number))
    return "" if cell.casefold() in delimited.MISSING - {"none"} else cell


def _one_a_line(
    rows: dict[int, list[str]], source: Source, epoch_seconds: float | None
) -> list[str]:
    first, *rest = (row[0] for row in rows.values())
    is_spare = 0 <= len(rest) * (epoch_seconds or _USUAL_EPOCH) - source.seconds < 1
    if "name" in _columns([first]) or _is_a_heading(first, rest, is_spare):
        del rows[min(rows)]
    elif len(first) > max(map(len, rest), default=np.inf) + 2:
        message = f"The hypnogram's first line, {first!r}, was taken for a stage."
        advice = 'If it is a heading, change it to "stage".'
        source.notes.append(doubt("states_start_unknown", message, advice))
    steps = np.diff(list(rows))
    if len(set(steps)) > 1:
        raise InputError(
            f"line {list(rows)[np.argmax(steps)] + 1} has no stage, so later times are in "
            "doubt. Remove it, or write ? for an epoch that was not scored."
        )
    return [row[0] for row in rows.values()]


def _is_a_heading(first: str, rest: Sequence[str], is_spare: bool) -> bool:
    """A word above codes, pandas' 0 above words, or a word that the recording has no time for."""
    if first in rest or not rest:
        return False
    if delimited.is_number(first):
        return first == "0" and not any(map(delimited.is_number, rest))
    return len(first) > len("wake") and (is_spare or all(map(delimited.is_number, rest)))


def _leading_times(line: str) -> list[str]:
    *words, last = line.split()
    times = list(takewhile(lambda word: delimited.is_number(word) or _CLOCK.fullmatch(word), words))
    return [*times, delimited.tidy(" ".join([*words[len(times) :], last]).strip('"'))]


def _plain(heading: str) -> str:
    return " ".join(re.sub(r"[_()\[\]]", " ", heading.casefold()).split())


def _columns(headings: Sequence[str]) -> dict[str, int]:
    names = [_UNIT.sub("", _plain(heading)) for heading in headings]
    found = {
        role: [at for one in patterns for at, name in enumerate(names) if re.fullmatch(one, name)]
        for role, patterns in _HEADINGS.items()
    }
    if len(names) > 1 and not names[0]:  # pandas leaves its index nameless, and calls a Series 0.
        found["epoch"].append(0)
        found["name"] += [1] * (names == ["", "0"])
    return {role: places[0] for role, places in found.items() if places}


def _guess_headings(rows: Sequence[Sequence[str]]) -> list[str]:
    """Only where the numbers leave one reading."""
    numbers = [[delimited.parse_number(cell) for cell in row[:-1]] for row in rows]
    widths = set(map(len, numbers))
    if widths == {1}:
        counts_up = len(rows) > 2 and all(
            b == [a[0] + 1] for a, b in pairwise(numbers) if a[0] is not None
        )
        return ["epoch" if counts_up and numbers[0][0] is not None else "onset", "state"]
    if widths == {2} and not any(None in pair for pair in numbers):
        onsets, second = np.array(numbers, float).T
        readings = [
            name
            for name, ends in (("duration", onsets + second), ("end", second))
            if (ends > onsets).all() and (ends[:-1] <= onsets[1:] + 1e-6).all()
        ]
        if len(readings) == 1:
            return ["onset", *readings, "state"]
    raise InputError(f"it is not clear what its columns are. {_HEADER_HELP}")


def _from_table(
    rows: dict[int, list[str]],
    headings: Sequence[str],
    columns: dict[str, int],
    source: Source,
    epoch_seconds: float | None,
) -> list[Event]:
    if not rows or not columns.keys() & {"onset", "epoch"}:
        raise InputError(f"it has no onsets. {_HEADER_HELP}")
    for number, row in rows.items():
        if any(row[len(headings) :]):
            raise InputError(f"line {number} has more cells than the header. Quote such names.")

    def cells(role: str) -> dict[int, str]:
        return {n: "".join(row[columns[role] :][:1]) for n, row in rows.items()}

    factors = _factors({role: headings[at] for role, at in columns.items()})

    def seconds(role: str) -> FloatArray:
        return _seconds(cells(role), role, source) * factors.get(role, 1)

    names = list(map(_name, cells("name").values()))
    if "onset" in columns:
        onsets = seconds("onset")
    else:
        epochs = seconds("epoch")
        if epochs[0] > 1 or (np.diff(epochs) != 1).any():
            raise InputError(f"its epochs do not count up from 0 or 1. {_HEADER_HELP}")
        if "duration" not in columns:
            return by_epoch(names, source, epoch_seconds)
        onsets = np.r_[0, np.cumsum(seconds("duration"))[:-1]]
    if "duration" in columns:
        durations = seconds("duration")
    elif "end" in columns:
        durations = seconds("end") - onsets
    else:
        # Epochs of one length end with the last of them, and other states with the recording.
        steps = np.diff(onsets)
        are_epochs = len(steps) > 2 and np.ptp(steps) < 1e-3
        durations = np.r_[steps, steps[0] if are_epochs else max(0, source.seconds - onsets[-1])]
    if (durations < 0).any():
        line = list(rows)[np.argmax(durations < 0)]
        raise InputError(f"the state on line {line} ends before it begins. Correct its times.")
    events = map(Event, onsets.tolist(), durations.tolist(), names)
    return [event for event in events if event.text]


def _factors(headings: dict[str, str]) -> dict[str, float]:
    """To seconds, for the columns of times that name their unit."""
    times = {role: headings[role] for role in ("onset", "duration", "end") if role in headings}
    units = {role: _UNIT.search(_plain(heading)) for role, heading in times.items()}
    factors: dict[str, float] = {role: _UNITS[unit[1]] for role, unit in units.items() if unit}
    if len(factors) < len(times) and set(factors.values()) - {1}:
        bare = next(times[role] for role in times if role not in factors)
        raise InputError(f"its times are not all in seconds, and {bare!r} has no unit. Add one.")
    return factors


def _seconds(cells: dict[int, str], role: str, source: Source) -> FloatArray:
    mark = delimited.decimal_mark(cells.values())
    if not mark and (
        unclear := next((cell for cell in cells.values() if "," in cell and ":" not in cell), None)
    ):
        raise InputError(f"{unclear!r} could have a decimal comma, or not. Write it with a point.")
    values = []
    for number, cell in cells.items():
        if clock := _CLOCK.fullmatch(cell):
            value = 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3].replace(",", "."))
        elif role == "duration" and cell.casefold() in delimited.MISSING:
            value = 0.0
        elif (value := _number_or_date(cell, mark or ".", source)) is None:  # type: ignore[assignment]
            raise InputError(f"line {number} has {cell!r} as its {role}. Write it in seconds.")
        values.append(value)
    is_clock = role != "duration" and all(map(_CLOCK.fullmatch, cells.values()))
    return _since_the_start(np.array(values), source) if is_clock else np.array(values)


def _number_or_date(cell: str, mark: str, source: Source) -> float | None:
    if not re.match(r"\d{4}-\d\d-\d\d[ T]", cell):
        number = delimited.parse_number(cell, mark)
        return number if number is not None and np.isfinite(number) else None
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    # MNE writes the times of a recording without a date from the start of 1970.
    if not (start := datetime.fromtimestamp(0, UTC) if moment.year == 1970 else source.date):
        return None
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - start).total_seconds() - source.first_time


def _since_the_start(times: FloatArray, source: Source) -> FloatArray:
    """h:mm:ss may be the time of day, or the time that has passed."""
    date = source.date
    start = 3600 * date.hour + 60 * date.minute + date.second + source.first_time if date else 0
    of_day = (times - start + 3600) % _DAY - 3600 if date else times * np.nan
    readings = [
        one
        for one in (times, of_day)
        if (np.diff(one) >= 0).all() and np.mean((one >= 0) & (one <= source.seconds)) > 0.5
    ]
    if times[0] == 0 or (date and not start):
        return times
    if len(readings) != 1:
        raise InputError("its times could be of the day, or since the start. Write seconds.")
    return readings[0]
