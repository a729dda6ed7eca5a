"""The result of a spectral estimate."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

import numpy as np

from steadyspec.arrays import MICROVOLTS_PER_VOLT, BoolArray, FloatArray, IntArray
from steadyspec.errors import InputError, counted, did_you_mean
from steadyspec.recordings.signals import in_volts

if TYPE_CHECKING:
    import mne
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum:
    """One-sided power density in the input's unit squared per hertz.

    ``power``, ``lower`` and ``upper`` are (channels, freqs). The counts are one per channel: the
    segments used, and those left out for holding a NaN or an infinity, or for being flat.

    ``weights`` tells which segments the screened estimator averaged, as (segments, channels,
    freqs). ``segment_starts`` gives each segment's first second.
    """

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

    def __repr__(self) -> str:
        fewest, most = int(self.n_segments.min()), int(self.n_segments.max())
        parts = [
            f"{self.estimator} of {f'{fewest} to ' * (fewest < most)}{counted(most, 'segment')}",
            counted(len(self.channels), "channel"),
            f"{self.freqs[0]:.4g} to {self.freqs[-1]:.4g} Hz",
        ]
        if self.interval:
            parts.append(f"{100 * self.confidence:g}% {self.interval} interval")
        for counts, reason in ((self.n_nonfinite, "non-finite"), (self.n_flat, "flat")):
            if counts.any():
                parts.append(f"{counts.sum()} {reason} left out")
        return f"<Spectrum: {', '.join(parts)}>"

    def scaled(self, factor: float) -> Self:
        """The same spectrum with its power multiplied, as by 1e12 from V²/Hz to µV²/Hz."""
        return replace(
            self,
            power=self.power * factor,
            lower=self.lower * factor,
            upper=self.upper * factor,
            info=None,
        )

    def to_frame(self) -> "pd.DataFrame":
        """A row per channel and frequency, in the unit of ``power``."""
        import pandas as pd

        return pd.DataFrame(
            {
                "channel": np.repeat(self.channels, len(self.freqs)),
                "frequency_hz": np.tile(self.freqs, len(self.channels)),
                "estimator": self.estimator,
                "power": self.power.ravel(),
                "lower": self.lower.ravel(),
                "upper": self.upper.ravel(),
            }
        )

    def to_mne(self) -> "mne.time_frequency.SpectrumArray":
        """The power as an MNE spectrum, which takes an array's unit to be volts."""
        import mne

        info = self.info or mne.create_info(list(self.channels), self.sfreq, "eeg")
        return mne.time_frequency.SpectrumArray(
            self.power.copy(), info.copy(), self.freqs.copy(), verbose="error"
        )

    def plot(
        self, channels: str | Sequence[str] | None = None, ax: "Axes | None" = None
    ) -> "Figure":
        """Draw the channels, or all of them. Intervals show for up to eight."""
        from steadyspec.figures.results import plot_spectrum

        table = self.to_frame()
        table = table[table["channel"].isin(pick_names(channels, self.channels))]
        if in_volts(self.info):
            return plot_spectrum(in_microvolts(table), "µV²/Hz", ax)
        return plot_spectrum(table, "unit²/Hz", ax)


def in_microvolts(table: "pd.DataFrame") -> "pd.DataFrame":
    """A spectrum's table, from V²/Hz to µV²/Hz."""
    columns = ["power", "lower", "upper"]
    return table.assign(**{name: table[name] * MICROVOLTS_PER_VOLT**2 for name in columns})


def pick_names(wanted: str | Sequence[str] | None, channels: Sequence[str]) -> list[str]:
    """The wanted channels, or all of them, after a check that each exists."""
    names = list(channels if wanted is None else [wanted] if isinstance(wanted, str) else wanted)
    for name in names:
        if name not in channels:
            raise InputError(f"There is no channel {name!r}.{did_you_mean(name, channels)}")
    return names
