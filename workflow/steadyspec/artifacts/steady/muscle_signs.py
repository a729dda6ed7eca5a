"""The signs of steady muscle in the channels' spectra.

The brain's spectrum falls above 15 Hz, and is much alike all over the head. That of a muscle is
flat or rises there, and is strong at only an electrode or two (Whitham et al., 2007, Clinical
Neurophysiology 118:1877). Spectra here are in dB, as (channels, freqs), from 1 Hz upward.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.artifacts.steady.block import Doubt


@dataclass(frozen=True)
class SignThresholds:
    highest_hz: float = 44.0
    """Mains, notches and many amplifiers' filters begin above this."""
    lowest_top_hz: float = 27.0
    """In a spectrum that ends below this, muscle cannot be told from beta."""
    stopband_db: float = 25.0
    """The spectrum ends where a filter has taken it this far under its lowest from 5 to 22 Hz."""
    filter_slope: float = -8.0
    """On log-log axes. No EEG falls so fast, so a low-pass filter begins there."""
    filter_step: float = 1.15
    """The ratio of frequencies over which that slope is measured."""
    line_db: float = 6.0
    """A frequency this far above those around it holds a line. Muscle has no such peaks."""
    slope_from_hz: float = 13.0
    """Slopes are measured from here, above alpha."""
    flat_slope: float = -0.5
    """On log-log axes. EEG falls at -1 to -4, and muscle lies between -0.5 and 1."""
    chance_db: float = 5.0
    """Over the root of the number of windows, this is 1.5 standard errors of a fall to gamma."""
    plain_excess_db: float = 10.0
    """Gamma this far above the middle channel's is a muscle's, whatever its slope."""
    flat_excess_db: float = 4.0
    """The same for a channel whose spectrum is also flat."""
    doubtful_excess_db: float = 6.0
    """What is left after the removal is reported from this excess on."""
    broad_excess_db: float = 2.5
    """Muscle is broad, so beta must show this much of an excess too. A gamma rhythm would not."""
    fast_excess_db: float = 3.0
    """The excess in gamma must be this much greater than any in theta and alpha."""
    fewest_to_compare: int = 3
    """With fewer channels, there is no middle channel to compare with."""
    least_fall_db: float = 3.0
    """From delta to beta. A spectrum that is flat throughout is a test signal, and not EEG."""
    least_rise_db: float = 3.0
    """From a spectrum's lowest part to gamma. With this, it need not fall from delta."""
    brain_slope: float = -1.5
    """The fall that is assumed for the brain, where no clean channel shows it."""
    notable_db: float = 1.5
    """A doubt begins at the frequency from which the power is raised by this much."""


THRESHOLDS = SignThresholds()


