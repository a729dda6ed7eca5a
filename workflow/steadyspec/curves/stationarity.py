"""Early against late, by channel, region and band (Ngo et al., sections 4.3 and 4.4)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray, decibels
from steadyspec.curves.depth import FEWEST_TO_TEST, rank_sum_test
from steadyspec.curves.periodograms import cut_untapered, log_periodograms
from steadyspec.errors import InputError
from steadyspec.recordings.signals import Signals
from steadyspec.spectra.bands import Bands, in_band
from steadyspec.spectra.segment_spectra import SegmentSpectra
from steadyspec.spectra.significance import q_values, serial_rank

_LOWEST_OCTAVE_HZ = 2.0


@dataclass(frozen=True, eq=False)
class Phases:
    """The early epochs and then as many late ones, as (epochs, ...) in dB."""

    freqs: FloatArray
    channels: dict[str, FloatArray]
    regions: dict[str, FloatArray]
    """The curves of each region's mean signal."""
    surfaces: dict[str, FloatArray]
    """Each band's power, as (epochs, channels)."""
    n_epochs: int


def split_phases(
    spectra: SegmentSpectra, most_epochs: int, regions: Mapping[str, Sequence[str]], bands: Bands
) -> Phases:
    """The phases shrink to a third of the recording each. They skip epochs that a channel lacks."""
    segments, signals = spectra.segments, spectra.segments.signals
    usable = np.array([segments.amplitudes(row) > 0 for row in range(len(signals.channels))])
    # One channel with long holes should not take the others' epochs with it.
    rows = np.flatnonzero(usable.sum(axis=1) >= 0.8 * np.median(usable.sum(axis=1)))
    whole = np.flatnonzero(usable[rows].all(axis=0))
    count = min(most_epochs, len(whole) // 3)
    if count < FEWEST_TO_TEST:
        raise InputError(
            f"Too few epochs ({len(whole)}) to compare early with late, which takes "
            f"{3 * FEWEST_TO_TEST}."
        )
    epochs: IntArray = np.r_[whole[:count], whole[-count:]]
    samples = {signals.channels[row]: segments.read(row, epochs) for row in rows.tolist()}
    means = {
        region: np.mean(members, axis=0)
        for region, names in regions.items()
        if (members := [samples[name] for name in names if name in samples])
    }
    stacked = np.stack([*samples.values(), *means.values()], axis=1)
    names = tuple(map(str, range(stacked.shape[1])))
    plan = cut_untapered(
        Signals(stacked, signals.sfreq, names, []), 1, spectra.freqs[0], spectra.freqs[-1]
    )
    results = [log_periodograms(plan, row) for row in range(len(names))]
    curves, step = [result.smoothed_db for result in results], plan.freqs[1] - plan.freqs[0]
    surfaces = {
        band: decibels(
            [result.power[:, inside].sum(axis=1) * step for result in results[: len(samples)]]
        ).T
        for band, edges in bands.items()
        if (inside := in_band(plan.freqs, edges)).any() and len(samples) > 1
    }
    by_region = {
        name: c
        for name, c in zip(means, curves[len(samples) :], strict=True)
        if len(c) == len(epochs)
    }
    return Phases(plan.freqs, dict(zip(samples, curves, strict=False)), by_region, surfaces, count)


def early_against_late(
    phases: Phases, correction: str, areas: FloatArray | None = None, test: str = "serial_rank"
) -> pd.DataFrame:
    """A row per channel, region and band. Each of the three is a family for the correction.

    ``test`` is "depth", the paper's, which takes epochs as independent, or "serial_rank".
    """
    octaves = np.floor(np.log2(np.maximum(phases.freqs, _LOWEST_OCTAVE_HZ)))
    by_octave = (octaves[:, np.newaxis] == np.unique(octaves)).astype(float)

    def p_value(values: FloatArray, is_surface: bool) -> float:
        if test == "depth":
            early, late = np.split(values, 2)
            return rank_sum_test(early, late, areas if is_surface else None)
        # Drift sets any two stretches apart in depth, so levels are compared in its place.
        levels = np.average(values, 1, areas)[:, np.newaxis] if is_surface else values @ by_octave
        early, late = np.split(levels.T, 2, axis=1)
        return float(q_values(serial_rank(early, late)).min())  # Simes' test of them all.

    tables = []
    for kind, families in (
        ("channel", phases.channels),
        ("region", phases.regions),
        ("band", phases.surfaces),
    ):
        p = np.array([p_value(values, kind == "band") for values in families.values()])
        halves = (np.split(values, 2) for values in families.values())
        columns = {
            "kind": kind,
            "name": list(families),
            "late_minus_early_db": [
                np.mean(np.median(late, 0) - np.median(early, 0)) for early, late in halves
            ],
            "p": p,
            "p_corrected": q_values(p) if correction == "fdr" else np.minimum(p * len(p), 1),
        }
        tables += [pd.DataFrame(columns)] if families else []
    return pd.concat(tables)
