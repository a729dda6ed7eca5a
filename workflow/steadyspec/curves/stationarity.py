"""Test whether the early and the late epochs of a recording differ.

There is a test for each channel, for each region's mean signal, and for each band's power over the
scalp. The first two compare log periodograms, as (epochs, freqs), and the last compares surfaces,
as (epochs, channels). All are in dB.

Reference: Ngo et al. (2015), sections 4.3 and 4.4.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, IntArray, decibels
from steadyspec.curves.depth import FEWEST_TO_TEST, rank_sum_tests
from steadyspec.curves.periodograms import LogPeriodograms, cut_untapered, log_periodograms
from steadyspec.errors import InputError
from steadyspec.recordings.segments import Segments
from steadyspec.recordings.signals import Signals
from steadyspec.spectra.bands import Bands, in_band
from steadyspec.spectra.estimation.segment_spectra import SegmentSpectra
from steadyspec.spectra.inference.significance import q_values, serial_rank

_LOWEST_OCTAVE_HZ = 2.0
"""Lower frequencies join the octave that starts here, as they have too few bins of their own."""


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


def choose_phases(segments: Segments, most_epochs: int) -> tuple[list[int], IntArray]:
    """The channels to test, and the numbers of the early and then the late epochs.

    Each phase has at most a third of the epochs. An epoch that any of these channels lacks is
    skipped.
    """
    usable = np.isfinite(segments.amplitudes())
    # A channel with long gaps is left out, so that the other channels keep their epochs.
    rows = np.flatnonzero(usable.sum(axis=1) >= 0.8 * np.median(usable.sum(axis=1)))
    whole = np.flatnonzero(usable[rows].all(axis=0))
    count = min(most_epochs, len(whole) // 3)
    return rows.tolist(), np.r_[whole[:count], whole[len(whole) - count :]]


def gather_phases(
    spectra: SegmentSpectra,
    chosen: Mapping[str, LogPeriodograms],
    regions: Mapping[str, Sequence[str]],
    bands: Bands,
) -> Phases:
    """``chosen`` has each channel's periodograms at the epochs of `choose_phases`."""
    segments = spectra.segments
    freqs = spectra.freqs
    epochs = np.flatnonzero(next(iter(chosen.values())).kept)
    if len(epochs) < 2 * FEWEST_TO_TEST:
        raise InputError(
            f"Too few epochs ({len(segments)}) to compare early with late. The test needs "
            f"{3 * FEWEST_TO_TEST} epochs that are usable in every channel."
        )
    by_region: dict[str, FloatArray] = {}
    for region, names in regions.items():
        if rows := [segments.signals.channels.index(name) for name in names if name in chosen]:
            mean = np.mean([segments.read(row, epochs) for row in rows], axis=0)
            signals = Signals(mean[:, np.newaxis], segments.signals.sfreq, (region,), [])
            curves = log_periodograms(
                cut_untapered(signals, 1, freqs[0], freqs[-1], spectra.detrend), 0
            )
            by_region |= {region: curves.smoothed_db} if curves.kept.all() else {}
    surfaces = {
        band: decibels(
            [
                periodograms.power[:, inside].sum(axis=1) * (freqs[1] - freqs[0])
                for periodograms in chosen.values()
            ]
        ).T
        for band, edges in bands.items()
        if (inside := in_band(freqs, edges)).any() and len(chosen) > 1
    }
    by_channel = {name: periodograms.smoothed_db for name, periodograms in chosen.items()}
    return Phases(freqs, by_channel, by_region, surfaces, len(epochs) // 2)


def early_against_late(
    phases: Phases, correction: str, areas: FloatArray | None = None, test: str = "serial_rank"
) -> pd.DataFrame:
    """A row per channel, region and band. Each of the three is a family for the correction.

    ``test`` is "depth", the paper's, which takes epochs as independent, or "serial_rank".
    """
    octaves = np.floor(np.log2(np.maximum(phases.freqs, _LOWEST_OCTAVE_HZ)))
    by_octave = (octaves[:, np.newaxis] == np.unique(octaves)).astype(float)

    def p_values(families: Sequence[FloatArray], are_surfaces: bool) -> FloatArray:
        if test == "depth":
            return rank_sum_tests(
                [np.split(curves, 2) for curves in families], areas if are_surfaces else None
            )
        # With slow drift, any two stretches differ in depth. So their levels are compared instead.
        levels = np.hstack(
            [
                np.c_[np.average(curves, 1, areas)] if are_surfaces else curves @ by_octave
                for curves in families
            ]
        )
        early, late = np.split(levels.T, 2, axis=1)
        p = serial_rank(early, late).reshape(len(families), -1)
        # Simes' rule combines the octaves' p-values.
        return np.min(np.sort(p) * p.shape[1] / np.arange(1, p.shape[1] + 1), axis=1)

    tables = []
    for kind, families in (
        ("channel", phases.channels),
        ("region", phases.regions),
        ("band", phases.surfaces),
    ):
        if not families:
            continue
        p = p_values(list(families.values()), kind == "band")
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
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables)
