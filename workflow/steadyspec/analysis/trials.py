"""Power around the events that the config names: its tables, its measures, and what is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.analysis.measures import chosen_measures, described, with_statuses
from steadyspec.artifacts.screen import Screen
from steadyspec.errors import InputError, listing, warn
from steadyspec.measures.events import EventInputs, pairs_of
from steadyspec.measures.table import measure_table
from steadyspec.notes import Note
from steadyspec.project.settings import AnalysisSettings, EventSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.recordings.preprocessing.references import rows_named
from steadyspec.recordings.states.timing import triggers
from steadyspec.spectra.time_frequency import event_power
from steadyspec.spectra.time_frequency.event_result import EventPower, times_within
from steadyspec.spectra.time_frequency.event_trials import trials_of_markers
from steadyspec.spectra.time_frequency.event_windows import make_grid

_COMPARED = ["event", "other_event", "window", "channel", "band", "difference_db", "lower_db"]
_COMPARED += ["upper_db", "n_trials", "other_n_trials", "p", "q"]


def with_events(
    findings: Findings, prepared: Prepared, screen: Screen, settings: AnalysisSettings, workers: int
) -> Findings:
    """``findings`` has the recording's other measures, and those of its states."""
    options = settings.measures.events
    if not options.names:
        return findings
    analysis = _analysis(prepared, screen, settings)
    markers = _markers(prepared)
    results = {}
    refusals = {}
    for name, pooled in options.names.items():
        try:
            trials = trials_of_markers(markers, pooled, prepared.signals.sfreq)
            results[name] = analysis.of(replace(trials, name=name), workers)
        except InputError as error:
            refusals[name] = str(error)
    if refusals:
        # A cohort often has recordings at rest beside those of the task, so this is no failure.
        reasons = " ".join(dict.fromkeys(refusals.values()))
        message = f"Power around {listing(list(refusals))} was not computed. {reasons}"
        warn(Note(kind="event_not_analysed", severity="information", message=message))
    if not results:
        return findings
    inputs = EventInputs(
        _changes(results, options),
        _comparisons(results, options),
        settings.bands,
        {name: result.notes for name, result in results.items()},
    )
    courses = pd.concat(result.band_change().assign(event=name) for name, result in results.items())
    tables = {
        "event_change": with_statuses(inputs.changes, prepared),
        "event_comparisons": with_statuses(inputs.comparisons, prepared),
        "event_time_courses": courses[["event", *courses.columns[:-1]]],
    }
    findings |= Findings(tables) | _maps(results, prepared, findings, options)
    return findings | _measures(findings, inputs, prepared, settings)


def _analysis(
    prepared: Prepared, screen: Screen, settings: AnalysisSettings
) -> event_power.EventAnalysis:
    options = settings.measures.events
    sfreq = prepared.signals.sfreq
    source = prepared.excerpt.source
    epoch_times = getattr(source.native, "times", None) if source.n_epochs else None
    highest = min(options.fmax, sfreq / 2 - event_power.TIME_BANDWIDTH / options.window_seconds)
    try:
        grid = make_grid(
            sfreq,
            event_power.trial_limits(options.tmin, options.tmax, epoch_times, sfreq),
            options.baseline,
            np.arange(options.fmin, highest + 1e-9),
            options.window_seconds,
            None,
            event_power.TIME_BANDWIDTH,
            event_power.STEP_SECONDS,
        )
        for window in options.windows.values():
            times_within(grid.times, window)
        bands = event_power.covered_bands(grid.freqs, settings.bands)
        if not bands:
            raise InputError(
                f"No band lies between fmin and fmax, {options.fmin:g} to {highest:g} Hz."
            )
    except InputError as error:
        raise InputError(f"the settings under events do not fit. {error}") from None
    return event_power.EventAnalysis(
        prepared.signals,
        screen,
        grid,
        bands,
        "screened",
        options.induced,
        settings.spectra.confidence,
    )


