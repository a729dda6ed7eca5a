"""Measures around events: the change of each band's power in each window of time.

`spectra.time_frequency.event_power` computes the changes, in dB from the baseline (Grandchamp and
Delorme, 2011). This module only names them as measures, and adds their notes.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import pandas as pd

from steadyspec.measures.channel import Value
from steadyspec.measures.registry import Chosen, Measure, Rows
from steadyspec.notes import Note
from steadyspec.spectra.band_sets import Bands

Events = Mapping[str, Sequence[str]]
"""Each event's name, with the annotations or trigger codes that it pools."""


class EventInputs(NamedTuple):
    changes: pd.DataFrame
    """Tables of `EventPower.band_change`, with the columns event and window."""
    comparisons: pd.DataFrame
    """Tables of `EventPower.compare`, with the columns event, other_event and window."""
    bands: Bands
    notes: Mapping[str, Sequence[Note]]
    """By event."""


def _change(inputs: EventInputs, band: str, window: str, event: str) -> Rows:
    rows = _where(inputs.changes, band=band, window=window, event=event)
    return _values(rows, "change_db", inputs.bands[band], inputs.notes.get(event, ()))


def _change_in_state(inputs: EventInputs, band: str, window: str) -> Rows:
    """The inputs have one event, which is the state of the same name."""
    (event,) = inputs.notes
    return _change(inputs, band, window, event)


def _difference(inputs: EventInputs, band: str, window: str, event: str, other: str) -> Rows:
    rows = _where(inputs.comparisons, band=band, window=window, event=event, other_event=other)
    notes = [*inputs.notes.get(event, ()), *inputs.notes.get(other, ())]
    return _values(rows, "difference_db", inputs.bands[band], notes)


def _where(table: pd.DataFrame, **wanted: str) -> pd.DataFrame:
    return table[np.all([table[column] == value for column, value in wanted.items()], axis=0)]


def _values(rows: pd.DataFrame, column: str, edges: Sequence[float], notes: Iterable[Note]) -> Rows:
    doubts = [note for note in notes if note.severity == "doubt" and note.label]
    for channel, *numbers in rows[["channel", column, "lower_db", "upper_db"]].to_numpy():
        if np.isnan(numbers[0]):
            yield channel, Value(note="too few clean trials")
            continue
        labels = [note.label for note in doubts if note.concerns(channel, *edges)]
        value = Value(*numbers).between(*edges)
        yield channel, value.noting(*(f"the power there is {label}" for label in labels))


_DEFINITION = (
    "The change of band power around an event is the trials' mean power in a window of time over "
    "their mean power in the baseline, in dB, with the trial as the unit"
)
CHANGE = Measure(
    name="change_{band}_{window}_{event}",
    title="Change of {band} around {event}, {window}",
    unit="dB",
    definition=_DEFINITION,
    reference="Grandchamp and Delorme, 2011",
    compute=_change,
    source="events",
)
CHANGE_IN_STATE = Measure(
    name="change_{band}_{window}",
    title="Change of {band} around the state's onset, {window}",
    unit="dB",
    definition=_DEFINITION,
    reference="Grandchamp and Delorme, 2011",
    compute=_change_in_state,
    source="event of a state",
)
DIFFERENCE = Measure(
    name="change_{band}_{window}_{event}_minus_{other}",
    title="Change of {band}, {event} minus {other}, {window}",
    unit="dB",
    definition="Two events were compared by the difference of their changes, with Welch's test",
    reference="",
    compute=_difference,
    source="events",
)


def pairs_of(events: Events) -> list[tuple[str, str]]:
    """The events that can be compared, because they pool different trials."""
    return [
        (first, second)
        for first, second in combinations(events, 2)
        if set(events[first]).isdisjoint(events[second])
    ]


def event_measures(events: Events, windows: Iterable[str], bands: Bands) -> list[Chosen]:
    """They depend on the config's events, and so are not in the list of all measures."""
    cells = [(band, window) for window, band in product(windows, bands)] if events else []
    return [
        *(Chosen(CHANGE, (*cell, event)) for event, cell in product(events, cells)),
        *(Chosen(DIFFERENCE, (*cell, *pair)) for pair, cell in product(pairs_of(events), cells)),
        *(Chosen(CHANGE_IN_STATE, cell) for cell in cells),
    ]
