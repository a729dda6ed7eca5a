"""Which recordings a contrast compares, and what its unit is."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from math import inf
from typing import Any

from steadyspec.cohort.contrasts.accounting import (
    Omission,
    coded_as_unknown,
    on_no_side,
)
from steadyspec.cohort.contrasts.columns import Value, cell_of, values_of
from steadyspec.datasets.cohorts import Cohort
from steadyspec.datasets.entries import Entry
from steadyspec.datasets.sheet import column_name
from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.io import delimited
from steadyspec.people.term_names import columns_in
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
MOST_NAMED_VALUES = 4
"""A side's name must fit a figure, so a longer list of values is counted."""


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
    condition: str


@dataclass(frozen=True)
class Contrast:
    name: str
    selectors: Mapping[str, Selector]
    sides: Mapping[str, Sequence[Part]]
    """"a" and "b" or, for any term but one of two groups, "among" alone."""
    unit: str
    term: str | None
    factors: Sequence[str]
    """The columns in the term."""
    equal_variances: bool | None
    test: str
    covariates: Sequence[str]
    correction: str
    permutations: int
    alternative: str
    estimator: str
    has_own_estimator: bool
    """Whether the user named it, so that no other may take its place."""
    channels: Sequence[str] | None
    regions: Mapping[str, Sequence[str]]
    spectra: SegmentSettings
    has_own_range: bool
    """Whether it sets fmin or fmax itself, so that the recordings' saved measures do not fit."""
    bands: Bands
    fit: FitRange
    measures: MeasureSettings
    exclusion: ExclusionRules
    confidence: float
    seed: int
    omissions: Sequence[Omission]
    """The recordings that the sheet keeps out, each with the reason."""
    n_not_selected: int
    """The study's other recordings, which the contrast did not ask for."""
    in_several_data_sets: Sequence[str]
    """People's names, which may be different people's."""

    @property
    def parts(self) -> list[Part]:
        return [part for parts in self.sides.values() for part in parts]

    @property
    def names(self) -> tuple[str, str]:
        """Those of a and b."""
        return side_names(self.selectors["a"], self.selectors["b"])

    @property
    def range_hz(self) -> tuple[float, float]:
        return self.spectra.fmin, self.spectra.fmax or inf


def side_names(a: Selector, b: Selector) -> tuple[str, str]:
    """By what tells them apart."""

    def name(side: Selector, other: Selector) -> str:
        words = [
            _any_of(key, value)
            if key not in _SPAN
            else f"{'from' if key == 'start' else 'to'} {value:g} s"
            for key, value in side.items()
            if other.get(key) != value
        ]
        return ", ".join(words)

    first = name(a, b)
    second = name(b, a)
    return (first, second) if first and second and first != second else ("a", "b")


def level_name(column: str, level: str) -> str:
    """A bare number says nothing in a sentence or a legend, so it becomes "site 2"."""
    return f"{column} {level}" if delimited.is_number(level) else level


def _any_of(column: str, values: Sequence[str]) -> str:
    values = [level_name(column, values[0]), *values[1:]]
    if len(values) > MOST_NAMED_VALUES:
        return f"{values[0]} and {len(values) - 1} others"
    return " or ".join(values)


