"""What makes a job run again."""

import shutil

import pytest

from steadyspec.project import fingerprints
from steadyspec.project.layout import WORKFLOW
from steadyspec.project.modules import module_of

STUDY = ("papers/study.py", "steadyspec.papers.melman_victor.coverage")
JOBS = [STUDY, ("recordings/analyze.py",), ("figures/page.py",), ("download/example.py",)]
JOBS += [("recordings/report.py",)]


@pytest.fixture
def changed_by(tmp_path, monkeypatch):
    """Which of the jobs an action would rerun, in a copy of the code."""
    copy = shutil.copytree(WORKFLOW, tmp_path / "w", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(fingerprints, "WORKFLOW", copy)
    monkeypatch.setattr(fingerprints, "PACKAGE", copy / "steadyspec")

    def forget():
        for function in vars(fingerprints).values():
            getattr(function, "cache_clear", lambda: None)()

    def each():
        forget()
        return [fingerprints.fingerprint(*job) for job in JOBS]

    def run(action):
        before = each()
        action(copy)
        return [job[0] for job, a, b in zip(JOBS, before, each(), strict=True) if a != b]

    yield run
    forget()


def edit(name, old, new):
    def action(copy):
        text = (copy / name).read_text()
        assert old in text
        (copy / name).write_text(text.replace(old, new), newline="")

    return action


@pytest.mark.parametrize(
    "action",
    [
        edit("steadyspec/spectra/estimation/estimators.py", "# ", "# Note: "),
        edit("steadyspec/spectra/estimation/estimators.py", '."""', '. More."""'),
        edit("steadyspec/spectra/estimation/estimators.py", "\n\n\n", "\n\n\n\n"),
        edit("steadyspec/errors.py", "None:\n    if", 'None:\n    """New."""\n    if'),
        edit("scripts/recordings/analyze.py", "# If", "# When"),
        edit("steadyspec/pages/templates/recording.html", "<h2 ", "{# A #}<h2 "),
        edit("steadyspec/pages/templates/charts.js", "// ", "// Note: "),
    ],
)
def test_comments_docstrings_and_layout_rerun_nothing(changed_by, action):
    assert changed_by(action) == []


def test_code_reruns_the_jobs_that_import_it(changed_by):
    # The report draws the figures of events.
    assert changed_by(edit("steadyspec/figures/style.py", "9.5", "9.6")) == ["recordings/report.py"]
    assert changed_by(edit("steadyspec/pages/templates/papers.html", "<p", "<P")) == [JOBS[2][0]]
    assert changed_by(
        edit("steadyspec/spectra/estimation/estimators.py", "RANKS = 6", "RANKS = 7")
    ) == [
        "papers/study.py",
        "recordings/analyze.py",
    ]


def test_restyling_the_report_repeats_no_analysis(changed_by):
    for name, old, new in (("recording.html", "<p", "<P"), ("page.css", "4px", "5px")):
        changed = changed_by(edit(f"steadyspec/pages/templates/{name}", old, new))
        assert "recordings/report.py" in changed
        assert "recordings/analyze.py" not in changed


@pytest.mark.parametrize("library", ["mne", "pandas", "scipy"])
@pytest.mark.parametrize(
    ("release", "reruns"), [("1.2.9", False), ("1.3.0", True), ("2.2.0", True)]
)
def test_a_new_major_or_minor_version_reruns_what_it_computed(
    changed_by, monkeypatch, library, release, reruns
):
    versions = {}
    monkeypatch.setattr(fingerprints.metadata, "version", lambda name: versions.get(name, "1.2.0"))
    changed = changed_by(lambda _: versions.update({library: release}))
    assert ("recordings/analyze.py" in changed) == reruns
    assert "download/example.py" not in changed


@pytest.mark.parametrize("damage", [b"", b"[1, 2]", b'["no hex", []]', b"\xff"])
def test_a_damaged_cache_changes_no_fingerprint(tmp_path, monkeypatch, damage):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    first = module_of(b"import os")
    assert first == module_of(b"import os") == module_of(b"import os  # Why.")
    for path in tmp_path.glob("steadyspec/modules/*"):
        path.write_bytes(damage)
    assert module_of(b"import os") == first
    assert first.imports == {"os"}
