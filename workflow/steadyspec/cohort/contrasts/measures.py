"""The measures of every spectrum in a contrast, within its frequencies and on one range of fit."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from steadyspec.analysis.findings import read_sidecar
from steadyspec.analysis.measures import chosen_measures
from steadyspec.analysis.refitting import on_common_range, saved_inputs, saved_range
from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack
from steadyspec.cohort.measures import refitted_measures
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.errors import warn
from steadyspec.io.tables import read_table
from steadyspec.measures.common_range import RangeEvidence, bare_spectrum, common_range
from steadyspec.measures.fit_range import UsableRange
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.measures.registry import Chosen, every_measure
from steadyspec.measures.table import measure_table
from steadyspec.notes import Note

# Fewer frequencies have no shape to measure.
_FEWEST_FREQS = 3


class ContrastMeasures:
    """Its tables have the columns of measures.tsv, and ``row`` for the row of the stack.

    A recording's saved measures serve where they are what the contrast asks for. The others are
    computed from the part of its spectrum that lies between the contrast's fmin and fmax.
    """

    def __init__(self, contrast: Contrast, samples: Sequence[Sample], stack: Stack) -> None:
        """``stack`` has the samples' own levels."""
        self._contrast = contrast
        self._samples = samples
        self._stack = stack
        self._built_in = every_measure(contrast.bands)
        self._folders = [RecordingPaths(sample.part.saved_in or "").results for sample in samples]
        saved = [
            saved_range(folder) if sample.part.saved_in else None
            for folder, sample in zip(self._folders, samples, strict=True)
        ]
        # All or none, so that every recording is measured in one way.
        self._has_saved = all(saved)
        self._saved_estimators = {found and found.estimator for found in saved}
        evidence = [
            found.evidence if found else RangeEvidence.of(self._inputs(levels, sample))
            for found, levels, sample in zip(saved, stack.levels, samples, strict=True)
        ]
        low, high = contrast.range_hz
        wanted = (max(contrast.fit.fmin, low), min(contrast.fit.fmax, high))
        self.fit_range = common_range(evidence, wanted)
        can_fit = self.fit_range.hz[0] < self.fit_range.hz[1]
        chosen = chosen_measures(contrast.measures, contrast.bands)
        self.chosen = [item for item in chosen if can_fit or not item.measure.uses_fit]
        if contrast.measures.events.names and not self._has_saved and contrast.unit != "segment":
            warn(
                Note(
                    kind="events_not_tested",
                    severity="information",
                    message="The changes around events were not tested. They exist for whole "
                    "recordings and single states, within the frequencies under spectra.",
                )
            )

    def of_samples(self, stack: Stack, estimator: str, chosen: Sequence[Chosen]) -> pd.DataFrame:
        """``stack`` has the samples' levels by that estimator."""
        from_saved = [item for item in chosen if self._is_saved(item, estimator)]
        computed = [
            item for item in chosen if item.measure.source == "spectrum" and item not in from_saved
        ]
        tables = []
        for row, sample in enumerate(self._samples):
            can_reach = self.fit_range.can_reach[row]
            notes = sample.notes if estimator == "screened" else ()
            inputs = self._inputs(stack.levels[row], sample, notes=notes)
            parts = self._computed(inputs, can_reach, computed)
            if from_saved:
                parts.append(self._saved(row, from_saved))
            tables += [part.assign(row=row) for part in parts]
        return self._within_range(tables)

    def of_stretches(self, stack: Stack) -> pd.DataFrame:
        seconds = sum(sample.cleanliness.clean_seconds for sample in self._samples)
        chosen = [item for item in self.chosen if item.measure.source == "spectrum"]
        tables = []
        for row, levels in enumerate(stack.levels):
            inputs = self._inputs(levels, self._samples[0], seconds / len(stack.levels))
            tables += [part.assign(row=row) for part in self._computed(inputs, True, chosen)]
        return self._within_range(tables)

    def _needs_whole_spectrum(self, item: Chosen) -> bool:
        """The alpha peak is judged against its surroundings, and a user's range is not known."""
        return item.name == "alpha_peak_hz" or item.name not in self._built_in

    def _is_saved(self, item: Chosen, estimator: str) -> bool:
        contrast = self._contrast
        if item.measure.source != "spectrum":
            # These exist for one estimator only. Coherence pools channels that may not be wanted.
            is_wanted = not (contrast.channels and item.measure.source == "coherence")
            return self._has_saved and is_wanted and estimator == contrast.estimator
        if self._saved_estimators != {estimator} or contrast.channels:
            return False
        return not contrast.has_own_range or self._needs_whole_spectrum(item)

    def _saved(self, row: int, chosen: Sequence[Chosen]) -> pd.DataFrame:
        sample = self._samples[row]
        table, state_number = _saved_table(self._folders[row], sample)
        table = table[table["measure"].isin([item.name for item in chosen])]
        if any(item.measure.uses_fit for item in chosen):
            fit = (self.fit_range.hz, self.fit_range.can_reach[row])
            with np.load(self._folders[row] / "views.npz") as views:
                table = refitted_measures(table, saved_inputs(views, state_number, *fit))
        wanted = sample.levels.index.intersection(self._stack.channels)
        is_channel = table["channel"].isin(sample.channels["channel"])
        return table[~is_channel | table["channel"].isin(wanted)]

    def _computed(
        self, whole: SpectrumInputs, can_reach: bool, chosen: Sequence[Chosen]
    ) -> list[pd.DataFrame]:
        if not chosen or len(whole.spectrum.freqs) < _FEWEST_FREQS:
            return []
        whole = on_common_range(whole, self.fit_range.hz, can_reach)
        of_whole = [item for item in chosen if self._needs_whole_spectrum(item)]
        tables = [measure_table({"spectrum": whole}, of_whole, "µV")]
        low, high = np.multiply(self._contrast.range_hz, [1 - 1e-9, 1 + 1e-9])
        inside = (whole.spectrum.freqs >= low) & (whole.spectrum.freqs <= high)
        if inside.sum() >= _FEWEST_FREQS:
            others = [item for item in chosen if item not in of_whole]
            tables.append(measure_table({"spectrum": _cut(whole, inside)}, others, "µV"))
        return tables

    def _within_range(self, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
        """A band counts as covered if it lacks none of the spectrum's frequencies."""
        empty = measure_table({}, [], "µV").assign(row=0)
        table = pd.concat([*filter(len, tables)] or [empty], ignore_index=True)
        step = self._stack.freqs[1]
        low, high = self._contrast.range_hz
        is_under = table["low_hz"].astype(float) <= low - step * (1 - 1e-6)
        is_over = table["high_hz"].astype(float) > high + step * (1 + 1e-6)
        return table[~is_under & ~is_over]

    def _inputs(
        self,
        levels: FloatArray,
        sample: Sample,
        clean_seconds: float | None = None,
        notes: Sequence[Note] = (),
    ) -> SpectrumInputs:
        contrast = self._contrast
        stack = self._stack
        options = contrast.spectra
        is_welch = options.method == "welch" and contrast.unit != "segment"
        n_tapers = 2 if is_welch else options.n_tapers or int(2 * options.time_bandwidth - 1)
        n_segments = (clean_seconds or sample.cleanliness.clean_seconds) / sample.grid.seconds
        known = np.isfinite(levels).any(axis=0)
        spectrum = bare_spectrum(
            stack.freqs[known],
            10 ** (levels[:, known] / 10),
            stack.channels,
            sample.grid.sfreq,
            np.full(len(levels), max(n_segments, 1) * n_tapers),
            contrast.estimator,
        )
        cutoffs = sample.channels.fillna({"highpass_hz": 0, "lowpass_hz": np.inf}).itertuples()
        spectrum = replace(
            spectrum,
            resolution_hz=2 * (2 if is_welch else options.time_bandwidth) / sample.grid.seconds,
            notes=tuple(notes),
            _passbands={row.channel: (row.highpass_hz, row.lowpass_hz) for row in cutoffs},
            _has_known_passbands=True,
        )
        return SpectrumInputs(
            spectrum,
            contrast.bands,
            alpha_hz=contrast.fit.alpha_range,
            bad_channels=[name for name in stack.channels if name not in sample.levels.index],
            recording=sample.part.id,
        )


def _cut(inputs: SpectrumInputs, inside: BoolArray) -> SpectrumInputs:
    """What the whole spectrum shows of filters and mains still holds."""
    spectrum = inputs.spectrum
    arrays = {name: getattr(spectrum, name)[..., inside] for name in ("freqs", "power", "lower")}
    return replace(
        inputs,
        spectrum=replace(spectrum, **arrays, upper=spectrum.upper[:, inside]),
        known_range=UsableRange(inputs.usable.limits, inputs.usable.clear[:, inside]),
    )


def _saved_table(folder: Path, sample: Sample) -> tuple[pd.DataFrame, int]:
    """With the number of its state, or 0."""
    if not sample.states:
        return read_table(folder / "measures.tsv"), 0
    (state,) = sample.states
    table = read_table(folder / "state_measures.tsv")
    return table[table["state"] == state], 1 + read_sidecar(folder)["states"].index(state)
