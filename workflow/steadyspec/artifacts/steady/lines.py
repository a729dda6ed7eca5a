"""Lines and combs from mains and devices: which narrow peaks they are, and their waveform.

The brain gives narrow peaks too: a steady alpha rhythm, and the responses to flicker and to sound.
So a peak is removed only on evidence that it is a device's. One that is steady but shows no such
evidence is kept, and reported as a doubt. docs/interference.md lists the kinds of evidence.
"""

from dataclasses import dataclass

import numpy as np

from steadyspec.arrays import FloatArray, decibels
from steadyspec.artifacts.steady import fields
from steadyspec.artifacts.steady.block import Block, Doubt, Finding
from steadyspec.artifacts.steady.combs import Comb, fit, waveform
from steadyspec.artifacts.steady.peaks import Peak, find_peaks
from steadyspec.artifacts.steady.steadiness import is_steady
from steadyspec.artifacts.steady.tracking import Track, demodulate, follow
from steadyspec.artifacts.steady.windows import differences
from steadyspec.recordings.grid import MAINS_HZ


@dataclass(frozen=True)
class LineThresholds:
    mains_tolerance_hz: float = 0.4
    """How far from 50 or 60 Hz the mains may appear, through the grid or the amplifier's clock."""
    most_flicker_harmonics: int = 6
    """A response to flicker seldom shows more. The mains may be mistaken for one of these."""
    least_doubt_hz: float = 1.0
    """A line in doubt is reported if it has as much power as this much of the spectrum beside it.
    That raises a band of 4 Hz by 1 dB."""
    least_evidence: float = 12.0
    """A harmonic's squared amplitude over its variance. Noise passes 6 times in a million."""
    sideband_evidence: float = 50.0
    """The same for a sideband that is to prove a device. It is higher, since more depends on it."""
    telling_sidebands: int = 6
    """The number of sidebands under the mains, any one of which can prove a device."""
    same_line_hz: float = 0.4
    """A sideband this near a harmonic may be that harmonic."""
    fewest_teeth: int = 3
    """The number of peaks in a comb. Alpha and mu rhythms often have two."""
    lowest_comb_hz: float = 4.0
    """Slower combs are also given by spike-wave, by periodic discharges and by the heart."""
    slow_hz: float = 6.0
    """Up to here the pulse gives weak, patchy peaks at single electrodes, too uneven to remove."""
    least_slow_share: float = 0.3
    """Of the channels. A patchy line that slow must stand out in this many."""
    even_line: float = 0.75
    """See `fields.evenness`. No brain source is this even over the whole head."""
    even_comb: float = 0.3
    """Likewise for a comb. The brain's combs follow flicker, and hardly reach the forehead."""
    least_wander_hz: float = 0.02
    """A response to a stimulus keeps the stimulus's frequency better than this."""
    most_harmonics: int = 24
    """Beyond this, the error in a track's phase grows too large to fit a harmonic."""
    most_sidebands: int = 12
    """On each side of the mains."""
    high_share: float = 0.15
    """Of the highest peak's height. A lower peak cannot be followed well enough to lead a comb."""
    most_peaks: int = 12
    """That are examined in one block. It bounds the time that an unusual recording takes."""


THRESHOLDS = LineThresholds()


def find_lines(block: Block) -> Finding:
    search = _Search(block)
    if mains := search.mains_peak():
        search.remove_mains(mains)
    for _ in range(THRESHOLDS.most_peaks):
        if (peak := search.next_peak()) is None:
            break
        search.examine(peak)
    doubts = [
        Doubt(row, peak.low_hz, peak.high_hz, float(decibels(peak.ratios[row])))
        for peak in search.peaks
        if peak.holds(*search.doubted_hz)
        for row in peak.rows.tolist()
        if (peak.ratios[row] - 1) * (peak.high_hz - peak.low_hz) >= THRESHOLDS.least_doubt_hz
    ]
    return Finding(search.removed, tuple(doubts))


