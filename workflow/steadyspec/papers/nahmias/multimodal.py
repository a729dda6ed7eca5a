"""Chapter 5's multimodal score: a network's probability that an epoch is free of motion.

The EEG is real, and the walking is simulated.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from steadyspec.analysis.epochs import SFREQ, spaced_epochs
from steadyspec.arrays import FloatArray
from steadyspec.cohort.estimates import Measured
from steadyspec.datasets.for_studies import FEWEST_FOLDS, Recording
from steadyspec.errors import InputError
from steadyspec.learning import importance
from steadyspec.learning.folds import person_folds
from steadyspec.learning.network import Network
from steadyspec.papers.choosing import pass_over
from steadyspec.project.settings import EpochSettings
from steadyspec.recordings.preprocessing.cleaning.cleaners import fit_cleaner
from steadyspec.seeds import stream
from steadyspec.simulation.nuisances import walking
from steadyspec.spectra.bands import SIX_BANDS
from steadyspec.spectra.inference.compare import common_names


def motion_score(
    recordings: Sequence[Recording],
    epoch_seconds: float,
    epochs: int,
    folds: int,
    passes: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    sets = []
    for recording in recordings:
        try:
            sets.append(
                (
                    recording.person,
                    spaced_epochs(recording.reading, EpochSettings(epoch_seconds, epochs)),
                )
            )
        except InputError as error:
            pass_over(recording, error)
    # Each of the three kinds of epoch takes one.
    sets = [(person, spaced) for person, spaced in sets if len(spaced.samples) >= 3]
    if (count := len(dict(sets))) < FEWEST_FOLDS:
        raise InputError(
            f"It needs {FEWEST_FOLDS} people with three epochs of {epoch_seconds:g} s."
        )
    channels = common_names([spaced.channels for _, spaced in sets])
    by_person: dict[str, list[FloatArray]] = defaultdict(list)
    for person, spaced in sets:
        by_person[person] += [*spaced.samples[:, importance.rows_of(channels, spaced.channels)]]
    arrays = {name: np.array(samples, float) for name, samples in by_person.items()}
    return _score(arrays, min(folds, count), passes, seed)


def _score(
    by_person: Mapping[str, FloatArray], n_folds: int, passes: int, seed: int
) -> dict[str, pd.DataFrame]:
    parts = [
        (np.repeat(person, len(epochs)), np.repeat(kind, len(epochs)), epochs)
        for person, samples in by_person.items()
        for kind, epochs in _versions(samples, seed, person)
    ]
    people, kinds, epochs = map(np.concatenate, zip(*parts, strict=True))
    clean = kinds != "walking"
    rng = stream(seed, "multimodal")
    perturb = importance.Perturbation(SFREQ, SIX_BANDS, list(range(epochs.shape[1])))
    tables = []
    accuracies = []
    for fold, (train, test) in enumerate(person_folds(clean, people, n_folds, rng)):
        network = Network.fit(epochs[train], clean[train], passes=passes, seed=seed + fold)
        for name, rows in {"training": train, "held out": test}.items():
            scores = {"signal": kinds[rows], "score": network.probability(epochs[rows])}
            tables.append(pd.DataFrame({"fold": fold, "epochs": name, **scores}))
        predicted = perturb.predictions(network.predict, epochs[test], rng)
        accuracies.append(importance.accuracies(clean[test], predicted))
    table = pd.concat(tables)
    means = pd.DataFrame(
        {"epochs": name, "signal": kind, "score_sd": rows["score"].std()}
        | Measured.mean_of(rows.groupby("fold")["score"].mean(), (0, 1)).columns("score")
        for (name, kind), rows in table.groupby(["epochs", "signal"])
    )
    bands = importance.summarise(accuracies).assign(
        epochs="held out", name="simulated walking", model="network"
    )
    return {"scores": table, "means": means, "bands": bands}


def _versions(epochs: FloatArray, seed: int, person: str) -> Iterator[tuple[str, FloatArray]]:
    """A third of the epochs stays as it is. The rest get walking, before and after cleaning."""
    yield "still", epochs[::3]
    moving = np.delete(epochs, slice(None, None, 3), axis=0)
    joined = np.hstack(list(moving))
    artifact, axes = walking(len(joined), joined.shape[1], SFREQ, stream(seed, "walking", person))
    recorded = joined + artifact
    cleaned = fit_cleaner("volterra", recorded, axes, SFREQ)(recorded, axes)
    yield "walking", np.array(np.hsplit(recorded, len(moving)))
    yield "cleaned", np.array(np.hsplit(cleaned, len(moving)))[::2]
