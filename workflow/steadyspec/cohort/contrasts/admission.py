"""Which recordings enter a contrast, with a reason for each that does not."""

import warnings
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import compress, product
from typing import TypeVar

import numpy as np

from steadyspec.cohort.contrasts.comparisons import design_for
from steadyspec.cohort.contrasts.samples import Excluded, Sample
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.errors import InputError, SteadyspecWarning, listing, warn
from steadyspec.notes import Note
from steadyspec.recordings.spans import overlaps

Sides = Mapping[str, Sequence[Sample]]
Loaded = TypeVar("Loaded")

_FEWEST_PEOPLE = {"segment": 1, "person": 2, "paired person": 3}
# A state is probably a task's trial if it comes at least this often.
_FEWEST_TRIALS = 5
# It must also be no longer than this. Blocks of rest or of a task last longer.
_LONGEST_TRIAL_SECONDS = 10.0
_USE_EVENTS = (
    "under events in the config, or use event_power in Python, to get the change of power around "
    "each onset, with the trial as the unit."
)


def admitted(
    contrast: Contrast, load: Callable[[Part], Loaded], excluded: dict[str, str]
) -> dict[str, list[Loaded]]:
    """The others are added to ``excluded``."""
    sides: dict[str, list[Loaded]] = {side: [] for side in contrast.sides}
    for side, parts in contrast.sides.items():
        for part in parts:
            try:
                sides[side].append(load(part))
            except Excluded as reason:
                excluded[_called(part)] = str(reason)
    return sides


def complete(contrast: Contrast, sides: Sides, excluded: dict[str, str]) -> Sides:
    """Without the people who lack a side or a level of a test within people."""
    if contrast.unit == "paired person":
        kept = _on_both_sides(sides)
        reason = "{} is on one side only"
    elif contrast.term:
        check_sides(contrast, sides, excluded)
        kept = _with_every_level(contrast, sides, excluded)
        reason = "{} lacks a value of what is tested within people"
    else:
        return sides
    parts = [sample.part for samples in sides.values() for sample in samples]
    for part in (part for part in parts if part.person not in kept):
        excluded.setdefault(_called(part), reason.format(part.person))
    if incomplete := sorted({part.person for part in parts} - kept):
        message = (
            "A test within people needs each person in every condition. Left out are "
            f"{listing(incomplete)}."
        )
        warn(Note(kind="incomplete_people", severity="doubt", message=message))
    return {
        side: [sample for sample in samples if sample.part.person in kept]
        for side, samples in sides.items()
    }


def _called(part: Part) -> str:
    return f"{part.id} ({' or '.join(part.states)})" if part.states else part.id


def _on_both_sides(sides: Sides) -> set[str]:
    a, b = ({sample.part.person for sample in sides[side]} for side in "ab")
    return a & b


def _with_every_level(contrast: Contrast, sides: Sides, excluded: Mapping[str, str]) -> set[str]:
    # The design is made again from those who remain, and warns then.
    with warnings.catch_warnings(action="ignore", category=SteadyspecWarning):
        try:
            is_counted = design_for(contrast, sides).is_counted
        except InputError as error:
            raise InputError(f"{error}{_about(excluded)}") from None
    return {sample.part.person for sample in compress(sides["among"], is_counted)}


def _about(excluded: Mapping[str, str]) -> str:
    reasons = [f"{name}, as {reason}" for name, reason in excluded.items()]
    return f" Excluded are {listing(reasons, 3)}." if reasons else ""


def check_sides(contrast: Contrast, sides: Sides, excluded: Mapping[str, str]) -> None:
    advice = f" If the states are a task's trials, name them {_USE_EVENTS}"
    advice *= any(part.states for part in contrast.parts)
    for side, samples in sides.items():
        if len({sample.part.person for sample in samples}) < _FEWEST_PEOPLE[contrast.unit]:
            raise InputError(
                f"too few recordings are left.{_about(excluded)} Check the contrast, or ease the "
                f"rules under exclusion.{advice}"
            )
        found = {name.casefold() for sample in samples for name in sample.states}
        wanted = [name for part in contrast.sides[side] for name in part.states]
        if unknown := [name for name in wanted if name.casefold() not in found]:
            raise InputError(
                f"no recording of that side has the state {unknown[0]!r}. "
                f"results/cohort/states.tsv lists those that there are.{advice}"
            )


def warn_of_doubts(contrast: Contrast, sides: Sides) -> None:
    samples = [sample for samples in sides.values() for sample in samples]
    _point_to_events(samples)
    _warn_of_overlap(sides, contrast.term is not None)
    _warn_of_uneven_averages(contrast, sides)
    if contrast.in_several_data_sets:
        warn(
            Note(
                kind="people_in_several_data_sets",
                severity="doubt",
                message=f"The people {listing(contrast.in_several_data_sets)} are in several data "
                "sets. Each was taken for one person.",
                advice="If they are not, rename them in a sheet.",
            )
        )


def _point_to_events(samples: Sequence[Sample]) -> None:
    like_trials = [
        name
        for sample in samples
        for name, spans in sample.states.items()
        if len(spans) >= _FEWEST_TRIALS and np.median(np.diff(spans)) <= _LONGEST_TRIAL_SECONDS
    ]
    if like_trials:
        warn(
            Note(
                kind="states_like_trials",
                severity="information",
                message=f"The states {listing(list(dict.fromkeys(like_trials)))} are many and "
                "short, like the trials of a task. Their spectra have no baseline and no time "
                "course, and can miss an effect.",
                advice=f"Name them {_USE_EVENTS}",
            )
        )


def _warn_of_overlap(sides: Sides, has_term: bool) -> None:
    first, second = (sides["among"],) * 2 if has_term else (sides["a"], sides["b"])
    by_path: dict[str, list[Sample]] = {}
    for sample in second:
        by_path.setdefault(sample.part.reading.path, []).append(sample)
    shared = [
        sample.part.id
        for sample in first
        for other in by_path.get(sample.part.reading.path, ())
        if other is not sample and _share_time(sample, other)
    ]
    if shared:
        message = (
            f"The states overlap in {listing(list(dict.fromkeys(shared)))}. That time counts for "
            "both, which hides differences."
        )
        warn(Note(kind="overlapping_states", severity="doubt", message=message))


def _share_time(a: Sample, b: Sample) -> bool:
    seconds = (
        [np.rint(spans).astype(np.intp) for spans in sample.states.values()] for sample in (a, b)
    )
    return any(np.diff(overlaps(*pair)).sum() > 1 for pair in product(*seconds))


def _warn_of_uneven_averages(contrast: Contrast, sides: Sides) -> None:
    """A person's recordings are averaged, so one who lacks a condition has another mixture."""
    conditions: dict[tuple[object, ...], set[str]] = {}
    for side, samples in sides.items():
        for part in (sample.part for sample in samples):
            levels = [part.values[name] for name in contrast.factors]
            conditions.setdefault((part.person, side, *levels), set()).add(part.condition)
    mixtures = Counter(frozenset(found) for found in conditions.values())
    usual = max(mixtures, key=lambda mixture: (len(mixture), mixtures[mixture]))
    if len(usual) < 2 or "condition" in map(str.casefold, contrast.covariates):
        return
    if others := sorted({str(key[0]) for key, found in conditions.items() if found != usual}):
        warn(
            Note(
                kind="uneven_averages",
                severity="doubt",
                message=f"Each person's conditions ({listing(sorted(usual))}) were averaged, but "
                f"not all are there for {listing(others)}. That can pass for an effect.",
                advice="Choose one condition, or add condition to the covariates.",
            )
        )
