"""Sum cross-spectra stretch by stretch, which gives the regions' jackknife in the same pass.

Within a long stretch, segments may be as alike as they like, so the interval allows for drift.
"""

import warnings

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.spectra.connectivity.cross_spectra import CrossSpectra, CrossSums
from steadyspec.spectra.connectivity.phase_lag import debiased_wpli
from steadyspec.spectra.connectivity.regions import LeftOut, Regions
from steadyspec.spectra.inference import serial

# More stretches would narrow the interval a little, and each one takes memory.
_MOST_STRETCHES = 8


def sums_by_stretch(source: CrossSpectra, workers: int) -> tuple[CrossSums, LeftOut]:
    """The sums of the whole recording, and the regions' jackknife, from one pass over the data."""
    signals = source.spectra.segments.signals
    statuses = signals.statuses or {}
    good = [name for name in source.channels if statuses.get(name, "good") == "good"]
    regions = Regions.of(source.channels, good, not signals.has_sockets)
    used = np.flatnonzero(source.usable.any(axis=0))
    n_stretches = min(serial.n_terms(len(used)) + 1, _MOST_STRETCHES)
    total = None
    parts = []
    for stretch in np.array_split(used, n_stretches):
        sums = source.sums(stretch, workers, with_lags=True)
        if total is None:
            # Single precision halves the memory. This scale keeps V⁴ within its range.
            scale = 1 / (float(sums.auto.max()) or 1.0)
        total = sums if total is None else total.plus(sums)
        parts.append(_by_pair(sums, regions, scale))
    assert total is not None
    whole = sum(part.astype(float) for part in parts)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        values = [_coupling(whole - part, regions) for part in parts if len(parts) > 2]
    shape = (2, len(regions.members), len(source.freqs))
    coherence, wpli = np.reshape(values, (len(values), *shape)).swapaxes(0, 1)
    return total, LeftOut(regions, coherence, wpli)


def _by_pair(sums: CrossSums, regions: Regions, scale: float) -> FloatArray:
    """As (7, freqs, pairs): the cross-spectrum's two parts, the two powers, and the lag sums."""
    assert sums.lags is not None
    forward = np.s_[..., regions.first, regions.second]
    cross = sums.cross[forward]
    lags = sums.lags[forward]
    powers = sums.auto[forward], sums.auto[:, regions.second, regions.first]
    rows = [cross.real, cross.imag, *powers, lags[0], lags[1], lags[2] * scale]
    return (np.array(rows) * scale).astype(np.float32)


def _coupling(by_pair: FloatArray, regions: Regions) -> list[FloatArray]:
    real, imaginary, power, other_power = by_pair[:4]
    coherence = (real**2 + imaginary**2) / (power * other_power)
    wpli = debiased_wpli(by_pair[4:], np.sqrt(power * other_power))
    return [regions.means(coherence), regions.means(np.where(np.isnan(coherence), np.nan, wpli))]
