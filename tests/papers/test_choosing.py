"""What takes the place of a paper's recordings and channels, and what is said of it."""

import pytest

from steadyspec.datasets.for_studies import Recording
from steadyspec.papers import choosing
from steadyspec.recordings.reading import Reading
from steadyspec.recordings.user_data import as_signals
from steadyspec.sections.caveats import Caveat


def test_a_channel_that_is_not_near_gets_a_caveat(make_raw):
    assert choosing.near(as_signals(make_raw(channels=("Fp1", "O1")), None), "Oz") == ["O1"]
    with pytest.warns(Caveat, match="No channel lies near Oz, and C3 was used"):
        choosing.near(as_signals(make_raw(channels=("Fp1", "C3")), None), "Oz")


def test_a_recording_without_a_good_channel_is_passed_over(make_raw, tmp_path):
    make_raw().save(path := tmp_path / "a_raw.fif")
    junk = Recording("junk", "1", Reading(str(path), known_bad=["all"]), {})
    sound = Recording("sound", "2", Reading(str(path)), {})
    with pytest.warns(Caveat, match="junk was passed over: all of its channels are bad"):
        assert choosing.first_loaded([junk, sound])[0] is sound
