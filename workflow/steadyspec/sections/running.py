"""Make a section's figures and claims, and leave out what the data cannot give."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from steadyspec.datasets.for_studies import Recording
from steadyspec.datasets.inventory import Needs
from steadyspec.errors import InputError
from steadyspec.io.files import write_text
from steadyspec.io.tables import read_table, why_not_in
from steadyspec.sections.catalogue import load_function
from steadyspec.sections.caveats import take_caveats
from steadyspec.sections.plans import Plan


def suitable_recordings(recordings: Sequence[Recording], rows: pd.DataFrame) -> list[Recording]:
    """Those that have one of these rows of the inventory. The ones to be shown come first."""
    seconds = rows.set_index("recording")["seconds"].to_dict()
    suitable = [
        replace(recording, seconds=seconds[recording.name])
        for recording in recordings
        if recording.name in seconds
    ]
    return sorted(suitable, key=lambda recording: not recording.is_shown)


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
            caveats = take_caveats(tables)
            result = load_function(plan.function)(*tables, **plan.arguments)
        except InputError as error:
            reasons.append(str(error))
            continue
        named = (table["recording"].iloc[0] for table in tables if "recording" in table)
        caption = plan.caption_for(next(named, "one") if "{shown}" in plan.caption else "")
        aside = "".join(f" Real EEG could not be used. {reason}" for reason in reasons)
        if caveats and isinstance(result, pd.DataFrame):
            result["data"] += "." + caveats.removesuffix(".")
        return Outcome(
            result, caption + aside + caveats, plan.tables, is_preferred=plan is not plans[-1]
        )
    return Outcome(left_out=reasons[-1])


def _tables_for(plan: Plan) -> list[pd.DataFrame]:
    if plan.inventory:
        Needs(**plan.needs).met_by(read_table(plan.inventory), plan.data)
    for reason in filter(None, map(why_not_in, plan.tables)):
        raise InputError(reason)
    return [*map(read_table, plan.tables)]
