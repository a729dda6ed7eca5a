"""Every analysis of one recording, with a record of how it was made."""

import platform
from dataclasses import asdict
from functools import reduce
from importlib.metadata import version
from operator import or_
from pathlib import Path
from typing import Any

import numpy as np

from steadyspec import __version__
from steadyspec.analysis import coherence
from steadyspec.analysis.annotations import clock_of, labels_in_file
from steadyspec.analysis.channels import channel_table, with_cautions
from steadyspec.analysis.cleanliness import clean_seconds_of, cleanliness_of
from steadyspec.analysis.corrections import with_user_marks
from steadyspec.analysis.curves import curve_tables
from steadyspec.analysis.event import AroundEvent
from steadyspec.analysis.findings import Findings
from steadyspec.analysis.in_time import Spectrograms, screening_map
from steadyspec.analysis.measures import chosen_measures, inputs_of, measure_tables
from steadyspec.analysis.overview import overview_of, verdict_of
from steadyspec.analysis.segments import segments_of, usable_counts
from steadyspec.analysis.spectra import notes_on_size, spectra_builder, spectrum_tables
from steadyspec.analysis.states import state_tables
from steadyspec.analysis.traces import around_artifacts, typical_and_largest
from steadyspec.analysis.trials import with_events
from steadyspec.analysis.whole_traces import whole_traces
from steadyspec.arrays import IntArray
from steadyspec.artifacts.steady.find import interference_table
from steadyspec.errors import collected_notes
from steadyspec.io.files import sha256
from steadyspec.notes import Note
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.channels.labels import standard_position, standard_positions
from steadyspec.recordings.files.opening import MneRecording
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.segments import Segments
from steadyspec.spectra.estimation.estimators import Interval
from steadyspec.spectra.estimation.screening import FEWEST_TO_SCREEN

_LANDMARKS = ("Fpz", "T7", "Cz", "Oz")


def analyze(
    identifier: str,
    reading: Reading,
    settings: AnalysisSettings,
    event: float | None,
    workers: int,
    in_memory: MneRecording | None = None,
    state_spectra_path: Path | None = None,
) -> Findings:
    """Both the workflow's job and `ss.analyze` call this. ``in_memory`` replaces the file.

    With ``state_spectra_path``, that table is written there as it is made, and is not kept.
    """
    chosen_measures(
        settings.measures, settings.bands
    )  # A mistyped name need not wait for the rest.
    with prepare(reading, workers, in_memory) as prepared, collected_notes() as warned:
        findings, screening_notes = _findings(
            identifier, prepared, settings, event, workers, state_spectra_path
        )
    warned = list(dict.fromkeys([*prepared.record.notes, *warned]))
    notes = list(dict.fromkeys([*warned, *screening_notes]))
    how = {"hints": asdict(reading.hints), "preprocessing": asdict(reading.preprocessing)}
    how["state_rules"] = asdict(reading.states)
    how["sheet_channels"] = {"bad": list(reading.known_bad), "good": list(reading.known_good)}
    provenance = {
        "id": identifier,
        "input": _input(prepared),
        "settings": how | asdict(settings),
        "versions": {"python": platform.python_version(), "steadyspec": __version__}
        | {name: version(name) for name in ("mne", "numpy", "scipy")},
        "steps": prepared.record.steps,
        "channels_left_out": prepared.record.left_out,
        "labels_in_file": labels_in_file(prepared.excerpt.source, prepared.signals.channels),
        "warnings": [note.text for note in warned],
        "notes": [asdict(note) for note in notes],
    }
    findings = Findings(sidecar=provenance) | findings
    return findings | Findings(sidecar=verdict_of(findings, notes, settings.bands))


