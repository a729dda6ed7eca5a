"""Artifacts as MNE annotations."""

from datetime import datetime

import mne
import numpy as np
import pandas as pd

from steadyspec.artifacts.screen import Screen
from steadyspec.artifacts.transient.search import LEAST_SFREQ, warn_of_ambiguity
from steadyspec.errors import InputError
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.threads import count_workers

_FEWEST_SECONDS = 3.0
"""Less time holds too little quiet EEG to compare an artifact with."""


def find_artifacts(data: Data, sfreq: float | None = None) -> mne.Annotations:
    """Find blinks, eye movements, muscle, movement and electrode pops.

    They are told from the brain's activity by their shape and, where the channels have 10-20 names
    or a montage, by where they lie on the head. What stays ambiguous is kept, with a warning.
    Steady interference (see `find_interference`) is set aside first, so that it hides none of them.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs, or an array, as for `psd`.
    sfreq
        An array's sampling rate in Hz.

    Returns
    -------
    mne.Annotations
        BAD_blink, BAD_eye_movement, BAD_muscle, BAD_movement and BAD_pop, each with the
        ``ch_names`` that lose that time. They are timed for ``set_annotations`` of the Raw or
        the Epochs. An array's channels are named "0", "1" and so on, and its segments count
        as lying end to end.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(20, artifact="muscle", seed=1)
    >>> {str(kind) for kind in ss.find_artifacts(eeg.data, eeg.sfreq).description}
    {'BAD_muscle'}

    References
    ----------
    The method is steadyspec's own. The manual's page Finding artifacts describes it.
    """
    signals = as_signals(data, sfreq)
    if signals.sfreq < LEAST_SFREQ:
        raise InputError(
            f"Finding artifacts needs a sampling rate of at least {LEAST_SFREQ:g} Hz, and these "
            f"data have {signals.sfreq:g} Hz. Give the data before they were downsampled, or "
            "check sfreq."
        )
    seconds = sum(last - first for first, last in signals.stretches) / signals.sfreq
    if seconds < _FEWEST_SECONDS:
        raise InputError(
            f"The usable data last {seconds:.3g} s. Artifacts are found by comparison with quiet "
            f"EEG, which needs at least {_FEWEST_SECONDS:g} s. Give more data, or check sfreq."
        )
    artifacts = Screen(signals).artifacts(count_workers(None))
    warn_of_ambiguity(signals.channels, artifacts)
    table = artifacts.to_frame(signals)
    if isinstance(data, mne.io.BaseRaw):
        date = data.info["meas_date"]
        table["onset_s"] += first_onset(data, date)
        return as_annotations(table, date)
    if isinstance(data, mne.BaseEpochs):
        return as_annotations(_on_the_raws_clock(table, signals), data.info["meas_date"])
    return as_annotations(table, None)


def first_onset(raw: object, date: datetime | None) -> float:
    """The first sample's, for annotations to set on a Raw. Without a date, MNE counts from it."""
    return getattr(raw, "first_time", 0.0) if date else 0.0


def as_annotations(table: pd.DataFrame, date: datetime | None) -> mne.Annotations:
    """One for each span and kind of `Artifacts.to_frame`."""
    spans = table.groupby(["onset_s", "duration_s", "kind"])["channel"].agg(tuple).reset_index()
    return mne.Annotations(
        spans["onset_s"].to_numpy(float),
        spans["duration_s"].to_numpy(float),
        [f"BAD_{kind}" for kind in spans["kind"]],
        date,
        spans["channel"].tolist(),
    )


def _on_the_raws_clock(table: pd.DataFrame, signals: Signals) -> pd.DataFrame:
    length = signals.samples.shape[-1]
    epochs, within = np.divmod(np.round(table["onset_s"].to_numpy(float) * signals.sfreq), length)
    onsets = np.array(signals.epoch_onsets)[epochs.astype(int)]
    return table.assign(onset_s=onsets + within / signals.sfreq)