def resolve_contrast(name: str, cohort: Cohort) -> Contrast:
    config = cohort.config
    given = config["contrasts"][name]
    usual = SegmentSettings.of(config)
    own_range = {key: given[key] for key in ("fmin", "fmax") if given[key] is not None}
    spectra = replace(usual, **own_range)
    is_covered = usual.fmin <= spectra.fmin and (spectra.fmax or inf) <= (usual.fmax or inf)
    try:
        selectors, factors = _selectors(given, cohort)
        entries = {side: _select(selector, cohort) for side, selector in selectors.items()}
        every = [entry for side in entries.values() for entry in side]
        states = _state_keys(dict.fromkeys(factors), cohort)
        columns = [*(column for column in factors if column not in states), *given["covariates"]]
        values = values_of(every, columns, given["categorical"])
        coded = {omission.recording: omission for omission in coded_as_unknown(values)}
        sides = {
            side: [
                _part(entry, choice, cohort, values[entry.id] | level)
                for entry in entries[side]
                if entry.id not in coded
                for choice, level in _by_state(selector, states, cohort)
            ]
            for side, selector in selectors.items()
        }
        _check_apart(sides.get("a", ()), sides.get("b", ()))
        namesakes = _namesakes(every)
        unit = "person" if factors else _unit(given | selectors, entries)
        _check_model(given, unit, bool(factors))
    except InputError as error:
        raise InputError(f"contrasts.{name}: {error}") from None
    if unit == "segment" or not is_covered:
        sides = {side: [replace(part, saved_in=None) for part in sides[side]] for side in sides}
    placed = {entry.id for entry in every}
    by_columns = [_by_columns(selector, cohort) for selector in selectors.values()]
    unplaced = list(on_no_side(cohort.entries.values(), placed, by_columns))
    as_given = ("covariates", "correction", "permutations", "alternative", "channels", "regions")
    return Contrast(
        name,
        selectors,
        sides,
        unit,
        term=":".join(factors) or None,
        factors=factors,
        equal_variances=given["equal_variances"],
        test=given["test"] or ("serial_rank" if unit == "segment" else "t"),
        estimator=given["estimator"] or ("median" if unit == "segment" else "screened"),
        has_own_estimator=bool(given["estimator"]),
        **{key: given[key] for key in as_given},
        spectra=spectra,
        has_own_range=bool(own_range),
        bands=config["bands"],
        fit=FitRange.of(config),
        measures=MeasureSettings.of(config),
        exclusion=ExclusionRules.of(config),
        confidence=config["spectra"]["confidence"],
        seed=config["seed"],
        omissions=[*coded.values(), *unplaced],
        n_not_selected=len(cohort.entries) - len(placed) - len(unplaced),
        in_several_data_sets=namesakes,
    )


def _by_state(
    selector: Selector, state_factors: Collection[str], cohort: Cohort
) -> list[tuple[Selector, dict[str, Value]]]:
    """Where the state is in the term, a recording gives a spectrum for each state."""
    if not state_factors:
        return [(selector, {})]
    keys = list(_state_keys(selector, cohort))
    if len(keys) != 1 or len({state.casefold() for state in selector[keys[0]]}) < 2:
        raise InputError("list the states to compare, as in among: {state: [N2, N3, REM]}.")
    return [
        ({**selector, keys[0]: [state]}, dict.fromkeys(state_factors, state))
        for state in selector[keys[0]]
    ]


def _by_columns(selector: Selector, cohort: Cohort) -> Selector:
    """Without what chooses a time in the recordings."""
    times = (*_SPAN, *_state_keys(selector, cohort))
    return {key: wanted for key, wanted in selector.items() if key not in times}


def _namesakes(entries: Sequence[Entry]) -> list[str]:
    """Each data set numbers its own people, so one name in two need not be one person."""
    firsts: dict[str, Entry] = {}
    found = set()
    for entry in entries:
        first = firsts.setdefault(entry.person, entry)
        if (first.dataset, first.bids_root) == (entry.dataset, entry.bids_root):
            continue
        groups = {seen.labels.get("group", "").casefold() for seen in (first, entry)} - {""}
        if first.bids_root and entry.bids_root and len(groups) > 1:
            raise InputError(
                f"sub-{entry.person} is in one group in {first.bids_root} and in another in "
                f"{entry.bids_root}. List the recordings in a sheet, whose person column says who "
                "is who."
            )
        found.add(entry.person)
    return sorted(found)


