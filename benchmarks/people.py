"""False findings on random splits of real people, and the power to find a planted effect."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import steadyspec as ss
from benchmarks.channels import Row
from benchmarks.measuring import data_folder
from steadyspec.arrays import FloatArray, decibels
from steadyspec.people.corrections import CORRECTIONS, correct, neighbours
from steadyspec.people.design import design_of
from steadyspec.people.model import LinearModel
from steadyspec.seeds import stream

_SPLITS = 400
_PERMUTATIONS = 199
_PLANTED_DB = 4.0
_COHORTS = {"eegmat": "eegmat_125hz/*_1.edf", "depression": "depression/*_closed.edf"}

# The term, the groups' sizes, the factor on the last one's spread, and equal_variances.
_DESIGNS = (
    ("group", (27, 9), 2, None),
    ("group:late", (27, 9), 2, None),
    ("group", (18, 10, 8), 2, None),
    ("visit", (36,), 2, None),
    ("group:visit", (18, 10, 8), 2, None),
    ("group", (27, 9), 1, None),
    ("group:late", (27, 9), 1, None),
    ("group", (18, 10, 8), 1, None),
    ("visit", (36,), 1, None),
    ("group:visit", (18, 10, 8), 1, None),
    ("group:age", (27, 9), 2, None),
    ("group", (27, 9), 2, True),
)


def _spectra(pattern: str) -> list[ss.Spectrum]:
    raws = (ss.read_recording(path) for path in sorted(data_folder().glob(pattern)))
    return [ss.psd(raw.drop_channels("A2-A1"), interval=None, fmin=1, fmax=30) for raw in raws]


def _raised(spectra: list[ss.Spectrum], decibels: FloatArray) -> list[ss.Spectrum]:
    return [
        replace(spectrum, power=spectrum.power * 10 ** (gain / 10))
        for spectrum, gain in zip(spectra, decibels, strict=True)
    ]


def random_splits() -> Iterator[Row]:
    for name, pattern in _COHORTS.items():
        spectra = _spectra(pattern)
        found = defaultdict(list)
        freqs = spectra[0].freqs
        count = len(spectra)
        behind = np.char.startswith(spectra[0].channels, "O") | np.char.startswith(
            spectra[0].channels, "P"
        )
        beta_behind = np.outer(behind, (freqs >= 16) & (freqs < 22))
        for split in range(_SPLITS):
            rng = stream(0, "people", name, split)
            group = rng.permutation(count) % 2
            # The second group is a standard deviation older, and power falls 3 dB with each.
            people = pd.DataFrame({"group": group, "age": rng.normal(size=count) + group})
            aged = _raised(spectra, -3 * people["age"].to_numpy())
            cases = {
                "no effect": (spectra, ()),
                "a confound, ignored": (aged, ()),
                "a confound, as a covariate": (aged, ("age",)),
                "a planted effect": (
                    _raised(spectra, _PLANTED_DB * np.multiply.outer(group, beta_behind)),
                    (),
                ),
            }
            for case, (changed, covariates) in cases.items():
                for correction in CORRECTIONS:
                    q = ss.compare_people(
                        changed, people, "group", covariates=covariates, correction=correction,
                        seed=rng, n_permutations=_PERMUTATIONS,
                    ).q  # fmt: skip
                    found[correction, case].append(
                        (q[beta_behind] if "planted" in case else q).min() <= 0.05
                    )
        for (correction, case), hits in found.items():
            yield Row(
                f"{name}, % of splits with a finding",
                f"Ours, {correction}: {case}",
                100 * np.mean(hits),
            )


def _thirds(path: Path) -> FloatArray:
    """Levels in dB at every whole hertz, as (thirds of the recording, channels, freqs)."""
    raw = ss.read_recording(path).drop_channels("A2-A1")
    parts = np.array_split(raw.get_data(), 3, axis=1)
    options: dict[str, Any] = {"estimator": "mean", "interval": None, "fmin": 1, "fmax": 30}
    return decibels(
        np.array([ss.psd(x, raw.info["sfreq"], **options).power[:, ::3] for x in parts])
    )


def _without_the_effect(
    levels: FloatArray, term: str, sizes: tuple[int, ...], spread: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, FloatArray]:
    """Random groups, and visits in random order. Main effects outside the term are 3 dB a level.

    The last group's deviations are multiplied by ``spread`` or, with one group, the last visit's.
    """
    group = np.repeat(range(len(sizes)), sizes)
    visits = np.array([rng.permutation(person) for person in rng.permutation(levels)])
    if len(sizes) > 1:
        usual = visits.mean(axis=(0, 1))
        visits[group == group[-1]] = usual + spread * (visits[group == group[-1]] - usual)
    else:
        usual = visits[:, :2].mean(axis=1)
        visits[:, 2] = usual + spread * (visits[:, 2] - usual)
    table = pd.DataFrame({"group": group.repeat(3), "visit": [0, 1, 2] * len(group)})
    added = 3.0 * table.drop(columns=term, errors="ignore").sum(axis=1).to_numpy()
    table = table.astype("category").assign(
        person=table.index // 3, late=table["visit"] == 2, age=rng.normal(size=len(group)).repeat(3)
    )
    return table, visits.reshape(-1, *levels.shape[2:]) + added[:, np.newaxis, np.newaxis]


def designs() -> Iterator[Row]:
    paths = sorted(data_folder().glob(_COHORTS["eegmat"]))
    levels = np.array([_thirds(path) for path in paths])
    channels = ss.read_recording(paths[0]).drop_channels("A2-A1").ch_names
    pairs = neighbours(channels, np.full((len(channels), 3), np.nan))
    for term, sizes, spread, equal_variances in _DESIGNS:
        found = defaultdict(list)
        for split in range(_SPLITS):
            rng = stream(0, "designs", term, split)
            table, values = _without_the_effect(levels, term, sizes, spread, rng)
            design = design_of(table, term, (), table["person"])
            responses = design.responses(values.reshape(len(values), -1))
            model = LinearModel(design, responses, equal_variances)
            found["uncorrected, % of points"].append(np.mean(model.p() <= 0.05))
            for correction in CORRECTIONS:
                q = correct(model, len(channels), pairs, correction, 99, rng).q
                found[correction].append(q.min() <= 0.05)
        case = f"{term}, groups of {sizes}, spread × {spread}"
        case += ", equal_variances=True" * bool(equal_variances)
        for name, hits in found.items():
            yield Row(
                "eegmat, % of splits with a false finding",
                f"Ours, {name}: {case}",
                100 * np.mean(hits),
            )


TASKS = [random_splits, designs]
