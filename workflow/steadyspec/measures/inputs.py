"""What the measures of one spectrum share. Each part is computed once, when first needed."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from steadyspec.measures.alpha import Topography, posterior_channels
from steadyspec.measures.aperiodic import DEFAULT_RANGE_HZ, AperiodicFit, NoFit, fit_aperiodic
from steadyspec.measures.channel import ChannelSpectrum, Value
from steadyspec.measures.fit_range import UsableRange, usable_range
from steadyspec.measures.registry import Rows
from steadyspec.recordings.channels.scalp import lobes_by_label
from steadyspec.spectra.band_tables import band_power
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands
from steadyspec.spectra.estimation.spectrum import Spectrum

POSTERIOR = "posterior"
"""The name of the row that pools the posterior channels."""
# A fit may fall short of a range that is required by this share of a frequency, at each end.
_RANGE_TOLERANCE = 0.1


@dataclass(frozen=True, eq=False)
class SpectrumInputs:
    spectrum: Spectrum
    bands: Bands = field(default_factory=lambda: DEFAULT_BANDS)
    fit_hz: tuple[float, float] = DEFAULT_RANGE_HZ
    """The range of the aperiodic fit, of which filters may leave less."""
    alpha_hz: Sequence[float] | None = None
    bad_channels: Collection[str] = ()
    """They get their own values, but stay out of pairs and of the posterior pool."""
    has_positions: bool = True
    """False if the channels' names only look like 10-20 names, as a cap's sockets do."""
    known_range: UsableRange | None = None
    requires_whole_range: bool = False
    """Whether a channel that cannot be fitted on all of fit_hz gets no value, as in a cohort."""
    recording: str = ""
    """Its name, for messages."""
    known_clean_seconds: Sequence[float] | None = None
    _fits: dict[Any, AperiodicFit | str] = field(default_factory=dict, init=False)

    @cached_property
    def usable(self) -> UsableRange:
        return self.known_range or usable_range(self.spectrum)

    @cached_property
    def channels(self) -> dict[str, ChannelSpectrum]:
        mask = self.usable.mask(self.spectrum.freqs)
        return {
            name: ChannelSpectrum.of(self.spectrum, row, mask[row])
            for row, name in enumerate(self.spectrum.channels)
        }

    @cached_property
    def clean_seconds(self) -> dict[str, float]:
        """Each channel's time in the segments that were used whole."""
        spectrum = self.spectrum
        counts = spectrum.n_segments
        if spectrum.weights is not None:
            counts = np.median(spectrum.weights.sum(axis=0), axis=1)
        seconds = self.known_clean_seconds or counts * (spectrum.segment_seconds or np.nan)
        return dict(zip(spectrum.channels, map(float, seconds), strict=True))

    @cached_property
    def placed_channels(self) -> list[str]:
        """The good channels with a spectrum, if their names tell their places."""
        return [
            name
            for name, channel in self.channels.items()
            if self.has_positions and name not in self.bad_channels and channel.usable.any()
        ]

    @cached_property
    def topography(self) -> Topography:
        posterior = posterior_channels(self.placed_channels)
        frontal = lobes_by_label(self.placed_channels).get("frontal", [])
        return Topography(self._pooled(POSTERIOR, posterior), self._pooled("frontal", frontal))

    @cached_property
    def band_rows(self) -> dict[tuple[str, str], Any]:
        """The rows of `Spectrum.band_power`, by channel and band."""
        table = band_power(self.spectrum, self.bands)
        return {(row.channel, row.band): row for row in table.itertuples()}

    def fit(self, channel: ChannelSpectrum, range_hz: tuple[float, float]) -> AperiodicFit:
        """Raises `NoFit`."""
        key = channel, range_hz
        if key not in self._fits:
            try:
                self._fits[key] = fit_aperiodic(channel, *range_hz)
            except NoFit as reason:
                self._fits[key] = str(reason)
        if isinstance(fit := self._fits[key], str):
            raise NoFit(fit)
        return fit

    def main_fit(self, channel: ChannelSpectrum) -> AperiodicFit:
        """The fit on `fit_hz`. Raises `NoFit`."""
        fit = self.fit(channel, self.fit_hz)
        step = channel.freqs[1] - channel.freqs[0]
        shortfall = np.abs(np.subtract(fit.range_hz, self.fit_hz))
        allowed = np.maximum(_RANGE_TOLERANCE * np.array(self.fit_hz), step)
        if self.requires_whole_range and (shortfall > allowed).any():
            raise NoFit(
                "only {:.3g} to {:.3g} Hz is usable, and the others were fitted from {:.3g} to "
                "{:.3g} Hz".format(*fit.range_hz, *self.fit_hz)
            )
        return fit

    def each_channel(self, compute: Callable[[ChannelSpectrum], Value]) -> Rows:
        """A row for every channel. One whose fit fails gets the reason."""
        for name, channel in self.channels.items():
            yield name, value_or_reason(compute, channel)

    def each_fit(self, compute: Callable[[AperiodicFit], Value]) -> Iterator[tuple[str, Value]]:
        """A row for every channel's aperiodic fit, which notes the range of that fit."""

        def of_channel(channel: ChannelSpectrum) -> Value:
            fit = self.main_fit(channel)
            value = compute(fit)
            value = value.between(*fit.range_hz) if np.isnan(value.low_hz) else value
            return value.noting("fitted from {:.3g} to {:.3g} Hz".format(*fit.range_hz))

        yield from self.each_channel(of_channel)

    def _pooled(self, name: str, members: Sequence[str]) -> ChannelSpectrum | None:
        channels = [self.channels[member] for member in members]
        return ChannelSpectrum.pooled(name, channels) if channels else None


def value_or_reason(compute: Callable[[ChannelSpectrum], Value], channel: ChannelSpectrum) -> Value:
    if not (channel.power > 0).any():
        return Value(note="the channel has no spectrum")
    try:
        return compute(channel)
    except NoFit as reason:
        return Value(note=str(reason))
