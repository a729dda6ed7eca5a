"""Spectra, band powers, parameters and measures for each state of a recording.

A state's stretches are laid end to end, and analysed like a recording of their own. No segment
crosses a join. The state keeps the whole recording's passband and range of fit, so that states can
be compared.
"""

import json
import re
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.analysis import coherence
from steadyspec.analysis.channels import with_cautions
from steadyspec.analysis.cleanliness import Cleanliness, cleanliness_of
from steadyspec.analysis.findings import BULKY, TABLES_BY_STATE, Findings
from steadyspec.analysis.measures import inputs_of, measure_tables
from steadyspec.analysis.overview import channel_levels
from steadyspec.analysis.segments import segments_of, usable_counts
from steadyspec.analysis.spectra import spectra_builder, spectrum_tables
from steadyspec.errors import InputError, collected_warnings, listing, warn
from steadyspec.io.tables import table_writer
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.notes import Note
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.prepare import Prepared
from steadyspec.spectra.estimation.screening import FEWEST_TO_SCREEN

_COLUMNS = ["state", "seconds", "spans", "segments", *Cleanliness._fields, "why_not", "message"]


def state_tables(
    prepared: Prepared,
    settings: AnalysisSettings,
    whole: Mapping[str, pd.DataFrame],
    whole_inputs: SpectrumInputs,
    workers: int,
    spectra_path: Path | None = None,
) -> Findings:
    """``whole`` has the recording's own tables, whose columns these share.

    With ``spectra_path``, each state's spectra are written there at once and then forgotten, so
    that memory does not grow with the number of states.
    """
    sfreq = prepared.signals.sfreq
    channels = whole["channels"].fillna({"highpass_hz": 0, "lowpass_hz": np.inf})
    cutoffs = {row.channel: (row.highpass_hz, row.lowpass_hz) for row in channels.itertuples()}
    columns = {table_name: [*whole[table_name].columns, "state"] for table_name in TABLES_BY_STATE}
    rows = _rows_of_states(prepared, settings)
    long_enough = [name for name, row in rows.items() if not row["why_not"]]
    by_length = sorted(long_enough, key=lambda name: -rows[name]["seconds"])
    over_limit = by_length[prepared.max_states :]
    for name in over_limit:
        rows[name]["why_not"] = (
            f"Only the {prepared.max_states} longest states are analysed. Merge states under "
            "states.rename, or raise states.max_analysed."
        )

    parts: dict[str, Findings] = {}
    verdicts = {}
    writer = table_writer(spectra_path, columns["spectrum"], BULKY) if spectra_path else None
    with writer or nullcontext() as append:
        for name, row in rows.items():
            if row["why_not"]:
                continue
            try:
                with collected_warnings() as warnings:
                    during = prepared.during([name])
                    number = len(parts) + 1
                    part, facts = _of_state(
                        during, number, row["seconds"], cutoffs, whole_inputs, settings, workers
                    )
            except InputError as error:
                row["why_not"] = str(error)
                continue
            if bad := _bad_in_state(during, prepared):
                verdicts[name] = bad
                warnings = [_warn_of_bad(name, bad), *warnings]
            row |= facts | {"message": " ".join(warnings)}
            if append:
                table = part.tables.pop("spectrum")
                append(table.assign(state=name).reindex(columns=columns["spectrum"]))
                part.spectra.clear()
            parts[name] = part
    _warn_of_states(list(rows), list(parts), over_limit, prepared.max_states)

    on_disk = {"state_spectrum": spectra_path} if spectra_path else {}
    tables = {"states": pd.DataFrame(list(rows.values()), columns=_COLUMNS)}
    for table_name in TABLES_BY_STATE:
        if f"state_{table_name}" not in on_disk:
            by_state = [part.tables[table_name].assign(state=name) for name, part in parts.items()]
            table = pd.concat(by_state) if by_state else pd.DataFrame()
            tables[f"state_{table_name}"] = table.reindex(columns=columns[table_name])
    timeline = [(at, *span) for at, spans in enumerate(prepared.states.values()) for span in spans]
    views = {key: view for part in parts.values() for key, view in part.views.items()}
    return Findings(
        tables,
        views | {"state_spans": np.reshape(timeline, (-1, 3)) / [1, sfreq, sfreq]},
        {"states": list(parts), "state_verdicts": verdicts, "states_over_limit": over_limit},
        {
            (name, estimator): spectrum
            for name, part in parts.items()
            for (_, estimator), spectrum in part.spectra.items()
        },
        on_disk=on_disk,
    )


