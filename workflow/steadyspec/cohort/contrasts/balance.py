"""Where groups differ in how they were recorded, which can pass for a difference in EEG."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from steadyspec.arrays import BoolArray, FloatArray
from steadyspec.cohort.contrasts.comparisons import Groups
from steadyspec.cohort.contrasts.samples import Sample
from steadyspec.errors import listing
from steadyspec.recordings.channels.labels import shared_reference_in

# A trait differs if its shares of two groups differ by this much.
_LOPSIDED_SHARE = 1 / 3
# It also differs if Fisher's p is under this. The limit is strict, since many traits are checked.
_TRAIT_P = 0.01
# An amount differs only if the groups do not overlap, or the rank-sum test's p is under this.
_AMOUNT_P = 0.05


class Imbalance(NamedTuple):
    aspect: str
    text: str
    set_up: FloatArray | None
    """A number for each sample, if it is about the equipment and not about the person."""


class _Amount(NamedTuple):
    aspect: str
    phrase: str
    of: Callable[[Sample], float]
    ratio: float
    step: float
    """The groups' means must differ by both of these."""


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


def imbalances(samples: Sequence[Sample], by_factor: Sequence[Groups]) -> list[Imbalance]:
    """Between the two levels of each factor, or between each level and the others."""
    found: dict[tuple[str, str], Imbalance] = {}
    for levels in by_factor:
        has_two = len(levels.names) == 2
        for name in levels.names[:1] if has_two else levels.names:
            is_in = np.array(levels.of_spectra) == name
            names = (name, levels.names[1] if has_two else "the others")
            # What sets one of three levels apart also shows, more weakly, for the other two.
            for key, imbalance in (
                *_in_traits(samples, is_in, names),
                *_in_amounts(samples, is_in, names),
            ):
                found.setdefault((imbalance.aspect, key), imbalance)
    return list(found.values())


def sentences_on(found: Sequence[Imbalance]) -> list[str]:
    texts = defaultdict(list)
    for imbalance in found:
        texts[imbalance.aspect].append(imbalance.text)
    return [
        f"The sides differ in {aspect}: {'; '.join(of_sides)}."
        for aspect, of_sides in texts.items()
    ]


def _traits(sample: Sample) -> Iterator[tuple[str, str, str]]:
    """Each with its aspect, and the words that lead up to it."""
    for name in dict.fromkeys([*sample.channels["channel"], *sample.others]):
        yield "amplifier set-up", "the channels", name
    for name in sorted(set(map(shared_reference_in, sample.channels["label"])) - {""}):
        yield "reference", "labels that end in", name
    yield "amplifier set-up", "the format", sample.format.partition(",")[0]
    yield "sampling rate", "the rate", f"{sample.channels['sfreq'].max():g} Hz"
    steps = sample.part.reading.preprocessing
    for name in ("reference", "bipolar", "cleaner", "notch", "resample"):
        if value := getattr(steps, name):
            aspect = "filters" if name == "notch" else "preprocessing"
            yield aspect, "the setting", f"{name}: {' '.join(map(str, np.ravel(value)))}"


def _in_traits(
    samples: Sequence[Sample], is_first: BoolArray, names: tuple[str, str]
) -> Iterator[tuple[str, Imbalance]]:
    traits = [Counter(_traits(sample)) for sample in samples]
    alike = defaultdict(list)
    for trait in dict.fromkeys(trait for found in traits for trait in found):
        alike[*trait[:2], tuple(trait in found for found in traits)].append(trait[2])
    for (aspect, lead, having), values in alike.items():
        first = np.array(having)[is_first]
        second = np.array(having)[~is_first]
        p = stats.fisher_exact([[side.sum(), (~side).sum()] for side in (first, second)]).pvalue
        if abs(first.mean() - second.mean()) >= _LOPSIDED_SHARE or p < _TRAIT_P:
            trait_text = f"{lead} {listing(values, 6)}"
            text = (
                f"{first.sum()} of {len(first)} recordings in {names[0]} and {second.sum()} of "
                f"{len(second)} in {names[1]} have {trait_text}"
            )
            yield trait_text, Imbalance(aspect, text, np.array(having, float))


def _in_amounts(
    samples: Sequence[Sample], is_first: BoolArray, names: tuple[str, str]
) -> Iterator[tuple[str, Imbalance]]:
    for aspect, phrase, of, ratio, step in _AMOUNTS:
        values = np.array([of(sample) for sample in samples])
        first = values[is_first]
        second = values[~is_first]
        low, high = sorted([first.mean(), second.mean()])
        are_apart = first.max() < second.min() or second.max() < first.min()
        if high > max(ratio * low, low + step) and (
            are_apart or stats.mannwhitneyu(first, second).pvalue < _AMOUNT_P
        ):
            text = (
                f"on average, {phrase.format(first.mean())} in {names[0]}, and "
                f"{phrase.format(second.mean())} in {names[1]}"
            )
            yield phrase, Imbalance(aspect, text, values if aspect == "filters" else None)
