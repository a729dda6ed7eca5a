"""The check of channels, for data in memory."""

import pandas as pd

from steadyspec.errors import InputError
from steadyspec.recordings.channels.electrodes.survey import Survey
from steadyspec.recordings.channels.electrodes.verdicts import Verdict, judge
from steadyspec.recordings.channels.scalp import on_the_head
from steadyspec.recordings.user_data import Data, as_signals


def check_channels(data: Data, sfreq: float | None = None) -> pd.DataFrame:
    """Give each EEG channel a status and a reason.

    Channels are judged against each other, so check them before any new reference or notch filter.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs, or an array, as for `psd`.
    sfreq
        An array's sampling rate in Hz.

    Returns
    -------
    DataFrame
        A row for each channel, in order, with its ``channel``, ``status`` and ``reason``. The
        status is "good", "flat", "dead", "noisy", "unlike_neighbours", "bridged", "mains", or
        "marked" for one in ``info["bads"]``.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(20, n_channels=4, bursts_per_segment=0, seed=1)
    >>> eeg.data[:, 2] /= 100
    >>> ss.check_channels(eeg.data, eeg.sfreq).status.tolist()
    ['good', 'good', 'dead', 'good']

    References
    ----------
    Tenke and Kayser (2001). A convenient method for detecting electrolyte bridges in multichannel
    electroencephalogram and event-related potential recordings.
    """
    signals = as_signals(data, sfreq)
    if not signals.stretches:
        raise InputError("All of the data are marked BAD. Check the annotations.")
    survey = Survey.of(signals)
    positions = on_the_head(signals.channels, signals.positions)
    verdicts = dict(zip(signals.channels, judge(survey, signals.channels, positions), strict=True))
    marked = Verdict("marked", "it is listed in info['bads']")
    info = getattr(data, "info", None)
    names = (
        [name for name in info.ch_names if name in verdicts or name in info["bads"]]
        if info
        else verdicts
    )
    rows = [(name, *verdicts.get(name, marked)) for name in names]
    return pd.DataFrame(rows, columns=["channel", "status", "reason"])
