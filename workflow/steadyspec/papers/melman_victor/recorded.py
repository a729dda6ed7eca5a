"""Real EEG with more and more of its segments contaminated (Figures 4 and 7).

`amplitude_rule` sorts the segments. A draw takes twenty clean ones, and then replaces some by
contaminated ones. The result is how far that moves the mean and the median, RMS in dB.
Reference: Melman and Victor (2016).
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.datasets.for_studies import Recording
from steadyspec.papers import choosing
from steadyspec.papers.amplitude_rule import SortedSegments, sort_by_amplitude, too_few
from steadyspec.papers.melman_victor.simulated import PAPER_SEGMENTS
from steadyspec.seeds import stream
from steadyspec.spectra.estimation.estimators import PAPER_INTERVALS
from steadyspec.spectra.estimation.psd import psd
from steadyspec.spectra.estimation.spectrum import Spectrum, in_microvolts

SEGMENT_SECONDS = (3.0, 1.0)
"""The two lengths of segment that Figure 7 shows."""
SHARES = (0.0, 0.25, 0.5)
"""Of the segments that are contaminated, as in the paper and the thesis."""
_FEWEST = PAPER_SEGMENTS, PAPER_SEGMENTS // 4
"""The clean and the contaminated segments that a recording needs for a share of 25%."""


@dataclass(frozen=True, eq=False)
class Mixtures:
    """Draws of twenty clean segments, with a growing share swapped for contaminated ones."""

    recording: Recording
    seconds: float
    segments: SortedSegments
    draws: int
    seed: int

    @property
    def shares(self) -> list[float]:
        """Those for which the recording has the segments."""
        return [
            share
            for share in SHARES
            if self.segments.has(PAPER_SEGMENTS, round(share * PAPER_SEGMENTS))
        ]

    @cached_property
    def levels(self) -> FloatArray:
        """In dB, as (draws, shares, the mean and the median, channels, freqs)."""
        return decibels(
            [
                [[self._psd(mix, name, None).power for name in ("mean", "median")] for mix in mixes]
                for mixes in map(self._draw, range(self.draws))
            ]
        )

    def shifts(self) -> Iterator[dict[str, object]]:
        """How far each estimate lies from the mean of clean segments, and from its own clean value.

        Distances are RMS in dB over channels, frequencies and draws.
        """
        for mix, share in enumerate(self.shares):
            for which, estimator in enumerate(("mean", "median")):
                levels = self.levels[:, mix, which]
                yield {
                    "person": self.recording.person,
                    "segment_seconds": self.seconds,
                    "n_clean": len(self.segments.clean),
                    "n_contaminated": len(self.segments.contaminated),
                    "contaminated_share": share,
                    "estimator": estimator,
                    "from_own_clean_db": np.sqrt(np.mean((levels - self.levels[:, 0, which]) ** 2)),
                    "from_clean_mean_db": np.sqrt(np.mean((levels - self.levels[:, 0, 0]) ** 2)),
                    "recording": self.recording.name,
                }

    def typical_spectra(self) -> Iterator[pd.DataFrame]:
        """Of the draw that moves the mean by the middle amount."""
        moves = np.mean((self.levels[:, 1, 0] - self.levels[:, 0, 0]) ** 2, axis=(1, 2))
        mixes = self._draw(int(np.argsort(moves)[len(moves) // 2]))
        for share, samples in zip(self.shares, mixes, strict=True):
            for estimator, interval in PAPER_INTERVALS.items():
                spectrum = self._psd(samples, estimator, interval)
                yield in_microvolts(spectrum.to_frame()).assign(
                    channel=np.repeat(self.segments.channels, len(spectrum.freqs)),
                    segment_seconds=self.seconds,
                    contaminated_share=share,
                    recording=self.recording.name,
                )

    def _draw(self, number: int) -> Iterator[FloatArray]:
        rng = stream(self.seed, "shifts", self.recording.name, self.seconds, number)
        counts = [round(share * PAPER_SEGMENTS) for share in self.shares]
        clean, contaminated = self.segments.draw(PAPER_SEGMENTS, counts[-1], rng)
        return (self.segments.samples[np.r_[contaminated[:n], clean[n:]]] for n in counts)

    def _psd(self, samples: FloatArray, name: str, interval: str | None) -> Spectrum:
        sfreq = self.segments.sfreq
        fmax = self.segments.fmax
        return psd(samples, sfreq, estimator=name, interval=interval, fmin=1, fmax=fmax, workers=1)


def recorded_spectra(
    recordings: Sequence[Recording],
    people: int,
    clean_below: float,
    contaminated_above: float,
    draws: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Each person gives the recording that allows the most, and the figures show the first such."""
    shifts: list[dict[str, object]] = []
    shown: list[Mixtures] = []
    for of_person in choosing.by_person(recordings, people):
        options = (
            [
                Mixtures(recording, seconds, segments, draws, seed)
                for seconds in SEGMENT_SECONDS
                for segments in [
                    sort_by_amplitude(signals, seconds, clean_below, contaminated_above)
                ]
                if segments.has(*_FEWEST)
            ]
            for recording, signals in choosing.loaded(of_person, choosing.TEN_TWENTY)
        )
        best = max(options, key=_worth, default=[])
        shifts += [row for mixture in best for row in mixture.shifts()]
        shown = max(shown, best, key=_worth)
    if not shown:
        raise too_few(*_FEWEST)
    segments = typical_segments({mixture.seconds: mixture.segments for mixture in shown})
    return {
        "shifts": pd.DataFrame(shifts),
        "spectra": pd.concat(table for mixture in shown for table in mixture.typical_spectra()),
        "segments": segments.assign(recording=shown[0].recording.name),
    }


