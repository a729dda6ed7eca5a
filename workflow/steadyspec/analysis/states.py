"""Spectra, band powers, parameters and measures for each state of a recording.

A state's stretches are laid end to end, and analysed like a recording of their own. No segment
crosses a join. The state keeps the whole recording's passband and range of fit, so that states can
be compared.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis import coherence
from steadyspec.analysis.channels import with_cautions
from steadyspec.analysis.cleanliness import Cleanliness, cleanliness_of
from steadyspec.analysis.findings import STATE_TWINS, Findings
from steadyspec.analysis.measures import inputs_of, measure_tables
from steadyspec.analysis.segments import segments_of, usable_counts
from steadyspec.analysis.spectra import spectra_builder, spectrum_tables
from steadyspec.errors import InputError, collected_warnings, listing, warn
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
) -> Findings:
    """``whole`` has the recording's own tables, whose columns these share."""
    rows = []
    parts: dict[str, Findings] = {}
    verdicts = {}
    sfreq = prepared.signals.sfreq
    shortest = prepared.epoch_seconds or settings.spectra.segment_seconds
    channels = whole["channels"].fillna({"highpass_hz": 0, "lowpass_hz": np.inf})
    cutoffs = {row.channel: (row.highpass_hz, row.lowpass_hz) for row in channels.itertuples()}
    for name, spans in prepared.states.items():
        lengths = [last - first for first, last in spans]
        seconds = sum(lengths) / sfreq
        row = {"state": name, "seconds": seconds, "spans": len(spans), "segments": 0, "why_not": ""}
        try:
            if max(lengths) < round(shortest * sfreq):
                raise InputError(
                    f"Its longest stretch lasts {max(lengths) / sfreq:.3g} s, less than a segment "
                    f"of {shortest:g} s. Lower spectra.segment_seconds."
                )
            with collected_warnings() as warnings:
                during = prepared.during([name])
                parts[name], facts = _of_state(
                    during, len(parts) + 1, seconds, cutoffs, whole_inputs, settings, workers
                )
            if bad := _bad_in_state(during, prepared):
                verdicts[name] = bad
                warnings = [_warn_of_bad(name, bad), *warnings]
            rows.append(row | facts | {"message": " ".join(warnings)})
        except InputError as error:
            rows.append(row | {"why_not": str(error), "message": ""})
    if short := [name for name in prepared.states if name not in parts]:
        warn(
            Note(
                kind="short_states",
                severity="information",
                message=f"These states are too short for a spectrum: {listing(short)}.",
                advice="Lower spectra.segment_seconds, or list them under states.ignore.",
            )
        )
    if codes := [name for name in parts if name.lstrip("-").isdigit()]:
        warn(
            Note(
                kind="coded_states",
                severity="information",
                message=f"The states {listing(sorted(codes))} are codes, whose meaning differs "
                "between labs.",
                advice="Give them names under states.rename in the config.",
            )
        )
    tables = {"states": pd.DataFrame(rows, columns=_COLUMNS)}
    for twin in STATE_TWINS:
        by_state = [part.tables[twin].assign(state=name) for name, part in parts.items()]
        table = pd.concat(by_state) if by_state else pd.DataFrame()
        tables[f"state_{twin}"] = table.reindex(columns=[*whole[twin].columns, "state"])
    timeline = [(at, *span) for at, spans in enumerate(prepared.states.values()) for span in spans]
    views = {key: view for part in parts.values() for key, view in part.views.items()}
    return Findings(
        tables,
        views | {"state_spans": np.reshape(timeline, (-1, 3)) / [1, sfreq, sfreq]},
        {"states": list(parts), "state_verdicts": verdicts},
        {
            (name, estimator): spectrum
            for name, part in parts.items()
            for (_, estimator), spectrum in part.spectra.items()
        },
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
    facts = cleanliness_of(spectra, prepared.sound_rows, seconds)._asdict()
    return with_cautions(findings, prepared, robust, bands), facts | {"segments": most}
