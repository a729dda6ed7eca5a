"""The cohort's index page."""

from collections.abc import Mapping, Sequence

import pandas as pd

from steadyspec.cohort.summary import GATHERED
from steadyspec.datasets.entries import DESCRIPTORS
from steadyspec.pages.render import render


def cohort_page(status: pd.DataFrame, passed_over: Sequence[str], pages: Mapping[str, str]) -> str:
    """``status`` has a row per recording, and ``pages`` the title and path of those to link to."""
    rows = status.to_dict("records")
    done = [row for row in rows if row["status"] == "done"]
    return render(
        "cohort.html",
        done=done,
        failed=[row for row in rows if row["status"] != "done"],
        descriptors=[name for name in DESCRIPTORS if any(row[name] for row in done)],
        tables=[*GATHERED, "recordings"],
        pages=pages,
        passed_over=passed_over,
    )