def _worth(mixtures: Sequence[Mixtures]) -> tuple[bool, int]:
    return any(mixture.recording.is_shown for mixture in mixtures), sum(
        len(mixture.shares) for mixture in mixtures
    )


def typical_segments(recording: Mapping[float, SortedSegments]) -> pd.DataFrame:
    """A clean segment, and the contaminated ones most like muscle and most like a blink."""
    tables = []
    for seconds, segments in recording.items():
        suspects = segments.contaminated
        # Differencing keeps fast activity. A blink is large at the forehead with little of that.
        roughness = np.diff(segments.samples).std(axis=-1)
        roughness = (roughness / np.median(roughness, axis=0)).max(axis=1)[suspects]
        (forehead,) = choosing.nearest(["Fpz"], segments.channels)
        size = segments.excess[suspects, segments.channels.index(forehead)]
        blink = np.argmax(size / roughness)
        roughness[blink] = 0
        chosen = {
            "clean": segments.clean[len(segments.clean) // 2],
            "muscle-like": suspects[np.argmax(roughness)],
            "blink-like": suspects[blink],
        }
        for kind, index in chosen.items():
            samples = segments.samples[index] * MICROVOLTS_PER_VOLT
            n_channels, n_samples = samples.shape
            columns = {
                "segment_seconds": seconds,
                "kind": kind,
                "channel": np.repeat(segments.channels, n_samples),
                "time_s": np.tile(np.arange(n_samples) / segments.sfreq, n_channels),
                "microvolts": (samples - np.median(samples, axis=1, keepdims=True)).ravel(),
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def whole_head(
    recordings: Sequence[Recording],
    clean_below: float,
    contaminated_above: float,
    draws: int,
    seed: int,
) -> pd.DataFrame:
    """Figure 7 for the first recording in which the rule finds enough segments of both kinds.

    A minute holds only twenty segments of 3 s, so these last 1 s.
    """
    ordered = choosing.preferring("open", recordings)
    for recording, signals in choosing.loaded(ordered, **choosing.DOUBLE_BANANA):
        segments = sort_by_amplitude(signals, 1.0, clean_below, contaminated_above)
        if segments.has(*_FEWEST):
            return pd.concat(Mixtures(recording, 1.0, segments, draws, seed).typical_spectra())
    raise too_few(*_FEWEST)
