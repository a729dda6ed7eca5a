"""What the checks of a contrast say of a planted rhythm and of planted blinks, in real people."""

from collections.abc import Iterator
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import mne
import numpy as np
import pandas as pd

import steadyspec as ss
from benchmarks.channels import Row
from benchmarks.measuring import data_folder
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.contrasts.checks import HOLDS
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.datasets.cohorts import Cohort, load_cohort
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings
from steadyspec.seeds import stream
from steadyspec.simulation import planted

_PEOPLE = 24
_SPLITS = 40
_SECONDS = 60
_CHANNELS = ["Fp1", "Fp2", "F7", "F8", "Fz", "C3", "C4", "O1", "O2"]
_RHYTHM_HZ = (16, 25)
# Each version of a recording has this gain in dB of that rhythm, and a range of blinks a minute.
_VERSIONS = {"plain": (0, (2, 12)), "rhythm": (5, (2, 12)), "blinks": (0, (15, 30))}
# The version that one group gets, and where and how it is sought.
_CASES: dict[str, tuple[str, dict[str, Any]]] = {
    "5 dB more beta": ("rhythm", {"channels": ["O1", "O2"], "fmin": 16, "fmax": 24}),
    "more blinks, by the median": (
        "blinks",
        {"channels": ["Fp1", "Fp2"], "fmin": 1, "fmax": 4, "estimator": "median"},
    ),
    "more blinks, screened": ("blinks", {"channels": ["Fp1", "Fp2"], "fmin": 1, "fmax": 4}),
}


def _write_versions(person: int, path: Path) -> None:
    raw = ss.read_recording(path).pick(_CHANNELS).crop(0, _SECONDS, include_tmax=False)
    sfreq = raw.info["sfreq"]
    freqs = np.fft.rfftfreq(raw.n_times, 1 / sfreq)
    in_rhythm = (freqs >= _RHYTHM_HZ[0]) & (freqs < _RHYTHM_HZ[1])
    for name, (gain_db, rates) in _VERSIONS.items():
        rng = stream(0, "checks", name, person)
        gains = 10 ** (gain_db * in_rhythm / 20)
        samples = np.fft.irfft(np.fft.rfft(raw.get_data()) * gains, raw.n_times)
        blinks = planted.train(planted.blink, rng.uniform(*rates), raw.n_times, sfreq, rng)
        samples += np.outer(planted.field("blink", _CHANNELS), blinks) / 1e6
        mne.io.RawArray(samples, raw.info).save(f"{name}{person}_raw.fif")


def _cohort(versions: list[tuple[str, int]], contrasts: dict[str, Any]) -> Cohort:
    rows = [(f"{name}{person}_raw.fif", name) for name, person in versions]
    pd.DataFrame(rows, columns=["path", "group"]).to_csv("sheet.csv", index=False)
    settings = {"datasets": {"mine": {"paths": ["sheet.csv"]}}, "spectra": {"fmax": 30}}
    return load_cohort(load_config(overrides=settings | {"contrasts": contrasts}))


def _largest_areas_verdict(version: str, options: dict[str, Any], split: int) -> str:
    """Empty if nothing was found."""
    is_changed = stream(0, "checks", split).permutation(_PEOPLE) % 2
    versions = [(version if is_changed[person] else "plain", person) for person in range(_PEOPLE)]
    contrast = {"a": {"group": version}, "b": {"group": "plain"}, **options}
    areas = run_contrast(resolve_contrast("it", _cohort(versions, {"it": contrast}))).sidecar[
        "areas"
    ]
    return areas[0]["verdict"] if areas else ""


def planted_causes() -> Iterator[Row]:
    paths = sorted(data_folder().resolve().glob("eegmat_125hz/*_1.edf"))[:_PEOPLE]
    with TemporaryDirectory() as folder, chdir(folder):
        for person, path in enumerate(paths):
            _write_versions(person, path)
        cohort = _cohort([(name, person) for name in _VERSIONS for person in range(_PEOPLE)], {})
        settings = AnalysisSettings.of(cohort.config)
        for entry in cohort.entries.values():
            findings = analyze(entry.id, cohort.reading(entry), settings, None, 1)
            findings.save(Path("results/recordings", entry.folder))
        verdicts = {
            case: [_largest_areas_verdict(*how, split) for split in range(_SPLITS)]
            for case, how in _CASES.items()
        }
    for case, found in verdicts.items():
        counts = {
            "has a finding": sum(map(bool, found)),
            "it holds": sum(verdict.startswith(HOLDS) for verdict in found),
            "it depends on the cleaning": sum("the cleaning" in verdict for verdict in found),
            "it depends on blink rate": sum("blink rate" in verdict for verdict in found),
        }
        for name, count in counts.items():
            yield Row(f"{case}, of {_SPLITS} splits", f"Ours: {name}", count)


TASKS = [planted_causes]
