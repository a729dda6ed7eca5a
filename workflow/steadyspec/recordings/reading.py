"""How to read one recording: all that can change its signals, and no more."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from steadyspec.errors import InputError, counted

SKIPPED = "skip"
"""In column_names, a column that is not to be used."""


@dataclass(frozen=True)
class Hints:
    """What the user knows of a file. These overrule its header; the fallbacks only fill gaps."""

    sfreq: float | None = None
    unit: str | None = None
    variable: str | None = None
    fallback_sfreq: float | None = None
    fallback_unit: str | None = None
    read_as: str | None = None
    """The file's format, whatever its extension. `identify.FORMATS` has the choices."""
    column_names: Sequence[str] = ()
    """A name for each column of a table, or for each channel of an array."""

    def names_for(self, count: int, noun: str) -> list[str]:
        """The column_names, which must be as many as the file's columns or channels."""
        if len(self.column_names) != count:
            raise InputError(
                f"it has {counted(count, noun)}, and column_names has {len(self.column_names)}. "
                f'Give each a name, in order. Write "{SKIPPED}" for any that is not to be used.'
            )
        names = [name.strip() for name in self.column_names]
        return [SKIPPED if name.casefold() in (SKIPPED, "-", "") else name for name in names]

    def required_sfreq(self) -> float:
        """The rate for a file that does not state one."""
        if sfreq := self.sfreq or self.fallback_sfreq:
            return sfreq
        raise InputError(
            "the file does not say its sampling rate. Give it in Hz with --sfreq, in the sheet's "
            '"sfreq" column, or as sfreq= in Python.'
        )


@dataclass(frozen=True)
class Preprocessing:
    """The settings of the same names in config/README.md."""

    channels: Sequence[str] | None = None
    exclude: Sequence[str] = ()
    clean_labels: bool = True
    check_amplitude: bool = True
    start: float | None = None
    stop: float | None = None
    resample: float | None = None
    highpass: float | None = None
    lowpass: float | None = None
    notch: float | None = None
    bad_channels: str = "keep"
    cleaner: str | None = None
    noise_channels: Sequence[str] | None = None
    reference: str | Sequence[str] | None = None
    bipolar: str | Sequence[str] | None = None


@dataclass(frozen=True)
class StateRules:
    """The settings of the same names in config/README.md."""

    rename: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    markers: Mapping[str, float | str] = field(default_factory=dict)
    epoch_seconds: float | None = None
    max_analysed: int = 32


class Correction(NamedTuple):
    """A row of corrections.tsv, without its recording."""

    channel: str
    """Empty for all."""
    onset_s: float | None
    """From the file's first sample. Both times are None for the whole recording."""
    duration_s: float | None
    decision: str
    """Either "bad" or "good"."""
    note: str = ""

    def __str__(self) -> str:
        span = "throughout"
        if self.onset_s is not None:
            span = f"from {self.onset_s:.10g} s for {self.duration_s:.10g} s"
        return f"{self.channel or 'every channel'} is {self.decision} {span}"


@dataclass(frozen=True)
class Reading:
    path: str
    hints: Hints = Hints()
    preprocessing: Preprocessing = Preprocessing()
    files: Sequence[str] = ()
    """Every file of the user's that is read for it. If one changes, its results are outdated."""
    known_bad: Sequence[str] = ()
    known_good: Sequence[str] = ()
    """The sheet's verdicts on channels, which overrule the check."""
    states_path: str | None = None
    states: StateRules = field(default_factory=StateRules)
    corrections: Sequence[Correction] = ()

    def with_steps(self, **steps: Any) -> Self:
        return replace(self, preprocessing=replace(self.preprocessing, **steps))
