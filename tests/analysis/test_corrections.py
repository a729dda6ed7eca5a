"""A user's corrections: read, checked, applied and merged."""

import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import steadyspec as ss
from steadyspec.cli import main
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.corrections import COLUMNS, read_corrections, with_corrections
from steadyspec.project.config import load_config
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.reading import Correction, Preprocessing, Reading
from steadyspec.simulation import planted

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
HEADER = "\t".join(COLUMNS) + "\n"


def table(*rows):
    return pd.DataFrame(rows, columns=COLUMNS[1:-1])


def blanks(raw, *rows, **steps):
    """The channels, and where each one's prepared signal is left out."""
    corrections = [Correction(*row) for row in rows]
    reading = Reading("Raw", preprocessing=Preprocessing(**steps), corrections=corrections)
    with prepare(reading, in_memory=raw) as prepared:
        return prepared.channels, np.isnan(list(prepared.signals.samples))


def test_bad_spans_give_what_bad_annotations_give(make_raw):
    raw = make_raw(60).set_meas_date(1e9).crop(5)
    marks = mne.Annotations([3, 20], [4, 9], "BAD_x", ch_names=[(), ("Cz",)])
    annotated = raw.copy().set_annotations(marks)
    expected = ss.analyze(annotated).spectrum("mean")
    assert expected.n_segments[1] < expected.n_segments[0] < 18
    for corrections in (table(("", 3, 4, "bad"), ("cz", 20, 9, "BAD")), annotated.annotations):
        result = ss.analyze(raw, corrections=corrections)
        np.testing.assert_allclose(result.spectrum("mean").power, expected.power)
    by_user = result.artifacts.query("kind == 'user' and channel == 'Cz'")
    assert by_user[["onset_s", "duration_s"]].to_numpy().tolist() == [[3, 4], [20, 9]]
    assert list(result.cleaned().annotations.description).count("BAD_user") == 2


def test_good_time_is_kept_as_it_is_also_within_a_state(cap):
    raw = cap.raw("blink", cap.train(planted.blink, 12)).crop(0, 90, False)
    raw.set_annotations(mne.Annotations(30, 60, "late"))
    result = ss.analyze(raw, corrections=table(("Fp1", 30, 60, "good"), ("Cz", 0, 90, "good")))
    marked = result.artifacts.groupby("channel")["onset_s"].max()
    assert marked["Fp1"] < 30 < marked["Fp2"]
    screened, mean = (result.spectrum(name, "late") for name in ("screened", "mean"))
    delta = (mean.freqs >= 1) & (mean.freqs < 4)
    lost_db = 10 * np.log10(mean.power[:, delta].sum(axis=1) / screened.power[:, delta].sum(axis=1))
    assert abs(lost_db[raw.ch_names.index("Fp1")]) < 0.3
    assert lost_db[raw.ch_names.index("Fp2")] > 3
    changes = np.abs(result.cleaned().get_data(["Cz", "C3"]) - raw.get_data(["Cz", "C3"]))
    assert changes[0].max() < 1e-12 < 1e-6 < changes[1].max()


@settings(max_examples=20, deadline=None)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["", "Fz", "Cz"]),
            st.integers(10, 150).map(lambda tenths: tenths / 10),
            st.integers(1, 50).map(lambda tenths: tenths / 10),
            st.sampled_from(["bad", "good"]),
        ),
        max_size=6,
    )
)
def test_the_later_row_holds(rows):
    names = ["Fz", "Cz", "Oz"]
    samples = np.random.default_rng(0).normal(scale=2e-5, size=(3, 3000))
    expected = np.zeros(samples.shape, bool)
    for channel, onset, duration, decision in rows:
        span = slice(round(100 * onset), round(100 * (onset + duration)))
        expected[names.index(channel) if channel else slice(None), span] = decision == "bad"
    raw = mne.io.RawArray(samples, mne.create_info(names, 100, "eeg"))
    np.testing.assert_array_equal(blanks(raw, *rows, start=0.5)[1], expected[:, 50:])


def test_whole_channels_and_bipolar_pairs(make_raw):
    raw = make_raw()
    raw.info["bads"] = ["Oz"]
    channels, _ = blanks(raw, ("Fz", None, None, "bad"), ("Oz", None, None, "good"))
    assert [channel.status for channel in channels] == ["marked", "good", "good"]
    rows = ("Fz-Cz", 2, 1, "bad"), ("Cz-Oz", None, None, "bad")
    channels, blank = blanks(make_raw(), *rows, bipolar=["Fz-Cz", "Cz-Oz"])
    assert [channel.status for channel in channels] == ["good", "marked"]
    assert blank.sum(axis=1).tolist() == [100, 0]
    on_electrode = table(("Fz", 1, 1, "good"))
    notes = ss.analyze(make_raw(), corrections=on_electrode, bipolar=["Fz-Cz"]).notes
    assert any("name the pairs" in note.text for note in notes)
    everything = ss.analyze(
        make_raw(), corrections=table(("", None, None, "bad")), reference="average"
    )
    assert "0 s clean, hardly usable" in repr(everything)