def _rows_of_states(prepared: Prepared, settings: AnalysisSettings) -> dict[str, dict[str, Any]]:
    """Of states.tsv, with what is known before any analysis."""
    sfreq = prepared.signals.sfreq
    shortest = prepared.epoch_seconds or settings.spectra.segment_seconds
    rows = {}
    for name, spans in prepared.states.items():
        lengths = [last - first for first, last in spans]
        why_not = ""
        if max(lengths) < round(shortest * sfreq):
            why_not = (
                f"Its longest stretch lasts {max(lengths) / sfreq:.3g} s, less than a segment of "
                f"{shortest:g} s. Lower spectra.segment_seconds."
            )
        rows[name] = {
            "state": name,
            "seconds": sum(lengths) / sfreq,
            "spans": len(spans),
            "segments": 0,
            "why_not": why_not,
            "message": "",
        }
    return rows


def _warn_of_states(
    names: Sequence[str], analysed: Sequence[str], over_limit: Sequence[str], limit: int
) -> None:
    if over_limit:
        example = json.dumps({re.sub(r"\d+", "*", over_limit[0]): "task"}, ensure_ascii=False)
        warn(
            Note(
                kind="many_states",
                severity="information",
                message=f"The recording has {len(names):,} states, and only the {limit} longest "
                "were analysed.",
                advice="Merge those of one kind under states.rename in the config, where * stands "
                f"for any text: {example}. Or raise states.max_analysed. For the power around "
                "the trials of a task, use events.names.",
            )
        )
    long_enough = {*analysed, *over_limit}
    if short := [name for name in names if name not in long_enough]:
        warn(
            Note(
                kind="short_states",
                severity="information",
                message=f"These states are too short for a spectrum: {listing(short)}.",
                advice="Lower spectra.segment_seconds, or list them under states.ignore.",
            )
        )
    if codes := [name for name in analysed if name.lstrip("-").isdigit()]:
        warn(
            Note(
                kind="coded_states",
                severity="information",
                message=f"The states {listing(sorted(codes))} are codes, whose meaning differs "
                "between labs.",
                advice="Give them names under states.rename in the config.",
            )
        )


def _bad_in_state(during: Prepared, whole: Prepared) -> dict[str, str]:
    """The status of each channel that is bad in this state, and good in the whole recording."""
    pairs = zip(during.channels, whole.channels, strict=True)
    return {then.name: then.status for then, usual in pairs if then.status != usual.status}


def _warn_of_bad(state: str, verdicts: Mapping[str, str]) -> str:
    channels = listing([f"{channel} ({status})" for channel, status in verdicts.items()])
    message = f"Bad during {state}: {channels}. These channels are left out of its contrasts."
    warn(Note(kind="bad_in_state", severity="doubt", message=message, channels=tuple(verdicts)))
    return message


def _of_state(
    prepared: Prepared,
    number: int,
    seconds: float,
    cutoffs: Mapping[str, tuple[float, float]],
    whole_inputs: SpectrumInputs,
    settings: AnalysisSettings,
    workers: int,
) -> tuple[Findings, dict[str, float]]:
    spectra = segments_of(prepared, settings.spectra)
    most = int(usable_counts(spectra.segments.amplitudes(), prepared.signals.channels).max())
    can_screen = most >= FEWEST_TO_SCREEN
    bands = settings.bands
    builder = spectra_builder(spectra, settings, can_screen)
    pairs = coherence.cross_spectra(
        spectra, "screened" if can_screen else "mean", bands, coherence.thinned(spectra.rows)
    )
    spectra.feed([builder, *pairs], workers)
    estimates = {
        spectrum.estimator: replace(spectrum, _passbands=cutoffs, _has_known_passbands=True)
        for spectrum in builder.result()
    }
    robust = estimates.get("screened", estimates["median"])
    inputs = inputs_of(whole_inputs.recording, robust, prepared, settings, whole_inputs.usable)
    coupling = coherence.coherence_from(pairs, settings.spectra.confidence, workers)
    findings = Findings(
        spectrum_tables(estimates, bands).tables,
        spectra={(None, name): spectrum for name, spectrum in estimates.items()},
    )
    findings |= measure_tables(inputs, coupling, None, prepared, settings, state_number=number)
    good = [prepared.signals.channels[row] for row in prepared.sound_rows]
    findings |= channel_levels(robust, good, bands, number)
    facts = cleanliness_of(spectra, prepared.sound_rows, seconds)._asdict()
    return with_cautions(findings, prepared, robust, bands), facts | {"segments": most}
