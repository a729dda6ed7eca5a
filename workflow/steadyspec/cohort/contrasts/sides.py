"""Which recordings a contrast compares, and what its unit is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from steadyspec.cohort.contrasts.columns import Value, values_of
from steadyspec.datasets.cohorts import Cohort
from steadyspec.datasets.entries import Entry
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.project.settings import (
    Bands,
    ExclusionRules,
    FitRange,
    MeasureSettings,
    SegmentSettings,
)
from steadyspec.recordings.reading import Reading

Selector = Mapping[str, Any]
"""Columns of the sheet with their wanted values, and a state, a start and a stop."""
_SPAN = ("start", "stop")


@dataclass(frozen=True)
class Part:
    """A recording, or a state or a span of one, on one side."""

    id: str
    person: str
    reading: Reading
    downloaded: bool
    saved_in: str | None
    """The folder of the recording's own results, where their spectra serve."""
    states: Sequence[str]
    values: Mapping[str, Value]
    """Of the term and the covariates."""


@dataclass(frozen=True)
class Contrast:
    name: str
    selectors: Mapping[str, Selector]
    sides: Mapping[str, Sequence[Part]]
    """"a" and "b" or, for a term of numbers, "among" alone."""
    unit: str
    term: str | None
    test: str
    covariates: Sequence[str]
    correction: str
    permutations: int
    alternative: str
    estimator: str
    channels: Sequence[str] | None
    regions: Mapping[str, Sequence[str]]
    spectra: SegmentSettings
    bands: Bands
    fit: FitRange
    measures: MeasureSettings
    exclusion: ExclusionRules
    confidence: float
    seed: int
    unplaced: Mapping[str, str]
    """The recordings that lack a term of two groups, each with the reason."""
    in_several_data_sets: Sequence[str]
    """People's names, which may be different people's."""

    @property
    def parts(self) -> list[Part]:
        return [part for parts in self.sides.values() for part in parts]

    @property
    def names(self) -> tuple[str, str]:
        if self.term:
            return f"high {self.term}", f"low {self.term}"
        return side_names(self.selectors["a"], self.selectors["b"])


def side_names(a: Selector, b: Selector) -> tuple[str, str]:
    """By what tells them apart."""

    def name(own: Selector, other: Selector) -> str:
        words = [
            " or ".join(value)
            if key not in _SPAN
            else f"{'from' if key == 'start' else 'to'} {value:g} s"
            for key, value in own.items()
            if other.get(key) != value
        ]
        return ", ".join(words)

    first, second = name(a, b), name(b, a)
    return (first, second) if first and second and first != second else ("a", "b")


def resolve_contrast(name: str, cohort: Cohort) -> Contrast:
    config, usual = cohort.config, SegmentSettings.of(cohort.config)
    own = config["contrasts"][name]
    spectra = replace(usual, **{key: own[key] for key in ("fmin", "fmax") if own[key] is not None})
    is_covered = usual.fmin <= spectra.fmin and (spectra.fmax or inf) <= (usual.fmax or inf)
    try:
        selectors, term = _selectors(own, cohort)
        entries = {side: _select(selector, cohort) for side, selector in selectors.items()}
        every = [entry for one in entries.values() for entry in one]
        values = values_of(every, [*filter(None, [term]), *own["covariates"]], own["categorical"])
        sides = {
            side: [_part(entry, selector, cohort, values[entry.id]) for entry in entries[side]]
            for side, selector in selectors.items()
        }
        _check_apart(sides.get("a", ()), sides.get("b", ()))
        namesakes = _namesakes(every)
        unit = "person" if term else _unit(own | selectors, entries)
        _check_model(own, unit, term)
    except InputError as error:
        raise InputError(f"contrasts.{name}: {error}") from None
    if unit == "segment" or not is_covered:
        sides = {side: [replace(part, saved_in=None) for part in sides[side]] for side in sides}
    as_given = (
        "covariates",
        "correction",
        "permutations",
        "alternative",
        "estimator",
        "channels",
        "regions",
    )
    return Contrast(
        name,
        selectors,
        sides,
        unit,
        term,
        own["test"] or ("serial_rank" if unit == "segment" else "t"),
        **{key: own[key] for key in as_given},
        spectra=spectra,
        bands=config["bands"],
        fit=FitRange.of(config),
        measures=MeasureSettings.of(config),
        exclusion=ExclusionRules.of(config),
        confidence=config["spectra"]["confidence"],
        seed=config["seed"],
        unplaced=_unplaced(own, every, cohort),
        in_several_data_sets=namesakes,
    )


