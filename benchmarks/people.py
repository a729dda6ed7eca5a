"""False findings on random splits of real people, and the power to find a planted effect."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import steadyspec as ss
from benchmarks.channels import Row
from benchmarks.measuring import data_folder
from steadyspec.arrays import FloatArray
from steadyspec.people.corrections import CORRECTIONS
from steadyspec.seeds import stream

_SPLITS, _PERMUTATIONS, _PLANTED_DB = 400, 199, 4.0
_COHORTS = {"eegmat": "eegmat_125hz/*_1.edf", "depression": "depression/*_closed.edf"}


def _spectra(pattern: str) -> list[ss.Spectrum]:
    raws = (ss.read_recording(path) for path in sorted(data_folder().glob(pattern)))
    return [ss.psd(raw.drop_channels("A2-A1"), interval=None, fmin=1, fmax=30) for raw in raws]


def _raised(spectra: list[ss.Spectrum], decibels: FloatArray) -> list[ss.Spectrum]:
    return [
        replace(one, power=one.power * 10 ** (own / 10))
        for one, own in zip(spectra, decibels, strict=True)
    ]


def random_splits() -> Iterator[Row]:
    for name, pattern in _COHORTS.items():
        spectra, found = _spectra(pattern), defaultdict(list)
        freqs, count = spectra[0].freqs, len(spectra)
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
            for case, (own, covariates) in cases.items():
                for correction in CORRECTIONS:
                    q = ss.compare_people(
                        own, people, "group", covariates=covariates, correction=correction,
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


TASKS = [random_splits]
