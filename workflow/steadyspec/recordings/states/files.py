"""Add the states in a hypnogram or a file of events to a recording's own annotations."""

import re
from datetime import date, datetime
from pathlib import Path
from statistics import median_low
from xml.etree import ElementTree

import mne

from steadyspec.errors import InputError, listing
from steadyspec.io.files import check_fetched
from steadyspec.io.text import read_start, read_text
from steadyspec.recordings.files import identify
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.formats import edf
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.spans import Event, without_namesakes
from steadyspec.recordings.states.companions import companions_of
from steadyspec.recordings.states.tables import by_epoch, states_in_text

# A week of scored events in XML fits in this. A larger file holds something else.
_MOST_BYTES = 2**26
_NO_DATE = date(1985, 1, 1)  # What EDF has where the start is hidden.
_DAY = 86_400  # In seconds.


def add_states(source: Source, named: Path | None, epoch_seconds: float | None = None) -> None:
    """From the file that is named, or else from the recording's one companion."""
    if named:
        return _add(source, named, epoch_seconds)
    companions = companions_of(source.files[0]) if source.files else []
    if len(companions) > 1:
        names = listing([path.name for path in companions])
        message = f"Any of {names} could be its hypnogram, so none was used."
        advice = 'Name one in the sheet\'s "states" column, or as states= in Python.'
        source.notes.append(doubt("several_hypnograms", message, advice))
    elif companions:
        try:
            _add(source, companions[0], epoch_seconds)
        except InputError as error:
            source.notes.append(doubt("unread_states", f"No states were taken from {error}", ""))
    return None


def _add(source: Source, path: Path, epoch_seconds: float | None) -> None:
    check_fetched(path)
    try:
        if source.n_epochs:
            raise InputError(
                "a file of states cannot be used with an epoched recording, whose states are its "
                "epochs' events. Leave the file out, and give those events names."
            )
        if not path.is_file():
            raise InputError("there is no such file of states. Check the path.")
        events = _read(path, source, epoch_seconds)
        if not any(
            event.onset < source.seconds and event.onset + event.duration >= 0 for event in events
        ):
            raise InputError(
                "none of its states lies within the recording. Check that the two files belong "
                "together."
            )
    except InputError as error:
        raise InputError(f"{path}: {str(error).removeprefix(f'{path}: ')}") from None
    middle_end = median_low(event.onset + event.duration for event in events)
    if (last := max(middle_end, *(event.onset for event in events))) > 1.05 * source.seconds + 60:
        message = (
            f"{path.name} has a state at {last:g} s, and the recording ends at "
            f"{source.seconds:g} s."
        )
        advice = "Check that they belong together, and that its times are in seconds."
        source.notes.append(doubt("states_outside", message, advice))
    source.events = without_namesakes(source.events, events) + events
    source.files.append(path)
    source.steps.append(f"Took states from {path.name}")


def _read(path: Path, source: Source, epoch_seconds: float | None) -> list[Event]:
    form = identify.format_of(path)
    start = read_start(path).lstrip()
    if form == "edf":
        began, events = edf.read_annotations(path)
        return _shifted(_aligned(events, began, source), -source.start_fraction * bool(began))
    if form == "fif" or start.startswith("# MNE-Annotations"):
        return _from_mne(path, source)
    if start.startswith("<"):
        return _from_xml(read_text(path, _MOST_BYTES), source)
    in_name = re.search(r"(?i)[-_ ](\d+)s$", path.stem)
    seconds = float(in_name[1]) if in_name else epoch_seconds
    return states_in_text(read_text(path, _MOST_BYTES), source, seconds)


def _aligned(events: list[Event], began: datetime | None, source: Source) -> list[Event]:
    """From the file's own start to the recording's first sample."""
    if not (began and source.date):
        return events
    shift = (began - source.date).total_seconds()
    if hidden := [start for start in (began, source.date) if start.date() == _NO_DATE]:
        has_times = all(start.time() != datetime.min.time() for start in hidden)
        shift = (shift + _DAY / 2) % _DAY - _DAY / 2 if has_times else 0
    return _shifted(events, shift - source.first_time)


def _shifted(events: list[Event], seconds: float) -> list[Event]:
    return [event._replace(onset=event.onset + seconds) for event in events]


def _undated(events: list[Event], source: Source) -> list[Event]:
    """MNE counts these from the first sample, but saves a cropped Raw's from before the crop."""
    onsets = [event.onset for event in events]
    ends = [event.onset + event.duration for event in events]
    if not 0 < source.first_time <= min(onsets, default=0) + 1e-3:
        return events
    if max(ends) > source.seconds + 1e-3:
        return _shifted(events, -source.first_time)
    message = (
        f"Its first {source.first_time:g} s were cropped, and its file of states has no date. The "
        "states' times were counted from the first sample that is left."
    )
    source.notes.append(doubt("states_start_unknown", message, "Check those times."))
    return events


def _from_mne(path: Path, source: Source) -> list[Event]:
    try:
        annotations = mne.read_annotations(path)
    except Exception as error:
        raise InputError(f"MNE cannot read annotations from it ({error}). Save it again.") from None
    return events_of_annotations(annotations, source)


def events_of_annotations(notes: mne.Annotations, source: Source) -> list[Event]:
    """In seconds from the recording's first sample."""
    rows = zip(
        notes.onset, notes.duration, map(str, notes.description), notes.ch_names, strict=True
    )
    events = [Event(*row) for row in rows]
    return (
        _aligned(events, notes.orig_time, source) if notes.orig_time else _undated(events, source)
    )


def _from_xml(text: str, source: Source) -> list[Event]:
    """The stages in NSRR's format, or in Compumedics' from which it is made."""
    if "<!ENTITY" in text:
        raise InputError("it defines XML entities, which no hypnogram needs. Export it again.")
    try:
        root = ElementTree.fromstring(text.lstrip())
        stages = [
            Event(
                float(element.findtext("Start", "")),
                float(element.findtext("Duration", "")),
                element.findtext("EventConcept", "").partition("|")[0].strip(),
            )
            for element in root.iter("ScoredEvent")
            if element.findtext("EventType", "").strip().startswith("Stages")
        ]
        seconds = float(root.findtext("EpochLength") or 0)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"its XML is damaged ({error}). Copy it again.") from None
    if codes := [(element.text or "").strip() for element in root.iter("SleepStage")]:
        return stages or by_epoch(codes, source, seconds)
    if not stages:
        raise InputError("it holds no stages of sleep in NSRR's format. Give a table of onsets.")
    return stages