def _unplaced(own: Mapping[str, Any], placed: Sequence[Entry], cohort: Cohort) -> dict[str, str]:
    wanted, ids = _select(own["among"] or {}, cohort) if own["term"] else [], {e.id for e in placed}
    return {one.id: f"its {own['term']} is missing" for one in wanted if one.id not in ids}


def _namesakes(entries: Sequence[Entry]) -> list[str]:
    """Each data set numbers its own people, so one name in two need not be one person."""
    firsts: dict[str, Entry] = {}
    found = set()
    for entry in entries:
        first = firsts.setdefault(entry.person, entry)
        if (first.dataset, first.bids_root) == (entry.dataset, entry.bids_root):
            continue
        groups = {one.labels.get("group", "").casefold() for one in (first, entry)} - {""}
        if first.bids_root and entry.bids_root and len(groups) > 1:
            raise InputError(
                f"sub-{entry.person} is in one group in {first.bids_root} and in another in "
                f"{entry.bids_root}. List the recordings in a sheet, whose person column says who "
                "is who."
            )
        found.add(entry.person)
    return sorted(found)


def _selectors(own: Mapping[str, Any], cohort: Cohort) -> tuple[dict[str, Selector], str | None]:
    """Also the term, if it is one of numbers. One of two groups makes two sides."""
    given, term, among = (
        {key for key in ("a", "b", "term", "among") if own[key]},
        own["term"],
        own["among"] or {},
    )
    if given == {"a", "b"}:
        return {"a": own["a"], "b": own["b"]}, None
    if given - {"among"} != {"term"}:
        raise InputError("give either both a and b, or a term (and with it, if you like, among).")
    rows = values_of(_select(among, cohort), [term], own["categorical"]).values()
    groups = sorted({str(row[term]) for row in rows if isinstance(row[term], str)})
    if not groups:
        return {"among": among}, term
    if len(groups) != 2:
        raise InputError(f"{term} has {listing(groups)}. Choose two, as a and b.")
    return {"a": among | {term: groups[1:]}, "b": among | {term: groups[:1]}}, None


def _check_model(own: Mapping[str, Any], unit: str, term: str | None) -> None:
    if not (term or own["covariates"] or own["correction"] != "fdr"):
        return
    if unit == "segment":
        raise InputError("covariates and corrections by shuffling are for people, not segments.")
    if own["test"] not in (None, "t"):
        raise InputError("terms, covariates and corrections by shuffling go with test: t alone.")


def _state_keys(selector: Selector, cohort: Cohort) -> Collection[str]:
    """A column of the sheet that has such a name comes first."""
    keys = (key for key in selector if key.casefold() in ("state", "during"))
    return [
        k for k in keys if not any(k.casefold() in one.labels for one in cohort.entries.values())
    ]


def _value(entry: Entry, key: str) -> str | None:
    return {"recording": entry.id, "dataset": entry.dataset, "person": entry.person}.get(
        key, entry.labels.get(key)
    )


def _select(selector: Selector, cohort: Cohort) -> list[Entry]:
    entries = list(cohort.entries.values())
    for key, wanted in selector.items():
        if key in (*_SPAN, *_state_keys(selector, cohort)):
            continue
        known = sorted({value for entry in entries if (value := _value(entry, key.casefold()))})
        if not known:
            columns = {"recording", "dataset", "state"}.union(*(entry.labels for entry in entries))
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


def _part(entry: Entry, selector: Selector, cohort: Cohort, values: Mapping[str, Value]) -> Part:
    reading = cohort.reading(entry)
    states = [name for key in _state_keys(selector, cohort) for name in selector[key]]
    if has_span := bool(selector.keys() & _SPAN):
        steps = reading.preprocessing
        start = max(steps.start or 0, selector.get("start", 0))
        stop = min(filter(None, (steps.stop, selector.get("stop"))), default=None)
        reading = reading.with_steps(start=start, stop=stop)
    saved_in = None if has_span or len(states) > 1 else entry.folder
    return Part(entry.id, entry.person, reading, entry.downloaded, saved_in, states, values)


def _check_apart(a: Sequence[Part], b: Sequence[Part]) -> None:
    by_path: dict[str, list[Part]] = {}
    for part in a:
        by_path.setdefault(part.reading.path, []).append(part)
    for part in b:
        if any(_overlap(part, other) for other in by_path.get(part.reading.path, ())):
            raise InputError(
                f"the same data from {part.id} are on both sides. Choose recordings, states or "
                "spans of time that do not overlap."
            )


def _overlap(a: Part, b: Part) -> bool:
    states = [set(map(str.casefold, part.states)) for part in (a, b)]
    steps = [part.reading.preprocessing for part in (a, b)]
    in_time = max(one.start or 0 for one in steps) < min(one.stop or inf for one in steps)
    return in_time and not (all(states) and states[0].isdisjoint(states[1]))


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
