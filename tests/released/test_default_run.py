"""A finished default run has the verdicts, files and columns that a release's had."""

import os
from pathlib import Path

import pytest

from steadyspec.io.tables import read_table

from .corrected_claims import is_corrected
from .interface import lost, read_json, result_files


@pytest.fixture(scope="module")
def default_run(release):
    if not (release / "verdicts.tsv").exists():
        pytest.skip(f"{release.name} was recorded without a default run")
    folder = os.environ.get("STEADYSPEC_TEST_RUN")
    if not folder:
        pytest.skip("set STEADYSPEC_TEST_RUN to the folder of a finished default ./run")
    assert Path(folder, "results/claims.tsv").is_file(), f"{folder} has no results/claims.tsv"
    return Path(folder)


def verdicts(path):
    """A claim's text ends with its criterion, so that cannot be loosened unseen."""
    claims = read_table(path)
    repeats = claims.groupby(["paper", "claim"]).cumcount().astype(str)
    return claims.set_index(["paper", "claim", repeats])["verdict"].to_dict()


def test_every_claim_keeps_its_verdict(release, default_run):
    then = verdicts(release / "verdicts.tsv")
    now = verdicts(default_run / "results/claims.tsv")
    changed = [
        f"{' | '.join(claim)}: was {verdict}, is {now.get(claim, 'gone')}"
        for claim, verdict in then.items()
        if now.get(claim) != verdict and not is_corrected(claim[1])
    ]
    assert not changed, "\n".join(changed)


def test_the_papers_keep_every_file_column_and_key(release, default_run):
    assert lost(read_json(release / "paper_files.json"), result_files(default_run)) == []
