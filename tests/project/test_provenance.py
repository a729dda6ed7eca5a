"""A result is current only while everything that it was made from is the same."""

import os
import tempfile
import time
from contextlib import chdir
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from steadyspec.io.files import write_text
from steadyspec.project import checksums, outdated
from steadyspec.project.provenance import Provenance, record_of, why_outdated
from steadyspec.recordings.reading import Reading


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(parameters, inputs, outputs, text):
    provenance = Provenance.before_job(parameters, inputs)
    for path in outputs:
        write_text(path, text)
    provenance.save(outputs)


def write_with_one_date(path, text):
    Path(path).write_text(text)
    os.utime(path, ns=(1_500_000_001, 1_500_000_001))


def swap(first, second):
    Path(first).rename("spare")
    Path(second).rename(first)
    Path("spare").rename(second)


def run_toy_workflow(setting, last_too=True):
    """Two jobs in a row, each run only if it is outdated. The second reads an undeclared table."""
    parameters = {"reading": Reading("a", files=("a",)), "setting": setting}
    first = ["results/sidecar", "results/table"]
    n_run = 0
    if why_outdated(parameters, [], first):
        provenance = Provenance.before_job(parameters, [])
        write_text(first[0], "always the same")
        write_text(first[1], f"{Path('a').read_text()} {setting}")
        provenance.save(first)
        n_run += 1
    if last_too and why_outdated({}, first[:1], ["results/page"]):
        make({}, first[:1], ["results/page"], Path(first[1]).read_text())
        n_run += 1
    return n_run


EDITS = {
    "swap": lambda: swap("a", "b"),
    "overwrite": lambda: write_with_one_date("a", Path("a").read_text()[::-1]),
    "overwrite a result": lambda: write_text("results/table", "an orphan's"),
    "delete a result": lambda: Path("results/table").unlink(missing_ok=True),
    "damage a record": lambda: write_text(record_of("results/sidecar"), "[1"),
    "run the first job": lambda: run_toy_workflow(7, last_too=False),
    "nothing": lambda: None,
}


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.lists(st.sampled_from(list(EDITS))), st.integers(6, 7)), max_size=5))
def test_after_any_edits_a_rerun_gives_the_truth_and_then_rests(rounds):
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        write_with_one_date("a", "ab")
        write_with_one_date("b", "cd")
        for edits, setting in rounds:
            for edit in edits:
                EDITS[edit]()
            run_toy_workflow(setting)
            assert Path("results/page").read_text() == f"{Path('a').read_text()} {setting}"
            assert run_toy_workflow(setting) == 0


def test_a_file_is_read_again_only_if_it_may_have_changed(monkeypatch):
    write_with_one_date("a", "ab")
    write_with_one_date("b", "cd")
    time.sleep(0.06)  # The checksum of a file that has only just changed is not remembered.
    of_a = checksums.checksum("a")
    of_b = checksums.checksum("b")
    with monkeypatch.context() as patched:
        patched.setattr(checksums, "sha256", lambda path: pytest.fail(f"{path} was read"))
        assert checksums.checksum("a") == of_a
    swap("a", "b")
    assert checksums.checksum("a") == of_b
    write_with_one_date("a", "ab")
    assert checksums.checksum("a") == of_a


def test_a_new_date_alone_repeats_nothing():
    write_with_one_date("a", "ab")
    run_toy_workflow(1)
    os.utime("a")
    assert run_toy_workflow(1) == 0


def test_a_deleted_temporary_file_outdates_nothing_until_it_is_made_differently():
    make({"n": 1}, [], ["epochs"], "1")
    make({}, ["epochs"], ["model"], "1")
    Path("epochs").unlink()
    assert why_outdated({"n": 1}, [], ["epochs"], temporary=["epochs"]) is None
    assert why_outdated({}, ["epochs"], ["model"]) is None
    make({"n": 2}, [], ["epochs"], "2")
    Path("epochs").unlink()
    assert why_outdated({}, ["epochs"], ["model"]) == "epochs has changed"


def test_what_was_made_from_an_outdated_result_is_marked_until_it_is_current():
    chain = ["results/x/table.tsv", "results/y/figure.png", "results/y/index.html"]
    for index, path in enumerate(chain):
        make({}, chain[:index][-1:], [path], "<h1>Title</h1>\n")
    write_text("results/y/notes.txt", "The user's own.")
    reasons = outdated.mark_outdated(chain[:1], current=[], contrasts=[])
    assert sorted(reasons) == chain
    assert "notes.txt" not in Path("results/y/OUTDATED.txt").read_text()
    for _ in range(2):
        outdated.add_notices(reasons)
    assert Path(chain[2]).read_text().count("out of date") == 1
    assert sorted(outdated.mark_outdated([], current=chain[:1], contrasts=[])) == chain[1:]
    assert outdated.mark_outdated([], current=chain, contrasts=[]) == {}
    assert not list(Path().rglob("OUTDATED.txt"))
