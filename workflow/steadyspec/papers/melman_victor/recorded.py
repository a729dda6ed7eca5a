"""Real EEG with more and more of its segments contaminated (Figures 4 and 7)."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray, decibels
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError
from steadyspec.papers.amplitude_rule import SortedSegments, sort_by_amplitude
from steadyspec.papers.melman_victor.simulated import PAPER_SEGMENTS
from steadyspec.recordings.prepare import load_signals
from steadyspec.seeds import stream
from steadyspec.spectra.estimators import PAPER_INTERVALS
from steadyspec.spectra.psd import psd
from steadyspec.spectra.spectrum import in_microvolts

SEGMENT_SECONDS = (3.0, 1.0)
SHARES = (0.0, 0.25, 0.5)
# The example recordings were filtered to this range.
FMIN, FMAX = 1.0, 65.0

ByLength = Mapping[float, SortedSegments]
"""One recording, sorted at each segment length."""


def recorded_spectra(
    recordings: Sequence[Recording],
    shown_person: str,
    clean_below: float,
    contaminated_above: float,
    draws: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    people = {}
    for one in recordings:
        signals = load_signals(one.reading)
        people[one.name] = {
            seconds: sort_by_amplitude(signals, seconds, clean_below, contaminated_above)
            for seconds in SEGMENT_SECONDS
        }
    return {
        "shifts": shifts(people, draws, seed),
        "spectra": mixed_spectra(people[shown_person], seed),
        "segments": typical_segments(people[shown_person]),
    }


def typical_segments(recording: ByLength) -> pd.DataFrame:
    """A clean segment, and the contaminated ones most like muscle and most like a blink."""
    tables = []
    for seconds, segments in recording.items():
        suspects = segments.contaminated
        # Differencing keeps fast activity. A blink is large at the forehead with little of that.
        roughness = np.diff(segments.samples).std(axis=-1)
        roughness = (roughness / np.median(roughness, axis=0)).max(axis=1)[suspects]
        forehead = segments.excess[suspects, segments.channels.index("Fpz")]
        chosen = {
            "clean": segments.clean[len(segments.clean) // 2],
            "muscle-like": suspects[np.argmax(roughness)],
            "blink-like": suspects[np.argmax(forehead / roughness)],
        }
        for kind, index in chosen.items():
            samples = segments.samples[index] * MICROVOLTS_PER_VOLT
            n_channels, n_samples = samples.shape
            columns = {
                "segment_seconds": seconds,
                "kind": kind,
                "channel": np.repeat(segments.channels, n_samples),
                "time_s": np.tile(np.arange(n_samples) / segments.sfreq, n_channels),
                "microvolts": samples.ravel(),
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


def mixed_spectra(
    recording: ByLength, seed: int, shares: tuple[float, ...] = SHARES
) -> pd.DataFrame:
    """Both estimators on one draw of segments at each share of contamination."""
    tables = []
    for seconds, segments in recording.items():
        for share, samples in _mixtures(segments, shares, stream(seed, "mixture", seconds)):
            for estimator, interval in PAPER_INTERVALS.items():
                spectrum = psd(
                    samples,
                    segments.sfreq,
                    estimator=estimator,
                    interval=interval,
                    fmin=FMIN,
                    fmax=FMAX,
                    workers=1,
                )
                table = in_microvolts(spectrum.to_frame()).assign(
                    channel=np.repeat(segments.channels, len(spectrum.freqs)),
                    segment_seconds=seconds,
                    contaminated_share=share,
                )
                tables.append(table)
    return pd.concat(tables)


def whole_head(
    recordings: Sequence[Recording], clean_below: float, contaminated_above: float, seed: int
) -> pd.DataFrame:
    """Figure 7 for the first recording in which the rule finds enough segments of both kinds.

    A minute holds only twenty segments of 3 s, so these last 1 s.
    """
    for name, _, reading, _ in recordings:
        signals = load_signals(reading.with_steps(bipolar="double_banana"))
        segments = sort_by_amplitude(signals, 1.0, clean_below, contaminated_above)
        if segments.has(PAPER_SEGMENTS, PAPER_SEGMENTS // 4):
            return mixed_spectra({1.0: segments}, seed, SHARES[:2]).assign(recording=name)
    raise InputError(
        "No PhysioNet recording has 20 clean and 5 contaminated segments. Add people, or loosen "
        "studies.amplitude_rule."
    )


def shifts(people: Mapping[str, ByLength], draws: int, seed: int) -> pd.DataFrame:
    """How far each estimate lies from the mean of clean segments, and from its own clean value.

    Distances are RMS in dB over channels, frequencies and random draws of the segments.
    """
    rows = []
    for person, recording in people.items():
        for seconds, segments in recording.items():
            keys = [("shifts", person, seconds, draw) for draw in range(draws)]
            # As (draws, shares, estimators, channels, freqs).
            levels = np.array([_levels(segments, stream(seed, *key)) for key in keys])
            rows += [
                {
                    "person": person,
                    "segment_seconds": seconds,
                    "n_clean": len(segments.clean),
                    "n_contaminated": len(segments.contaminated),
                    "contaminated_share": share,
                    "estimator": estimator,
                    "from_own_clean_db": _rms(levels[:, mix, which] - levels[:, 0, which]),
                    "from_clean_mean_db": _rms(levels[:, mix, which] - levels[:, 0, 0]),
                }
                for mix, share in enumerate(SHARES)
                for which, estimator in enumerate(("mean", "median"))
            ]
    return pd.DataFrame(rows)


def _mixtures(
    segments: SortedSegments, shares: tuple[float, ...], rng: np.random.Generator
) -> Iterator[tuple[float, FloatArray]]:
    """Twenty clean segments, then the same with a growing share swapped for contaminated ones."""
    clean, contaminated = segments.draw(PAPER_SEGMENTS, round(max(shares) * PAPER_SEGMENTS), rng)
    for share in shares:
        count = round(share * PAPER_SEGMENTS)
        yield share, segments.samples[np.r_[contaminated[:count], clean[count:]]]


def _levels(segments: SortedSegments, rng: np.random.Generator) -> FloatArray:
    def level(samples: FloatArray, name: str) -> FloatArray:
        return psd(
            samples, segments.sfreq, estimator=name, interval=None, fmin=FMIN, fmax=FMAX, workers=1
        ).power

    mixtures = _mixtures(segments, SHARES, rng)
    return decibels([[level(mix, "mean"), level(mix, "median")] for _, mix in mixtures])


def _rms(values: FloatArray) -> float:
    return float(np.sqrt(np.mean(values**2)))
