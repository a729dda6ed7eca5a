"""Mark the results that a run has not brought up to date. They are the user's to delete.

Each folder that holds any gets a list of them, OUTDATED.txt, and each such page gets a notice.
"""

import html
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

from steadyspec.io.files import write_text
from steadyspec.project.provenance import SUFFIX, Provenance, name_of, record_of

MARK = "OUTDATED.txt"
NOT_REMADE = "Its recordings, settings or code have changed, and it has not been made again."
DROPPED = "The config no longer has this contrast."

_RESULTS = Path("results")
_CONTRASTS = _RESULTS / "contrasts"
_CONTRAST_SUFFIXES = (
    *(".tsv", ".regions.tsv", ".channels.tsv", ".checks.tsv", ".values.tsv", ".json"),
    *(".png", ".pdf", ".svg", ".one_column.pdf", ".one_column.svg"),
)
_HEADING = (
    "These files are from an earlier run, and are out of date. Do not use their numbers.\n"
    "Run the workflow again to replace them, or delete those that you no longer need.\n\n"
)
_NOTICE = re.compile(r'<p class="warnings" id="notice">.*?</p>\n', re.DOTALL)


def mark_outdated(
    pending: Iterable[str], current: Collection[str], contrasts: Collection[str]
) -> dict[str, str]:
    """Rewrite the lists, and return each outdated file with the reason.

    ``pending`` are the outputs of this run's jobs that have not succeeded, and ``current`` those of
    its other jobs. ``contrasts`` are the names in the config.
    """
    marks, records = _marks_and_records()
    reasons = {path: why for mark in marks for path, why in _read_mark(mark).items()}
    reasons |= dict.fromkeys(pending, NOT_REMADE)
    reasons |= dict.fromkeys(_of_dropped_contrasts(contrasts), DROPPED)
    reasons = {path: why for path, why in reasons.items() if path not in current}
    checked = {record_of(path) for path in (*current, *reasons)}
    others = [Provenance.load(record) for record in records if record not in checked]
    reasons = (
        dict.fromkeys(_with_changed_sources(filter(None, others), reasons), NOT_REMADE) | reasons
    )
    reasons = {path: why for path, why in reasons.items() if Path(path).is_file()}
    _write_marks(reasons, marks)
    return reasons


def add_notices(reasons: Mapping[str, str]) -> None:
    """Tell the reader of each outdated page, who may never see the list beside it."""
    for path, why in reasons.items():
        if path.endswith(".html"):
            page = Path(path).read_text(encoding="utf-8", errors="replace")
            marked = with_notice(page, f"This page is out of date. {why}")
            if marked != page:
                write_text(path, marked)


def with_notice(page: str, text: str) -> str:
    """One of our pages with a warning under its title, in place of any earlier one."""
    notice = f'<p class="warnings" id="notice"><b>{html.escape(text)}</b></p>\n'
    return _NOTICE.sub("", page).replace("</h1>\n", f"</h1>\n{notice}", 1)


def _marks_and_records() -> tuple[list[Path], list[Path]]:
    marks = []
    records = []
    for folder, _, names in os.walk(_RESULTS):
        if MARK in names:
            marks.append(Path(folder, MARK))
        # A recording that is no longer listed has a mark of its own.
        if "REMOVED.txt" not in names:
            records += [Path(folder, name) for name in names if name.endswith(SUFFIX)]
    return marks, records


def _of_dropped_contrasts(contrasts: Collection[str]) -> list[str]:
    """By name, since earlier releases left no records."""
    found = [path.stem for path in _CONTRASTS.glob("*.json") if path.with_suffix(".tsv").exists()]
    dropped = [name for name in found if name not in contrasts]
    names = [f"{name}{suffix}" for name in dropped for suffix in _CONTRAST_SUFFIXES]
    if not contrasts:
        names.append("index.html")
    return [name_of(_CONTRASTS / name) for name in names]


def _with_changed_sources(records: Iterable[Provenance], outdated: Iterable[str]) -> set[str]:
    """Add the outputs of those that were made from a changed or an outdated file."""
    found = set(outdated)
    waiting = []
    for record in records:
        if record.changed_source():
            found.update(record.outputs)
        else:
            waiting.append(record)
    while affected := [record for record in waiting if not found.isdisjoint(record.inputs)]:
        waiting = [record for record in waiting if found.isdisjoint(record.inputs)]
        found.update(path for record in affected for path in record.outputs)
    return found


def _read_mark(mark: Path) -> dict[str, str]:
    lines = mark.read_text(encoding="utf-8", errors="replace").splitlines()
    rows = [line.split("\t", 1) for line in lines if "\t" in line]
    return {name_of(mark.parent / name): why for name, why in rows}


def _write_marks(reasons: Mapping[str, str], earlier: Iterable[Path]) -> None:
    lines = defaultdict(list)
    for path in sorted(map(Path, reasons)):
        if path.is_relative_to(_RESULTS):
            lines[path.parent / MARK].append(f"{path.name}\t{reasons[name_of(path)]}\n")
    for mark in earlier:
        if mark not in lines:
            mark.unlink(missing_ok=True)
    for mark, listed in lines.items():
        write_text(mark, _HEADING + "".join(listed))
