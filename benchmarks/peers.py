"""Ways from a Raw to a spectrum: ours, and the usual cleaners, each at its documented defaults."""

from collections.abc import Callable
from typing import Any

import mne

import steadyspec as ss

Method = Callable[[Any], ss.Spectrum]

# MNE rejects nothing by default. This is the limit for EEG in its tutorials.
REJECT_VOLTS = 150e-6


def mean(data: Any) -> ss.Spectrum:
    return ss.psd(data, estimator="mean", interval=None, workers=1)


def median(raw: mne.io.BaseRaw) -> ss.Spectrum:
    return ss.psd(raw, interval=None, workers=1)


def screened(raw: mne.io.BaseRaw) -> ss.Spectrum:
    return ss.psd(raw, estimator="screened", interval=None, workers=1)


def amplitude_rejection(raw: mne.io.BaseRaw) -> ss.Spectrum:
    return mean(_epochs(raw).drop_bad({"eeg": REJECT_VOLTS}))


def ica(raw: mne.io.BaseRaw) -> ss.Spectrum:
    """FastICA, fitted above 1 Hz as MNE advises, with the forehead standing in for an EOG."""
    model = mne.preprocessing.ICA(rng=0).fit(raw.copy().filter(1, None))
    model.exclude = model.find_bads_eog(raw, ch_name=["Fp1", "Fp2"])[0]
    return mean(model.apply(raw.copy()))


def ica_for_muscle(raw: mne.io.BaseRaw) -> ss.Spectrum:
    model = mne.preprocessing.ICA(rng=0).fit(raw.copy().filter(1, None))
    return mean(model.apply(raw.copy(), exclude=model.find_bads_muscle(raw)[0]))


def iclabel(raw: mne.io.BaseRaw) -> ss.Spectrum:
    """As its tutorial: extended infomax on an average reference, keeping "brain" and "other"."""
    from mne_icalabel import label_components

    average = raw.copy().set_eeg_reference()
    filtered = average.copy().filter(1, 100 if raw.info["sfreq"] > 200 else None)
    model = mne.preprocessing.ICA(15, method="infomax", fit_params={"extended": True}, rng=0)
    labels = label_components(filtered, model.fit(filtered), "iclabel")["labels"]
    exclude = [index for index, label in enumerate(labels) if label not in ("brain", "other")]
    return mean(model.apply(average, exclude=exclude))


def asr(raw: mne.io.BaseRaw) -> ss.Spectrum:
    from meegkit.asr import ASR

    samples = raw.get_data() * 1e6
    sfreq = raw.info["sfreq"]
    model = ASR(sfreq=sfreq)
    model.fit(samples)
    cleaned = raw.copy()
    step = round(sfreq)
    for first in range(0, samples.shape[1], step):
        cleaned[:, first : first + step] = model.transform(samples[:, first : first + step]) * 1e-6
    return mean(cleaned)


def autoreject(raw: mne.io.BaseRaw) -> ss.Spectrum:
    from autoreject import AutoReject

    return mean(AutoReject(random_state=0, verbose=False).fit_transform(_epochs(raw)))


def _epochs(raw: mne.io.BaseRaw) -> mne.Epochs:
    return mne.make_fixed_length_epochs(raw, 3.0, preload=True)


ONE_CHANNEL: dict[str, Method] = {
    "Ours, screened": screened,
    "Mean": mean,
    "Median": median,
    "Amplitude rejection": amplitude_rejection,
}
WHOLE_HEAD = ONE_CHANNEL | {"ICA": ica, "ICLabel": iclabel, "ASR": asr, "autoreject": autoreject}
ON_AN_AVERAGE_REFERENCE = ("ICLabel",)
