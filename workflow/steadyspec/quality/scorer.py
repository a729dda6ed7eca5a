"""The unimodal quality score: how much an epoch's features look like clean EEG and not like noise.

Signals are resampled to 100 Hz and cut into epochs. Each feature gives a sub-score (see
`densities`). The score of an epoch and channel is the mean sub-score of the features whose total
error is within a threshold. It runs from 0 (like noise) to 1 (like clean EEG).

Reference: Nahmias' dissertation, chapter 5.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import signal

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, check_positive, warn
from steadyspec.io.files import AnyPath, write_text
from steadyspec.notes import Note
from steadyspec.qeeg.features import KEYS, FeatureSet, feature_table
from steadyspec.quality.densities import FeatureDensities, fit_densities
from steadyspec.recordings.segments import cut
from steadyspec.recordings.signals import Signals
from steadyspec.recordings.user_data import Data, as_signals

SFREQ = 100.0
"""In Hz. Some features depend on the rate, so all data are scored at that of the dissertation."""
IDEAL = {"clean": 0.75, "recorded": 0.5, "noise": 0.25}
THRESHOLDS = np.arange(1, 51) / 20
_FORMAT = 1
"""The version of a saved scorer's JSON."""
# These follow the recording's offset, and Table 2.2 leaves them out too.
_UNUSED = ("mean", "sum", "integral")
_OTHER_UNIT_RATIO = 100
"""Data this many times larger or smaller than the training data are probably in another unit."""


@dataclass(frozen=True)
class QualityScorer:
    """Scores epochs from 0 (like noise) to 1 (like clean EEG). Make one with `fit` or `load`.

    Attributes
    ----------
    epoch_seconds
        The length of the epochs that it scores.
    threshold
        The largest total error of a feature that it uses.

    Examples
    --------
    >>> import steadyspec as ss
    >>> import numpy as np
    >>> clean, noise = np.random.default_rng(0).normal(size=(2, 20_000))
    >>> eog = np.convolve(noise, np.ones(30), "same")
    >>> scorer = ss.QualityScorer.fit(clean, clean + 0.1 * eog, eog, 100)
    >>> bool(scorer.score(clean, 100).score.mean() > scorer.score(eog, 100).score.mean())
    True

    References
    ----------
    Nahmias, doctoral dissertation on quantitative EEG, chapter 5.
    """

    epoch_seconds: float
    threshold: float
    """The largest total error of a feature that is used."""
    _amplitude: float = field(repr=False)
    _densities: Mapping[str, FeatureDensities] = field(repr=False)

    @classmethod
    def fit(
        cls,
        clean: Data,
        recorded: Data,
        noise: Data,
        sfreq: float | None = None,
        *,
        epoch_seconds: float = 10.0,
        threshold: float | None = None,
    ) -> "QualityScorer":
        """Learn how features differ between clean EEG and noise.

        Parameters
        ----------
        clean, recorded, noise
            Cleaned EEG, the same EEG as recorded, and the noise, such as EOG channels. Each is as
            ``data`` for `psd`, and all must be in one unit.
        sfreq
            An array's sampling rate in Hz.
        epoch_seconds
            The length of the epochs to score.
        threshold
            The largest total error of a feature that is used. By default, the one that brings the
            three mean scores nearest to 0.75, 0.5 and 0.25.

        Returns
        -------
        QualityScorer
            Ready to score.
        """
        check_positive("epoch_seconds", epoch_seconds)
        tables = [
            quality_features(as_signals(x, sfreq), epoch_seconds) for x in (clean, recorded, noise)
        ]
        return fit_scorer(tables, epoch_seconds, threshold)

    def score(self, data: Data, sfreq: float | None = None) -> pd.DataFrame:
        """A ``score`` for each epoch and channel. It needs no noise channel.

        Parameters
        ----------
        data
            As for `psd`, filtered as the training data were, and in their unit.
        sfreq
            An array's sampling rate in Hz.

        Returns
        -------
        DataFrame
            With ``epoch``, ``time_s``, ``channel`` and ``score``.
        """
        return score_features(self, quality_features(as_signals(data, sfreq), self.epoch_seconds))

    def to_frame(self) -> pd.DataFrame:
        """Each feature's critical value and errors, and whether it is used (Table 5.1).

        Returns
        -------
        DataFrame
            A row per feature.
        """
        rows = [
            {
                "feature": name,
                "critical": np.exp(feature.critical) if feature.logarithmic else feature.critical,
                **{f"error_{kind}": getattr(feature, f"error_{kind}") for kind in IDEAL},
                "total_error": feature.total_error,
                "used": feature.total_error <= self.threshold,
            }
            for name, feature in self._densities.items()
        ]
        return pd.DataFrame(rows).sort_values("total_error", kind="stable", ignore_index=True)

    def save(self, path: AnyPath) -> None:
        """Write it as JSON.

        Parameters
        ----------
        path
            The file to write.
        """
        fields = {name.lstrip("_"): value for name, value in asdict(self).items()}
        write_text(Path(path), json.dumps({"format": _FORMAT} | fields))

    @classmethod
    def load(cls, path: AnyPath) -> "QualityScorer":
        """Read what `save` wrote.

        Parameters
        ----------
        path
            The file to read.

        Returns
        -------
        QualityScorer
            As it was saved, by this release or an earlier one.
        """
        try:
            saved = json.loads(Path(path).read_bytes())
            if saved["format"] != _FORMAT:
                raise ValueError(f"it has format {saved['format']}; upgrade steadyspec")
            densities = {
                name: FeatureDensities(**stored) for name, stored in saved["densities"].items()
            }
            return cls(saved["epoch_seconds"], saved["threshold"], saved["amplitude"], densities)
        except (KeyError, ValueError, TypeError, AttributeError) as error:
            raise InputError(
                f"{path} is not a scorer that QualityScorer.save wrote ({error}). Fit it again."
            ) from None


