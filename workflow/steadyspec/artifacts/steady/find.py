"""Steady interference as a table."""

from collections.abc import Sequence

import pandas as pd

from steadyspec.artifacts.steady.amounts import Interference
from steadyspec.artifacts.steady.remove import remove_interference
from steadyspec.errors import InputError
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.threads import count_workers

_FEWEST_SECONDS = 16.0
"""Three of the windows in which lines are sought. Nothing shorter can be called steady."""


def find_interference(data: Data, sfreq: float | None = None) -> pd.DataFrame:
    """Find lines, continuous muscle activity, heartbeat and slow sway.

    These fill the whole recording, so no choice of segments avoids them. The screened estimator
    removes those that can be told from the brain's activity, and warns of the others.

    Parameters
    ----------
    data
        An MNE Raw, an MNE Epochs, or an array, as for `psd`. With 10-20 names or a montage, more
        can be told from the brain's activity.
    sfreq
        An array's sampling rate in Hz.

    Returns
    -------
    DataFrame
        A row for each channel and range of frequencies. ``kind`` is "lines", "muscle", "heartbeat"
        or "sway". ``excess_db`` is how far it raises the power from ``low_hz`` to ``high_hz``.
        ``removed`` is False where it may be the brain's, and is kept.

    Examples
    --------
    >>> import numpy as np
    >>> import steadyspec as ss
    >>> eeg = np.random.default_rng(1).normal(size=15000)
    >>> mains = np.sin(2 * np.pi * 50 * np.arange(15000) / 250)
    >>> found = ss.find_interference(eeg + mains, 250)
    >>> found.kind.tolist(), found.removed.tolist()
    (['lines'], [True])

    References
    ----------
    The manual's page Steady interference describes the methods, and credits their sources.
    """
    signals = as_signals(data, sfreq)
    seconds = sum(last - first for first, last in signals.stretches) / signals.sfreq
    if seconds < _FEWEST_SECONDS:
        raise InputError(
            f"The usable data last {seconds:.3g} s. Finding steady interference needs at least "
            f"{_FEWEST_SECONDS:g} s. Give more data, or check sfreq."
        )
    cleaned = remove_interference(signals, workers=count_workers(None))
    return interference_table(cleaned.interference)


def interference_table(interference: Sequence[Interference]) -> pd.DataFrame:
    table = pd.DataFrame(interference, columns=Interference._fields)
    return table.astype({"low_hz": float, "high_hz": float, "excess_db": float, "removed": bool})
