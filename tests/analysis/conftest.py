import pytest

from steadyspec.analysis.recording import analyze
from steadyspec.datasets.selection import load_cohort, reading_of
from steadyspec.project.config import load_config


@pytest.fixture(scope="session")
def analysed():
    """One file's findings, as the workflow's job computes them."""

    def run(path, dataset=None, **settings):
        datasets = {"mine": {"paths": [str(path)], **(dataset or {})}}
        config = load_config(overrides={"datasets": datasets, **settings})
        (entry,) = load_cohort(config).entries.values()
        return analyze(entry.id, reading_of(entry, config), config, workers=1)

    return run