def test_a_bad_eye_channel_is_no_evidence(make_raw):
    raw = make_raw(channels=("Fz", "Cz", "EOG"), types=["eeg", "eeg", "eog"])
    for decision, sensors in ("bad", []), ("good", ["eog"]):
        reading = Reading("Raw", corrections=[Correction("EOG", None, None, decision)])
        with prepare(reading, in_memory=raw) as prepared:
            assert (list(prepared.signals.sensors), prepared.record.warnings) == (sensors, [])


def test_a_bad_span_takes_whole_epochs(make_raw):
    epochs = mne.make_fixed_length_epochs(make_raw(40), 2, preload=True).drop([0])
    result = ss.analyze(epochs, corrections=mne.Annotations(4.5, 0.2, "BAD"))
    np.testing.assert_allclose(result.cleaned().get_data(), epochs.drop([1]).get_data())


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("Czz", 1, 1, "bad"), "lacks. Did you mean 'Cz'"),
        (("Cz", 29, 2, "bad"), "outside the recording, which lasts 30 s"),
        (("Cz", -1, 2, "good"), "onset_s is -1"),
        (("Cz", 1, None, "bad"), "only one of onset_s and duration_s"),
        (("Cz", 1, 0, "bad"), "above 0"),
        (("Cz", "1,234", 1, "bad"), "decimal comma"),
        (("Cz", "0:12", 1, "bad"), "number of seconds"),
        (("Cz", 1, 1, "bda"), '"bad" or "good"'),
    ],
)
def test_a_row_that_cannot_be_applied_is_refused(make_raw, row, words):
    with pytest.raises(ss.InputError, match=words):
        ss.analyze(make_raw(), corrections=table(row))


def test_only_the_corrected_recording_is_read_differently(tmp_path):
    paths = [tmp_path / f"{name}.npy" for name in ("007", "other")]
    for path in paths:
        np.save(path, np.zeros((2, 100)))
    cohort = load_cohort(
        load_config(overrides={"datasets": {"a": {"paths": list(map(str, paths))}}})
    )
    text = "Recording;Channel;onset_s;duration_s;decision\r\n# mine\r\n007;;1,5;2; Bad\r\n;;;;\r\n"
    (tmp_path / "corrections.tsv").write_text(text, encoding="utf-16")
    corrected = with_corrections(cohort, tmp_path)
    assert corrected.reading(corrected.entries["007"]).corrections == (("", 1.5, 2, "bad", ""),)
    assert corrected.reading(corrected.entries["other"]) == cohort.reading(cohort.entries["other"])
    (tmp_path / "corrections.tsv").write_text(HEADER + "othr\t\t\t\tbad\n")
    with pytest.raises(ss.InputError, match=r"line 2: no recording .* Did you mean 'other'"):
        with_corrections(cohort, tmp_path)


def test_a_spreadsheets_title_commas_and_long_notes_are_read(tmp_path):
    path = tmp_path / "corrections.tsv"
    path.write_text(
        f'My marks\n\n{HEADER}a\tCz\t12,345\t0,5\tbad\t"two\nlines"\nb\t\t\t\tgood\t5"\n'
    )
    assert [row.correction for row in read_corrections(path)] == [
        ("Cz", 12.345, 0.5, "bad", "two lines"),
        ("", None, None, "good", '5"'),
    ]
    path.write_text(f'{HEADER}a\t\t\t\tbad\t"open\nb\t\t\t\tgood\t5"\n')
    with pytest.raises(ss.InputError, match="line 2: a quote is not closed"):
        read_corrections(path)


def test_merging_adds_what_is_new_and_changes_no_row(tmp_path):
    (tmp_path / "results").mkdir()
    (tmp_path / "saved").mkdir()
    before = "# mine\nnote,decision,recording,channel,onset_s,duration_s\nkeep,bad,a,Cz,1.0,2\n"
    (tmp_path / "corrections.tsv").write_text(before)
    again = "".join(f"a\tCz\t1\t2\t{decision}\t\n" for decision in ("bad", "good", "bad"))
    (tmp_path / "saved/corrections.tsv").write_text(HEADER + again)
    (tmp_path / "saved/corrections (1).tsv").write_text(HEADER + "b\t\t\t\tbad\t'=1,2\n")
    for _ in range(2):
        assert main(["merge", str(tmp_path / "saved"), "--into", str(tmp_path)]) == 0
        assert (tmp_path / "corrections.tsv").read_text().startswith(before)
        rows = sorted(read_corrections(tmp_path / "corrections.tsv"), key=lambda row: row.recording)
        assert [row.correction.decision for row in rows] == ["bad", "good", "bad", "bad"]
        assert rows[-1].correction.note == "=1,2"


def test_bad_spans_in_a_file_of_states_keep_their_channels(make_raw, tmp_path):
    states = tmp_path / "states.csv"
    states.write_text('onset,duration,state,channel\n0,30,rest,Fz\n0,6,BAD_x,"Cz, oz"\n27,3,BAD,\n')
    raw = make_raw()
    with prepare(Reading("Raw", states_path=str(states)), in_memory=raw) as prepared:
        assert np.isnan(list(prepared.signals.samples)).sum(axis=1).tolist() == [300, 900, 900]
        assert list(prepared.states) == ["rest"]
    states.write_text("onset,duration,state,channel\n0,6,BAD_x,Pz\n")
    with pytest.raises(ss.InputError, match="line 2 names the channel 'Pz'"):
        ss.analyze(raw, states=states)
