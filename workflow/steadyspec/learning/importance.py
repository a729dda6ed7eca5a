"""Band importance: the accuracy that a classifier loses when one frequency band is replaced.

The Fourier coefficients of a band are replaced by those of another epoch, or by noise, and the
epochs are classified again. Epochs are (epochs, channels, samples). Accuracy is the mean of the
classes' accuracies, from 0 to 1.

Reference: Nahmias' dissertation, chapter 4, where the method is called easyPEASI.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import fft, stats

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, check_choice, check_count, listing, warn
from steadyspec.learning.folds import balanced_accuracy
from steadyspec.notes import Note
from steadyspec.qeeg.consistency import kruskal_p
from steadyspec.recordings.user_data import Data, as_signals
from steadyspec.seeds import Seed
from steadyspec.spectra.bands import SIX_BANDS, Bands, check_bands, in_band
from steadyspec.spectra.inference.significance import q_values

Predict = Callable[[FloatArray], ArrayLike]
INTACT = ""


def band_importance(
    predict: Predict,
    data: Data,
    labels: ArrayLike,
    sfreq: float | None = None,
    *,
    seed: Seed = None,
    bands: Bands | str | None = None,
    channels: Sequence[int | str] | None = None,
    folds: int = 10,
    replacement: str = "swap",
) -> pd.DataFrame:
    """Find the frequency bands on which a trained classifier relies (Nahmias' easyPEASI).

    Parameters
    ----------
    predict
        Takes an array of (epochs, channels, samples), and gives a label for each epoch.
    data, labels
        Epochs that the classifier was not trained on, as such an array or MNE Epochs, and their
        true labels.
    bands
        Names and edges in Hz, in place of the six from delta to gamma.
    channels
        The names or positions of the channels to perturb. The others stay as they are.
    folds
        The number of parts across which the drop is tested. Each class is cut in its given order,
        so keep a person's epochs together.
    replacement
        "swap" takes the band from another epoch. "noise" is the dissertation's: random
        coefficients of the same mean and spread, which keep the band's power.
    sfreq
        An array's sampling rate in Hz.
    seed
        Seeds the replacements.

    Returns
    -------
    DataFrame
        A row per band, with the balanced ``accuracy``, the ``accuracy_drop`` when that band is
        replaced, its 95% interval from ``low`` to ``high``, and ``p`` and ``q`` for a drop above
        zero.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import numpy as np
    >>> labels, epochs = np.arange(100) % 2, np.random.default_rng(0).normal(size=(100, 2, 500))
    >>> epochs[labels == 1] += np.sin(2 * np.pi * 10 * np.arange(500) / 100)
    >>> table = ss.band_importance(lambda x: x.var((1, 2)) > 1.25, epochs, labels, 100, seed=0)
    >>> table.band[table.accuracy_drop.idxmax()]
    'alpha'

    References
    ----------
    Nahmias, doctoral dissertation on quantitative EEG, chapter 4.
    """
    check_count("folds", folds)
    signals = as_signals(data, sfreq)
    truth = np.asarray(labels)
    if not signals.is_cut or truth.shape != signals.samples.shape[:1]:
        raise InputError(
            f"data has the shape {signals.samples.shape}, and labels has the shape {truth.shape}. "
            "Give data as (epochs, channels, samples), with a label for each epoch. First remove "
            "any epochs that are marked BAD."
        )
    classes = [np.flatnonzero(truth == label) for label in np.unique(truth)]
    if len(classes) < 2:
        raise InputError("labels holds one class only. Give epochs of at least two classes.")
    folds = min(folds, *map(len, classes))
    perturb = Perturbation(
        signals.sfreq,
        check_bands(SIX_BANDS if bands is None else bands),
        rows_of(channels, signals.channels),
        replacement,
    )
    epochs = np.asarray(signals.samples, dtype=float)
    predicted = perturb.predictions(predict, epochs, np.random.default_rng(seed))
    if not np.isin(predicted[INTACT], truth).any():
        raise InputError(
            "None of the values that predict returned is one of the labels. It must return "
            "labels, not scores."
        )
    parts = map(
        np.concatenate, zip(*(np.array_split(rows, folds) for rows in classes), strict=True)
    )
    return summarise([accuracies(truth, predicted, part) for part in parts])


def rows_of(wanted: Sequence[int | str] | None, names: Sequence[str]) -> list[int]:
    if wanted is None:
        return list(range(len(names)))
    known = {key: row for row, name in enumerate(names) for key in (name, row)}
    wanted = [wanted] if isinstance(wanted, str) else wanted
    if not len(wanted) or any(channel not in known for channel in wanted):
        raise InputError(
            f"channels={wanted} must give the names or positions of some of these channels: "
            f"{listing(names, 24)}."
        )
    return [known[channel] for channel in wanted]


@dataclass(frozen=True)
class Perturbation:
    sfreq: float
    bands: Bands
    rows: list[int]
    replacement: str = "swap"

    def predictions(
        self, predict: Predict, epochs: FloatArray, rng: np.random.Generator
    ) -> dict[str, NDArray[Any]]:
        """The labels given to the intact epochs, and to those with each band replaced."""
        check_choice("replacement", self.replacement, ("swap", "noise"))
        if not np.isfinite(epochs).all():
            raise InputError("The epochs hold a NaN or an infinity. Drop those epochs first.")
        predicted = {INTACT: np.asarray(predict(epochs.copy()))}
        if predicted[INTACT].shape != epochs.shape[:1]:
            raise InputError(
                f"predict returned the shape {predicted[INTACT].shape} for {len(epochs)} epochs. "
                "It must return one label for each epoch."
            )
        freqs = fft.rfftfreq(epochs.shape[-1], 1 / self.sfreq)
        for name, edges in self.bands.items():
            if (inside := in_band(freqs, edges)).any():
                predicted[name] = np.asarray(predict(self._replaced(epochs, inside, rng)))
            else:
                note = Note(
                    kind="band_not_covered",
                    severity="information",
                    message=(
                        f"No frequency of these epochs lies in the band {name}, so that band was "
                        "left out."
                    ),
                    range_hz=(edges[0], edges[1]),
                )
                warn(note)
        return predicted

    def _replaced(
        self, epochs: FloatArray, inside: NDArray[Any], rng: np.random.Generator
    ) -> FloatArray:
        coefficients = fft.rfft(epochs[:, self.rows])
        band = coefficients[..., inside]
        if self.replacement == "swap":
            coefficients[..., inside] = rng.permutation(band)
        else:
            real, imaginary = rng.normal(scale=np.sqrt(0.5), size=(2, *band.shape))
            mean = band.mean(axis=-1, keepdims=True)
            spread = band.std(axis=-1, keepdims=True)
            coefficients[..., inside] = mean + spread * (real + 1j * imaginary)
        replaced = epochs.copy()
        replaced[:, self.rows] = fft.irfft(coefficients, epochs.shape[-1])
        return replaced


def accuracies(
    truth: NDArray[Any], predicted: dict[str, NDArray[Any]], part: Any = slice(None)
) -> dict[str, float]:
    return {
        name: balanced_accuracy(truth[part], labels[part]) for name, labels in predicted.items()
    }


def summarise(folds: Sequence[dict[str, float]]) -> pd.DataFrame:
    """A paired t-test across folds, and the dissertation's unpaired Kruskal-Wallis test."""
    table = pd.DataFrame(folds)
    rows = []
    intact = table.pop(INTACT)
    for band, perturbed in table.items():
        drops = intact - perturbed
        drop = drops.mean()
        error = drops.sem()
        freedom = len(drops) - 1
        margin = stats.t.ppf(0.975, freedom) * error
        if error > 1e-12:
            p = stats.t.sf(drop / error, freedom)
        else:  # Equal drops have no spread, which leaves the sign test.
            p = 0.5 ** len(drops) if drop > 0 else 1.0
        rows.append(
            (band, intact.mean(), drop, drop - margin, drop + margin, kruskal(intact, perturbed), p)
        )
    columns = ["band", "accuracy", "accuracy_drop", "low", "high", "kruskal_p", "p"]
    result = pd.DataFrame(rows, columns=columns)
    return result.assign(q=q_values(result["p"].to_numpy(float)))


def kruskal(a: ArrayLike, b: ArrayLike) -> float:
    return kruskal_p(np.atleast_2d(a), np.atleast_2d(b)).item()
