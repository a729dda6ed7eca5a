"""The tutorial's displays, on real EEG (Figures 3, 4 and 6 to 8, and Table I)."""

from collections.abc import Mapping
from dataclasses import replace

import mne
import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.cohort.spectra.statistics import on_common_grid, statistics
from steadyspec.qeeg.parameters import SpectralParameters, spectral_parameters
from steadyspec.seeds import stream
from steadyspec.simulation.autoregressive import add_spikes
from steadyspec.spectra.psd import psd
from steadyspec.spectra.smoothed import smoothed_coherence, smoothed_periodogram
from steadyspec.spectra.spectrogram import spectrogram
from steadyspec.spectra.spectrum import in_microvolts

PAIR = ["O1", "O2"]


def robust_filter(raw: mne.io.BaseRaw, seed: int) -> dict[str, pd.DataFrame]:
    """Ten seconds of two channels, with spikes added to 2% of the samples."""
    sfreq = raw.info["sfreq"]
    original = raw.get_data(PAIR, tmax=10) * MICROVOLTS_PER_VOLT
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


def sequence(raw: mne.io.BaseRaw) -> pd.DataFrame:
    """Nineteen consecutive spectra at Oz, as many as the tutorial shows."""
    window = raw.n_times / raw.info["sfreq"] / 19
    table = spectrogram(
        raw.copy().pick("Oz"), window_seconds=window, fmin=1, fmax=40, workers=1
    ).to_frame()
    return table.assign(power=table["power"] * MICROVOLTS_PER_VOLT**2)


def parameters_of(raw: mne.io.BaseRaw) -> SpectralParameters:
    return spectral_parameters(psd(raw, workers=1).scaled(MICROVOLTS_PER_VOLT**2))


def over_the_head(raw: mne.io.BaseRaw) -> dict[str, pd.DataFrame]:
    result = parameters_of(raw)
    positions = pd.DataFrame(
        [details["loc"][:3] for details in raw.info["chs"]], columns=["x", "y", "z"]
    )
    return {
        "parameters": result.parameters.melt("channel", var_name="parameter"),
        "peaks": result.peaks,
        "components": result.components,
        "places": positions.assign(channel=raw.ch_names),
    }


def quarters(people: Mapping[str, mne.io.BaseRaw]) -> dict[str, pd.DataFrame]:
    """Each quarter of each recording: its parameters at O1 and O2, and statistics over them all."""
    parts = {
        f"{person} {quarter + 1}/4": raw.copy()
        .pick(PAIR)
        .crop(*(raw.times[-1] * (quarter + end) / 4 for end in (0, 1)))
        for person, raw in people.items()
        for quarter in range(4)
    }
    faces = pd.concat(
        parameters_of(part).parameters.assign(recording=name) for name, part in parts.items()
    )
    spectra = (
        (name, in_microvolts(psd(part, workers=1).to_frame())) for name, part in parts.items()
    )
    return {"faces": faces, **statistics(on_common_grid(spectra))}
