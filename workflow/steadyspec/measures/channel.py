"""One channel's spectrum, with copies of it that show how much it could differ by chance.

A spectrum from `psd` carries draws of its own sampling error. They allow for drift and for the
dependence between frequencies (spectra/inference/serial.py; Lazarus, Lewis, Stock and Watson,
2018). We add each draw to the log spectrum, and also subtract it, which gives the replicates. A
measure is computed on the spectrum and on every replicate, and their spread is its standard error.
So a new measure needs no formula for its interval.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.seeds import stream
from steadyspec.spectra.classical.periodogram import ChiSquaredError
from steadyspec.spectra.estimation.spectrum import Spectrum
from steadyspec.spectra.inference.serial import SamplingError, margin

DB_PER_LOG_UNIT = 10 / np.log(10)
# A smoothed periodogram has a formula for its error and no draws, so this many are simulated.
_SIMULATED_DRAWS = 40
# A median varies about this many times as much as a mean.
_ERROR_OF_A_MEDIAN = 1.25
# With fewer degrees of freedom, a measured error is too often far too small.
_FEWEST_DOF_TO_TRUST = 3.0
# Above this frequency, muscle and filters make the error unlike that of the rhythms.
_HIGHEST_TYPICAL_HZ = 45.0


class Value(NamedTuple):
    """A measure's result for one channel. Without a value, the note gives the reason."""

    value: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    note: str = ""
    low_hz: float = np.nan
    high_hz: float = np.nan
    """The frequencies that it rests on. Filters and interference there add to its note."""

    def between(self, low_hz: float, high_hz: float) -> Self:
        return self._replace(low_hz=float(low_hz), high_hz=float(high_hz))

    def noting(self, *notes: str) -> Self:
        return self._replace(note="; ".join(dict.fromkeys(filter(None, (self.note, *notes)))))


@dataclass(frozen=True, eq=False)
class ChannelSpectrum:
    name: str
    freqs: FloatArray
    power: FloatArray
    usable: BoolArray
    """The frequencies that no filter, notch or mains has changed. Only fits heed this."""
    error: SamplingError | None = None
    confidence: float = 0.95
    resolution_hz: float = 0.0
    steady_error_db: float = 0.0
    """The standard error at one frequency that steady Gaussian noise of this length would have."""
    n_pooled: int = 1

    @classmethod
    def of(cls, spectrum: Spectrum, row: int, usable: BoolArray) -> Self:
        error = spectrum._errors[row] if spectrum._errors else None
        n_values = max(1, spectrum.n_segments[row]) * (spectrum.n_tapers or 1)
        steady_error_db = DB_PER_LOG_UNIT / np.sqrt(n_values)
        if spectrum.estimator not in ("mean", "screened"):
            steady_error_db *= _ERROR_OF_A_MEDIAN
        if isinstance(error, ChiSquaredError):
            error = _simulated(error, spectrum)
            steady_error_db = 0.0
        return cls(
            spectrum.channels[row],
            spectrum.freqs,
            spectrum.power[row],
            usable & (spectrum.power[row] > 0),
            error if isinstance(error, SamplingError) else None,
            spectrum.confidence,
            spectrum.resolution_hz or 0.0,
            steady_error_db,
        )

    @classmethod
    def pooled(cls, name: str, channels: Sequence["ChannelSpectrum"]) -> Self:
        """The channels' mean in dB."""
        first = channels[0]
        with np.errstate(divide="ignore"):
            power = np.exp(np.mean([np.log(channel.power) for channel in channels], axis=0))
        return cls(
            name,
            first.freqs,
            power,
            np.all([channel.usable for channel in channels], axis=0),
            _pooled_error([channel.error for channel in channels]),
            first.confidence,
            first.resolution_hz,
            float(np.mean([channel.steady_error_db for channel in channels])),
            len(channels),
        )

    @cached_property
    def dof(self) -> float:
        """The degrees of freedom of the measured error. 0 if it was not measured."""
        if self.error is None or not len(self.error.draws):
            return 0.0
        known = self.error.dof[np.isfinite(self.error.dof) & (self.power > 0)]
        return float(np.quantile(known, 0.1)) if len(known) else 0.0

    @cached_property
    def replicates(self) -> FloatArray:
        """As (1 + replicates, freqs). The first row is the spectrum itself."""
        if self.error is None or self.dof < 0.5:
            return self.power[np.newaxis]
        # The draws' squares sum to the variance. Scaled so, each has the size of a real error.
        draws = np.nan_to_num(self.error.draws) * np.sqrt(len(self.error.draws))
        return self.power * np.exp(np.vstack([np.zeros(len(self.freqs)), draws, -draws]))

    @cached_property
    def noise_db(self) -> float:
        """How far one frequency lies from its neighbours by chance, as a standard deviation."""
        typical = self.usable & (self.freqs <= _HIGHEST_TYPICAL_HZ)
        typical = typical if typical.any() else self.usable
        if self.error is None or self.dof < _FEWEST_DOF_TO_TRUST or not typical.any():
            return self.steady_error_db
        draws = np.nan_to_num(self.error.draws[:, typical])
        # An error that all frequencies share moves the whole spectrum, and cannot make a peak.
        draws = draws - draws.mean(axis=1, keepdims=True)
        measured = DB_PER_LOG_UNIT * float(np.median(np.linalg.norm(draws, axis=0)))
        return max(measured, self.steady_error_db / np.sqrt(self.n_pooled))

    def estimate(self, values: FloatArray, log: bool = False) -> Value:
        """A value with its interval, from a measure of each row of `replicates`.

        With ``log``, the interval is symmetric in the logarithm, as suits a power or a ratio.
        """
        value = float(values[0])
        if not np.isfinite(value):
            return Value()
        with np.errstate(divide="ignore", invalid="ignore"):
            shifts = np.log(values[1:] / value) if log else values[1:] - value
        if not len(shifts) or np.isfinite(shifts).mean() < 0.5:
            return Value(value)
        error = np.sqrt(np.mean(shifts[np.isfinite(shifts)] ** 2))
        half = float(margin(error, self.dof, self.confidence))
        if log:
            return Value(value, value * np.exp(-half), value * np.exp(half))
        return Value(value, value - half, value + half)


def with_shared_draws(errors: Sequence[SamplingError]) -> list[FloatArray]:
    """Each channel's draws, cut to the number that all have, so that they can be combined.

    Draw k is the same slow wave of time in every channel, so combining them allows for the
    correlation between channels.
    """
    count = min(len(error.draws) for error in errors)
    return [
        np.nan_to_num(error.draws[:count]) * np.sqrt(len(error.draws) / max(count, 1))
        for error in errors
    ]


def _pooled_error(errors: Sequence[SamplingError | None]) -> SamplingError | None:
    known = [error for error in errors if error is not None]
    if len(known) < len(errors):
        return None
    draws = np.mean(with_shared_draws(known), axis=0)
    return SamplingError(draws, np.min([error.dof for error in known], axis=0))


def _simulated(error: ChiSquaredError, spectrum: Spectrum) -> SamplingError:
    n_freqs = len(spectrum.freqs)
    step = spectrum.freqs[1] - spectrum.freqs[0] if n_freqs > 1 else 1.0
    width = max(1, round((spectrum.resolution_hz or 0) / step))
    noise = stream(0, "measures").normal(size=(_SIMULATED_DRAWS, n_freqs))
    draws = ndimage.uniform_filter1d(noise * np.sqrt(error.variances / _SIMULATED_DRAWS), width)
    return SamplingError(draws, np.full(n_freqs, float(_SIMULATED_DRAWS)))
