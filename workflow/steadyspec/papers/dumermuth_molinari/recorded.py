"""The tutorial's displays, on real EEG (Figures 3, 4 and 6 to 8, and Table I)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.cohort.spectra.statistics import on_common_grid, statistics
from steadyspec.datasets.for_studies import Recording
from steadyspec.qeeg.parameters import SpectralParameters, spectral_parameters
from steadyspec.recordings.prepare import load_signals
from steadyspec.recordings.signals import Signals
from steadyspec.seeds import stream
from steadyspec.simulation.autoregressive import add_spikes
from steadyspec.spectra.psd import psd
from steadyspec.spectra.smoothed import smoothed_coherence, smoothed_periodogram
from steadyspec.spectra.spectrogram import spectrogram
from steadyspec.spectra.spectrum import Spectrum, in_microvolts

PAIR = ["O1", "O2"]


def classical_recordings(
    recordings: Sequence[Recording], shown_person: str, seed: int
) -> dict[str, pd.DataFrame]:
    people = {one.name: load_signals(one.reading) for one in recordings}
    shown = people[shown_person]
    return {"sequence": sequence(shown), **robust_filter(shown, seed), **quarters(people)}


def robust_filter(signals: Signals, seed: int) -> dict[str, pd.DataFrame]:
    """Ten seconds of two channels, with spikes added to 2% of the samples."""
    sfreq = signals.sfreq
    original = signals.named(PAIR).samples[:, : round(10 * sfreq)] * MICROVOLTS_PER_VOLT
    spiky = add_spikes(original, 0.02, 10, stream(seed, "spikes"))
    versions = {
        "original": (original, False),
        "conventional": (spiky, False),
        "robust": (spiky, True),
    }
    spectra, coherences = [], []
    for version, (samples, robust) in versions.items():
        result = smoothed_periodogram(
            samples, sfreq, half_width=15, robust=robust, prewhiten=True, fmin=1, fmax=65
        )
        pair = smoothed_coherence(
            samples, sfreq, half_width=15, robust=robust, prewhiten=True, fmin=1, fmax=65
        )
        spectra.append(replace(result, channels=tuple(PAIR)).to_frame().assign(version=version))
        coherences.append(pair.to_frame().assign(version=version))
    traces = {
        "channel": np.repeat(PAIR, spiky.shape[1]),
        "time_s": np.tile(np.arange(spiky.shape[1]) / sfreq, 2),
    }
    traces |= {"spiky": spiky.ravel(), "cleaned": np.ravel(result.cleaned)}  # type: ignore[arg-type]
    return {
        "filter_traces": pd.DataFrame(traces),
        "filter_spectra": pd.concat(spectra),
        "filter_coherence": pd.concat(coherences),
    }


def sequence(signals: Signals) -> pd.DataFrame:
    """Nineteen consecutive spectra at Oz, as many as the tutorial shows."""
    window = signals.n_samples / signals.sfreq / 19
    table = spectrogram(
        signals.named(["Oz"]), window_seconds=window, fmin=1, fmax=40, workers=1
    ).to_frame()
    return table.assign(power=table["power"] * MICROVOLTS_PER_VOLT**2)


def parameters_of(spectrum: Spectrum) -> SpectralParameters:
    return spectral_parameters(spectrum.scaled(MICROVOLTS_PER_VOLT**2))


def over_the_head(recordings: Sequence[Recording]) -> dict[str, pd.DataFrame]:
    signals = load_signals(recordings[0].reading)
    result = parameters_of(psd(signals, workers=1))
    positions = pd.DataFrame(signals.positions, columns=["x", "y", "z"])
    return {
        "parameters": result.parameters.melt("channel", var_name="parameter"),
        "peaks": result.peaks,
        "components": result.components,
        "places": positions.assign(channel=signals.channels),
    }


def quarters(people: Mapping[str, Signals]) -> dict[str, pd.DataFrame]:
    """Each quarter of each recording: its parameters at O1 and O2, and statistics over them all."""
    spectra = {}
    for person, signals in people.items():
        edges = np.linspace(0, signals.n_samples - 1, 5).round().astype(int)
        for number, (first, last) in enumerate(pairwise(edges), 1):
            spectra[f"{person} {number}/4"] = psd(
                signals.named(PAIR).cropped(first, last + 1), workers=1
            )
    faces = pd.concat(
        parameters_of(one).parameters.assign(recording=name) for name, one in spectra.items()
    )
    tables = ((name, in_microvolts(one.to_frame())) for name, one in spectra.items())
    return {"faces": faces, **statistics(on_common_grid(tables))}
