"""Warn where two sides differ in how they were recorded, which can pass for a difference in EEG."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.errors import listing
from steadyspec.recordings.channels.labels import shared_reference_in

_LOPSIDED, _NO_CHANCE, _UNLIKELY = 1 / 3, 0.01, 0.05


class _Amount(NamedTuple):
    aspect: str
    phrase: str
    of: Callable[[Sample], float]
    ratio: float
    step: float
    """The sides' means must differ by both of these."""


def highpass_of(sample: Sample) -> float:
    return float(sample.channels["highpass_hz"].fillna(0).median())


def lowpass_of(sample: Sample) -> float:
    return float(sample.channels["lowpass_hz"].fillna(sample.grid.sfreq / 2).median())


_AMOUNTS = (
    _Amount("filters", "a high-pass at {:.2g} Hz", highpass_of, 1.5, 0.1),
    _Amount("filters", "frequencies up to {:.0f} Hz", lowpass_of, 1.2, 0),
    _Amount("clean time", "{:.0f} s of clean time", lambda s: s.cleanliness.clean_seconds, 1.25, 0),
    _Amount("clean time", "{:.0%} of the time clean", lambda s: s.cleanliness.clean_share, 1, 0.1),
    _Amount(
        "blink rate", "{:.1f} blinks a minute", lambda s: s.cleanliness.blinks_per_minute, 1.5, 3
    ),
)


def imbalances(a: Sequence[Sample], b: Sequence[Sample], names: tuple[str, str]) -> list[str]:
    found = defaultdict(list)
    for aspect, text in (*_in_traits(a, b, names), *_in_amounts(a, b, names)):
        found[aspect].append(text)
    return [f"The sides differ in {aspect}: {'; '.join(own)}." for aspect, own in found.items()]


def _traits(sample: Sample) -> Iterator[tuple[str, str, str]]:
    """Each with its aspect, and the words that lead up to it."""
    for name in dict.fromkeys([*sample.channels["channel"], *sample.others]):
        yield "amplifier set-up", "the channels", name
    for name in set(map(shared_reference_in, sample.channels["label"])) - {""}:
        yield "reference", "labels that end in", name
    yield "amplifier set-up", "the format", sample.format.partition(",")[0]
    yield "sampling rate", "the rate", f"{sample.channels['sfreq'].max():g} Hz"
    steps = sample.part.reading.preprocessing
    for name in ("reference", "bipolar", "cleaner", "notch", "resample"):
        if value := getattr(steps, name):
            aspect = "filters" if name == "notch" else "preprocessing"
            yield aspect, "the setting", f"{name}: {' '.join(map(str, np.ravel(value)))}"


def _in_traits(
    a: Sequence[Sample], b: Sequence[Sample], names: tuple[str, str]
) -> Iterator[tuple[str, str]]:
    counts = [Counter(trait for one in side for trait in _traits(one)) for side in (a, b)]
    alike = defaultdict(list)
    for trait in counts[0] | counts[1]:
        alike[*trait[:2], counts[0][trait], counts[1][trait]].append(trait[2])
    for (aspect, lead, m, n), values in alike.items():
        p = stats.fisher_exact([[m, len(a) - m], [n, len(b) - n]]).pvalue
        if abs(m / len(a) - n / len(b)) >= _LOPSIDED or p < _NO_CHANCE:
            shares = f"{m} of {len(a)} recordings in {names[0]} and {n} of {len(b)} in {names[1]}"
            yield aspect, f"{shares} have {lead} {listing(values, 6)}"


def _in_amounts(
    a: Sequence[Sample], b: Sequence[Sample], names: tuple[str, str]
) -> Iterator[tuple[str, str]]:
    for aspect, phrase, of, ratio, step in _AMOUNTS:
        x, y = (np.array([of(sample) for sample in side]) for side in (a, b))
        low, high = sorted([x.mean(), y.mean()])
        are_apart = x.max() < y.min() or y.max() < x.min()
        if high > max(ratio * low, low + step) and (
            are_apart or stats.mannwhitneyu(x, y).pvalue < _UNLIKELY
        ):
            first, second = phrase.format(x.mean()), phrase.format(y.mean())
            yield aspect, f"on average, {names[0]} has {first} and {names[1]} {second}"
