"""macOS lets a process open 256 files, and each view of a stored channel holds one open."""

import numpy as np
import pytest

from steadyspec.analysis.recording import analyze
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.reading import Hints, Preprocessing, Reading

resource = pytest.importorskip("resource")


@pytest.mark.slow
def test_256_channels_are_analysed_with_256_open_files_at_most(tmp_path):
    np.save(tmp_path / "wide.npy", np.random.default_rng(0).normal(scale=20, size=(256, 1500)))
    reading = Reading(
        str(tmp_path / "wide.npy"), Hints(100, "uV"), Preprocessing(reference="average")
    )
    settings = AnalysisSettings.of(load_config(overrides={"spectra": {"segment_seconds": 1}}))
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        findings = analyze("wide", reading, settings, None, 1)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert findings.tables["spectrum"]["channel"].nunique() == 256
