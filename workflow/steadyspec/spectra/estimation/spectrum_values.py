"""The values that a `Spectrum` holds, without the methods that make its tables and plots.

`Spectrum.band_power` needs the modules that find mains and filters. Those modules therefore take
this class, and do not import `Spectrum`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, IntArray
from steadyspec.notes import Note
from steadyspec.spectra.inference.serial import Uncertainty

if TYPE_CHECKING:
    import mne


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpectrumValues:
    """`Spectrum` describes the public attributes."""

    freqs: FloatArray
    power: FloatArray
    lower: FloatArray
    upper: FloatArray
    channels: tuple[str, ...]
    sfreq: float
    estimator: str
    interval: str | None
    confidence: float
    n_segments: IntArray
    n_nonfinite: IntArray
    n_flat: IntArray
    segment_starts: FloatArray
    weights: BoolArray | None = None
    info: "mne.Info | None" = None
    segment_seconds: float | None = None
    time_bandwidth: float | None = None
    n_tapers: int | None = None
    resolution_hz: float | None = None
    simultaneous: bool = False
    notes: tuple[Note, ...] = ()
    _errors: tuple[Uncertainty | None, ...] = ()
    _passbands: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    _has_known_passbands: bool = False
    """If true, filters are not sought in this spectrum. A state takes those of its recording."""
    _drifts: Mapping[str, bool] = field(default_factory=dict)
    """The channels that drift, each with whether the drift was removed."""

    def _margin(self, row: int, gradient: FloatArray) -> FloatArray:
        """Half the confidence interval of functions of a channel's log power.

        ``gradient`` is (functions, freqs): how each function changes with the log power.
        """
        error = self._errors[row] if self._errors else None
        return error.margin(gradient, self.confidence) if error else np.full(len(gradient), np.nan)
