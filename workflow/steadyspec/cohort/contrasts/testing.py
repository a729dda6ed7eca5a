"""Run one contrast that the config declares, on the recordings that the rules admit."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from steadyspec.cohort.contrasts.balance import imbalances
from steadyspec.cohort.contrasts.between_people import between_people
from steadyspec.cohort.contrasts.between_segments import between_segments
from steadyspec.cohort.contrasts.samples import Excluded, Sample, opened, sample_of
from steadyspec.cohort.contrasts.sides import Contrast, Part
from steadyspec.errors import InputError, collected_warnings, listing, warn
from steadyspec.notes import Note
from steadyspec.people.design import changes_within_most
from steadyspec.recordings.spans import overlaps
from steadyspec.seeds import stream
from steadyspec.spectra.inference.significance import FDR, Test

_FEWEST = {"segment": 1, "person": 2, "paired person": 3}
# A state that comes this often, and lasts no longer than this, is probably a task's trial.
_FEWEST_TRIALS = 5
_LONGEST_TRIAL_SECONDS = 10.0


class Outcome(NamedTuple):
    table: pd.DataFrame
    """By channel and frequency."""
    regions: pd.DataFrame
    sidecar: dict[str, Any]


def run_contrast(contrast: Contrast) -> Outcome:
    seed = int(stream(contrast.seed, "contrast", contrast.name).integers(2**62))
    test, excluded = Test(contrast.test, contrast.alternative, seed=seed), dict(contrast.unplaced)
    with collected_warnings() as warnings, ExitStack() as stack:
        if contrast.unit == "segment":
            # Single segments' spectra are not saved, so the recordings are read.
            read = _admitted(
                contrast, lambda part: stack.enter_context(opened(part, contrast)), excluded
            )
            sides = {side: [sample for _, sample in own] for side, own in read.items()}
            _check_enough(contrast, sides, excluded)
            _check_states(contrast, sides)
            table, regions, facts = between_segments(contrast, read, test)
        else:
            sides = _admitted(contrast, lambda part: sample_of(part, contrast), excluded)
            if contrast.term:
                sides = {"among": _seen_again(contrast.term, sides["among"], excluded)}
            elif contrast.unit == "paired person":
                sides = _paired(sides, excluded)
            _check_enough(contrast, sides, excluded)
            _check_states(contrast, sides)
            try:
                table, regions, facts = between_people(contrast, sides, test)
            except InputError as error:
                raise InputError(f"contrasts.{contrast.name}: {error}") from None
        samples = [sample for own in sides.values() for sample in own]
        if contrast.in_several_data_sets:
            warn(
                f"The people {listing(contrast.in_several_data_sets)} are in several data sets. "
                "Each was taken for one person. If they are not, rename them in a sheet."
            )
        if warned := list(dict.fromkeys(one.part.id for one in samples if one.has_warnings)):
            warn(
                f"The reports of {listing(warned)} have warnings, which may bear on this contrast."
            )
    found = table["difference_db"][table["q"] <= FDR]
    positions = (
        pd.concat(one.channels for one in samples).drop_duplicates("channel").dropna(subset="x")
    )
    sidecar = {
        "name": contrast.name,
        **contrast.selectors,
        "names": contrast.names,
        **{key: getattr(contrast, key) for key in ("term", "unit", "alternative", "test")},
        **{key: getattr(contrast, key) for key in ("correction", "permutations", "confidence")},
        **facts,
        "recordings": {side: [one.part.id for one in own] for side, own in sides.items()},
        "excluded": excluded,
        "bands": contrast.bands,
        "range_hz": [table["frequency_hz"].min(), table["frequency_hz"].max()],
        "positions": {one.channel: [one.x, one.y, one.z] for one in positions.itertuples()},
        "family": int(table["p"].notna().sum()),
        "higher": int((found > 0).sum()),
        "lower": int((found < 0).sum()),
        "warnings": [*imbalances(*_halves(contrast, sides), contrast.names), *warnings],
    }
    return Outcome(table.dropna(subset="p"), regions, sidecar)


def _admitted(
    contrast: Contrast, load: Callable[[Part], Any], excluded: dict[str, str]
) -> dict[str, list[Any]]:
    sides: dict[str, list[Any]] = {side: [] for side in contrast.sides}
    for side, parts in contrast.sides.items():
        for part in parts:
            try:
                sides[side].append(load(part))
            except Excluded as reason:
                excluded[_called(part)] = str(reason)
    return sides


def _called(part: Part) -> str:
    return f"{part.id} ({' or '.join(part.states)})" if part.states else part.id


def _paired(
    sides: Mapping[str, Sequence[Sample]], excluded: dict[str, str]
) -> dict[str, list[Sample]]:
    seen = Counter(person for own in sides.values() for person in {one.part.person for one in own})
    for sample in (one for own in sides.values() for one in own if seen[one.part.person] == 1):
        excluded.setdefault(_called(sample.part), f"{sample.part.person} is on one side only")
    if alone := [person for person, count in seen.items() if count == 1]:
        warn(f"Left out, as they are on one side only: {listing(sorted(alone))}.")
    return {side: [one for one in own if seen[one.part.person] == 2] for side, own in sides.items()}


def _seen_again(term: str, samples: Sequence[Sample], excluded: dict[str, str]) -> list[Sample]:
    """Where a number is tested within people, those with one value say nothing of it."""
    values, people = (
        [one.part.values[term] for one in samples],
        [one.part.person for one in samples],
    )
    if not samples or not changes_within_most(values, people):
        return list(samples)
    counts = Counter(person for person, _ in set(zip(people, values, strict=True)))
    for one in (one for one in samples if counts[one.part.person] == 1):
        excluded[_called(one.part)] = (
            f"{term} is tested within people, and {one.part.person} has one value"
        )
    return [one for one in samples if counts[one.part.person] > 1]


def _check_states(contrast: Contrast, sides: Mapping[str, Sequence[Sample]]) -> None:
    for samples in sides.values():
        found = {name.casefold() for one in samples for name in one.states}
        if unknown := [name for name in samples[0].part.states if name.casefold() not in found]:
            raise InputError(
                f"contrasts.{contrast.name}: no recording of that side has the state "
                f"{unknown[0]!r}. results/cohort/states.tsv lists those that there are."
            )
    _point_to_events([sample for samples in sides.values() for sample in samples])
    others = {one.part.reading.path: one for one in sides.get("b", ())}
    if shared := [
        one.part.id
        for one in sides.get("a", ())
        if (other := others.get(one.part.reading.path)) and _share_time(one, other)
    ]:
        warn(
            f"The two sides' states overlap in {listing(shared)}. That time counts for both, which "
            "hides differences."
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
                advice="Name them under events in the config, or use event_power in Python, to "
                "get the change of power around each onset, with the trial as the unit.",
            )
        )


def _share_time(a: Sample, b: Sample) -> bool:
    seconds = ([np.rint(spans).astype(np.intp) for spans in one.states.values()] for one in (a, b))
    return any(np.diff(overlaps(*pair)).sum() > 1 for pair in product(*seconds))


def _check_enough(
    contrast: Contrast, sides: Mapping[str, Sequence[Sample]], excluded: Mapping[str, str]
) -> None:
    if any(
        len({one.part.person for one in own}) < _FEWEST[contrast.unit] for own in sides.values()
    ):
        reasons = listing([f"{name}, as {reason}" for name, reason in excluded.items()], 3)
        raise InputError(
            f"contrasts.{contrast.name}: too few recordings are left. Excluded are {reasons}. "
            "Check the contrast, or ease the rules under exclusion."
        )


def _halves(
    contrast: Contrast, sides: Mapping[str, Sequence[Sample]]
) -> tuple[Sequence[Sample], Sequence[Sample]]:
    if not contrast.term:
        return sides["a"], sides["b"]
    ranked = sorted(
        sides["among"], key=lambda sample: np.float64(sample.part.values[contrast.term or ""])
    )
    return ranked[len(ranked) // 2 :], ranked[: len(ranked) // 2]
