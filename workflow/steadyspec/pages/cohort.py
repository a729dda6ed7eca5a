"""The cohort's index page."""

from collections.abc import Mapping

from steadyspec.cohort.summary import GATHERED, Summary
from steadyspec.datasets.entries import DESCRIPTORS
from steadyspec.pages.render import render


def cohort_page(summary: Summary, pages: Mapping[str, str]) -> str:
    """``pages`` has the title and the path of each that it links to."""
    rows = summary.recordings.to_dict("records")
    done = [row for row in rows if row["status"] == "done"]
    return render(
        "cohort.html",
        done=done,
        failed=[row for row in rows if row["status"] != "done"],
        descriptors=[name for name in DESCRIPTORS if any(row[name] for row in done)],
        tables=[*GATHERED, "recordings"],
        pages=pages,
        passed_over=summary.passed_over.groupby("reason")["path"].agg(list).to_dict(),
        removed=summary.removed,
    )