@dataclass(frozen=True, eq=False)
class Signs:
    freqs: FloatArray
    levels: FloatArray
    nyquist_hz: float
    n_windows: FloatArray
    """For each channel, the number of windows of one second that its spectrum is worth."""

    def median_in(self, low_hz: float, high_hz: float) -> FloatArray:
        """For each channel. A median, so that a line does not count."""
        return np.median(self.levels[:, (self.freqs >= low_hz) & (self.freqs <= high_hz)], axis=1)

    @cached_property
    def usual(self) -> FloatArray:
        """The middle channel's spectrum."""
        return np.median(self.levels, axis=0)

    @cached_property
    def top_hz(self) -> float:
        """The highest frequency that still holds the signal."""
        # The lowest level, because drugs can raise beta far above the rest of the spectrum.
        level = self.usual[(self.freqs >= 5) & (self.freqs <= 22)].min()
        return float(self.freqs[self.usual > level - THRESHOLDS.stopband_db].max())

    @cached_property
    def unfiltered_hz(self) -> float:
        """The highest frequency that no low-pass filter has bent."""
        step = THRESHOLDS.filter_step
        freqs = self.freqs[self.freqs * step <= self.top_hz]
        falls = np.interp(freqs * step, self.freqs, self.usual) - self.usual[: len(freqs)]
        # The flank of a rhythm is as steep, but it ends before the top of the spectrum does.
        is_gentle = falls > THRESHOLDS.filter_slope * decibels(step)
        is_gentle |= freqs * step <= THRESHOLDS.lowest_top_hz
        return self.top_hz if is_gentle[-1] else float(freqs[is_gentle][-1] * np.sqrt(step))

    @cached_property
    def has_line(self) -> BoolArray:
        """The frequencies of narrow peaks in any channel, such as a response to flicker."""
        around = ndimage.median_filter(self.levels, (1, 9), mode="nearest")
        return (self.levels - around).max(axis=0) > THRESHOLDS.line_db

    @cached_property
    def gamma_excess(self) -> FloatArray:
        """Each channel's level over the middle channel's, in the top quarter of the spectrum."""
        if len(self.levels) < THRESHOLDS.fewest_to_compare:
            return np.zeros(len(self.levels))
        gamma = self.median_in(0.75 * self.top_hz, self.top_hz)
        beta = self.median_in(0.5 * self.top_hz, 0.75 * self.top_hz)
        is_broad = beta - np.median(beta) >= THRESHOLDS.broad_excess_db
        # A channel with a wrong gain is as much too high at every frequency.
        slow = self.median_in(5, 12)
        excess = gamma - np.median(gamma)
        is_fast = excess - (slow - np.median(slow)) > THRESHOLDS.fast_excess_db
        return np.where(is_broad & is_fast, excess, 0.0)

    @cached_property
    def is_flat(self) -> BoolArray:
        """Whether gamma lies as high as low beta. A beta rhythm between them does not count."""
        low_hz = THRESHOLDS.slope_from_hz
        high_hz = self.unfiltered_hz
        beta = self.median_in(low_hz, 1.4 * low_hz)
        gamma = self.median_in(0.8 * high_hz, high_hz)
        flat_db = THRESHOLDS.flat_slope * decibels(0.9 * high_hz / (1.2 * low_hz))
        return gamma - beta > flat_db + THRESHOLDS.chance_db / np.sqrt(self.n_windows)

    @property
    def is_tense(self) -> BoolArray:
        """The channels in which the evidence is strong enough to remove something."""
        least = np.where(self.is_flat, THRESHOLDS.flat_excess_db, THRESHOLDS.plain_excess_db)
        return self.gamma_excess >= least

    def doubts(self) -> list[Doubt]:
        """For the channels that show signs of muscle. Each reaches up to the Nyquist frequency."""
        gamma = self.median_in(0.8 * self.unfiltered_hz, self.unfiltered_hz)
        lowest = np.min([self.median_in(hertz, hertz + 4) for hertz in range(5, 22, 2)], axis=0)
        is_eeg = (self.median_in(1, 4) - gamma >= THRESHOLDS.least_fall_db) | (
            gamma - lowest >= THRESHOLDS.least_rise_db
        )
        stands_out = self.gamma_excess >= THRESHOLDS.doubtful_excess_db
        doubts = []
        for row in np.flatnonzero(stands_out | (self.is_flat & is_eeg)).tolist():
            excess = self._excess_over_brain(row, stands_out[row])
            searched = (self.freqs >= THRESHOLDS.slope_from_hz) & (self.freqs <= self.top_hz)
            # From the frequency above which the excess stays notable.
            lasting = np.minimum.accumulate(excess[searched][::-1])[::-1]
            raised = lasting >= THRESHOLDS.notable_db
            if raised.any():
                low_hz = float(self.freqs[searched][raised][0])
                excess_db = float(np.median(excess[searched][raised]))
                doubts.append(Doubt(row, low_hz, self.nyquist_hz, excess_db))
        return doubts

    def _excess_over_brain(self, row: int, stands_out: bool) -> FloatArray:
        smooth = ndimage.median_filter(self.levels[row], 5, mode="nearest")
        if stands_out:
            return smooth - self.usual
        # The brain lies under the falling line that touches the spectrum between theta and beta.
        falling = THRESHOLDS.brain_slope * decibels(self.freqs)
        excess = smooth - falling
        excess -= excess[(self.freqs >= 8) & (self.freqs <= 20)].min()
        unfiltered = self.freqs <= self.unfiltered_hz
        return np.where(unfiltered, excess, excess[unfiltered][-1])
