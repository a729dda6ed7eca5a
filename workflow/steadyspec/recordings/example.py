"""Turn one person's example arrays into a recording."""

import mne
import numpy as np

from steadyspec.io.files import AnyPath

CHANNELS = ["Fpz", "T7", "O1", "POz", "Oz", "Iz", "O2", "T8"]


def read_example(path: AnyPath) -> mne.io.BaseRaw:
    """The trials end to end. They were not contiguous, so a boundary lies between each two."""
    with np.load(path) as arrays:
        trials = arrays["X"]
        sfreq = float(arrays["fs"])
    n_trials, _, n_samples = trials.shape
    raw = mne.io.RawArray(np.hstack(list(trials)), mne.create_info(CHANNELS, sfreq, "eeg"))
    joins = np.arange(1, n_trials) * n_samples / sfreq
    raw.set_annotations(mne.Annotations(joins, 0.0, "EDGE boundary"))
    return raw.set_montage("colin27_1005")
