"""The measures of a spectrum. docs/measures.md describes them for users.

Each function takes the spectrum's `SpectrumInputs`, and yields a name and a `Value` for each
channel or pair. Its decorator has the measure's unit, definition and reference. Most compute their
number for every row of ``channel.replicates``, as (replicates, freqs), which gives the interval.
"""

import numpy as np
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.measures.alpha import alpha_peak
from steadyspec.measures.aperiodic import DEFAULT_RANGE_HZ, AperiodicFit, NoFit
from steadyspec.measures.channel import ChannelSpectrum, Value, with_shared_draws
from steadyspec.measures.inputs import POSTERIOR, SpectrumInputs, value_or_reason
from steadyspec.measures.registry import Rows, measure
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.spectra.bands import in_band, integrate
from steadyspec.spectra.inference.serial import margin

# The edge and the entropy use this range in Hz, which leaves out drift and mains.
SHAPE_HZ = (1.0, 40.0)
# The share of the power below the spectral edge, as is usual in anaesthesia (SEF95).
_EDGE_SHARE = 0.95
# Periodic power is given for a band if at least this share of it lies inside the fitted range.
_LEAST_FITTED_SHARE = 0.5


@measure(
    "absolute_{band}",
    title="Absolute {band} power",
    unit="{unit}²",
    definition="Absolute power is the spectrum's integral over a band",
    reference="Dumermuth and Molinari, 1987",
    compared_as="decibels",
)
def absolute_power(inputs: SpectrumInputs, band: str) -> Rows:
    for channel in inputs.spectrum.channels:
        row = inputs.band_rows[channel, band]
        value = Value(row.power, row.lower, row.upper, _why_no_power(inputs, channel, band))
        yield channel, value.between(*inputs.bands[band])


@measure(
    "relative_{band}",
    title="Relative {band} power",
    unit="fraction",
    definition="Relative power is a band's share of the power in all bands",
    reference="Dumermuth and Molinari, 1987",
    compared_as="percent",
)
def relative_power(inputs: SpectrumInputs, band: str) -> Rows:
    for channel in inputs.spectrum.channels:
        row = inputs.band_rows[channel, band]
        value = Value(row.relative_power, row.relative_lower, row.relative_upper)
        if reason := _why_no_power(inputs, channel, band):
            yield channel, value.noting(reason).between(*inputs.bands[band])
            continue
        # Whatever changes another band changes the total, and so this band's share.
        others = [inputs.band_rows[channel, other] for other in inputs.bands if other != band]
        of_total = [
            f"{other.band} is not in the total"
            if np.isnan(other.power)
            else f"in the total, {other.band} is {other.note}"
            for other in others
            if np.isnan(other.power) or other.note
        ]
        yield channel, value.noting(*of_total).between(*inputs.bands[band])


@measure(
    "periodic_{band}",
    title="Periodic {band} power",
    unit="{unit}²",
    definition="Periodic power is a band's power above the aperiodic fit",
    reference="Donoghue et al., 2020",
    uses_fit=True,
)
def periodic_power(inputs: SpectrumInputs, band: str) -> Rows:
    low, high = inputs.bands[band]

    def of_fit(fit: AperiodicFit) -> Value:
        channel = fit.channel
        step = channel.freqs[1] - channel.freqs[0]
        first = max(low, fit.range_hz[0])
        last = min(high, fit.range_hz[1] + step)
        inside = in_band(channel.freqs, (first, last)) & channel.usable
        if inside.sum() * step < _LEAST_FITTED_SHARE * (high - low):
            return Value(note="most of the band lies outside the fit")
        excess = channel.replicates[:, inside] - fit.density(channel.freqs[inside])
        value = channel.estimate(excess.sum(axis=1) * step).between(first, last)
        if inside.sum() < in_band(channel.freqs, (low, high)).sum():
            return value.noting(f"only the usable part of the band, {first:.3g} to {last:.3g} Hz")
        return value

    return inputs.each_fit(of_fit)


@measure(
    "alpha_peak_hz",
    title="Alpha peak frequency",
    unit="Hz",
    definition="The alpha peak frequency is the centre of the upper half of a peak that rose at "
    "least four standard errors above the aperiodic fit. A person's value comes from the mean "
    "spectrum of the posterior channels",
    reference="after Corcoran et al., 2018",
)
def alpha_peak_frequency(inputs: SpectrumInputs) -> Rows:
    def of_channel(channel: ChannelSpectrum) -> Value:
        # Always on the default range, so that a range chosen for the exponent moves no peak.
        fit = inputs.fit(channel, DEFAULT_RANGE_HZ)
        return alpha_peak(fit, inputs.topography, inputs.alpha_hz)

    yield from inputs.each_channel(of_channel)
    if (posterior := inputs.topography.posterior) and POSTERIOR not in inputs.channels:
        yield POSTERIOR, value_or_reason(of_channel, posterior)


@measure(
    "exponent",
    title="Aperiodic exponent",
    unit="",
    definition="The aperiodic exponent and offset are those of a straight line on log axes, fitted "
    "beneath the spectrum's peaks with equal weight for each octave",
    reference="the model of Donoghue et al., 2020",
    uses_fit=True,
)
def exponent(inputs: SpectrumInputs) -> Rows:
    return inputs.each_fit(lambda fit: fit.channel.estimate(fit.exponent).noting(fit.doubt))


@measure(
    "offset_db",
    title="Aperiodic offset",
    unit="dB re 1 {unit}²/Hz",
    definition="The offset is that line's level at 1 Hz",
    reference="",
    uses_fit=True,
)
def offset(inputs: SpectrumInputs) -> Rows:
    return inputs.each_fit(lambda fit: fit.channel.estimate(fit.offset_db).noting(fit.doubt))


