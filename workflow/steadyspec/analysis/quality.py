"""One recording's features as recorded and after each cleaner, and those of its noise channels.

The table has a row for each version of the signal, epoch and channel, at 100 Hz. `cohort.quality`
fits the score to it. Reference: Nahmias' dissertation, chapter 5.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.errors import InputError
from steadyspec.project.settings import CleanerSettings
from steadyspec.quality.scorer import SFREQ, quality_features
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.preprocessing.cleaning.in_pieces import cleaned
from steadyspec.recordings.preprocessing.noise import read_noise
from steadyspec.recordings.preprocessing.references import rows_named
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.store import ChannelStore
from steadyspec.simulation import nuisances

DOSES = (0.25, 0.5, 1.0, 2.0)
"""Multiples of the noise that are added to cleaned EEG, to test that its score falls."""
_FRONTAL = re.compile(r"(Fp|AF|F)(z|\d)", re.IGNORECASE)


def quality_table(
    reading: Reading, settings: CleanerSettings, simulate: np.random.Generator | None = None
) -> pd.DataFrame:
    """``signal`` names each version. With ``simulate``, the noise is simulated EOG."""
    # Adaptive filters and ICA both fail on drifts.
    highpass = reading.preprocessing.highpass or 0.5
    reading = reading.with_steps(resample=SFREQ, cleaner=None, highpass=highpass)
    with prepare(reading) as eeg:
        noise = (
            _add_eog(eeg, simulate) if simulate else read_noise(eeg.excerpt, reading, in_volts=True)
        )
        return _features(eeg, noise, settings)


def _features(eeg: Prepared, noise: Signals | None, settings: CleanerSettings) -> pd.DataFrame:
    names = eeg.signals.channels
    frontal = settings.channels or [name for name in names if _FRONTAL.match(name)] or names
    rows = rows_named(frontal, eeg.channels, "channels")
    rows = [row for row in rows if row in eeg.sound_rows] or rows
    versions = _versions(eeg.signals, noise, rows, settings)
    table = pd.concat(
        quality_features(signals, settings.epoch_seconds).assign(signal=name)
        for name, signals in versions
    )
    return table.assign(time_s=table["time_s"] + eeg.start)


def _versions(
    eeg: Signals, noise: Signals | None, rows: list[int], settings: CleanerSettings
) -> Iterator[tuple[str, Signals]]:
    yield "recorded", eeg.of_rows(rows)
    if noise is None:
        return
    yield "noise", noise
    references = list(noise.samples)
    for name in settings.cleaners:
        store, _ = cleaned(name, eeg.samples, references, eeg.spans, eeg.sfreq)
        clean = replace(eeg, samples=store).of_rows(rows)
        yield name, clean
        for dose in DOSES if name == settings.cleaners[0] else ():
            dosed = ChannelStore([store.shape[1]] * len(rows))
            for row in range(len(rows)):
                dosed.write(row, clean.samples[row] + dose * references[0])
            yield f"added {dose:g}", replace(clean, samples=dosed)


def _add_eog(eeg: Prepared, rng: np.random.Generator) -> Signals:
    signals = eeg.signals
    if not any(channel.position for channel in eeg.channels):
        raise InputError(
            "EOG can be simulated only for channels with known positions, and it has none. Name "
            "its real EOG channels in preprocessing.noise_channels."
        )
    eog = nuisances.eog(signals.samples.shape[1], signals.sfreq, rng) / MICROVOLTS_PER_VOLT
    for row, channel in enumerate(eeg.channels):
        share = nuisances.ocular_share(channel.position)
        signals.samples.write(row, signals.samples[row] + share * eog)
    return Signals(eog[np.newaxis], signals.sfreq, ("EOG",), signals.spans)
