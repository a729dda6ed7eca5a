"""States from text: one stage a line, or a table of onsets. Names and codes stay as written."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime
from itertools import pairwise, takewhile

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted, did_you_mean
from steadyspec.io import delimited
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.preprocessing.references import find_channel
from steadyspec.recordings.spans import Event, is_bad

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
    "channel": ("channels?( names?)?|ch names?",),
}
_UNITS = {"s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60, "minutes": 60, "hh:mm:ss": 1}
_UNIT = re.compile(rf" (?:in )?({'|'.join(_UNITS)})$")
# A time of day may follow a date in any order, which is not used, or have dots as in EDF.
_CLOCK = re.compile(
    r"(?i)(?:\d\d?[./-]\w{1,3}[./-]\d{2,4} +)?(?P<hour>\d+)[:.](?P<minute>[0-5]\d)[:.]"
    r"(?P<second>[0-5]\d(?:[.,]\d+)?) ?(?P<half>[ap]m)?"
)
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d[ T]")
_STATED_START = re.compile(r"(?i)(?:start|begin)[a-z _]*[:=,;\t] *(\d[^;,\t]*)")
_LIGHTS = re.compile(r"(?i)\blights?[ _-]*(off|out|on)\b")
# A spreadsheet's errors, such as #REF!, begin like comments.
_COMMENT = re.compile(r"\s*(%|#(?!N/A|[A-Z/0]+[!?]))")
# In seconds: the AASM's epoch of scoring.
_USUAL_EPOCH = 30.0
# In seconds: the epochs of older rules, and of animal studies.
_OTHER_EPOCHS = (1, 2, 4, 5, 10, 15, 20, 60)
_DAY = 86_400  # In seconds.
# In seconds. Scoring may begin this long before the recording does.
_EARLIEST_START = 3600
# The header is sought in so many lines from the top.
_TITLE_LINES = 30
_MNE_HEADINGS = ["onset", "duration", "description"]
_HEADER_HELP = "Give it a header such as onset,duration,state, with times in seconds."


def states_in_text(text: str, source: Source, epoch_seconds: float | None) -> list[Event]:
    lines = dict(enumerate(text.split("\n"), 1))
    body = {
        n: line for n, line in lines.items() if line.strip(" \t,;") and not _COMMENT.match(line)
    }
    if not body:
        raise InputError("it lists no state. Check that it is the right file.")
    delimiter = delimited.choose_delimiter(list(body.values())[len(body) // 2 :][-200:])
    rows = {number: delimited.split(line, delimiter) for number, line in body.items()}
    for number in list(lines)[:_TITLE_LINES]:
        headings = delimited.split(lines[number].lstrip("#% "), delimiter)
        below = {later: row for later, row in rows.items() if later > number}
        columns = _columns(headings)
        if len(headings) > 1 and not any(map(_is_time, headings)):
            columns = _with_clock(columns, headings, list(below.values()))
        if "name" in columns and len(columns.keys() - {"channel"}) > 1:
            return _from_table(below, headings, columns, source, epoch_seconds)
    if delimiter == delimited.WHITESPACE:  # A name may hold spaces.
        rows = {number: _leading_times(line) for number, line in body.items()}
    stated = (_STATED_START.search(line) for line in list(lines.values())[:_TITLE_LINES])
    start = next((match for match in stated if match and _is_time(match[1].strip())), None)
    rows = {n: row for n, row in rows.items() if not (start and lines[n] == start.string)}
    if all(not any(row[1:]) for row in rows.values()):
        stages = _one_a_line(rows, source, epoch_seconds)
        onset = _seconds({1: start[1].strip()}, "onset", source)[0] if start else None
        return by_epoch(stages, source, epoch_seconds, onset)
    timed = [number for number, row in rows.items() if _is_time(row[0])]
    if timed and timed[0] <= _TITLE_LINES:  # Lines above the first time are a title.
        rows = {number: row for number, row in rows.items() if number >= timed[0]}
    headings = _guess_headings(list(rows.values()))
    return _from_table(rows, headings, _columns(headings), source, epoch_seconds)


def _is_time(cell: str) -> bool:
    return bool(_CLOCK.fullmatch(cell) or _ISO_DATE.match(cell))


def _with_clock(
    columns: dict[str, int], headings: Sequence[str], rows: Sequence[Sequence[str]]
) -> dict[str, int]:
    """A column of rising times gives the onsets, whatever its heading."""
    if not rows or any(len(row) < len(headings) for row in rows[:1]):
        return columns
    cells = {at: ["".join(row[at : at + 1]) for row in rows] for at in range(len(headings))}
    free = {at: column for at, column in cells.items() if at not in columns.values()}
    times = [at for at, column in free.items() if all(map(_is_time, column))]
    times = [at for at in times if len(set(cells[at])) == len(rows)]
    if "onset" not in columns and times:
        columns = columns | {"onset": times[0]}
    # Beside the times and a count of the rows, one more column can only hold the states.
    rest = [at for at, column in free.items() if at not in times and not _counts_up(column)]
    if "name" not in columns and len(rest) == 1 and times:
        columns = columns | {"name": rest[0]}
    return columns


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [delimited.parse_number(cell) for cell in cells]
    steps = [None if a is None or b is None else b - a for a, b in pairwise(numbers)]
    return len(cells) > 2 and set(steps) == {1}


def by_epoch(
    stages: Sequence[str], source: Source, epoch_seconds: float | None, start: float | None = None
) -> list[Event]:
    """Stages of equal length. ``start`` is the first one's onset, if the hypnogram states it."""
    seconds = epoch_seconds or _USUAL_EPOCH
    if start is None:
        start = _first_onset(len(stages), source, epoch_seconds)
    names = enumerate(map(_name, stages))
    return [Event(start + at * seconds, seconds, name) for at, name in names if name]


