"""One recording's features as recorded and after each cleaner, and those of its noise channels."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.analysis.inputs import Settings, prepared_from
from steadyspec.arrays import MICROVOLTS_PER_VOLT
from steadyspec.quality.scorer import SFREQ, quality_features
from steadyspec.recordings.cleaning.in_pieces import cleaned
from steadyspec.recordings.prepare import Prepared, noise_picks
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.store import ChannelStore
from steadyspec.simulation import nuisances

DOSES = (0.25, 0.5, 1.0, 2.0)
_FRONTAL = re.compile(r"(Fp|AF|F)(z|\d)", re.IGNORECASE)


def quality_table(
    reading: Settings, settings: Settings, simulate: np.random.Generator | None = None
) -> pd.DataFrame:
    """``signal`` names each version. With ``simulate``, made-up EOG is added and is the noise."""
    steps = reading["preprocessing"] | {"resample": SFREQ, "cleaner": None}
    # Adaptive filters and ICA both fail on drifts.
    steps["highpass"] = steps["highpass"] or 0.5
    with prepared_from({**reading, "preprocessing": steps}) as eeg:
        picks = noise_picks(eeg.source, steps["noise_channels"])
        if simulate or not picks:
            return _features(eeg, _add_eog(eeg, simulate) if simulate else None, settings)
        steps |= dict.fromkeys(["reference", "bipolar", "noise_channels"]) | {"exclude": []}
        steps["channels"] = [eeg.source.channels[pick].name for pick in picks]
        with prepared_from({**reading, "preprocessing": steps}) as noise:
            return _features(eeg, noise.signals, settings)


def _features(eeg: Prepared, noise: Signals | None, settings: Settings) -> pd.DataFrame:
    names = eeg.signals.channels
    frontal = settings["channels"] or [name for name in names if _FRONTAL.match(name)] or names
    rows = eeg.rows_of(frontal)
    versions = _versions(eeg.signals, noise, rows, settings)
    table = pd.concat(
        quality_features(signals, settings["epoch_seconds"]).assign(signal=name)
        for name, signals in versions
    )
    return table.assign(time_s=table["time_s"] + eeg.start)


def _versions(
    eeg: Signals, noise: Signals | None, rows: list[int], settings: Settings
) -> Iterator[tuple[str, Signals]]:
    yield "recorded", eeg.of_rows(rows)
    if noise is None:
        return
    yield "noise", noise
    references = [noise.samples[row] for row in range(len(noise.channels))]
    for name in settings["cleaners"]:
        store, _ = cleaned(name, eeg.samples, references, eeg.spans, eeg.sfreq)
        clean = replace(eeg, samples=store).of_rows(rows)
        yield name, clean
        for dose in DOSES if name == settings["cleaners"][0] else ():
            dosed = ChannelStore([store.shape[1]] * len(rows))
            for row in range(len(rows)):
                dosed.write(row, clean.samples[row] + dose * references[0])
            yield f"added {dose:g}", replace(clean, samples=dosed)


def _add_eog(eeg: Prepared, rng: np.random.Generator) -> Signals:
    signals = eeg.signals
    eog = nuisances.eog(signals.samples.shape[1], signals.sfreq, rng) / MICROVOLTS_PER_VOLT
    for row, channel in enumerate(eeg.channels):
        share = nuisances.ocular_share(channel.position)
        signals.samples.write(row, signals.samples[row] + share * eog)
    return Signals(eog[np.newaxis], signals.sfreq, ("EOG",), signals.spans)
