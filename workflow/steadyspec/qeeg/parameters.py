"""The parameters of a spectrum (Dumermuth and Molinari, Table II)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.errors import InputError, counted
from steadyspec.qeeg.components import Baseline, Components, Peak, decompose
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.spectra.band_tables import band_power
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands
from steadyspec.spectra.estimation.segment_spectra import select_band
from steadyspec.spectra.estimation.spectrum import Spectrum, pick_names
from steadyspec.spectra.inference.serial import SamplingError
from steadyspec.spectra.mains import find_mains, near_mains
from steadyspec.spectra.passband import passbands, unbent

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUOTIENTS = (("theta", "beta"), ("theta", "alpha"), ("delta", "alpha"), ("delta", "beta"))
LIMITS = {
    "slope": ("slope_lower", "slope_upper"),
    "peak_frequency_hz": ("peak_frequency_lower_hz", "peak_frequency_upper_hz"),
}
PEAK_COLUMNS = ["channel", *Peak._fields, "frequency_lower_hz", "frequency_upper_hz"]
_COLUMNS = (
    *("white_power", "pink_power", "coloured_power", "slope", "intercept_db", "peak_frequency_hz"),
    *("activity", "mobility_hz", "complexity", "fit_low_hz", "fit_high_hz"),
    *LIMITS["slope"],
    *LIMITS["peak_frequency_hz"],
)
_FEWEST_BINS, _MOST_BINS = 10, 2000
_HUM = 0.15


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpectralParameters:
    """A spectrum in a few numbers, from `spectral_parameters`.

    Attributes
    ----------
    parameters
        A table with a row per channel: ``slope``, ``intercept_db``, ``peak_frequency_hz``, Hjorth's
        parameters, band powers and their ratios.
    peaks
        A row per peak: its frequency, power, height, widths and shape.
    components
        A row per channel and frequency: the ``power``, and the baseline's flat (``white``) and
        power-law (``pink``) parts.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(100, bursts_per_segment=0, seed=1)
    >>> len(ss.spectral_parameters(ss.psd(eeg.data, eeg.sfreq)).peaks)  # Pure 1/f has none.
    0

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.
    """

    parameters: pd.DataFrame
    peaks: pd.DataFrame
    components: pd.DataFrame

    def __repr__(self) -> str:
        sizes = counted(len(self.parameters), "channel"), counted(len(self.peaks), "peak")
        return f"<SpectralParameters: {', '.join(sizes)}>"

    def to_frame(self) -> pd.DataFrame:
        """A row per channel.

        Returns
        -------
        DataFrame
            The table ``parameters``.
        """
        return self.parameters.copy()

    def plot(self, channel: str | None = None) -> "Figure":
        """Draw one channel's baseline and peaks, by default the first's.

        Parameters
        ----------
        channel
            Its name.

        Returns
        -------
        Figure
            A new Matplotlib figure. Nothing is shown or saved.
        """
        from steadyspec.figures.results import plot_components

        names = self.components["channel"].unique().tolist()
        (name,) = pick_names(channel or names[0], names)
        return plot_components(
            *(rows[rows["channel"] == name] for rows in (self.components, self.peaks))
        )


def spectral_parameters(
    spectrum: Spectrum, *, fmin: float = 2.0, fmax: float = 40.0, bands: Bands | str | None = None
) -> SpectralParameters:
    """Describe each channel of a spectrum by its 1/f baseline, its peaks and its band powers.

    Parameters
    ----------
    spectrum
        From `psd` or `smoothed_periodogram`. The results keep its unit and its level of confidence.
    fmin, fmax
        The range in Hz for the baseline, the peaks and Hjorth's parameters. What filters or mains
        have changed is left out, and ``fit_low_hz`` and ``fit_high_hz`` give the range that was
        used.
    bands
        Names with their edges in Hz, such as {"alpha": (8, 13)}, in place of the default bands.

    Returns
    -------
    SpectralParameters
        The slope and the peaks' frequencies come with intervals.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(200, bursts_per_segment=0, seed=1)
    >>> fit = ss.spectral_parameters(ss.psd(eeg.data, eeg.sfreq))
    >>> round(fit.parameters.slope.item(), 1)
    -1.0

    References
    ----------
    Dumermuth and Molinari. Spectral analysis of the EEG: some fundamentals revisited and some open
    problems.
    """
    if not isinstance(spectrum, Spectrum):
        raise InputError("spectrum must come from psd or smoothed_periodogram.")
    bands = check_bands(DEFAULT_BANDS if bands is None else bands)
    band = select_band(spectrum.freqs, max(fmin, 1e-9), min(fmax, spectrum.sfreq / 2 * (1 - 1e-9)))
    band = slice(band.start, band.stop, 1 + (band.stop - band.start) // _MOST_BINS)
    if len(spectrum.freqs[band]) < _FEWEST_BINS:
        raise InputError(
            f"A baseline takes {_FEWEST_BINS} frequencies from fmin to fmax. Widen them."
        )
    rows: list[dict[str, float]] = []
    peaks, components, trusted = [], [], _trusted(spectrum)
    for index, name in enumerate(spectrum.channels):
        known = (spectrum.power[index, band] > 0) & trusted[index, band]
        freqs, density = spectrum.freqs[band][known], spectrum.power[index, band][known]
        if len(freqs) < _FEWEST_BINS:
            rows.append({})
            continue
        split = decompose(freqs, density, _error_db(spectrum, index, band))
        baseline, found = split.baseline, split.peaks
        limits = _intervals(spectrum, index, freqs, split)
        rows.append(_describe(freqs, density, baseline, found) | _limits(limits, found))
        peaks += [(name, *peak, *pair) for peak, pair in zip(found, limits[1:], strict=True)]
        parts = {"power": density, "white": baseline.white, "pink": baseline.pink(freqs)}
        components.append(pd.DataFrame({"channel": name, "frequency_hz": freqs, **parts}))
    table = pd.DataFrame(rows, pd.Index(spectrum.channels, name="channel"), _COLUMNS, dtype=float)
    return SpectralParameters(
        parameters=table.join(_by_band(spectrum, bands)).reset_index(),
        peaks=pd.DataFrame(peaks, columns=PEAK_COLUMNS),
        components=pd.concat(components) if components else pd.DataFrame(columns=["channel"]),
    )


def _trusted(spectrum: Spectrum) -> BoolArray:
    """As (channels, freqs)."""
    trusted = unbent(spectrum.freqs, *passbands(spectrum).T[..., np.newaxis])
    if mains := find_mains(spectrum):
        trusted &= ~near_mains(spectrum, (mains.hertz,)) & ~(mains.density > _HUM * spectrum.power)
    return trusted


def _intervals(spectrum: Spectrum, row: int, freqs: FloatArray, split: Components) -> FloatArray:
    """The limits of the slope, and then of each peak's frequency."""
    gradients = np.zeros((len(split.gradients), len(spectrum.freqs)))
    gradients[:, np.isin(spectrum.freqs, freqs)] = split.gradients
    values = [one.slope for one in split.candidates] + [one.frequency_hz for one in split.peaks]
    limits = np.c_[values] + np.outer(spectrum._margin(row, gradients), [-1, 1])
    # Smoothing lifts a power law where it curves most. Long recordings would show that bias.
    spread, slopes = (spectrum.resolution_hz or 0) / 4, []
    for one, gradient, pair in zip(split.candidates, split.gradients, limits, strict=False):
        lift = (
            one.pink(freqs) / one(freqs) * one.slope * (one.slope - 1) * (spread / freqs) ** 2 / 2
        )
        slopes += [*pair, *(pair - gradient @ np.log1p(np.maximum(lift, 0)))]
    return np.vstack([[np.min(slopes), np.max(slopes)], limits[len(split.candidates) :]])