def _first_onset(count: int, source: Source, epoch_seconds: float | None) -> float:
    """The recording's start or its "lights off", whichever the hypnogram's length fits."""
    seconds = epoch_seconds or _USUAL_EPOCH
    # The last epoch may be a part of one, scored or not. More than that may be a line too many.
    if abs(count * seconds - source.seconds) < seconds:
        return 0.0
    lights = [(e.onset, m[1].lower()) for e in source.events if (m := _LIGHTS.search(e.text))]
    offs = [onset for onset, word in lights if word != "on"]
    ends = [onset for onset, word in lights if word == "on"] + [source.seconds]
    for off in offs:
        if any(abs(off + count * seconds - end) < seconds for end in ends):
            source.steps.append(f"Began the hypnogram at lights off, {off:g} s into the recording")
            return off

    def fits(length: float) -> bool:
        return abs(count * length - source.seconds) <= 2 * length

    sizes = (
        f"{counted(count, 'stage')} of {seconds:g} s last {count * seconds:g} s, and the "
        f"recording {source.seconds:g} s"
    )
    other_epoch = next(filter(fits, _OTHER_EPOCHS), None)
    if other_epoch and not (epoch_seconds or fits(seconds)):
        raise InputError(
            f"its {sizes}. If each lasts {other_epoch} s, set states.epoch_seconds, or end the "
            f"file's name with _{other_epoch}s."
        )
    message = f"The hypnogram's {sizes}. They were taken to begin together."
    if offs:
        message += f" The recording has lights off at {offs[0]:g} s, which does not fit either."
    advice = "Check its first line. If it begins later, give each stage an onset in seconds."
    source.notes.append(doubt("states_start_unknown", message, advice))
    return 0.0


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
            f"line {list(rows)[np.argmax(steps)] + 1} has no stage, so the times of the later "
            "stages are not known. Remove it, or write ? for an epoch that was not scored."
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
    *words, last = re.sub(r"(?i)(?<=\d) ([ap]m)\b", r"\1", line).split()
    times = list(takewhile(lambda word: delimited.is_number(word) or _CLOCK.fullmatch(word), words))
    return [*times, delimited.tidy(" ".join([*words[len(times) :], last]).strip('"'))]


def _plain(heading: str) -> str:
    spaced = re.sub(r"[_()\[\].]|(?<=[a-z])(?=[A-Z])", " ", heading)
    return " ".join(spaced.casefold().split())


