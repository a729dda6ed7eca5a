"""Which file beside a recording is its hypnogram. This reads little, so that planning is quick."""

import os
import re
from collections import defaultdict
from functools import lru_cache
from itertools import pairwise
from pathlib import Path

from steadyspec.io import delimited
from steadyspec.io.text import read_start
from steadyspec.recordings.files.identify import holds_no_signals, stem_of

_NAME = re.compile(
    r"(?i)(.+?)[-_. ](?:hypno(?:gram)?|(?:sleep[-_ ]?)?stag(?:es|ing)|states|nsrr)(?:[-_ ]\d+s)?"
    r"\.(?:edf|txt|csv|tsv|xml)"
)
# Sleep-EDF ends a hypnogram's code with its scorer's letter, where the recording's has a 0.
_SLEEP_EDF = re.compile(r"(s[ct]\d{4}[a-z])\w")
# No scoring has more codes than this, with those for movement and for unscored time.
_MOST_STAGES = 12


def companions_of(path: Path) -> list[Path]:
    """Those whose names are the recording's own, and then a word such as hypnogram or stages."""
    try:
        known = _by_recording(path.parent, path.parent.stat().st_mtime_ns)
    except OSError:
        return []
    return [
        companion
        for companion in known.get(_key(stem_of(path)), [])
        if not _holds_signals(companion)
    ]


def _key(stem: str) -> str:
    stem = re.sub(r"[-_ ](psg|i?eeg|raw)$", "", stem.casefold())
    return match[1] if (match := _SLEEP_EDF.fullmatch(stem)) else stem


@lru_cache(maxsize=64)
def _by_recording(folder: Path, modified: int) -> dict[str, list[Path]]:
    found = defaultdict(list)
    for name in sorted(os.listdir(folder)):  # noqa: PTH208
        if match := _NAME.fullmatch(name):
            found[_key(match[1])].append(folder / name)
    return found


def _holds_signals(path: Path) -> bool:
    if path.suffix.lower() == ".edf":
        return path.exists() and not holds_no_signals(path, "edf")
    rows = _rows(path) if path.suffix.lower() != ".xml" else []
    cells = {cell for row in rows[-50:] for cell in row[-1:] if delimited.is_number(cell)}
    return len(cells) > 2 * _MOST_STAGES and len(rows) > 200


def is_hypnogram(path: Path) -> bool:
    """Whether a text file has a few whole codes, alone or after times that rise."""
    rows = _rows(path)[1:-1]
    if not rows or {len(row) for row in rows} not in ({1}, {2}):
        return False
    codes = {delimited.parse_number(row[-1]) for row in rows}
    times = [delimited.parse_number(row[0]) or 0 for row in rows if len(row) == 2]
    are_few = 1 < len(codes) <= _MOST_STAGES and all(not code or code % 1 == 0 for code in codes)
    return are_few and all(later - earlier >= 1 for earlier, later in pairwise(times))


def _rows(path: Path) -> list[list[str]]:
    lines = [line for line in read_start(path).split("\n") if line.strip() and line[0] not in "#%"]
    delimiter = delimited.choose_delimiter(lines)
    return [delimited.split(line, delimiter) for line in lines]