def quality_features(signals: Signals, seconds: float) -> pd.DataFrame:
    """Features depend on the rate and the epoch's length, so both are made the same for all."""
    segments = cut(signals, seconds)
    n_samples = round(seconds * SFREQ)
    if abs(segments.n_samples - seconds * signals.sfreq) > 1.5:
        raise InputError(
            f"These epochs last {segments.n_samples / signals.sfreq:g} s, but the scorer needs "
            f"epochs of {seconds:g} s. Cut them to that length."
        )
    tables = []
    for row, name in enumerate(signals.channels):
        epochs = segments.read(row, slice(None))
        flat = np.ptp(epochs, axis=1) == 0
        epochs -= epochs.mean(axis=1, keepdims=True)
        epochs[flat] = 0
        if segments.n_samples != n_samples:
            epochs = signal.resample_poly(epochs, n_samples, segments.n_samples, axis=1)
        resampled = Signals(epochs[:, np.newaxis], SFREQ, (name,), [])
        table = feature_table(resampled, seconds, FeatureSet(), 1)
        tables.append(table.assign(time_s=segments.starts / signals.sfreq))
    table = pd.concat(tables).sort_values("epoch", kind="stable", ignore_index=True)
    return table.drop(columns=list(_UNUSED))


def fit_scorer(
    tables: Sequence[pd.DataFrame], epoch_seconds: float, threshold: float | None
) -> QualityScorer:
    """From the features of the clean, the recorded and the noise signals."""
    fitted = {
        name: fit_densities(*(table[name].to_numpy() for table in tables))
        for name in FeatureSet().names
        if name not in _UNUSED
    }
    densities = {name: feature for name, feature in fitted.items() if feature}
    if not densities:
        raise InputError(
            "A scorer needs at least five usable epochs of each signal: clean, recorded and "
            "noise. Give more data, or shorten the epochs."
        )
    amplitude = float(tables[1]["standard_deviation"].median())
    scorer = QualityScorer(float(epoch_seconds), np.inf, amplitude, densities)
    if threshold is None:
        options = by_threshold(scorer, tables)
        threshold = options["threshold"][options["delta"].idxmin()]
    if threshold < (least := min(feature.total_error for feature in densities.values())):
        raise InputError(
            f"No feature's total error is as low as the threshold of {threshold:g}; the lowest is "
            f"{least:.2f}. Raise the threshold, or leave it out."
        )
    return replace(scorer, threshold=float(threshold))


def sub_scores(scorer: QualityScorer, table: pd.DataFrame) -> pd.DataFrame:
    densities = densities_of(scorer).items()
    return pd.DataFrame(
        {name: feature.score(table[name].to_numpy()) for name, feature in densities}
    )


def densities_of(scorer: QualityScorer) -> dict[str, FeatureDensities]:
    """Of the features that are used."""
    return {
        name: feature
        for name, feature in scorer._densities.items()
        if feature.total_error <= scorer.threshold
    }


def scores_of(scorer: QualityScorer, table: pd.DataFrame) -> FloatArray:
    return sub_scores(scorer, table).mean(axis=1).to_numpy()


def score_features(scorer: QualityScorer, table: pd.DataFrame) -> pd.DataFrame:
    ratio = table["standard_deviation"].median() / scorer._amplitude
    if max(ratio, 1 / ratio) > _OTHER_UNIT_RATIO:
        note = Note(
            kind="other_unit",
            severity="doubt",
            message=(
                f"These data are {ratio:.2g} times as large as the scorer's training data, so the "
                "scores may be wrong."
            ),
            advice="Check the unit: the workflow and MNE work in volts.",
        )
        warn(note)
    return table[list(KEYS)].assign(score=scores_of(scorer, table))


def _total_errors(scorer: QualityScorer) -> pd.Series:
    return pd.Series({name: feature.total_error for name, feature in densities_of(scorer).items()})


def by_threshold(scorer: QualityScorer, tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The mean scores and δ (Eq. 5.7) at each threshold that admits a feature (Table 5.2)."""
    every = replace(scorer, threshold=np.inf)
    errors = _total_errors(every)
    means = pd.concat(
        [sub_scores(every, table).mean() for table in tables], axis=1, keys=list(IDEAL)
    )
    table = pd.DataFrame(
        {
            "threshold": threshold,
            "features": (errors <= threshold).sum(),
            **means[errors <= threshold].mean(),
        }
        for threshold in THRESHOLDS[errors.min() <= THRESHOLDS]
    )
    return table.assign(delta=sum(abs(table[kind] - ideal) for kind, ideal in IDEAL.items()))


def spread_by_threshold(
    scorer: QualityScorer, table: pd.DataFrame, thresholds: Iterable[float]
) -> list[float]:
    """The standard deviation of the epochs' scores, at each."""
    every = replace(scorer, threshold=np.inf)
    errors = _total_errors(every)
    scores = sub_scores(every, table)
    return [scores.loc[:, errors <= threshold].mean(axis=1).std() for threshold in thresholds]
