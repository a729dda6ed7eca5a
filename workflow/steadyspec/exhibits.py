"""Run a room's studies, figures and claims, and leave out what the data cannot give."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd

from steadyspec.datasets.for_studies import Recording
from steadyspec.datasets.inventory import Needs
from steadyspec.datasets.plans import Plan
from steadyspec.errors import InputError
from steadyspec.io.files import write_text
from steadyspec.io.tables import read_table, why_not_in
from steadyspec.project.catalogue import load_function
from steadyspec.remarks import take_remarks, with_remarks


def run_study(plan: Plan, recordings: Mapping[str, Sequence[Recording]], **more: Any) -> Any:
    """The study gets only the recordings that meet its needs, the shown ones first."""
    if plan.inventory:
        rows = Needs(**plan.needs).met_by(read_table(plan.inventory), plan.data)
        seconds = rows.set_index("recording")["seconds"].to_dict()
        fit = [
            replace(one, seconds=seconds[one.name])
            for one in recordings["recordings"]
            if one.name in seconds
        ]
        recordings = {**recordings, "recordings": sorted(fit, key=lambda one: not one.is_shown)}
    return with_remarks(
        partial(load_function(plan.function), **plan.arguments, **recordings, **more)
    )


@dataclass(frozen=True)
class Outcome:
    result: Any = None
    """A figure or a table of claims; None if it is left out."""
    caption: str = ""
    tables: Sequence[str] = ()
    left_out: str = ""
    is_preferred: bool = False
    """Whether real EEG took the place of a simulation."""

    def save_note(self, path: str) -> None:
        """All but the result, for the page."""
        note = {name: value for name, value in vars(self).items() if name != "result"}
        write_text(path, json.dumps(note, ensure_ascii=False, indent=1))


def first_possible(plans: Sequence[Plan]) -> Outcome:
    reasons: list[str] = []
    for plan in plans:
        try:
            tables = _tables_for(plan)
            remarks = take_remarks(tables)
            result = load_function(plan.function)(*tables, **plan.arguments)
        except InputError as error:
            reasons.append(str(error))
            continue
        named = (table["recording"].iloc[0] for table in tables if "recording" in table)
        caption = plan.caption_for(next(named, "one") if "{shown}" in plan.caption else "")
        aside = "".join(f" Real EEG could not serve. {reason}" for reason in reasons)
        if remarks and isinstance(result, pd.DataFrame):
            result["data"] += "." + remarks.removesuffix(".")
        return Outcome(
            result, caption + aside + remarks, plan.tables, is_preferred=plan is not plans[-1]
        )
    return Outcome(left_out=reasons[-1])


def _tables_for(plan: Plan) -> list[pd.DataFrame]:
    if plan.inventory:
        Needs(**plan.needs).met_by(read_table(plan.inventory), plan.data)
    for reason in filter(None, map(why_not_in, plan.tables)):
        raise InputError(reason)
    return [*map(read_table, plan.tables)]
