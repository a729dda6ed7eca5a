"""Show a run's progress from Snakemake's events, and keep its own words in a log."""

import io
import logging
import time
from collections import Counter
from pathlib import Path
from typing import Any, TextIO

from steadyspec.errors import counted

LOG = Path("logs/snakemake.log")
_RECORDING = "analyze_recording"
_REPORT = "recording_report"
_BANNER_LINES = 20
"""Snakemake prints no more than this before it says which jobs will run."""
_BAR = 24
"""The width of the progress bar, in characters."""


def open_log(folder: Path) -> TextIO:
    (folder / LOG).parent.mkdir(exist_ok=True)
    return (folder / LOG).open("w", 1, "utf-8", "backslashreplace")


class Diverted(io.TextIOBase):
    """Snakemake's output. Its first lines are held, until it is clear whether jobs will run."""

    def __init__(self, screen: TextIO) -> None:
        self._screen = screen
        self._held: list[str] = []
        self._target: TextIO | None = None

    def write(self, text: str) -> int:
        self._held.append(text)
        if self._target or len(self._held) > 2 * _BANNER_LINES:
            self.release(self._target or self._screen)
        return len(text)

    def release(self, target: TextIO) -> None:
        """From now on, all of it goes there."""
        text = "".join(self._held)
        self._held = []
        self._target = target
        target.write(text)
        target.flush()

    def close(self) -> None:
        self.release(self._target or self._screen)


class Progress(logging.Filter):
    """It sees every record, and lets all of them pass."""

    def __init__(self, screen: TextIO, output: Diverted | None) -> None:
        super().__init__()
        self._screen = screen
        self._output = output
        self._began = 0.0
        self._tenths = -1
        """Outside a terminal, a line is printed for each tenth of the work."""
        self._line = ""
        self._jobs: dict[int, Any] = {}
        self._planned = Counter[str]()
        self._ended: dict[int, bool] = {}
        """Whether each job that has ended succeeded."""
        self.folder = Path.cwd()
        """Where the jobs run."""
        self.pages: list[str] = []
        """Those that the jobs wrote."""
        self.errors: list[str] = []

    @property
    def has_begun(self) -> bool:
        return bool(self._planned)

    def filter(self, record: logging.LogRecord) -> bool:
        details = vars(record)
        match str(details.get("event")):
            case "run_info" if not self.has_begun:
                self._planned.update(details["stats"])
                self._began = time.monotonic()
                self.folder = Path.cwd()
                if self._output:
                    self._output.release(open_log(self.folder))
                self._show()
            case "job_info":
                self._jobs[details["jobid"]] = record
            case "job_finished":
                self._end(details["job_id"], True)
            case "job_error":
                self._end(details["jobid"], False)
            case _ if "partial_page" in details:
                self.pages.append(details["partial_page"])
            case _ if self.has_begun and record.levelno >= logging.ERROR:
                self.errors.append(record.getMessage())
        return True

    def failures(self) -> list[str]:
        failed = (self._jobs[job] for job, is_done in self._ended.items() if not is_done)
        return [
            f"{job.rule_name} failed. See {' and '.join(job.log or [str(LOG)])}." for job in failed
        ]

    def _end(self, job: int, is_done: bool) -> None:
        if job in self._jobs:
            self._ended[job] = is_done
            self.pages += [
                path for path in self._jobs[job].output if is_done and path.endswith(".html")
            ]
            self._show()

    def _show(self) -> None:
        share = len(self._ended) / self._planned["total"]
        if not self._screen.isatty() and int(10 * share) == self._tenths:
            return
        self._tenths = int(10 * share)
        parts = []
        if count := self._planned[_RECORDING]:
            done = sum(self._jobs[job].rule_name == _RECORDING for job in self._ended)
            parts.append(f"{done:,} of {counted(count, 'recording')}")
        # A cohort's few other steps take little time beside its recordings.
        if self._planned["total"] - count - self._planned[_REPORT] > 4 or not count:
            parts.append(f"{len(self._ended):,} of {counted(self._planned['total'], 'step')}")
        elif done < count:
            share = done / count
        line = f"{' and '.join(parts)} done"
        if 0 < share < 1 and (not count or done < count or len(parts) > 1):
            line += f", about {_duration((time.monotonic() - self._began) * (1 / share - 1))} left"
        if self._screen.isatty():
            # Spaces cover the last line, since the older console of Windows knows no escape codes.
            print(
                f"\r[{'#' * round(_BAR * share):<{_BAR}}] {line:<{len(self._line)}}",
                end="",
                file=self._screen,
                flush=True,
            )
        elif line != self._line:
            print(line, file=self._screen, flush=True)
        self._line = line

    def finish(self) -> None:
        if self.has_begun and self._screen.isatty():
            print(file=self._screen, flush=True)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(1, seconds):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"
