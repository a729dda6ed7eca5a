"""A contrast's table for a paper: band power, peak frequency and slope, by region."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd
from scipy import special

from steadyspec.arrays import FloatArray, decibels
from steadyspec.cohort.contrasts.balance import highpass_of, lowpass_of
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.cohort.contrasts.sides import Contrast
from steadyspec.cohort.contrasts.stacking import Stack, sides_of
from steadyspec.measures.alpha import Topography, alpha_peak
from steadyspec.measures.aperiodic import NoFit, fit_aperiodic
from steadyspec.measures.channel import ChannelSpectrum
from steadyspec.people.design import Design
from steadyspec.people.model import LinearModel
from steadyspec.recordings.channels.scalp import is_derivation, lobes_by_label
from steadyspec.spectra.bands import in_band, integrate
from steadyspec.spectra.inference.significance import from_t, q_values
from steadyspec.spectra.passband import unbent

_FEWEST_BINS, _CLEAR_OF_MAINS_HZ = 10, 3
# About that of a minute's spectrum. A peak must stand four times as high.
_ERROR_DB = 0.5
Measures = Iterator[tuple[tuple[str, str, str, str], FloatArray]]
"""Each with its name, band, unit and note, and a value for every row of the stack."""


def region_table(
    contrast: Contrast, stack: Stack, design: Design, samples: Sequence[Sample]
) -> pd.DataFrame:
    keys, values = [], []
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # Bad channels are NaN.
        for region, rows in _regions(contrast.regions, stack).items():
            levels = stack.levels[:, rows]
            of_bands = _band_powers(levels, stack.freqs, contrast, samples)
            for key, own in (*of_bands, *_shapes(_pooled(levels), stack.freqs, contrast, samples)):
                keys.append((region, *key))
                values.append(own)
    model = LinearModel(design, design.averaged(np.transpose(values)))
    table = pd.DataFrame(keys, columns=["region", "measure", "band", "unit", "note"])
    (a, in_a), (b, in_b) = sides_of(design)
    lower, upper = model.limits(contrast.confidence)
    p = from_t(model.t, model.dof, contrast.alternative)
    table = table.assign(
        a=model.level_at(a), b=model.level_at(b), difference=model.effect, lower=lower, upper=upper,
        **_standardised(model, contrast.confidence), p=p, q=q_values(p),
        n_a=model.n_people(in_a), n_b=model.n_people(in_b),
    )  # fmt: skip
    return table.assign(note=table.pop("note")).dropna(subset="p")


def _regions(own: Mapping[str, Sequence[str]], stack: Stack) -> dict[str, list[int]]:
    names = stack.channels
    if own:
        return {region: stack.rows_named(wanted, "regions") for region, wanted in own.items()}
    # A channel such as A2-A1 is no part of the scalp.
    scalp = [name for name in names if not is_derivation(name)]
    regions = {"all": scalp if 2 * len(scalp) > len(names) else names, **lobes_by_label(names)}
    return {region: list(map(names.index, members)) for region, members in regions.items()}


def _pooled(values: FloatArray) -> FloatArray:
    """The mean over the second axis, of channels. One that is missing counts as usual there."""
    usual = np.nanmean(values, axis=0)
    return np.nanmean(values - usual, axis=1) + np.nanmean(usual, axis=0)


def _band_powers(
    levels: FloatArray, freqs: FloatArray, contrast: Contrast, samples: Sequence[Sample]
) -> Measures:
    density = 10 ** (levels / 10)
    powers = {band: integrate(freqs, density, edges) for band, edges in contrast.bands.items()}
    covered = [in_band(freqs, contrast.bands[b]) for b in powers if np.isfinite(powers[b]).any()]
    total = (
        density[..., np.any(covered, axis=0)].sum(axis=-1) * (freqs[1] - freqs[0])
        if covered
        else np.nan
    )
    for band, (low, high) in contrast.bands.items():
        causes = {
            "lowered by a filter": [
                low < highpass_of(one) or high > lowpass_of(one) for one in samples
            ],
            "holds mains": [low <= (one.mains or -1) < high for one in samples],
        }
        note = "; ".join(
            f"{why} in {sum(own)} of {len(own)}" for why, own in causes.items() if any(own)
        )
        yield ("absolute_power", band, "dB re 1 µV²", note), _pooled(decibels(powers[band]))
        yield ("relative_power", band, "%", note), _pooled(100 * powers[band] / total)


def _shapes(
    levels: FloatArray, freqs: FloatArray, contrast: Contrast, samples: Sequence[Sample]
) -> Measures:
    """All are fitted on one range, or a side's filter would pass for its slope."""
    used = unbent(freqs, max(map(highpass_of, samples)), min(map(lowpass_of, samples)))
    used &= (
        (freqs >= contrast.fit.fmin)
        & (freqs <= contrast.fit.fmax)
        & np.isfinite(levels).any(axis=0)
    )
    for mains in {one.mains for one in samples if one.mains}:
        used &= np.abs(freqs - mains) > _CLEAR_OF_MAINS_HZ
    if used.sum() < _FEWEST_BINS:
        return
    peaks, slopes = np.full((2, len(levels)), np.nan)
    for row in np.flatnonzero(np.isfinite(levels[:, used]).all(axis=1)):
        channel = ChannelSpectrum(
            "", freqs, 10 ** (levels[row] / 10), used, steady_error_db=_ERROR_DB
        )
        with suppress(NoFit):
            fit = fit_aperiodic(channel, 0, np.inf)
            slopes[row] = -fit.exponent[0]
            peaks[row] = alpha_peak(fit, Topography()).value
    yield ("peak_frequency", "", "Hz", "the alpha peak"), peaks
    yield ("slope", "", "", f"from {freqs[used][0]:.3g} to {freqs[used][-1]:.3g} Hz"), slopes


def _standardised(model: LinearModel, confidence: float) -> dict[str, FloatArray | str]:
    t, dof, tails = model.t, model.dof, np.c_[[(1 + confidence) / 2, (1 - confidence) / 2]]
    if model.design.levels:
        # In a paired design the yardstick is the spread of people's differences.
        per_t = model.error / model.spread / np.sqrt(1 + model.design.is_paired)
        size, limits = t * per_t * (1 - 3 / (4 * dof - 1)), special.nctdtrinc(dof, tails, t) * per_t
        kind = "Hedges' g of the differences" if model.design.is_paired else "Hedges' g"
    else:
        size, kind = t / np.hypot(t, np.sqrt(dof)), "partial r"
        with np.errstate(divide="ignore"):
            limits = np.tanh(np.arctanh(size) - special.ndtri(tails) / np.sqrt(dof - 1))
    return {
        "effect_size": size,
        "effect_lower": limits[0],
        "effect_upper": limits[1],
        "effect_kind": kind,
    }
