"""The cohort's index page."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from steadyspec.cohort.summary import GATHERED, gather
from steadyspec.datasets.entries import DESCRIPTORS
from steadyspec.io.files import write_text
from steadyspec.pages.render import render

FOLDER = Path("results/cohort")


def write_cohort(
    listed: Sequence[Mapping[str, Any]], passed_over: Sequence[str], pages: Mapping[str, str]
) -> None:
    status = gather(listed, FOLDER)
    rows = status.to_dict("records")
    done = [row for row in rows if row["status"] == "done"]
    page = render(
        "cohort.html",
        done=done,
        failed=[row for row in rows if row["status"] != "done"],
        descriptors=[name for name in DESCRIPTORS if any(row[name] for row in done)],
        tables=[*GATHERED, "recordings"],
        pages=pages,
        passed_over=passed_over,
    )
    write_text(FOLDER / "index.html", page)
