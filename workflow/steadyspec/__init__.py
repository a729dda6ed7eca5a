"""EEG spectra that survive artifacts.

The names in ``__all__`` are the public interface. Submodules serve the workflow and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from steadyspec.errors import InputError, SteadyspecWarning

if TYPE_CHECKING:
    from steadyspec.artifacts.steady.find import find_interference
    from steadyspec.artifacts.transient.find import find_artifacts
    from steadyspec.curves.boxplot import FunctionalBoxplot, functional_boxplot
    from steadyspec.interactive.analyze import analyze
    from steadyspec.interactive.result import Analysis
    from steadyspec.learning.importance import band_importance
    from steadyspec.learning.network import Network
    from steadyspec.measures.table import measure
    from steadyspec.people.compare import compare_people
    from steadyspec.people.result import PeopleComparison
    from steadyspec.qeeg.features import features
    from steadyspec.qeeg.parameters import SpectralParameters, spectral_parameters
    from steadyspec.quality.scorer import QualityScorer
    from steadyspec.recordings.channels.electrodes.check import check_channels
    from steadyspec.recordings.read import read_recording
    from steadyspec.simulation.bursts import Simulation, simulate
    from steadyspec.spectra.classical.coherence import smoothed_coherence
    from steadyspec.spectra.classical.periodogram import SmoothedSpectrum, smoothed_periodogram
    from steadyspec.spectra.connectivity.coherence import coherence
    from steadyspec.spectra.connectivity.coherence_result import Coherence
    from steadyspec.spectra.estimation.psd import psd
    from steadyspec.spectra.estimation.spectrum import Spectrum
    from steadyspec.spectra.inference.compare import compare
    from steadyspec.spectra.inference.comparison import Comparison
    from steadyspec.spectra.time_frequency.event_power import event_power
    from steadyspec.spectra.time_frequency.event_result import EventPower
    from steadyspec.spectra.time_frequency.spectrogram import spectrogram
    from steadyspec.spectra.time_frequency.spectrogram_result import Spectrogram

__version__ = "0.3.0"
__all__ = [
    "Analysis",
    "Coherence",
    "Comparison",
    "EventPower",
    "FunctionalBoxplot",
    "InputError",
    "Network",
    "PeopleComparison",
    "QualityScorer",
    "Simulation",
    "SmoothedSpectrum",
    "SpectralParameters",
    "Spectrogram",
    "Spectrum",
    "SteadyspecWarning",
    "analyze",
    "band_importance",
    "check_channels",
    "coherence",
    "compare",
    "compare_people",
    "event_power",
    "features",
    "find_artifacts",
    "find_interference",
    "functional_boxplot",
    "measure",
    "psd",
    "read_recording",
    "simulate",
    "smoothed_coherence",
    "smoothed_periodogram",
    "spectral_parameters",
    "spectrogram",
]

# Loaded on first use, so that the command line and the Snakefile start quickly.
_HOMES = {
    "analyze": "interactive.analyze",
    "Analysis": "interactive.result",
    "read_recording": "recordings.read",
    "simulate": "simulation.bursts",
    "Simulation": "simulation.bursts",
    "find_artifacts": "artifacts.transient.find",
    "find_interference": "artifacts.steady.find",
    "check_channels": "recordings.channels.electrodes.check",
    "psd": "spectra.estimation.psd",
    "Spectrum": "spectra.estimation.spectrum",
    "coherence": "spectra.connectivity.coherence",
    "Coherence": "spectra.connectivity.coherence_result",
    "compare": "spectra.inference.compare",
    "Comparison": "spectra.inference.comparison",
    "compare_people": "people.compare",
    "PeopleComparison": "people.result",
    "event_power": "spectra.time_frequency.event_power",
    "EventPower": "spectra.time_frequency.event_result",
    "spectrogram": "spectra.time_frequency.spectrogram",
    "Spectrogram": "spectra.time_frequency.spectrogram_result",
    "functional_boxplot": "curves.boxplot",
    "FunctionalBoxplot": "curves.boxplot",
    "smoothed_periodogram": "spectra.classical.periodogram",
    "smoothed_coherence": "spectra.classical.coherence",
    "SmoothedSpectrum": "spectra.classical.periodogram",
    "spectral_parameters": "qeeg.parameters",
    "SpectralParameters": "qeeg.parameters",
    "measure": "measures.table",
    "features": "qeeg.features",
    "band_importance": "learning.importance",
    "Network": "learning.network",
    "QualityScorer": "quality.scorer",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'steadyspec' has no attribute {name!r}")
    return getattr(import_module(f"steadyspec.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
