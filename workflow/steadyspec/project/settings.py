"""The config, typed. Each class holds what one kind of job uses, so nothing else reruns that job.

The fields are the settings of the same names in config/README.md.
"""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, ClassVar, Self

from steadyspec.errors import counted

Bands = Mapping[str, Sequence[float]]
Names = Sequence[str]


@dataclass(frozen=True)
class Settings:
    group: ClassVar[str] = ""
    """The config's group that has the fields. Those that it lacks come from the top level."""

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        values = {**config, **config.get(cls.group, {})}
        for field in fields(cls):
            if isinstance(field.type, type) and issubclass(field.type, Settings):
                values[field.name] = field.type.of(config)
        return cls(**{field.name: values[field.name] for field in fields(cls)})


@dataclass(frozen=True)
class SegmentSettings(Settings):
    group = "spectra"
    segment_seconds: float
    method: str
    time_bandwidth: float
    n_tapers: int | None
    detrend: str | None
    fmin: float
    fmax: float | None
    remove: Names


@dataclass(frozen=True)
class SpectraSettings(SegmentSettings):
    estimators: Names
    quantile: float
    trim: float
    confidence: float
    simultaneous: bool
    window_seconds: float


@dataclass(frozen=True)
class FitRange(Settings):
    group = "parameters"
    fmin: float
    fmax: float
    alpha_range: Sequence[float] | None


@dataclass(frozen=True)
class EventSettings(Settings):
    group = "events"
    names: Mapping[str, Names]
    """Each event's name, with the annotations or trigger codes that it pools."""
    tmin: float | None
    tmax: float | None
    baseline: Sequence[float | None]
    windows: Mapping[str, Any]
    induced: bool
    window_seconds: float
    fmin: float
    fmax: float
    channels: Names | None

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        names = config["events"]["names"]
        pooled = names if isinstance(names, Mapping) else {name: [name] for name in names}
        return cls(**config["events"] | {"names": pooled})


@dataclass(frozen=True)
class MeasureSettings(Settings):
    measures: Mapping[str, Any]
    """By name: "file.py:function", or whether a built-in measure is wanted."""
    file_digests: Mapping[str, str]
    """Of the users' files, so that editing one reruns the jobs that call it."""
    events: EventSettings

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        measures = config["measures"]
        files = [how.rpartition(":")[0] for how in measures.values() if isinstance(how, str)]
        digests = {file: _digest(Path(file).expanduser()) for file in files}
        return cls(measures, digests, EventSettings.of(config))


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:  # The job says what is wrong, and computes the other measures.
        return ""


@dataclass(frozen=True)
class CurveSettings(Settings):
    group = "curves"
    epoch_seconds: float
    fmin: float
    fmax: float
    factor: float
    phase_epochs: int
    correction: str
    regions: Mapping[str, Names]


@dataclass(frozen=True)
class TraceSettings(Settings):
    group = "outputs"
    trace_files: bool


@dataclass(frozen=True)
class ExportSettings(Settings):
    cleaned: str
    remove: Names

    @classmethod
    def of(cls, config: Mapping[str, Any]) -> Self:
        return cls(config["outputs"]["cleaned"] or "fif", config["spectra"]["remove"])


@dataclass(frozen=True)
class AnalysisSettings(Settings):
    seed: int
    spectra: SpectraSettings
    bands: Bands
    curves: CurveSettings
    parameters: FitRange
    measures: MeasureSettings
    outputs: TraceSettings


@dataclass(frozen=True)
class ExclusionRules(Settings):
    group = "exclusion"
    min_clean_seconds: float
    min_clean_share: float
    max_bad_channels: int | None

    def why_excluded(self, clean_seconds: float, clean_share: float, n_bad: int) -> str:
        """Empty for a recording that may stay."""
        most = n_bad if self.max_bad_channels is None else self.max_bad_channels
        reasons = {
            f"{clean_seconds:.1f} s are clean, under {self.min_clean_seconds:g}": clean_seconds
            < self.min_clean_seconds,
            f"{clean_share:.1%} is clean, under {self.min_clean_share:.0%}": clean_share
            < self.min_clean_share,
            f"it has {counted(n_bad, 'bad channel')}, over {most}": n_bad > most,
        }
        return "; ".join(reason for reason, holds in reasons.items() if holds)


@dataclass(frozen=True)
class FeatureSettings(Settings):
    group = "qeeg"
    epoch_seconds: Sequence[float]
    coherence: str
    spectra: SegmentSettings
    bands: Bands


@dataclass(frozen=True)
class QeegSettings(Settings):
    group = "qeeg"
    shuffles: int
    threshold: float
    rich_degree: int
    compare: str | None
    bands: Bands
    seed: int


@dataclass(frozen=True)
class EpochSettings(Settings):
    group = "classification"
    epoch_seconds: float
    epochs: int


@dataclass(frozen=True)
class ValidationSettings(Settings):
    group = "classification"
    label: str
    folds: int
    perturbed_channels: Names | None
    replacement: str
    bands: Bands
    seed: int


@dataclass(frozen=True)
class SvmSettings(ValidationSettings):
    grid: str
    shuffles: int


@dataclass(frozen=True)
class NetworkSettings(ValidationSettings):
    passes: int
    network_shuffles: int


@dataclass(frozen=True)
class CleanerSettings(Settings):
    group = "quality"
    channels: Names | None
    epoch_seconds: float
    cleaners: Names


@dataclass(frozen=True)
class ScorerSettings(Settings):
    group = "quality"
    epoch_seconds: float
    cleaners: Names
    threshold: float | None
    scorer: str | None
