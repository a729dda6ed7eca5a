"""Which recordings a contrast compares, and what its unit is."""

from collections.abc import Mapping
from typing import Any

from steadyspec.datasets.entries import Entry
from steadyspec.datasets.selection import Cohort, reading_of
from steadyspec.errors import InputError, did_you_mean, listing

_SPAN = ("start", "stop")


def plan_contrast(name: str, cohort: Cohort, config: dict[str, Any]) -> dict[str, Any]:
    """All that the contrast's job needs, as plain data."""
    contrast = config["contrasts"][name]
    try:
        sides = {side: _select(contrast[side], cohort) for side in "ab"}
        members = {
            side: [_member(entry, contrast[side], config) for entry in entries]
            for side, entries in sides.items()
        }
        _check_apart(members["a"], members["b"])
        unit = _unit(contrast, sides)
    except InputError as error:
        raise InputError(f"contrasts.{name}: {error}") from None
    return contrast | {"name": name, "unit": unit, "members": members}


def _value(entry: Entry, key: str) -> str | None:
    return {"recording": entry.id, "dataset": entry.dataset, "person": entry.person}.get(
        key, entry.labels.get(key)
    )


def _select(selector: Mapping[str, Any], cohort: Cohort) -> list[Entry]:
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


def _member(entry: Entry, selector: Mapping[str, Any], config: dict[str, Any]) -> dict[str, Any]:
    reading = reading_of(entry, config)
    steps = reading["preprocessing"]
    steps["start"] = max(steps["start"] or 0, selector.get("start", 0))
    steps["stop"] = min(filter(None, (steps["stop"], selector.get("stop"))), default=None)
    return {
        "id": entry.id,
        "person": entry.person,
        "reading": reading,
        "downloaded": entry.downloaded,
    }


def _check_apart(a: list[dict[str, Any]], b: list[dict[str, Any]]) -> None:
    spans: dict[str, list[tuple[float, float]]] = {}
    for side, members in enumerate((a, b)):
        for member in members:
            path, steps = member["reading"]["path"], member["reading"]["preprocessing"]
            start, stop = steps["start"], steps["stop"] or float("inf")
            if not side:
                spans.setdefault(path, []).append((start, stop))
            elif any(start < last and first < stop for first, last in spans.get(path, [])):
                raise InputError(
                    f"the same data from {member['id']} are on both sides. Choose recordings, or "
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
