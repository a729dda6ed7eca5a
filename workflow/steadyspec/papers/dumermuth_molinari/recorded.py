"""The tutorial's displays, on real EEG (Figures 3, 4 and 6 to 8, and Table I)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.cohort.spectra.statistics import on_common_grid, statistics
from steadyspec.cohort.tables import or_why_not
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError
from steadyspec.papers import choosing
from steadyspec.qeeg.parameters import SpectralParameters, spectral_parameters
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.simulation.autoregressive import add_spikes
from steadyspec.spectra.classical.coherence import smoothed_coherence
from steadyspec.spectra.classical.periodogram import smoothed_periodogram
from steadyspec.spectra.estimation.psd import psd
from steadyspec.spectra.estimation.spectrum import Spectrum, in_microvolts
from steadyspec.spectra.time_frequency.spectrogram import spectrogram

PAIR = ["O1", "O2"]
_FACES_OF = 5
"""How many people Figure 8 has a column for."""
_FILTERED_SECONDS = 10
"""The length of the excerpt that Figure 3 passes through the robust filter."""


def classical_recordings(recordings: Sequence[Recording], seed: int) -> dict[str, pd.DataFrame]:
    firsts = [
        of_person[0]
        for of_person in choosing.by_person(choosing.preferring("closed", recordings), _FACES_OF)
    ]
    shown, signals = choosing.first_loaded(firsts, electrodes=[*PAIR, "Oz"])
    parts = ["filter_traces", "filter_spectra", "filter_coherence"]
    tables = {"sequence": sequence(signals).assign(recording=shown.name)} | or_why_not(
        parts,
        lambda: [table.assign(recording=shown.name) for table in robust_filter(signals, seed)],
    )
    people = {recording.name: signals for recording, signals in choosing.loaded(firsts, PAIR)}
    return tables | quarters(dict(sorted(people.items())))


def robust_filter(signals: Signals, seed: int) -> list[pd.DataFrame]:
    """Ten seconds of middling amplitude in two channels, with spikes in 2% of the samples."""
    pair = choosing.near(signals, *PAIR)
    sfreq = signals.sfreq
    segments = cut(signals.named(pair), _FILTERED_SECONDS)
    amplitudes = segments.amplitudes().max(axis=0)
    whole = np.argsort(amplitudes)[: np.isfinite(amplitudes).sum()]
    if len(pair) < 2 or not len(whole):
        raise InputError(f"It needs two good channels without a gap for {_FILTERED_SECONDS} s.")
    original = (
        np.vstack([segments.read(row, whole[[len(whole) // 2]]) for row in (0, 1)])
        * MICROVOLTS_PER_VOLT
    )
    original -= original.mean(axis=1, keepdims=True)
    fmax = choosing.top_frequency(signals, 65)
    spiky = add_spikes(original, 0.02, 10, stream(seed, "spikes"))
    versions = {
        "original": (original, False),
        "conventional": (spiky, False),
        "robust": (spiky, True),
    }
    spectra = []
    coherences = []
    for version, (samples, robust) in versions.items():
        result = smoothed_periodogram(
            samples, sfreq, half_width=15, robust=robust, prewhiten=True, fmin=1, fmax=fmax
        )
        linked = smoothed_coherence(
            samples, sfreq, half_width=15, robust=robust, prewhiten=True, fmin=1, fmax=fmax
        )
        spectra.append(replace(result, channels=tuple(pair)).to_frame().assign(version=version))
        coherences.append(linked.to_frame().assign(version=version))
    traces = {
        "channel": np.repeat(pair, spiky.shape[1]),
        "time_s": np.tile(np.arange(spiky.shape[1]) / sfreq, 2),
    }
    traces |= {"spiky": spiky.ravel(), "cleaned": np.ravel(result.cleaned)}  # type: ignore[arg-type]
    return [pd.DataFrame(traces), pd.concat(spectra), pd.concat(coherences)]


def sequence(signals: Signals) -> pd.DataFrame:
    """Nineteen consecutive spectra near Oz, as many as the tutorial shows."""
    window = signals.n_samples / signals.sfreq / 19
    seconds = min(3 if window >= 18 else 1, choosing.segment_seconds(signals))
    table = spectrogram(
        signals.named(choosing.near(signals, "Oz")),
        window_seconds=window,
        segment_seconds=seconds,
        time_bandwidth=max(seconds, 1.5),
        fmin=1,
        fmax=choosing.top_frequency(signals, 40),
        workers=1,
    ).to_frame()
    return table.assign(power=table["power"] * MICROVOLTS_PER_VOLT**2)


def parameters_of(spectrum: Spectrum) -> SpectralParameters:
    return spectral_parameters(spectrum.scaled(MICROVOLTS_PER_VOLT**2))


def over_the_head(recordings: Sequence[Recording]) -> dict[str, pd.DataFrame]:
    shown, signals = choosing.first_loaded(choosing.preferring("closed", recordings))
    result = parameters_of(
        psd(signals, segment_seconds=choosing.segment_seconds(signals), workers=1)
    )
    positions = pd.DataFrame(choosing.positions_of(signals), columns=["x", "y", "z"])
    tables = {
        "parameters": result.parameters.melt("channel", var_name="parameter"),
        "peaks": result.peaks,
        "components": result.components,
        "places": positions.assign(channel=signals.channels),
    }
    return {name: table.assign(recording=shown.name) for name, table in tables.items()}


def quarters(people: Mapping[str, Signals]) -> dict[str, pd.DataFrame]:
    """Each quarter of each recording: its parameters near O1 and O2, and statistics over all."""
    spectra = {}
    seconds = min(map(choosing.segment_seconds, people.values()))
    for person, signals in people.items():
        edges = np.linspace(0, signals.n_samples - 1, 5).round().astype(int)
        for number, (first, last) in enumerate(pairwise(edges), 1):
            quarter = signals.named(choosing.near(signals, *PAIR)).cropped(first, last + 1)
            spectra[f"{person} {number}/4"] = psd(quarter, segment_seconds=seconds, workers=1)
    faces = pd.concat(
        parameters_of(spectrum).parameters.assign(recording=name)
        for name, spectrum in spectra.items()
    )
    tables = ((name, in_microvolts(spectrum.to_frame())) for name, spectrum in spectra.items())
    return {"faces": faces, **statistics(on_common_grid(tables))}