def _markers(prepared: Prepared) -> list[tuple[float, str]]:
    """Each with its time in seconds from the first sample that is analysed."""
    source = prepared.excerpt.source
    if not source.n_epochs:
        markers = [(event.onset, event.text) for event in [*source.events, *triggers(source)]]
    elif source.native is not None and hasattr(source.native, "event_id"):
        epochs = source.native
        seconds = source.seconds / source.n_epochs
        markers = [
            (index * seconds - epochs.times[0], name)
            for name, code in epochs.event_id.items()
            for index in np.flatnonzero(epochs.events[:, 2] == code)
        ]
    else:
        markers = []
    stop = prepared.excerpt.stop
    return [(at - prepared.start, name) for at, name in markers if prepared.start <= at < stop]


def _changes(results: Mapping[str, EventPower], options: EventSettings) -> pd.DataFrame:
    table = pd.concat(
        result.band_change(window).assign(event=event, window=name)
        for event, result in results.items()
        for name, window in options.windows.items()
    )
    return table[["event", "window", *table.columns[:-2]]]


def _comparisons(results: Mapping[str, EventPower], options: EventSettings) -> pd.DataFrame:
    tables = []
    for first, second in pairs_of({name: options.names[name] for name in results}):
        try:
            for name, window in options.windows.items():
                table = results[first].compare(results[second], window)
                tables.append(table.assign(event=first, other_event=second, window=name))
        except InputError as error:  # Two markers can lie at the same time.
            warn(Note(kind="events_not_compared", severity="information", message=str(error)))
    return pd.concat(tables)[_COMPARED] if tables else pd.DataFrame(columns=_COMPARED)


def _measures(
    findings: Findings, inputs: EventInputs, prepared: Prepared, settings: AnalysisSettings
) -> Findings:
    chosen = chosen_measures(settings.measures, settings.bands)

    def rows_of(source: str, given: EventInputs) -> pd.DataFrame:
        wanted = [item for item in chosen if item.measure.source == source]
        table = measure_table({source: given}, wanted, "µV").assign(estimator="screened")
        return with_statuses(table, prepared)

    whole = rows_of("events", inputs)
    # An event that is also a state can then be a side of a contrast between people.
    by_state = [
        rows_of("event of a state", inputs._replace(notes={name: notes})).assign(state=name)
        for name, notes in inputs.notes.items()
        if name in findings.sidecar["states"]
    ]
    given = {name for table in [whole, *by_state] for name in table["measure"]}
    descriptions = described([item for item in chosen if item.name in given])
    return Findings(
        {
            "measures": _joined([findings.tables["measures"], whole]),
            "state_measures": _joined([findings.tables["state_measures"], *by_state]),
        },
        sidecar={"measures": findings.sidecar["measures"] | descriptions},
    )


def _joined(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    return pd.concat([tables[0], *filter(len, tables[1:])], ignore_index=True)


def _maps(
    results: Mapping[str, EventPower],
    prepared: Prepared,
    findings: Findings,
    options: EventSettings,
) -> Findings:
    """The time-frequency maps that the report shows."""
    first = next(iter(results.values()))
    featured = findings.sidecar["featured_channels"]
    # Of the front, the side, the top and the back of the head, this is the top.
    rows = [first.channels.index(featured[len(featured) // 2])]
    if options.channels:
        rows = rows_named(options.channels, prepared.channels, "events.channels")
    views = {
        "event_times": first.times,
        "event_freqs": first.freqs,
        "event_change_db": np.array([result.change_db[rows] for result in results.values()], "f4"),
        "event_n_trials": np.array(
            [result.n_trials[rows].max(axis=1) for result in results.values()]
        ),
    }
    about = {
        "trials": {name: int(result.n_trials.max()) for name, result in results.items()},
        "channels": [first.channels[row] for row in rows],
        "baseline": first.baseline,
    }
    return Findings(views=views, sidecar={"events": about})
