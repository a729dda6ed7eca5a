import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.segments import cut
from steadyspec.recordings.spans import spans_between
from steadyspec.recordings.user_data import as_signals


def starts_of(raw):
    return cut(as_signals(raw, None), 3.0).starts.tolist()


@pytest.mark.parametrize("first_samp", [0, 1234])
@pytest.mark.parametrize("dated", [False, True])
def test_segments_restart_after_a_bad_span(make_raw, first_samp, dated):
    raw = make_raw(15, first_samp=first_samp).set_meas_date(1e9 if dated else None)
    raw.set_annotations(mne.Annotations([4, 1], [1.5, 9], ["bad_blink", "eyes closed"]))
    assert starts_of(raw) == [0, 550, 850, 1150]


@pytest.mark.parametrize(
    ("onset", "duration", "name"),
    [(4, 0, "EDGE boundary"), (4, 0, "New Segment/"), (3.995, 2, "boundary")],
)
def test_a_boundary_splits_and_costs_no_sample(make_raw, onset, duration, name):
    raw = make_raw(10).set_annotations(mne.Annotations([onset], [duration], [name]))
    assert starts_of(raw) == [0, 400, 700]


def test_joined_recordings_are_cut_apart(make_raw):
    assert starts_of(mne.concatenate_raws([make_raw(5), make_raw(6)])) == [0, 500, 800]


def test_bad_spans_that_leave_no_room_are_explained(make_raw):
    raw = make_raw().set_annotations(mne.Annotations(np.arange(2, 30, 2.5), 0.5, "BAD"))
    with pytest.raises(ss.InputError, match="longest stretch lasts 2 s"):
        ss.psd(raw)


def test_epochs_that_overlap_a_bad_span_are_left_out(make_raw):
    raw = make_raw().set_annotations(
        mne.Annotations([3, 9, 13], [3, 0, 0], ["BAD", "EDGE", "EDGE"])
    )
    epochs = mne.make_fixed_length_epochs(raw, 3.0, reject_by_annotation=False, preload=True)
    expected = ss.psd(np.delete(epochs.get_data(), [1, 4], axis=0), 100)
    assert_allclose(ss.psd(epochs).power, expected.power)


@given(st.lists(st.tuples(st.integers(-5, 60), st.integers(0, 12)), max_size=6))
def test_spans_are_exactly_the_samples_outside_the_breaks(marks):
    breaks = [(start, start + length) for start, length in marks]
    spans = spans_between(breaks, 50)
    inside = [sample for first, last in spans for sample in range(first, last)]
    assert inside == [n for n in range(50) if not any(a <= n < b for a, b in breaks)]
    assert not any(first < start < last for first, last in spans for start, _ in breaks)


@pytest.mark.parametrize("estimator", ["mean", "median"])
def test_flat_and_non_finite_segments_are_left_out_channel_by_channel(rng, estimator):
    clean = rng.normal(size=(12, 3, 300))
    data = clean.copy()
    data[0, 0, 7] = np.nan
    data[1, 0, 9] = np.inf
    data[8:, 1] = 4.2
    spectrum = ss.psd(data, 100, estimator=estimator)
    assert spectrum.n_segments.tolist() == [10, 8, 12]
    assert spectrum.n_nonfinite.tolist() == [2, 0, 0]
    assert spectrum.n_flat.tolist() == [0, 4, 0]
    assert "2 non-finite left out, 4 flat left out" in repr(spectrum)
    for channel, kept in enumerate([slice(2, None), slice(8), slice(None)]):
        alone = ss.psd(clean[kept, [channel]], 100, estimator=estimator)
        assert_allclose(spectrum.upper[channel], alone.upper[0])


def test_masked_samples_count_as_missing(rng):
    data = np.ma.masked_array(rng.normal(size=3000), np.arange(3000) == 5)
    assert ss.psd(data, 100).n_nonfinite == 1


def test_a_dead_channel_is_nan_and_named(make_raw):
    raw = make_raw().apply_function(lambda samples: samples * 0, picks="Cz")
    with pytest.warns(ss.SteadyspecWarning, match="in Cz"):
        spectrum = ss.psd(raw)
    assert np.isnan(spectrum.power).all(axis=1).tolist() == [False, True, False]
