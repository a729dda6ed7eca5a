"""Every cleaner behind one interface: fitted on a sample, then applied a block at a time.

`adaptive` has the H∞ filters and `sobi` has SOBI. Regression and FastICA are MNE's. The result has
the EEG's shape and unit. Reference: Nahmias' dissertation, section 1.4.
"""

import warnings
from collections.abc import Callable

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, check_choice, warn
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.preprocessing.cleaning import sobi
from steadyspec.recordings.preprocessing.cleaning.adaptive import HInfinity, NarrowBands

Cleaner = Callable[[FloatArray, FloatArray], FloatArray]
"""From EEG and noise channels, each as (channels, samples), to the cleaned EEG."""

CLEANERS = ("h_infinity", "volterra", "regression", "fastica", "sobi")
# A component goes if it follows a noise channel this closely.
_LEAST_CORRELATION = 0.5
# In seconds. Less holds too few blinks or steps to fit a cleaner on.
_LEAST_SECONDS = 10


def fit_cleaner(name: str, eeg: FloatArray, noise: FloatArray, sfreq: float) -> Cleaner:
    check_choice("cleaner", name, CLEANERS)
    if eeg.shape[1] < _LEAST_SECONDS * sfreq:
        raise InputError(
            f"the {name} cleaner needs {_LEAST_SECONDS} s in which no channel is flat or missing. "
            "Exclude such channels, or leave the cleaner out."
        )
    if name in ("fastica", "sobi") and len(eeg) < 3:
        raise InputError(f"the {name} cleaner needs three EEG channels or more. Choose another.")
    if name == "sobi":
        ocular = sobi.ocular_part(eeg, sfreq)
        level = eeg.mean(axis=1, keepdims=True)
        return lambda eeg, _: eeg - ocular @ (eeg - level)
    if not len(noise) or not np.ptp(noise, axis=1).all():
        raise InputError(
            f"the {name} cleaner needs channels that record the noise, such as EOG, and none may "
            "be flat. Name them in noise_channels, or choose the cleaner sobi, which needs none."
        )
    if name in ("h_infinity", "volterra"):
        is_volterra = name == "volterra"
        return HInfinity(
            eeg, noise, is_volterra, NarrowBands(noise, sfreq) if is_volterra else None
        )
    with mne.use_log_level("error"):
        return (_regression if name == "regression" else _fastica)(eeg, noise, sfreq)


def _regression(eeg: FloatArray, noise: FloatArray, sfreq: float) -> Cleaner:
    raw = _raw(eeg, noise, sfreq).set_eeg_reference([])
    weights = mne.preprocessing.EOGRegression(picks="eeg").fit(raw).coef_
    level = noise.mean(axis=1, keepdims=True)
    return lambda eeg, noise: eeg - weights @ (noise - level)


def _fastica(eeg: FloatArray, noise: FloatArray, sfreq: float) -> Cleaner:
    raw = _raw(eeg, noise, sfreq)
    rank = min(30, int(np.linalg.matrix_rank(np.corrcoef(eeg), tol=1e-8)))
    ica = mne.preprocessing.ICA(rank, method="fastica", rng=0, max_iter=200)
    # Sources that are nearly Gaussian never settle; the artifacts' do early.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "FastICA did not converge")
        ica.fit(raw, picks="eeg")
    # MNE's rule looks for outliers among the components, and finds none among a few.
    outlying, _ = ica.find_bads_eog(raw)
    close, _ = ica.find_bads_eog(raw, measure="correlation", threshold=_LEAST_CORRELATION)
    ica.exclude = sorted({*outlying, *close})
    if not ica.exclude:
        message = "No component of FastICA follows a noise channel, so it removed nothing."
        warn(doubt("cleaner_removed_nothing", message, "Try the cleaner sobi."))
    return lambda eeg, noise: ica.apply(_raw(eeg, noise, sfreq), verbose="error").get_data("eeg")


def _raw(eeg: FloatArray, noise: FloatArray, sfreq: float) -> mne.io.RawArray:
    kinds = ["eeg"] * len(eeg) + ["eog"] * len(noise)
    info = mne.create_info(len(kinds), sfreq, kinds)
    return mne.io.RawArray(np.vstack([eeg, noise]), info, verbose="error")