def _findings(
    identifier: str,
    prepared: Prepared,
    settings: AnalysisSettings,
    event: float | None,
    workers: int,
    state_spectra_path: Path | None,
) -> tuple[Findings, list[Note]]:
    """With all notes of the screening. Those that only give information are not warnings."""
    spectra = segments_of(prepared, settings.spectra)
    bands = settings.bands
    start = prepared.start
    segments = spectra.segments
    names = prepared.signals.channels
    amplitudes = segments.amplitudes()
    n_usable = usable_counts(amplitudes, names)
    can_screen = bool(n_usable.max() >= FEWEST_TO_SCREEN)
    featured = _featured(prepared, n_usable)

    # Now, since they take several copies of a whole channel, and no results are in memory yet.
    spectra.artifacts(workers)
    traces = whole_traces(prepared, spectra.screen, settings.outputs.trace_files, workers)

    whole = spectra_builder(spectra, settings, can_screen)
    pairs = coherence.cross_spectra(
        spectra, "screened" if can_screen else "mean", bands, coherence.thinned(spectra.rows)
    )
    in_time = Spectrograms(prepared, spectra, featured, settings.spectra, can_screen)
    intervals = dict.fromkeys(("mean", "median"), Interval("serial", settings.spectra.confidence))
    events = [] if event is None else [AroundEvent(featured, event, intervals, start)]
    spectra.feed([whole, *pairs, *in_time.builders.values(), *events], workers)

    estimates = {spectrum.estimator: spectrum for spectrum in whole.result()}
    robust = estimates.get("screened", estimates["median"])
    shown = [names[at] for at in featured]
    artifacts = spectra.artifacts(workers).to_frame(prepared.signals)
    coupling = coherence.coherence_from(pairs, settings.spectra.confidence, workers)
    by_pair = coherence.pair_table(coupling, bands)
    inputs = inputs_of(identifier, robust, prepared, settings)
    clean = cleanliness_of(spectra, prepared.sound_rows, prepared.excerpt.stop - start)
    parts = [
        Findings(sidecar={"cleanliness": clean._asdict()}),
        spectrum_tables(estimates, bands),
        Findings({"artifacts": artifacts.assign(onset_s=artifacts["onset_s"] + start)}),
        Findings({"interference": interference_table(spectra.screen.cleaned().interference)}),
        in_time.findings(),
        screening_map(segments, estimates.get("screened"), np.isfinite(amplitudes), featured),
        *(around.findings() for around in events),
        Findings({"band_coherence": by_pair}, coherence.curves_for_report(coupling)),
        measure_tables(inputs, coupling, by_pair, prepared, settings, shown),
        Findings(spectra={(None, name): spectrum for name, spectrum in estimates.items()}),
        curve_tables(prepared, featured, settings.curves, bands, workers),
        typical_and_largest(segments, amplitudes, start),
        traces or around_artifacts(prepared.signals, artifacts, start),
        channel_table(prepared, robust, estimates["median"], len(segments)),
        Findings(
            sidecar={"segments": _segments(segments, n_usable, start), "featured_channels": shown}
        ),
    ]
    findings = with_cautions(with_user_marks(reduce(or_, parts), prepared), prepared, robust, bands)
    shares = dict(
        zip(names, clean_seconds_of(spectra) / (prepared.excerpt.stop - start), strict=True)
    )
    channels = findings.tables["channels"]
    findings |= Findings({"channels": channels.assign(clean_share=channels["channel"].map(shares))})
    findings |= overview_of(findings, robust, bands)
    findings |= state_tables(
        prepared, settings, findings.tables, inputs, workers, state_spectra_path
    )
    findings = with_events(findings, prepared, spectra.screen, settings, workers)
    return findings, [*spectra.notes, *notes_on_size(robust)]


def _featured(prepared: Prepared, n_usable: IntArray) -> list[int]:
    """The few channels that the report shows in detail: front, side, top and back of the head."""
    usable = {row: prepared.channels[row] for row in np.flatnonzero(n_usable).tolist()}
    usable = {row: channel for row, channel in usable.items() if channel.is_sound} or usable
    # Files differ in where their origin lies, so a standard position comes first.
    placed = {
        row: (not c.is_socket and standard_position(c.name)) or c.position
        for row, c in usable.items()
        if c.position
    }
    if len(placed) <= len(_LANDMARKS):
        spread = np.linspace(0, len(usable) - 1, len(_LANDMARKS)).round().astype(int)
        return [list(usable)[index] for index in dict.fromkeys(spread)]
    directions = np.array(list(placed.values()))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    nearest = [np.argmax(directions @ standard_positions()[name]) for name in _LANDMARKS]
    return [list(placed)[index] for index in dict.fromkeys(nearest)]


def _input(prepared: Prepared) -> dict[str, Any]:
    source = prepared.excerpt.source
    files = [part for path in source.files for part in [path, *sorted(path.glob("**/*"))]]
    return {
        "format": source.format,
        "seconds": source.seconds,
        "clock": clock_of(source),
        "files": [{"path": str(path), "sha256": sha256(path)} for path in files if path.is_file()],
    }


def _segments(segments: Segments, n_usable: IntArray, start: float) -> dict[str, Any]:
    signals = segments.signals
    total = signals.samples.shape[-1]
    usable = sum(last - first for first, last in signals.spans)
    steps = np.diff(segments.starts, append=total + segments.n_samples)
    covered = int(np.minimum(steps, segments.n_samples).sum())
    dropped = len(segments) - n_usable
    return {
        "sfreq": signals.sfreq,
        "start_seconds": start,
        "seconds_each": segments.n_samples / signals.sfreq,
        "count": len(segments),
        "kept": dict(zip(signals.channels, n_usable.tolist(), strict=True)),
        "dropped": dict(zip(signals.channels, dropped.tolist(), strict=True)),
        "unbroken_spans": len(signals.spans),
        "seconds_usable": usable / signals.sfreq,
        "seconds_marked_bad": (total - usable) / signals.sfreq,
        "seconds_left_over": (usable - covered) / signals.sfreq,
    }
