"""The parameters of a spectrum (Dumermuth and Molinari, Table II).

`components` splits each channel's spectrum into a flat floor, a power law and peaks. This module
turns them into tables with a row for each channel or peak, and adds the band powers and their
quotients. Powers keep the spectrum's unit.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, counted
from steadyspec.measures.aperiodic import FEWEST_FREQUENCIES, NoFit
from steadyspec.measures.builtin import alpha_peak_frequency
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.qeeg.components import Baseline, Components, Peak, decompose
from steadyspec.recordings.channels.scalp import mirror_pairs
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands
from steadyspec.spectra.estimation.segment_spectra import select_band
from steadyspec.spectra.estimation.spectrum import Spectrum, pick_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

QUOTIENTS = (("theta", "beta"), ("theta", "alpha"), ("delta", "alpha"), ("delta", "beta"))
LIMITS = {
    "slope": ("slope_lower", "slope_upper"),
    "peak_frequency_hz": ("peak_frequency_lower_hz", "peak_frequency_upper_hz"),
    "alpha_peak_hz": ("alpha_peak_lower_hz", "alpha_peak_upper_hz"),
}
PEAK_COLUMNS = ["channel", *Peak._fields, "frequency_lower_hz", "frequency_upper_hz"]
FITTED = (
    *("white_power", "pink_power", "coloured_power", "slope", "intercept_db", "peak_frequency_hz"),
    *("activity", "mobility_hz", "complexity", "fit_low_hz", "fit_high_hz"),
)
"""The parameters that depend on the range of the fit."""
_COLUMNS = (*FITTED, *LIMITS["slope"], *LIMITS["peak_frequency_hz"])


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SpectralParameters:
    """A spectrum in a few numbers, from `spectral_parameters`.

    Attributes
    ----------
    parameters
        A table with a row per channel: ``slope``, ``intercept_db``, ``alpha_peak_hz``, Hjorth's
        parameters, band powers and their ratios. ``peak_frequency_hz`` is the tallest peak of any
        kind, which need not be alpha.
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
    bad_channels = spectrum.info["bads"] if spectrum.info else ()
    return parameters_of(SpectrumInputs(spectrum, bands, (fmin, fmax), bad_channels=bad_channels))


def parameters_of(inputs: SpectrumInputs) -> SpectralParameters:
    """From the same fits as the measures of these inputs."""
    spectrum = inputs.spectrum
    fmin, fmax = inputs.fit_hz
    band = select_band(spectrum.freqs, max(fmin, 1e-9), min(fmax, spectrum.sfreq / 2 * (1 - 1e-9)))
    if len(spectrum.freqs[band]) < FEWEST_FREQUENCIES:
        raise InputError(
            f"A baseline needs {FEWEST_FREQUENCIES} frequencies from fmin to fmax. Widen the range."
        )
    fitted = fitted_parameters(inputs)
    alpha = pd.DataFrame.from_dict(
        {channel: value[:3] for channel, value in alpha_peak_frequency(inputs)},
        orient="index",
        columns=["alpha_peak_hz", *LIMITS["alpha_peak_hz"]],
    )
    table = fitted.parameters.set_index("channel").join(_by_band(inputs)).join(alpha)
    return replace(fitted, parameters=table.rename_axis("channel").reset_index())


def fitted_parameters(inputs: SpectrumInputs, allow_floor: bool = True) -> SpectralParameters:
    """Only those that depend on the range of the fit."""
    rows: list[dict[str, float]] = []
    peaks = []
    components = []
    for name, channel in inputs.channels.items():
        try:
            fit = inputs.main_fit(channel)
        except NoFit:
            rows.append({})
            continue
        freqs = fit.freqs
        density = channel.power[fit.bins]
        split = decompose(fit, allow_floor)
        rows.append(_describe(freqs, density, split.baseline, split.peaks) | _limits(split))
        for peak, frequency in zip(split.peaks, split.peak_frequencies, strict=True):
            peaks.append((name, *peak, frequency.lower, frequency.upper))
        parts = {
            "power": density,
            "white": split.baseline.white,
            "pink": split.baseline.pink(freqs),
        }
        components.append(pd.DataFrame({"channel": name, "frequency_hz": freqs, **parts}))
    channels = pd.Index(list(inputs.channels), name="channel")
    return SpectralParameters(
        parameters=pd.DataFrame(rows, channels, _COLUMNS, dtype=float).reset_index(),
        peaks=pd.DataFrame(peaks, columns=PEAK_COLUMNS),
        components=pd.concat(components) if components else pd.DataFrame(columns=["channel"]),
    )


def _limits(split: Components) -> dict[str, float]:
    values = {"slope": split.slope}
    if split.peaks:
        tallest = np.argmax([peak.height_db for peak in split.peaks])
        values["peak_frequency_hz"] = split.peak_frequencies[tallest]
    return {
        column: limit
        for name, value in values.items()
        for column, limit in zip(LIMITS[name], (value.lower, value.upper), strict=True)
    }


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


def _by_band(inputs: SpectrumInputs) -> pd.DataFrame:
    """Band powers, their quotients, and each left channel's ratio to the matching right one."""
    bands = inputs.bands
    channels = inputs.spectrum.channels
    power = pd.DataFrame(
        {band: [inputs.band_rows[name, band].power for name in channels] for band in bands},
        list(channels),
    )
    columns = {f"absolute_{band}": power[band] for band in bands}
    columns |= {f"{a}_over_{b}": power[a] / power[b] for a, b in QUOTIENTS if {a, b} <= set(bands)}
    right_of = dict(mirror_pairs(channels))
    for name in list(columns):
        right = columns[name][list(right_of.values())].set_axis(list(right_of))
        columns[f"left_right_{name.removeprefix('absolute_')}"] = columns[name] / right
    return pd.DataFrame(columns)