@measure(
    "{band}_{other}_ratio",
    title="Ratio of {band} to {other}",
    unit="ratio",
    definition="A ratio of two bands divides their absolute powers",
    reference="Monastra et al., 1999",
    usual_bands=[("theta", "beta")],
    compared_as="decibels",
)
def band_ratio(inputs: SpectrumInputs, band: str, other: str) -> Rows:
    def of_channel(channel: ChannelSpectrum) -> Value:
        above, below = (
            integrate(channel.freqs, channel.replicates, inputs.bands[name])
            for name in (band, other)
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            value = channel.estimate(above / below, log=True)
        return value.noting(*(_about_band(inputs, channel.name, name) for name in (band, other)))

    return inputs.each_channel(of_channel)


@measure(
    "spectral_edge_hz",
    title="Spectral edge frequency",
    unit="Hz",
    definition="The spectral edge is the frequency under which 95% of the power from 1 to 40 Hz "
    "lies",
    reference="Rampil, 1998",
)
def spectral_edge(inputs: SpectrumInputs) -> Rows:
    def of_channel(channel: ChannelSpectrum) -> Value:
        inside = _shape_range(channel)
        freqs = channel.freqs[inside]
        step = freqs[1] - freqs[0]
        cumulative = np.cumsum(_shares(channel, inside), axis=1)
        # Each frequency stands for the power up to half a step on each side of it.
        edges = np.r_[freqs[0] - step / 2, freqs + step / 2]
        values = [np.interp(_EDGE_SHARE, np.r_[0, row], edges) for row in cumulative]
        return _on_shape_range(channel.estimate(np.array(values)), freqs)

    return inputs.each_channel(of_channel)


@measure(
    "spectral_entropy",
    title="Spectral entropy",
    unit="",
    definition="Spectral entropy is Shannon's entropy of the spectrum from 1 to 40 Hz, scaled so "
    "that a flat spectrum has 1",
    reference="Inouye et al., 1991",
)
def spectral_entropy(inputs: SpectrumInputs) -> Rows:
    def of_channel(channel: ChannelSpectrum) -> Value:
        inside = _shape_range(channel)
        entropy = special.entr(_shares(channel, inside)).sum(axis=1) / np.log(inside.sum())
        value = channel.estimate(entropy)
        value = value._replace(lower=np.maximum(value.lower, 0), upper=np.minimum(value.upper, 1))
        return _on_shape_range(value, channel.freqs[inside])

    return inputs.each_channel(of_channel)


@measure(
    "{band}_asymmetry",
    title="Asymmetry of {band}",
    unit="ln(right/left)",
    definition="Asymmetry is the natural logarithm of a band's power at a right electrode over "
    "that at the matching left electrode",
    reference="Allen, Coan and Nazarian, 2004",
    usual_bands=[("alpha",)],
)
def asymmetry(inputs: SpectrumInputs, band: str) -> Rows:
    for left_name, right_name in mirror_pairs(inputs.placed_channels):
        left = inputs.channels[left_name]
        right = inputs.channels[right_name]
        powers = [inputs.band_rows[name, band].power for name in (right_name, left_name)]
        with np.errstate(divide="ignore", invalid="ignore"):
            value = float(np.log(np.divide(*powers)))
        half = _margin_of_log_ratio(right, left, in_band(left.freqs, inputs.bands[band]))
        notes = [_about_band(inputs, name, band) for name in (right_name, left_name)]
        yield f"{right_name}/{left_name}", Value(value, value - half, value + half).noting(*notes)


def _margin_of_log_ratio(first: ChannelSpectrum, second: ChannelSpectrum, band: BoolArray) -> float:
    if first.error is None or second.error is None or not band.any():
        return np.nan
    first_draws, second_draws = (
        draws[:, band] @ channel.power[band] / channel.power[band].sum()
        for draws, channel in zip(
            with_shared_draws([first.error, second.error]), (first, second), strict=True
        )
    )
    error = np.linalg.norm(first_draws - second_draws)
    return float(margin(np.array(error), min(first.dof, second.dof), first.confidence))


def _why_no_power(inputs: SpectrumInputs, channel: str, band: str) -> str:
    if not np.isnan(inputs.band_rows[channel, band].power):
        return ""
    if not (inputs.channels[channel].power > 0).any():
        return "the channel has no spectrum"
    return "the spectrum does not cover {:g} to {:g} Hz".format(*inputs.bands[band])


def _about_band(inputs: SpectrumInputs, channel: str, band: str) -> str:
    note = inputs.band_rows[channel, band].note
    return _why_no_power(inputs, channel, band) or (note and f"{band} is {note}")


def _shape_range(channel: ChannelSpectrum) -> BoolArray:
    inside = in_band(channel.freqs, SHAPE_HZ) & np.isfinite(channel.power)
    if inside.sum() < 2 or not channel.power[inside].any():
        raise NoFit("the spectrum has no power from {:g} to {:g} Hz".format(*SHAPE_HZ))
    return inside


def _shares(channel: ChannelSpectrum, inside: BoolArray) -> FloatArray:
    power = channel.replicates[:, inside]
    return power / power.sum(axis=1, keepdims=True)


def _on_shape_range(value: Value, freqs: FloatArray) -> Value:
    step = freqs[1] - freqs[0]
    if freqs[0] - step < SHAPE_HZ[0] and freqs[-1] + 1.001 * step > SHAPE_HZ[1]:
        return value.between(*SHAPE_HZ)
    note = f"only from {freqs[0]:.3g} to {freqs[-1]:.3g} Hz, where the spectrum has values"
    return value.between(freqs[0], freqs[-1]).noting(note)