class _Search:
    """One block, from which the lines are taken one after another."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.steps = differences(block.samples, block.stretches)
        self.peaks = find_peaks(self.steps, block.valid, block.stretches, block.sfreq)
        self.removed: FloatArray | None = None
        self.mains: Track | None = None
        self.examined_hz: list[float] = []
        self.doubted_hz: list[float] = []

    def mains_peak(self) -> Peak | None:
        """The highest at 50 or 60 Hz, unless it is a harmonic of a higher line, as of flicker."""
        for index, peak in enumerate(self.peaks):
            if np.abs(peak.hertz - np.array(MAINS_HZ)).min() > THRESHOLDS.mains_tolerance_hz:
                continue
            if not any(
                peak.hertz < THRESHOLDS.most_flicker_harmonics * higher.high_hz
                and _is_harmonic(peak, higher)
                and is_steady(demodulate(higher, self.steps, self.block))
                for higher in self.peaks[:index]
            ):
                return peak
        return None

    def next_peak(self) -> Peak | None:
        """The slowest of the high peaks left, since a comb is fitted from its first tooth."""
        left = [peak for peak in self.peaks if not peak.holds(*self.examined_hz)]
        high = [peak for peak in left if peak.height >= THRESHOLDS.high_share * left[0].height]
        return min(high, key=lambda peak: peak.hertz, default=None)

    def remove_mains(self, peak: Peak) -> None:
        self.mains = follow(demodulate(peak, self.steps, self.block), self.block)
        self.examined_hz.append(peak.hertz)
        combs = [self._harmonics(self.mains)]
        self._subtract(combs, is_mains=True)
        removed_hz = combs[0].freqs
        self.peaks = [peak for peak in self.peaks if not peak.holds(*removed_hz)]

    def examine(self, peak: Peak) -> None:
        self.examined_hz.append(peak.hertz)
        demodulated = demodulate(peak, self.steps, self.block)
        if not is_steady(demodulated):
            return
        track = follow(demodulated, self.block)
        harmonics = self._harmonics(track)
        if self._is_from_a_device(peak, track):
            self._subtract([harmonics, *self._sidebands(track)])
            self.peaks = find_peaks(
                self.steps, self.block.valid, self.block.stretches, self.block.sfreq
            )
        else:
            self.doubted_hz += harmonics.freqs.tolist()

    def _is_from_a_device(self, peak: Peak, track: Track) -> bool:
        head = self.block.head
        fundamental = fit(Comb(track, np.array([1])), self.steps, self.block.valid)
        gains = fundamental.gains[0]
        variances = fundamental.variances[0]
        evenness = fields.evenness(gains, variances, head)
        # A weak line stands out in few channels, although its field may reach all of them.
        is_widespread = (
            len(peak.rows) >= THRESHOLDS.least_slow_share * len(gains)
            or evenness >= THRESHOLDS.even_comb
        )
        if (is_widespread or peak.hertz > THRESHOLDS.slow_hz) and fields.is_patchy(
            gains, variances, self.block
        ):
            return True
        if self._is_tied_to_mains(peak, track):
            return True
        # Channels without positions may all lie over one region, where a response is even too.
        if not head.placed.any() and track.wander_hz < THRESHOLDS.least_wander_hz:
            evenness = 0.0
        n_teeth = 1 + sum(_is_harmonic(other, peak) for other in self.peaks)
        if n_teeth < THRESHOLDS.fewest_teeth or peak.hertz < THRESHOLDS.lowest_comb_hz:
            return evenness >= THRESHOLDS.even_line
        return evenness >= THRESHOLDS.even_comb or fields.is_at_one_electrode(gains, head)

    def _sidebands_seen(self, peak: Peak) -> list[int]:
        """Which small multiples of a slow peak, added to the mains, give another peak."""
        if self.mains is None or peak.hertz > self.mains.hertz / 2:
            return []
        return [
            multiple
            for multiple in (1, *range(-THRESHOLDS.telling_sidebands, 0))
            for other in self.peaks
            if other.hertz > peak.hertz and other.holds(self.mains.hertz + multiple * peak.hertz)
        ]

    def _is_tied_to_mains(self, peak: Peak, track: Track) -> bool:
        """Whether it mixes with the mains, which happens in electronics and not in the brain.

        Flicker at 10 Hz has a harmonic at 40 Hz, which is also 50 Hz minus 10. So a sideband counts
        only if it is no harmonic, and if this peak is none either.
        """
        slower = (other for other in self.peaks if other.hertz >= THRESHOLDS.lowest_comb_hz)
        if any(_is_harmonic(peak, other) for other in slower):
            return False
        sidebands = Comb(track, np.array(self._sidebands_seen(peak), np.intp), self.mains)
        nearest_harmonics = np.round(sidebands.freqs / track.hertz) * track.hertz
        sidebands = sidebands.only(
            np.abs(sidebands.freqs - nearest_harmonics) > THRESHOLDS.same_line_hz
        )
        if not len(sidebands.multiples):
            return False
        evidence = fit(sidebands, self.steps, self.block.valid).evidence
        return bool(evidence.max() > THRESHOLDS.sideband_evidence)

    def _harmonics(self, track: Track) -> Comb:
        return self._inside_the_spectrum(Comb(track, np.arange(1, THRESHOLDS.most_harmonics + 1)))

    def _sidebands(self, track: Track) -> list[Comb]:
        if self.mains is None:
            return []
        counts = np.arange(1, THRESHOLDS.most_sidebands + 1)
        return [self._inside_the_spectrum(Comb(track, np.r_[-counts, counts], self.mains))]

    def _inside_the_spectrum(self, comb: Comb) -> Comb:
        margin = 1 / comb.track.windows.seconds
        return comb.only((comb.freqs > margin) & (comb.freqs < self.block.sfreq / 2 - margin))

    def _subtract(self, combs: list[Comb], is_mains: bool = False) -> None:
        """One after another, since a harmonic and a sideband may be the same line."""
        for comb in (comb for comb in combs if len(comb.multiples)):
            fitted = fit(comb, self.steps, self.block.valid, is_mains)
            present = fitted.evidence >= THRESHOLDS.least_evidence
            if not present.any():
                continue
            wave = waveform(comb.only(present), fitted.only(present), self.block).astype(float)
            self.steps -= differences(wave, self.block.stretches)
            self.removed = wave if self.removed is None else self.removed + wave


def _is_harmonic(peak: Peak, fundamental: Peak) -> bool:
    multiple = round(peak.hertz / fundamental.hertz)
    return multiple > 1 and peak.holds(multiple * fundamental.hertz)
