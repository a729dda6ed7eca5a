"""The measures of every spectrum in a contrast, with all aperiodic fits on one range."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import read_sidecar
from steadyspec.analysis.refitting import on_common_range, saved_inputs, saved_range
from steadyspec.arrays import FloatArray
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.cohort.measures import refitted_measures
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.tables import read_table
from steadyspec.measures.common_range import RangeEvidence, bare_spectrum, common_range
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.measures.registry import Chosen
from steadyspec.measures.table import measure_table


def measures_of(
    contrast: Contrast, stack: Stack, samples: Sequence[Sample], chosen: Sequence[Chosen]
) -> pd.DataFrame:
    """A table of measures, with the column ``row`` for the row of the stack.

    A recording's saved measures serve where they come from the contrast's estimator. Otherwise they
    are computed from the spectra in the stack.
    """
    of_spectra = [item for item in chosen if item.measure.source == "spectrum"]
    if contrast.unit == "segment":
        tables = _of_stretches(contrast, stack, samples, of_spectra)
    else:
        tables = _of_samples(contrast, stack, samples, of_spectra)
    return pd.concat(table.assign(row=row) for row, table in enumerate(tables))


def _of_samples(
    contrast: Contrast, stack: Stack, samples: Sequence[Sample], chosen: Sequence[Chosen]
) -> list[pd.DataFrame]:
    inputs = [
        _inputs(contrast, stack, levels, sample, sample.cleanliness.clean_seconds)
        for levels, sample in zip(stack.levels, samples, strict=True)
    ]
    folders = [RecordingPaths(sample.part.saved_in or "").results for sample in samples]
    saved = [
        saved_range(folder) if sample.part.saved_in else None
        for folder, sample in zip(folders, samples, strict=True)
    ]
    evidence = [
        found.evidence if found else RangeEvidence.of(given)
        for found, given in zip(saved, inputs, strict=True)
    ]
    shared = common_range(evidence, (contrast.fit.fmin, contrast.fit.fmax))
    # All or none, so that both sides are measured in one way.
    has_saved = all(saved)
    is_same_estimator = all(found and found.estimator == contrast.estimator for found in saved)
    tables = []
    for row, sample in enumerate(samples):
        can_reach = shared.can_reach[row]
        if is_same_estimator and not contrast.channels:
            table, number = _saved_table(folders[row], sample)
            with np.load(folders[row] / "views.npz") as views:
                table = refitted_measures(table, saved_inputs(views, number, shared.hz, can_reach))
            is_bad = table["channel"].isin(stack.channels) & ~table["channel"].isin(
                sample.levels.index
            )
            tables.append(table[~is_bad])
            continue
        on_range = on_common_range(inputs[row], shared.hz, can_reach)
        table = measure_table({"spectrum": on_range}, chosen, "µV")
        if has_saved and not contrast.channels:
            table = pd.concat([table, _coherence_rows(folders[row], sample, chosen)])
        tables.append(table)
    return tables


def _of_stretches(
    contrast: Contrast, stack: Stack, samples: Sequence[Sample], chosen: Sequence[Chosen]
) -> list[pd.DataFrame]:
    seconds = sum(sample.cleanliness.clean_seconds for sample in samples) / len(stack.levels)
    # A stretch is too short to show a filter, so the range comes from the samples' whole spectra.
    whole = Stack.of(samples, [sample.levels for sample in samples], stack.channels)
    evidence = [
        RangeEvidence.of(_inputs(contrast, whole, levels, sample, seconds))
        for levels, sample in zip(whole.levels, samples, strict=True)
    ]
    shared = common_range(evidence, (contrast.fit.fmin, contrast.fit.fmax))
    inputs = [_inputs(contrast, stack, levels, samples[0], seconds) for levels in stack.levels]
    return [
        measure_table({"spectrum": on_common_range(given, shared.hz, True)}, chosen, "µV")
        for given in inputs
    ]


def _inputs(
    contrast: Contrast, stack: Stack, levels: FloatArray, sample: Sample, clean_seconds: float
) -> SpectrumInputs:
    options, seconds = contrast.spectra, sample.grid.seconds
    is_welch = options.method == "welch" and contrast.unit != "segment"
    n_tapers = 2 if is_welch else options.n_tapers or int(2 * options.time_bandwidth - 1)
    n_values = np.full(len(levels), max(clean_seconds / seconds, 1) * n_tapers)
    known = np.isfinite(levels).any(axis=0)
    spectrum = bare_spectrum(
        stack.freqs[known],
        10 ** (levels[:, known] / 10),
        stack.channels,
        sample.grid.sfreq,
        n_values,
        contrast.estimator,
    )
    cutoffs = sample.channels.fillna({"highpass_hz": 0, "lowpass_hz": np.inf})
    spectrum = replace(
        spectrum,
        resolution_hz=2 * (2 if is_welch else options.time_bandwidth) / seconds,
        _passbands={row.channel: (row.highpass_hz, row.lowpass_hz) for row in cutoffs.itertuples()},
        _has_known_passbands=True,
    )
    return SpectrumInputs(
        spectrum,
        contrast.bands,
        alpha_hz=contrast.fit.alpha_range,
        bad_channels=[name for name in stack.channels if name not in sample.levels.index],
        recording=sample.part.id,
    )


def _saved_table(folder: Path, sample: Sample) -> tuple[pd.DataFrame, int]:
    """With the number of its state, or 0."""
    if not sample.states:
        return read_table(folder / "measures.tsv"), 0
    (state,) = sample.states
    table = read_table(folder / "state_measures.tsv")
    return table[table["state"] == state], 1 + read_sidecar(folder)["states"].index(state)


def _coherence_rows(folder: Path, sample: Sample, of_spectra: Sequence[Chosen]) -> pd.DataFrame:
    """Coherence has no median, so it is always the recording's own, which is screened."""
    table, _ = _saved_table(folder, sample)
    return table[~table["measure"].isin([item.name for item in of_spectra])]