def _columns(headings: Sequence[str]) -> dict[str, int]:
    names = [_UNIT.sub("", _plain(heading)) for heading in headings]
    found = {
        role: [
            at
            for pattern in patterns
            for at, name in enumerate(names)
            if re.fullmatch(pattern, name)
        ]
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
    if widths == {1} and not any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", row[-1]) for row in rows):
        return ["epoch" if _counts_up([row[0] for row in rows]) else "onset", "state"]
    if widths == {2} and all(_is_time(row[1]) for row in rows):
        if all(_is_time(row[0]) for row in rows) and len({row[1] for row in rows}) == len(rows):
            return ["onset", "end", "state"]
        if _counts_up([row[0] for row in rows]):
            return ["epoch", "onset", "state"]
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
            raise InputError(
                f"line {number} has more cells than the header. If a state's name holds a comma, "
                "put it in quotation marks."
            )

    def cells(role: str) -> dict[int, str]:
        return {n: "".join(row[columns[role] :][:1]) for n, row in rows.items()}

    factors = _factors({role: headings[at] for role, at in columns.items()})

    def seconds(role: str) -> FloatArray:
        times = _seconds(cells(role), role, source) * factors.get(role, 1)
        # MNE's own dates already count from the first sample, as its readers' do.
        if list(headings[:3]) == _MNE_HEADINGS and _ISO_DATE.match(cells(role)[min(rows)]):
            return times + source.start_fraction
        return times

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
    events = list(map(Event, onsets.tolist(), durations.tolist(), names))
    # A state holds for all channels, whichever of them it was scored on.
    for at, (line, cell) in enumerate(cells("channel").items() if "channel" in columns else ()):
        if is_bad(events[at].text):
            events[at] = events[at]._replace(channels=_labels(cell, line, source))
    return [event for event in events if event.text]


def _labels(cell: str, line: int, source: Source) -> tuple[str, ...]:
    """The file's labels of the channels in a cell. None, if it is about all."""
    if cell.casefold() in delimited.MISSING | {"all"}:
        return ()
    is_one = find_channel(cell, source.channels) is not None
    labels = []
    # MNE joins the names with colons.
    for name in [cell] if is_one else delimited.split_names(cell.replace(":", ",")):
        if (index := find_channel(name, source.channels)) is None:
            hint = did_you_mean(name, [channel.name for channel in source.channels])
            raise InputError(
                f"line {line} names the channel {name!r}, which the recording lacks.{hint} "
                "Correct it, or leave the cell empty for all channels."
            )
        labels.append(source.channels[index].label)
    return tuple(labels)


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
            value = _clock_seconds(clock)
        elif role == "duration" and cell.casefold() in delimited.MISSING:
            value = 0.0
        elif (value := _number_or_date(cell, mark or ".", source)) is None:  # type: ignore[assignment]
            raise InputError(f"line {number} has {cell!r} as its {role}. Write it in seconds.")
        values.append(value)
    is_clock = role != "duration" and all(map(_CLOCK.fullmatch, cells.values()))
    return _since_the_start(np.array(values), source) if is_clock else np.array(values)


def _clock_seconds(clock: re.Match[str]) -> float:
    hour = int(clock["hour"])
    if clock["half"]:
        hour = hour % 12 + 12 * (clock["half"].lower() == "pm")
    return 3600 * hour + 60 * int(clock["minute"]) + float(clock["second"].replace(",", "."))


def _number_or_date(cell: str, mark: str, source: Source) -> float | None:
    if not _ISO_DATE.match(cell):
        number = delimited.parse_number(cell, mark)
        return number if number is not None and np.isfinite(number) else None
    try:
        moment = datetime.fromisoformat(cell)
    except ValueError:
        return None
    # MNE writes the times of a recording without a date from the start of 1970.
    if not (start := datetime.fromtimestamp(0, UTC) if moment.year == 1970 else source.date):
        return None
    since_the_date = (moment.replace(tzinfo=moment.tzinfo or UTC) - start).total_seconds()
    return since_the_date - source.first_time - source.start_fraction


def _since_the_start(times: FloatArray, source: Source) -> FloatArray:
    """h:mm:ss may be the time of day, or the time that has passed."""
    date = source.date
    start = 3600 * date.hour + 60 * date.minute + date.second + source.first_time if date else 0
    if times[0] == 0 or (date and not start):
        return times
    of_day = (times - start - source.start_fraction + _EARLIEST_START) % _DAY - _EARLIEST_START
    readings = [
        reading
        for reading in ([times, of_day] if date else [times])
        if (np.diff(reading) >= 0).all()
        and np.mean((reading > -1) & (reading <= source.seconds)) > 0.5
    ]
    if len(readings) == 1:
        return readings[0]
    if readings:
        problem = "its times could be times of day, or the time since the recording began"
    elif date:
        problem = f"its times do not fit the recording, which begins at {date:%H:%M:%S}"
    else:
        problem = "it has times of day, and the recording does not say when it began"
    raise InputError(f"{problem}. Write the onsets in seconds from the first sample.")
