"""Which recordings a contrast compares, and what its unit is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from steadyspec.datasets.cohorts import Cohort
from steadyspec.datasets.entries import Entry
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.project.settings import SegmentSettings
from steadyspec.recordings.reading import Reading

Selector = Mapping[str, Any]
"""Columns of the sheet with their wanted values, and a start and a stop."""
_SPAN = ("start", "stop")


@dataclass(frozen=True)
class Part:
    """A recording, or a span of one, on one side."""

    id: str
    person: str
    reading: Reading
    downloaded: bool
    saved_in: str | None
    """The folder of the recording's own results, where their spectra serve."""


@dataclass(frozen=True)
class Contrast:
    name: str
    selectors: Mapping[str, Selector]
    sides: Mapping[str, Sequence[Part]]
    unit: str
    test: str
    alternative: str
    estimator: str
    channels: Sequence[str] | None
    spectra: SegmentSettings
    confidence: float
    seed: int

    @property
    def parts(self) -> list[Part]:
        return [*self.sides["a"], *self.sides["b"]]


def resolve_contrast(name: str, cohort: Cohort) -> Contrast:
    own, usual = cohort.config["contrasts"][name], SegmentSettings.of(cohort.config)
    spectra = replace(usual, **{key: own[key] for key in ("fmin", "fmax") if own[key] is not None})
    is_covered = usual.fmin <= spectra.fmin and (spectra.fmax or inf) <= (usual.fmax or inf)
    try:
        entries = {side: _select(own[side], cohort) for side in "ab"}
        sides = {side: [_part(e, own[side], cohort) for e in entries[side]] for side in "ab"}
        _check_apart(sides["a"], sides["b"])
        unit = _unit(own, entries)
    except InputError as error:
        raise InputError(f"contrasts.{name}: {error}") from None
    if unit == "segment" or not is_covered:
        sides = {side: [replace(part, saved_in=None) for part in sides[side]] for side in "ab"}
    return Contrast(
        name,
        {side: own[side] for side in "ab"},
        sides,
        unit,
        own["test"] or ("serial_rank" if unit == "segment" else "t"),
        own["alternative"],
        own["estimator"],
        own["channels"],
        spectra,
        cohort.config["spectra"]["confidence"],
        cohort.config["seed"],
    )


def _value(entry: Entry, key: str) -> str | None:
    return {"recording": entry.id, "dataset": entry.dataset, "person": entry.person}.get(
        key, entry.labels.get(key)
    )


def _select(selector: Selector, cohort: Cohort) -> list[Entry]:
    entries = list(cohort.entries.values())
    for key, wanted in selector.items():
        if key in _SPAN:
            continue
        known = sorted({value for entry in entries if (value := _value(entry, key.casefold()))})
        if not known:
            columns = {"recording", "dataset"}.union(*(entry.labels for entry in entries))
            raise InputError(f"no recording has a {key!r}.{did_you_mean(key, columns - {key})}")
        # "Rest" and "rest" in a sheet are one condition.
        folded = [value.casefold() for value in wanted]
        for value in wanted:
            if value.casefold() not in map(str.casefold, known):
                hint = did_you_mean(value, known) or f" There are {listing(known)}."
                raise InputError(f"no recording has the {key} {value!r}.{hint}")
        entries = [e for e in entries if (_value(e, key.casefold()) or "").casefold() in folded]
    if not entries:
        raise InputError("there is no recording to compare. Add some under datasets.")
    return entries


def _part(entry: Entry, selector: Selector, cohort: Cohort) -> Part:
    reading = cohort.reading(entry)
    if not selector.keys() & _SPAN:
        return Part(entry.id, entry.person, reading, entry.downloaded, entry.folder)
    steps = reading.preprocessing
    start = max(steps.start or 0, selector.get("start", 0))
    stop = min(filter(None, (steps.stop, selector.get("stop"))), default=None)
    reading = reading.with_steps(start=start, stop=stop)
    return Part(entry.id, entry.person, reading, entry.downloaded, None)


def _check_apart(a: Sequence[Part], b: Sequence[Part]) -> None:
    spans: dict[str, list[tuple[float, float]]] = {}
    for side, parts in enumerate((a, b)):
        for part in parts:
            path, steps = part.reading.path, part.reading.preprocessing
            start, stop = steps.start or 0, steps.stop or inf
            if not side:
                spans.setdefault(path, []).append((start, stop))
            elif any(start < last and first < stop for first, last in spans.get(path, [])):
                raise InputError(
                    f"the same data from {part.id} are on both sides. Choose recordings, or "
                    "spans of time, that do not overlap."
                )


def _unit(contrast: Mapping[str, Any], sides: Mapping[str, list[Entry]]) -> str:
    a, b = ({entry.person for entry in sides[side]} for side in "ab")
    names_two = all("recording" in contrast[side] and len(sides[side]) == 1 for side in "ab")
    if len(a | b) == 1 or names_two:
        return "segment"
    if a & b and len(a & b) < 3:
        raise InputError(
            f"only {listing(sorted(a & b))} is on both sides. Pairing takes three people, and "
            "separate groups must share none. Check the person column."
        )
    if min(len(a), len(b)) < 2:
        raise InputError(
            "between people the person is the unit, and a side has only one. Add people, or name "
            "one recording on each side to compare just those two."
        )
    allowed = ("t", "rank_sum") if a & b else ("t", "rank_sum", "median_permutation", "bayes_box")
    if contrast["test"] not in (None, *allowed):
        raise InputError(
            f"test cannot be {contrast['test']} here. Choose from {', '.join(allowed)}."
        )
    return "paired person" if a & b else "person"