def _limits(limits: FloatArray, peaks: list[Peak]) -> dict[str, float]:
    """``limits`` has a row for the slope, and then one for each peak."""
    columns = dict(zip(LIMITS["slope"], limits[0], strict=True))
    if peaks:
        tallest = 1 + np.argmax([peak.height_db for peak in peaks])
        columns.update(zip(LIMITS["peak_frequency_hz"], limits[tallest], strict=True))
    return columns


def _error_db(spectrum: Spectrum, row: int, band: slice) -> float | None:
    error = spectrum._errors[row] if spectrum._errors else None
    if isinstance(error, SamplingError) and (
        spectrum.interval == "serial" or spectrum.simultaneous
    ):
        # These intervals are wider than the error alone would make them.
        return float(10 / np.log(10) * np.nanmedian(error.standard[band])) or None
    with np.errstate(divide="ignore", invalid="ignore"):
        widths = decibels(spectrum.upper[row, band] / spectrum.lower[row, band])
    widths = widths[np.isfinite(widths)]
    return (
        float(np.median(widths) / (2 * special.ndtri((1 + spectrum.confidence) / 2)))
        if len(widths)
        else None
    )


def _describe(
    freqs: FloatArray, density: FloatArray, baseline: Baseline, peaks: list[Peak]
) -> dict[str, float]:
    step = np.diff(freqs).min()
    activity, second, fourth = (float(np.sum(density * freqs**power) * step) for power in (0, 2, 4))
    return {
        "white_power": baseline.white * len(freqs) * step,
        "pink_power": baseline.pink(freqs).sum() * step,
        "coloured_power": sum(peak.power for peak in peaks),
        "slope": baseline.slope,
        "intercept_db": baseline.intercept_db,
        "peak_frequency_hz": max(peaks, key=lambda peak: peak.height_db).frequency_hz
        if peaks
        else np.nan,
        "activity": activity,
        "mobility_hz": np.sqrt(second / activity),
        "complexity": np.sqrt(fourth * activity) / second,
        "fit_low_hz": freqs[0],
        "fit_high_hz": freqs[-1],
    }


def _by_band(spectrum: Spectrum, bands: Bands) -> pd.DataFrame:
    """Band powers, their quotients, and each left channel's ratio to its right twin."""
    power = band_power(spectrum, bands).pivot(index="channel", columns="band", values="power")[
        list(bands)
    ]
    columns = {f"absolute_{band}": power[band] for band in bands}
    columns |= {f"{a}_over_{b}": power[a] / power[b] for a, b in QUOTIENTS if {a, b} <= set(bands)}
    twins = dict(mirror_pairs(spectrum.channels))
    for name in list(columns):
        right = columns[name][list(twins.values())].set_axis(list(twins))
        columns[f"left_right_{name.removeprefix('absolute_')}"] = columns[name] / right
    return pd.DataFrame(columns)
