import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.reading import Hints, Preprocessing, Reading


@pytest.fixture
def prepared(tmp_path):
    """The samples that come out for an MNE recording, and the rest of the result."""

    def run(raw, hints=None, **settings):
        raw.save(tmp_path / "a_raw.fif", fmt="double", overwrite=True)
        with prepare(
            Reading(tmp_path / "a_raw.fif", hints or Hints(), Preprocessing(**settings))
        ) as result:
            rows = [result.signals.samples[row].copy() for row in range(len(result.channels))]
            return np.array(rows), result

    return run


def centred(samples):
    return samples - samples.mean(axis=-1, keepdims=True)


@pytest.mark.parametrize(
    ("settings", "by_mne"),
    [
        ({}, lambda raw: raw),
        ({"highpass": 1, "lowpass": 30}, lambda raw: raw.filter(1, 30)),
        ({"notch": 50}, lambda raw: raw.notch_filter([50, 100])),
        ({"resample": 100}, lambda raw: raw.resample(100, npad=100)),
        ({"reference": "average"}, lambda raw: raw.set_eeg_reference()),
        ({"reference": ["cz"]}, lambda raw: raw.set_eeg_reference(["Cz"]).drop_channels("Cz")),
        ({"start": 2, "stop": 10}, lambda raw: raw.crop(2, 10, include_tmax=False)),
        ({"channels": ["OZ", "EEG Fz-REF"]}, lambda raw: raw.pick(["Oz", "Fz"])),
        ({"exclude": ["Fz", "absent"]}, lambda raw: raw.drop_channels("Fz")),
        (
            {"bipolar": ["Fz-Oz"]},
            lambda raw: mne.set_bipolar_reference(raw, "Fz", "Oz").pick(["Fz-Oz"]),
        ),
    ],
    ids=lambda value: next(iter(value), "none") if isinstance(value, dict) else "",
)
def test_each_step_equals_mnes_in_memory(prepared, make_raw, settings, by_mne):
    raw = make_raw(sfreq=250).apply_function(centred)
    samples, result = prepared(raw, **settings)
    expected = by_mne(raw)
    assert list(result.signals.channels) == expected.ch_names
    assert_allclose(samples, expected.get_data(), atol=1e-15)


def test_the_double_banana_takes_old_names_and_says_what_it_lacks(prepared, make_raw):
    raw = make_raw(channels=("FP1", "F7", "T3", "T5"))
    samples, result = prepared(raw, bipolar="double_banana")
    assert result.signals.channels == ("Fp1-F7", "F7-T7", "T7-P7")
    assert_allclose(samples, -np.diff(raw.get_data(), axis=0))
    assert "lacks P7-O1" in result.record.warnings[0]


@pytest.mark.parametrize("settings", [{"highpass": 1}, {"resample": 50}, {"notch": 25}])
def test_no_filter_crosses_a_boundary_or_feels_an_offset(prepared, make_raw, settings):
    first = make_raw()
    second = make_raw()
    alone, _ = prepared(first, **settings)
    shifted = first.copy().apply_function(lambda samples: samples + 0.3)
    joined, _ = prepared(mne.concatenate_raws([shifted, second]), **settings)
    assert_allclose(centred(joined[:, : alone.shape[1]]), centred(alone), atol=1e-12)


def test_padding_and_holes_stay_out_of_filters_and_are_counted(prepared, make_raw):
    raw = make_raw(channels=("Fz", "Cz", "Oz", "Pz"))
    raw[0, 2400:] = 0
    raw[1, 100:150] = np.nan
    raw[3, :] = 1e-5
    raw[2, :] = raw.get_data(2).clip(-30e-6, 30e-6)
    samples, result = prepared(raw, highpass=1)
    assert np.isnan(samples).sum(axis=1).tolist() == [600, 50, 0]
    defects = result.record.defects
    assert (defects["Fz"].flat_seconds, defects["Cz"].missing_seconds) == (6, 0.5)
    assert result.record.left_out == {"Pz": "it is flat or missing for 100% of the time"}
    assert "Clipped samples in Oz" in result.record.warnings[0]


def test_a_channel_with_holes_is_kept_out_of_the_average(prepared, make_raw):
    raw = make_raw()
    raw[0, :1500] = np.nan
    samples, _ = prepared(raw, reference="average")
    assert_allclose(samples[1], (raw.get_data()[1] - raw.get_data()[2]) / 2)


def test_microvolts_saved_as_volts_are_refused_until_the_unit_is_given(prepared, make_raw):
    raw = make_raw()
    wrong = raw.copy().apply_function(lambda samples: samples * 1e6)
    with pytest.raises(ss.InputError, match=r"no EEG has.*would fit uV"):
        prepared(wrong)
    for recording in (wrong, raw):
        assert_allclose(prepared(recording, Hints(fallback_unit="uV"))[0], raw.get_data())
    assert_allclose(prepared(wrong, check_amplitude=False)[0], wrong.get_data())


def test_only_the_sheets_rate_overrules_the_files(prepared, make_raw):
    assert prepared(make_raw(), Hints(fallback_sfreq=200))[1].signals.sfreq == 100
    assert prepared(make_raw(), Hints(sfreq=200))[1].signals.sfreq == 200


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"channels": ["Ozz"]}, "Did you mean 'Oz'"),
        ({"notch": 50}, "Nyquist"),
        ({"highpass": 30, "lowpass": 20}, "must lie below"),
        ({"start": 40}, "in a recording of 30 s"),
        ({"exclude": ["Fz", "Cz", "Oz"]}, "no EEG channel is left"),
        ({"bipolar": ["Fz-Cz"], "reference": "average"}, "only one"),
    ],
)
def test_impossible_settings_name_the_file(prepared, make_raw, settings, message):
    with pytest.raises(ss.InputError, match=f"a_raw.fif: .*{message}"):
        prepared(make_raw(), **settings)
