"""The result of a spectral estimate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.errors import counted
from steadyspec.recordings.signals import in_volts
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands
from steadyspec.spectra.channel_names import channel_and_frequency as channel_and_frequency
from steadyspec.spectra.channel_names import pick_names as pick_names
from steadyspec.spectra.estimation.spectrum_values import SpectrumValues

if TYPE_CHECKING:
    import mne
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum(SpectrumValues):
    """One-sided power density in the input's unit squared per hertz, as `psd` gives it.

    Attributes
    ----------
    freqs
        The frequencies in Hz.
    power, lower, upper
        The estimate and its confidence limits, as (channels, freqs).
    channels
        The channels' names, in order.
    sfreq
        The sampling rate in Hz.
    estimator, interval, confidence, simultaneous
        How it was estimated; see `psd`.
    n_segments, n_nonfinite, n_flat
        For each channel: the segments used, and those left out for holding a NaN or an infinity, or
        for being flat.
    segment_starts
        Each segment's first second.
    weights
        Which segments the screened estimator used whole, as (segments, channels, freqs). Of the
        others it used the clean parts.
    info
        MNE's description of the channels, if the data had one.
    segment_seconds, time_bandwidth, n_tapers
        T, NW and K. A single window has no ``time_bandwidth``.
    resolution_hz
        The full width over which a pure tone's power is spread: 2·NW / T.
    notes
        For "screened": what was removed, and what is in doubt. Each note has a ``message`` and
        ``advice``, a ``severity`` of "information" or "doubt", and the ``channels`` and
        ``range_hz`` that it concerns.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(40, seed=1)
    >>> list(ss.psd(eeg.data, eeg.sfreq).to_frame())
    ['channel', 'frequency_hz', 'estimator', 'power', 'lower', 'upper']

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.
    """

    def __repr__(self) -> str:
        fewest = int(self.n_segments.min())
        most = int(self.n_segments.max())
        parts = [
            f"{self.estimator} of {f'{fewest} to ' * (fewest < most)}{counted(most, 'segment')}",
            counted(len(self.channels), "channel"),
            f"{self.freqs[0]:.4g} to {self.freqs[-1]:.4g} Hz",
        ]
        if self.segment_seconds and self.n_tapers and self.resolution_hz:
            parts[0] += f" of {self.segment_seconds:.4g} s"
            bandwidth = f" of NW {self.time_bandwidth:g}" if self.time_bandwidth else ""
            parts.append(counted(self.n_tapers, "taper") + bandwidth)
            parts.append(f"resolution {self.resolution_hz:.3g} Hz")
        if self.interval:
            kind = "simultaneous band" if self.simultaneous else "interval"
            parts.append(f"{100 * self.confidence:g}% {self.interval} {kind}")
        for counts, reason in ((self.n_nonfinite, "non-finite"), (self.n_flat, "flat")):
            if counts.any():
                parts.append(f"{counts.sum()} {reason} left out")
        kinds = (note.kind for note in self.notes)
        if removed := [
            kind.removesuffix("_removed") for kind in kinds if kind.endswith("_removed")
        ]:
            parts.append(f"{' and '.join(removed)} removed")
        return f"<Spectrum: {', '.join(parts)}>"

    def scaled(self, factor: float) -> Self:
        """The same spectrum with its power multiplied, as by 1e12 from V²/Hz to µV²/Hz.

        Parameters
        ----------
        factor
            What the power and its limits are multiplied by.

        Returns
        -------
        Spectrum
            A copy.
        """
        return replace(
            self,
            power=self.power * factor,
            lower=self.lower * factor,
            upper=self.upper * factor,
            info=None,
        )

    def band_power(self, bands: Bands | str | None = None) -> "pd.DataFrame":
        """Integrate the spectrum over frequency bands, with confidence intervals.

        The intervals hold for each band on its own and, from `psd`, allow for dependence between
        segments whichever interval the spectrum has. With ``interval=None`` they are NaN.

        Parameters
        ----------
        bands
            Names with their edges in Hz, or the name of a set: "nahmias" (the default), "ifcn" or
            "sleep". A band holds its lower edge and not its upper one.

        Returns
        -------
        DataFrame
            A row for each channel and band. ``power``, ``lower`` and ``upper`` are in the input's
            unit squared. ``relative_power``, with ``relative_lower`` and ``relative_upper``, is the
            share of all the bands. A band that the spectrum does not cover is NaN. ``note`` says
            where a filter, drift or interference makes a number mean something else.

        Examples
        --------
        >>> import steadyspec as ss
        >>> eeg = ss.simulate(40, seed=1)
        >>> ss.psd(eeg.data, eeg.sfreq).band_power({"alpha": (8, 13)}).band.tolist()
        ['alpha']
        """
        from steadyspec.spectra.band_tables import band_power

        return band_power(self, check_bands(DEFAULT_BANDS if bands is None else bands))

    def to_frame(self) -> "pd.DataFrame":
        """A row per channel and frequency, in the unit of ``power``.

        Returns
        -------
        DataFrame
            With ``channel``, ``frequency_hz``, ``estimator``, ``power``, ``lower`` and ``upper``.
        """
        import pandas as pd

        return pd.DataFrame(
            {
                **channel_and_frequency(self.channels, self.freqs),
                "estimator": self.estimator,
                "power": self.power.ravel(),
                "lower": self.lower.ravel(),
                "upper": self.upper.ravel(),
            }
        )

    def to_mne(self) -> "mne.time_frequency.SpectrumArray":
        """The power as an MNE spectrum, which takes an array's unit to be volts.

        Returns
        -------
        mne.time_frequency.SpectrumArray
            Without the limits.
        """
        import mne

        info = self.info or mne.create_info(list(self.channels), self.sfreq, "eeg")
        return mne.time_frequency.SpectrumArray(
            self.power.copy(), info.copy(), self.freqs.copy(), verbose="error"
        )

    def plot(
        self, channels: str | Sequence[str] | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw the channels, or all of them. Intervals show for up to eight.

        Parameters
        ----------
        channels
            A name or several. By default, all.
        ax
            Matplotlib axes to draw in.

        Returns
        -------
        Figure
            That of ``ax``, or a new one.
        """
        from steadyspec.figures.results import plot_spectrum

        table = self.to_frame()
        table = table[table["channel"].isin(pick_names(channels, self.channels))]
        if in_volts(self.info):
            return plot_spectrum(in_microvolts(table), "µV²/Hz", ax)
        return plot_spectrum(table, "unit²/Hz", ax)


def in_microvolts(table: "pd.DataFrame") -> "pd.DataFrame":
    """A spectrum's table, from V²/Hz to µV²/Hz, or that of its bands from V² to µV²."""
    columns = ["power", "lower", "upper"]
    return table.assign(**{name: table[name] * MICROVOLTS_PER_VOLT**2 for name in columns})
