"""What a data set holds, by its headers, and whether that meets what a study or a figure needs."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError, counted
from steadyspec.recordings.channels.choosing import choose_channels
from steadyspec.recordings.files.opening import fastest_rate, naming_file, open_source
from steadyspec.recordings.preprocessing.excerpt import Excerpt, crop_times
from steadyspec.recordings.preprocessing.references import DOUBLE_BANANA, find_channel
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.record import Record

_FACTS = ("start_s", "seconds", "unbroken_seconds", "channels", "positions", "banana_pairs")
_EYES = re.compile(r"(?:.*eyes?[\W_]*|e|^)(?:(?P<open>o(?:pen(?:ed)?)?)|(?P<closed>c(?:losed?)?))")


def inventory(recordings: Sequence[Recording], label: str | None = None) -> pd.DataFrame:
    """A row per recording. ``reason`` says why one cannot be read, and ``label`` is its class."""
    rows = []
    for recording in recordings:
        row = {
            "recording": recording.name,
            "person": recording.person,
            "label": recording.labels.get((label or "").casefold(), ""),
            "eyes": eyes_in(recording),
            "event_s": recording.event,
        }
        try:
            rows.append(row | _facts(recording.reading) | {"reason": ""})
        except InputError as error:
            rows.append(row | dict.fromkeys(_FACTS, 0) | {"reason": str(error)})
    return pd.DataFrame(rows)


def narrowing(table: pd.DataFrame) -> Iterator[tuple[str, str]]:
    """The recordings with fewer channels than most, each with a sentence that says so."""
    counts = table[table["reason"] == ""].set_index("recording")["channels"]
    for name, count in counts[counts < counts.median()].items():
        most = f"It has {counted(count, 'channel')}, and most have {counts.median():.0f}."
        yield str(name), f"{most} The analyses of the cohort use only the channels that all have."


def eyes_in(recording: Recording) -> str:
    """ "open" or "closed", if its condition is such as eyes_open, EC or closed."""
    condition = recording.labels.get("condition", "").casefold()
    match = _EYES.fullmatch(condition) if len(condition) > 1 else None
    return str(match.lastgroup) if match else ""


def _facts(reading: Reading) -> dict[str, float]:
    path = Path(reading.path)
    steps = reading.preprocessing
    record = Record()
    with naming_file(path):
        source = open_source(path, reading.hints, steps.clean_labels)
        channels = [source.channels[at] for at in choose_channels(source, reading, record)]
        sfreq = fastest_rate(channels)
        labels = [channel.label for channel in channels]
        excerpt = Excerpt(source, *crop_times(source, steps, record), sfreq, labels)
    lengths = [(last - first) / sfreq for first, last in excerpt.spans]
    ends = (pair.split("-") for pair in DOUBLE_BANANA)
    pairs = sum(all(find_channel(end, channels) is not None for end in pair) for pair in ends)
    placed = sum(channel.position is not None for channel in channels)
    values = excerpt.start, sum(lengths), max(lengths, default=0), len(channels), placed, pairs
    return dict(zip(_FACTS, values, strict=True))


@dataclass(frozen=True)
class Needs:
    channels: int = 1
    positions: int = 0
    """Channels whose place on the head is known."""
    banana_pairs: int = 0
    """Pairs of the double banana that the electrodes allow."""
    seconds: float = 0
    unbroken_seconds: float = 0
    event_or_seconds: float = 0
    people: int = 1
    sessions: int = 1
    """Recordings of each of those people."""
    both_eyes: bool = False
    """A recording of each with eyes open, and one with eyes closed."""
    label: bool = False
    """Two classes, each with that many people."""

    def met_by(self, table: pd.DataFrame, data: str) -> pd.DataFrame:
        """The rows of an inventory that meet these needs. If too few do, the error says why."""
        rows = table[table["reason"] == ""]
        if rows.empty:
            raise InputError(f"None of the {data} can be read. {table['reason'].iloc[0]}")
        for column, least, words in self._of_one_recording():
            if not (enough := rows[column] >= least).any():
                most = np.floor(rows[column].max())
                amount = f"at most {most:g}" if most else "none"
                raise InputError(f"It needs {words}, and the {data} have {amount}.")
            rows = rows[enough]
        if self.event_or_seconds:
            rows = rows[rows["event_s"].notna() | (rows["seconds"] >= self.event_or_seconds)]
            if rows.empty:
                raise InputError(
                    f"It needs an event in the sheet, or a recording of "
                    f"{self.event_or_seconds / 60:g} minutes, and the {data} have neither."
                )
        return self._of_people(rows, data)

    def _of_one_recording(self) -> Iterator[tuple[str, float, str]]:
        yield "channels", self.channels, counted(self.channels, "channel")
        yield "positions", self.positions, f"{self.positions} channels with positions"
        yield "banana_pairs", self.banana_pairs, f"{self.banana_pairs} pairs of the double banana"
        yield "seconds", self.seconds, f"a recording of {self.seconds:g} s"
        yield (
            "unbroken_seconds",
            self.unbroken_seconds,
            f"{self.unbroken_seconds:g} unbroken seconds",
        )

    def _of_people(self, rows: pd.DataFrame, data: str) -> pd.DataFrame:
        who = "one person" if self.people == 1 else f"{self.people} people"
        if self.sessions > 1:
            who += f" with {self.sessions} recordings each (the sheet's person column)"
            rows = rows[rows.groupby("person")["recording"].transform("size") >= self.sessions]
        if self.both_eyes:
            who += " with a recording whose condition is eyes_open and one with eyes_closed"
            rows = rows[rows["eyes"] != ""]
            rows = rows[rows.groupby("person")["eyes"].transform("nunique") == 2]
        count = rows["person"].nunique()
        if self.label:
            who += " in each of the two classes of a label (classification.label)"
            classes = rows[rows["label"] != ""].groupby("label")["person"].nunique()
            count = classes.min() if len(classes) == 2 else 0
        if count < self.people:
            raise InputError(f"It needs {who}, and the {data} have {count or 'none'}.")
        return rows
