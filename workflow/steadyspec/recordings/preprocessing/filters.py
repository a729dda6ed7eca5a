"""MNE's filters and resampling, applied to one channel within each of its unbroken stretches.

Samples are (samples,), in any unit, and NaN where they cannot be used. No filter runs across such a
gap or across a join, where it would spread the step into the EEG on both sides.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.spans import Span, runs


def resample(samples: FloatArray, spans: Sequence[Span], old: float, new: float) -> FloatArray:
    if old == new:
        return samples
    ratio = new / old
    result = np.full(round(len(samples) * ratio), np.nan)
    for stretches in _by_length(samples, spans):
        block = np.stack([samples[first:last] for first, last in stretches])
        if block.shape[1] < 2 or block.shape[1] * ratio < 2:
            continue
        level = block.mean(axis=1, keepdims=True)
        block = mne.filter.resample(block - level, up=new, down=old, npad=_padding(block, ratio))
        for (first, last), row in zip(stretches, block + level, strict=True):
            place = result[round(first * ratio) : round(last * ratio)]
            place[:] = np.pad(row, (0, 1), mode="edge")[: len(place)]
    return result


def _padding(block: FloatArray, ratio: float) -> int:
    """Padding that leaves a whole number of new samples, since MNE rounds the rest away."""
    options = np.arange(100, 1100)
    lengths = np.stack([options, block.shape[1] + 2 * options]) * ratio
    return int(options[np.argmin(np.abs(lengths - np.round(lengths)).round(9).sum(axis=0))])


def apply_filters(
    samples: FloatArray, spans: Sequence[Span], sfreq: float, settings: Preprocessing
) -> FloatArray:
    """Zero-phase FIR filters with MNE's defaults. The notch takes the harmonics too."""
    highpass = settings.highpass
    lowpass = settings.lowpass
    notch = settings.notch
    steps: list[Callable[[FloatArray], FloatArray]] = []
    if highpass or lowpass:
        steps.append(lambda block: mne.filter.filter_data(block, sfreq, highpass, lowpass))
    if notch:
        lines = np.arange(notch, sfreq / 2, notch)
        # A notch is 1/200 of its frequency wide, with half a hertz of transition on each side.
        lines = lines[lines * 1.0025 + 0.5 < sfreq / 2]
        steps.append(lambda block: mne.filter.notch_filter(block, sfreq, lines))
    for stretches in _by_length(samples, spans) if steps else []:
        block = np.stack([samples[first:last] for first, last in stretches])
        # An FIR filter lets a trace of the offset through, and offsets can dwarf the EEG.
        level = block.mean(axis=1, keepdims=True)
        block -= level
        for step in steps:
            block = step(block)
        for (first, last), row in zip(stretches, block if highpass else block + level, strict=True):
            samples[first:last] = row
    return samples


def describe_filters(settings: Preprocessing) -> list[str]:
    steps = {
        "Resampled to {:g} Hz": settings.resample,
        "High-pass at {:g} Hz": settings.highpass,
        "Low-pass at {:g} Hz": settings.lowpass,
        "Notch at {:g} Hz and its harmonics": settings.notch,
    }
    return [words.format(hertz) for words, hertz in steps.items() if hertz]


def check_filters(sfreq: float, settings: Preprocessing) -> None:
    highpass = settings.highpass
    lowpass = settings.lowpass
    notch = settings.notch
    for name, value in {"highpass": highpass, "lowpass": lowpass, "notch": notch}.items():
        if value and (value * 1.0025 + 0.5 if name == "notch" else value) >= sfreq / 2:
            raise InputError(
                f"{name}={value:g} Hz is too high. It must lie below the Nyquist frequency of "
                f"{sfreq / 2:g} Hz, which is half of the sampling rate. Lower it, or leave it out."
            )
    if highpass and lowpass and highpass >= lowpass:
        raise InputError(f"highpass={highpass:g} must lie below lowpass={lowpass:g}.")


def _by_length(samples: FloatArray, spans: Sequence[Span]) -> list[list[Span]]:
    """The finite stretches, grouped so that equal ones, such as epochs, share one filter call."""
    groups = defaultdict(list)
    for start, stop in spans:
        for first, last in runs(np.isfinite(samples[start:stop])):
            groups[last - first].append((start + first, start + last))
    return list(groups.values())