def _selectors(
    given: Mapping[str, Any], cohort: Cohort
) -> tuple[dict[str, Selector], tuple[str, ...]]:
    """Also the term's columns. A term of two groups has none, since it makes two sides."""
    keys = {key for key in ("a", "b", "term", "among") if given[key]}
    if keys == {"a", "b"}:
        return {"a": given["a"], "b": given["b"]}, ()
    if keys - {"among"} != {"term"}:
        raise InputError(
            "give either the two sides a and b, or a term. Only a term can have among."
        )
    term = given["term"]
    among = given["among"] or {}
    factors = columns_in(term, {key for entry in cohort.entries.values() for key in entry.labels})
    if len(factors) == 1 and not _state_keys({term: ()}, cohort):
        rows = values_of(_select(among, cohort), [term], given["categorical"]).values()
        groups = sorted({str(row[term]) for row in rows if isinstance(row[term], str)})
        if len(groups) == 1:
            raise InputError(f"{term} is {groups[0]!r} in every recording. Check among.")
        if len(groups) == 2:
            among = {key: among[key] for key in among if column_name(key) != column_name(term)}
            return {"a": among | {term: groups[1:]}, "b": among | {term: groups[:1]}}, ()
    return {"among": among}, factors


def _check_model(given: Mapping[str, Any], unit: str, has_term: bool) -> None:
    if not (has_term or given["covariates"] or given["correction"] != "fdr"):
        return
    if unit == "segment":
        raise InputError(
            "covariates and the corrections cluster and max are for people, not segments. Leave "
            "them out, or choose several people for each side."
        )
    if given["test"] not in (None, "t"):
        raise InputError(
            "a term, covariates and the corrections cluster and max work with test: t alone. "
            "Leave the setting test out."
        )


def _state_keys(selector: Selector, cohort: Cohort) -> Collection[str]:
    """A column of the sheet that has such a name comes first."""
    keys = (key for key in selector if key.casefold() in ("state", "during"))
    return [
        k
        for k in keys
        if not any(k.casefold() in entry.labels for entry in cohort.entries.values())
    ]


def _select(selector: Selector, cohort: Cohort) -> list[Entry]:
    entries = list(cohort.entries.values())
    for key, wanted in _by_columns(selector, cohort).items():
        known = sorted({value for entry in entries if (value := cell_of(entry, key))})
        if not known:
            columns = {"recording", "dataset", "state"}.union(*(entry.labels for entry in entries))
            raise InputError(f"no recording has a {key!r}.{did_you_mean(key, columns - {key})}")
        # "Rest" and "rest" in a sheet are one condition.
        folded = [value.casefold() for value in wanted]
        for value in wanted:
            if value.casefold() not in map(str.casefold, known):
                hint = did_you_mean(value, known) or f" There are {listing(known)}."
                raise InputError(f"no recording has the {key} {value!r}.{hint}")
        entries = [e for e in entries if cell_of(e, key).casefold() in folded]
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
    condition = entry.labels.get("condition", "").casefold()
    return Part(
        entry.id, entry.person, reading, entry.downloaded, saved_in, states, values, condition
    )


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
    in_time = max(step.start or 0 for step in steps) < min(step.stop or inf for step in steps)
    return in_time and not (all(states) and states[0].isdisjoint(states[1]))


def _unit(contrast: Mapping[str, Any], sides: Mapping[str, list[Entry]]) -> str:
    a, b = ({entry.person for entry in sides[side]} for side in "ab")
    names_two = all("recording" in contrast[side] and len(sides[side]) == 1 for side in "ab")
    if len(a | b) == 1 or names_two:
        return "segment"
    if a & b and len(a & b) < 3:
        raise InputError(
            f"only {listing(sorted(a & b))} is on both sides. A paired test needs at least three "
            "such people, and two separate groups must have none. Check the person column."
        )
    if min(len(a), len(b)) < 2:
        raise InputError(
            "one side has only one person, and a test between people needs at least two. Add "
            "people, or name one recording on each side to compare just those two."
        )
    allowed = ("t", "rank_sum") if a & b else ("t", "rank_sum", "median_permutation", "bayes_box")
    if contrast["test"] not in (None, *allowed):
        raise InputError(
            f"test cannot be {contrast['test']} here. Choose from {', '.join(allowed)}."
        )
    return "paired person" if a & b else "person"
