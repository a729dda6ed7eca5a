"""States: where they come from, and the spectra that they give."""

import datetime

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.datasets.discover import discover
from steadyspec.recordings.spans import Event, events_of, inside
from steadyspec.recordings.states.selecting import spans_of
from steadyspec.recordings.states.timing import spans_by_state
from steadyspec.simulation import planted

NIGHT = {"W": [(0, 60)], "N2": [(60, 120), (150, 180)], "N3": [(120, 150)]}
STAGES = ["W", "W", "N2", "N2", "N3", "N2"]
ROWS = [(0, 60, "W"), (60, 60, "N2"), (120, 30, "N3"), (150, 30, "N2")]
NSRR = "".join(
    f"<ScoredEvent><EventType>{kind}</EventType><EventConcept>{name}|7</EventConcept>"
    f"<Start>{onset}.0</Start><Duration>{length}</Duration></ScoredEvent>"
    for kind, (onset, length, name) in [
        ("", (0, 180, "Recording Start Time")),
        *(("Stages|Stages", row) for row in ROWS),
    ]
)


def lines(form, header=""):
    return header + "\n".join(form.format(*row, end=row[0] + row[1]) for row in ROWS)


@pytest.fixture
def night(tmp_path, noise):
    """It begins a minute before midnight."""
    signal = edfio.EdfSignal(noise(18_000), 100, label="Cz", physical_dimension="uV")
    date = edfio.Recording(startdate=datetime.date(2020, 3, 1))
    edfio.Edf([signal], recording=date, starttime=datetime.time(23, 59)).write(tmp_path / "a.edf")
    return tmp_path / "a.edf"


def seconds_by_state(raw):
    notes = raw.annotations
    return spans_by_state(map(Event, notes.onset, notes.duration, notes.description), 1, 180)


@pytest.mark.parametrize(
    "text",
    [
        "\n".join(STAGES),
        "# scored by rule\nStage\r\n" + "\r\n\r\n".join(STAGES) + "\n\n",
        "epoch;stage\n" + "\n".join(f"{at};{name}" for at, name in enumerate(STAGES, 1)),
        "\n".join(f"{at} {name}" for at, name in enumerate(STAGES)),
        pd.Series(STAGES).to_csv(index=False),
        pd.Series(STAGES).to_csv(),
        pd.DataFrame({"Stage": STAGES}).to_csv(),
        "\n".join(["Scoring", *STAGES]),
        "epoch,duration,stage\n1,60,W\n2,60,N2\n3,30,N3\n4,30,N2",
        lines("{0},{2}", "Time,Stage\n"),
        lines("{0}  {2}"),
        lines("{0}\t{1}\t{2}\t9", "onset\tduration\ttrial_type\tvalue\n"),
        lines("{2};{0},0;{end},0", "Night 1\nState;Start (s);End (s)\n"),
        lines("{0}000,{1}000,{2}", "onset_ms,duration_ms,label\n"),
        lines("{0}\t{end}\t{2}"),
        lines("{0},{1},{2}"),
        lines("{0},{1},{2}", "# MNE-Annotations\n# onset, duration, description\n"),
        "time,stage\n23:59:00,W\n00:00:00,N2\n00:01:00,N3\n00:01:30,N2",
        "time,stage\n0:00:00,W\n0:01:00,N2\n0:02:00,N3\n0:02:30,N2",
        "onset,stage\n2020-03-01 23:59:00,W\n2020-03-02T00:00:00,N2\n"
        "2020-03-02 00:01:00,N3\n2020-03-02 00:01:30,N2",
        f'<?xml version="1.0" encoding="UTF-8"?>\n<PSGAnnotation>{NSRR}</PSGAnnotation>',
    ],
    ids=lambda text: text[:24],
)
def test_each_kind_of_hypnogram_gives_the_same_states(night, tmp_path, text):
    (tmp_path / "scored.txt").write_text(text)
    assert seconds_by_state(ss.read_recording(night, states=tmp_path / "scored.txt")) == NIGHT


@pytest.mark.parametrize("day", [datetime.date(2020, 3, 1), None], ids=["dated", "hidden"])
def test_a_hypnogram_in_edf_is_aligned_by_its_own_start(night, tmp_path, day):
    notes = [edfio.EdfAnnotation(onset + 20, length, name) for onset, length, name in ROWS]
    date = edfio.Recording(startdate=day)
    hypnogram = edfio.Edf(
        [], recording=date, starttime=datetime.time(23, 58, 40), annotations=notes
    )
    hypnogram.write(tmp_path / "a-Hypnogram.edf")
    assert seconds_by_state(ss.read_recording(night)) == NIGHT


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("W\n" * 9, "If each lasts 20 s"),
        ("W\nW\n\nN2\nN2\nN2", "line 3 has no stage"),
        ("onset,state\n0,W\nsoon,N2", "line 3 has 'soon' as its onset"),
        ("onset,state\n60,W\n0,N2", "ends before it begins"),
        ("onset,duration,state\n9000,30,W", "none of its states lies within the recording"),
        ("onset_ms,duration,state\n0,60000,W", "'duration' has no unit"),
        ("onset,state\n#REF!,W\n60,N2", "line 2 has '#REF!' as its onset"),
        ("1,2,3,W", "not clear what its columns are"),
        ("<a><b></a>", "XML is damaged"),
    ],
)
def test_a_doubtful_file_is_refused_if_named_and_warned_of_if_found(night, tmp_path, text, message):
    (path := tmp_path / "a_stages.csv").write_text(text)
    with pytest.raises(ss.InputError, match=f"a_stages.csv: .*{message}"):
        ss.read_recording(night, states=path)
    with pytest.warns(ss.SteadyspecWarning, match=f"No states were taken from .*{message}"):
        assert not len(ss.read_recording(night).annotations)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pd.Series([0, 0, 2, 2, 3, 2]).to_csv(index=False), "7 stages of 30 s last 210 s"),
        ("\n" + "\n".join(STAGES[1:]), "5 stages of 30 s last 150 s"),
        ("\n".join(["Scoring", *STAGES[1:]]), "'Scoring', was taken for a stage"),
        (lines("{0},{1}000,{2}", "onset,duration,state\n"), "times are in seconds"),
    ],
    ids=["a line too many", "a line too few", "a heading or not", "milliseconds"],
)
def test_times_that_may_be_off_are_warned_of(night, tmp_path, text, message):
    (tmp_path / "a_stages.csv").write_text(text)
    with pytest.warns(ss.SteadyspecWarning, match=message):
        ss.read_recording(night)


@pytest.mark.parametrize("name", ["x.csv", "x.txt", "x-annot.fif", "clock.txt"])
@pytest.mark.parametrize("is_dated", [True, False])
def test_a_cropped_recording_keeps_its_states_in_place(make_raw, tmp_path, name, is_dated):
    raw = make_raw(220)
    if is_dated or name == "clock.txt":
        raw.set_meas_date(datetime.datetime(2020, 3, 1, 22, tzinfo=datetime.UTC))
    onsets, lengths, names = zip(*ROWS, strict=True)
    raw.set_annotations(mne.Annotations(np.add(onsets, 40), lengths, names)).crop(40)
    if name == "clock.txt":
        (tmp_path / name).write_text("22:00:40 W\n22:01:40 N2\n22:02:40 N3\n22:03:10 N2")
    else:
        raw.annotations.save(tmp_path / name)
    raw.set_annotations(None).save(tmp_path / "a_raw.fif")
    read = ss.read_recording(tmp_path / "a_raw.fif", states=tmp_path / name)
    assert spans_by_state(events_of(read), 1, 180) == NIGHT


@pytest.mark.parametrize(
    ("length", "names"), [(0, "ab"), (5, "ab"), (60, "ba")], ids=["markers", "brief", "swapped"]
)
def test_events_tsv_overrules_the_file(make_raw, tmp_path, length, names):
    (folder := tmp_path / "sub-1/eeg").mkdir(parents=True)
    (tmp_path / "dataset_description.json").write_text("{}")
    notes = mne.Annotations([0, 60, 130], [length, length, 9], [*names, "own"])
    mne.export.export_raw(folder / "sub-1_task-x_eeg.edf", make_raw(180).set_annotations(notes))
    (folder / "sub-1_task-x_events.tsv").write_text(
        "onset\tduration\ttrial_type\n0\t60\ta\n60\t60\tb\n"
    )
    states = seconds_by_state(ss.read_recording(folder / "sub-1_task-x_eeg.edf"))
    assert states == {"a": [(0, 60)], "b": [(60, 120)], "own": [(130, 139)]}


def test_a_marker_ends_with_its_run(analysed, make_raw, tmp_path):
    runs = [make_raw(30).set_annotations(mne.Annotations(10, 0, name)) for name in "ab"]
    mne.concatenate_raws(runs).save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", states={"markers": {"a": "next", "b": "next"}})
    assert findings.tables["states"]["seconds"].tolist() == [20, 20]


def test_codes_stay_codes_until_the_config_names_them(analysed, night, tmp_path):
    np.savetxt(tmp_path / "a_hypno_20s.txt", [0, 0, 0, 3, 3, 4, 4, 5, 9])
    plain = analysed(night)
    assert plain.tables["states"]["state"].tolist() == ["0", "3", "4", "5", "9"]
    assert "are codes" in plain.sidecar["warnings"][0]
    rules = {"rename": {0: "W", 3: "deep", 4: "deep", 5: "REM"}, "ignore": [9]}
    for named in (analysed(night, states=rules), analysed(night, {"states": rules})):
        table = named.tables["states"][["state", "seconds", "spans", "segments"]]
        assert table.to_numpy().tolist() == [
            ["W", 60, 1, 20],
            ["deep", 80, 1, 26],
            ["REM", 20, 1, 6],
        ]
        assert named.sidecar["warnings"] == []


def test_hypnograms_are_no_recordings(night, tmp_path, write_edf, noise):
    for name in ("SC4001E0-PSG", "SC4002E0-PSG", "a_states"):
        write_edf(tmp_path / f"{name}.edf", {"Cz": (noise(18_000), 100, "uV")})
    notes = [edfio.EdfAnnotation(*row) for row in ROWS]
    edfio.Edf([], annotations=notes).write(tmp_path / "SC4001EC-Hypnogram.edf")
    np.savetxt(tmp_path / "scores.txt", np.arange(900) // 200)
    for paths in ([tmp_path], sorted(tmp_path.glob("*.edf"))):
        assert len(discover(paths, passed_over := {})) == 4
        assert len(paths) > 1 or "hypnogram" in passed_over.pop(str(tmp_path / "scores.txt"))
        assert not passed_over
    assert [
        len(ss.read_recording(night).annotations) for night in sorted(tmp_path.glob("*PSG*"))
    ] == [
        4,
        0,
    ]


def test_the_sheet_names_the_file_and_a_start_keeps_its_times(analysed, night, tmp_path):
    (tmp_path / "x.txt").write_text(lines("{0},{2}") + "\n179,blip")
    (tmp_path / "s.csv").write_text("path,states,start\na.edf,x.txt,45")
    findings = analysed(tmp_path / "s.csv")
    table = findings.tables["states"].set_index("state")
    assert table["seconds"].to_dict() == {"W": 15, "N2": 89, "N3": 30, "blip": 1}
    assert "less than a segment" in table["why_not"]["blip"]
    assert "too short for a spectrum: blip" in findings.sidecar["warnings"][0]


def test_markers_and_triggers_last_until_the_next_or_for_a_set_time(analysed, make_raw, tmp_path):
    raw = make_raw(100, channels=("Cz", "STI"), types=["eeg", "stim"])
    raw[1, :] = 12 * (np.arange(10_000) // 10 == 800)
    names = ["Stimulus/S  1", "cough", "Comment/closed", "Stimulus/S  1", "end"]
    raw.set_annotations(mne.Annotations([5, 10, 20, 50, 62], 0.01, names))
    raw.save(tmp_path / "a_raw.fif")
    assert analysed(tmp_path / "a_raw.fif").tables["states"].empty
    rules = {"markers": {"S 1": "next", "Closed": 24, "end": "next", 12: 60}, "ignore": ["e*"]}
    findings = analysed(tmp_path / "a_raw.fif", states=rules | {"rename": {"S 1": "open"}})
    seconds = findings.tables["states"].set_index("state")["seconds"].to_dict()
    assert seconds == {"open": 27, "Comment/closed": 24, "12": 20}


@pytest.fixture
def blocks(cap):
    """Ten seconds of each in turn. The second state has strong slow waves, and both have blinks."""
    is_deep = np.arange(cap.n_samples) // 1280 % 2
    raw = cap.raw("blink", cap.train(planted.blink, 10))
    slow = 60e-6 * np.sin(2 * np.pi * 2 * raw.times) * is_deep
    raw = raw.apply_function(lambda x: x + slow)
    raw[5, 1500:1700] = 0
    return raw.set_annotations(mne.Annotations(np.arange(0, 120, 10), 10, ["light", "deep"] * 6))


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
@pytest.mark.parametrize("estimator", ["mean", "screened"])
def test_a_state_is_its_own_pieces_alone_in_python_and_in_the_workflow(
    analysed, blocks, tmp_path, estimator
):
    pieces = [blocks.copy().crop(at, at + 10, include_tmax=False) for at in range(10, 120, 20)]
    alone = mne.concatenate_raws(pieces)
    result = ss.psd(blocks, during="deep", estimator=estimator)
    assert_allclose(result.power, ss.psd(alone, estimator=estimator).power)
    assert (result.segment_starts[:4].tolist(), result.n_flat.sum()) == ([10, 13, 16, 30], 2)
    assert_allclose(
        ss.coherence(blocks, during="deep", estimator=estimator, fmax=9).coherence,
        ss.coherence(alone, estimator=estimator, fmax=9).coherence,
    )
    blocks.save(tmp_path / "a_raw.fif", fmt="double")
    tables = analysed(tmp_path / "a_raw.fif").tables
    saved = tables["state_spectrum"].query("state == 'deep' and estimator == @estimator")
    assert_allclose(saved["power"], result.power.ravel() * 1e12, rtol=1e-6)
    for name in ("spectrum", "band_power", "parameters"):
        assert list(tables[f"state_{name}"]) == [*tables[name], "state"]


def test_several_states_and_mistakes(blocks):
    assert ss.psd(blocks, during=["light", "deep"]).n_segments.max() == 36
    blocks.annotations.append(3, 0, "tone")
    for during, message in [
        ("Deep", "Did you mean 'deep'"),
        ("tone", "names a marker"),
        ([], "No state"),
    ]:
        with pytest.raises(ss.InputError, match=message):
            ss.psd(blocks, during=during)
    with pytest.raises(ss.InputError, match="no annotations"):
        ss.psd(blocks.get_data(), 128, during="deep")


def test_epochs_are_chosen_by_their_event_or_an_annotation(analysed, blocks, tmp_path):
    events = mne.make_fixed_length_events(blocks, duration=4)
    events[::3, 2] = 2
    blocks.annotations.append(1, 1, "BAD")
    epochs = mne.Epochs(
        blocks, events, {"go": 1, "stop": 2}, 0, 4 - 1 / 128, None, reject_by_annotation=False
    )
    assert_allclose(ss.psd(epochs, during="stop").power, ss.psd(epochs["stop"]).power)
    assert ss.psd(epochs, during="deep").n_segments.max() == 12
    epochs.save(tmp_path / "a-epo.fif")
    table = analysed(tmp_path / "a-epo.fif").tables["states"].set_index("state")
    assert table["segments"].to_dict() == {"stop": 9, "light": 11, "go": 20, "deep": 12}


@given(
    st.lists(st.tuples(st.integers(0, 50), st.integers(2, 20), st.sampled_from("ab")), min_size=1)
)
def test_no_span_crosses_a_change_of_state(rows):
    states = spans_by_state([Event(2 * at, 2 * length, name) for at, length, name in rows], 1, 200)
    masks = pd.DataFrame({name: inside(spans, 200) for name, spans in states.items()})
    spans = spans_of(list(states), states)
    assert np.array_equal(inside(spans, 200), masks.any(axis=1))
    assert all(len(masks[first:last].drop_duplicates()) == 1 for first, last in spans)


def test_real_files_give_their_answers(analysed, real_data):
    def power(path, **settings):
        table = analysed(real_data / path, **settings).tables["state_band_power"]
        return table.query("estimator == 'screened'").pivot_table("power", "state", "band")

    names = {1: "N3", 2: "N2", 3: "N1", 4: "REM", 5: "W"}
    nap = power("sleep/nap.edf", states={"rename": names}, bands="sleep")
    assert nap["delta"]["N3"] > nap["delta"]["N2"] > nap["delta"]["REM"]
    assert nap["sigma"].idxmax() == "N2"
    assert_allclose(
        np.log10(power("ordinary/eyes_blocks.edf")["alpha"]), np.log10([106, 6]), atol=0.05
    )
    assert_allclose(np.log10(power("ordinary/sleep")["delta"]), np.log10([405, 5]), atol=0.05)


@pytest.mark.parametrize(
    "text",
    [
        "No.,StartTime,Label\n1,{0},W\n2,{1},N2\n3,{2},N3",
        "Epoch,Clock,Stage\n1,{0},W\n2,{1},N2\n3,{2},N3",
        "Nr;Uhrzeit;Stadium\n1;{0};W\n2;{1};N2\n3;{2};N3",
        "1\t{0}\tW\n2\t{1}\tN2\n3\t{2}\tN3",
        "Signal ID: Profile\nStart Time: 01.03.2020 {0}\nRate: 30 s\n\n{0}; W\n{1}; N2\n{2}; N3",
        "When,Stage\n01.03.2020 {0},W\n02.03.2020 {1},N2\n02.03.2020 {2},N3",
        "Epoch,At,Stage\n1,11:59:30 PM,W\n2,12:00:00 AM,N2\n3,12:00:30 AM,N3",
        "# Start time: {0}\nW\nN2\nN3",
    ],
    ids=lambda text: text[:20],
)
def test_times_of_day_are_used_under_any_heading(night, tmp_path, text):
    (tmp_path / "a_stages.txt").write_text(text.format("23:59:30", "00:00:00", "00:00:30"))
    notes = ss.read_recording(night).annotations
    assert (notes.onset.tolist(), list(notes.description)) == ([30, 60, 90], ["W", "N2", "N3"])


@pytest.mark.parametrize("lights", [["Lights off", "Lights on"], ["LIGHTS_OUT", "cough"]])
def test_a_hypnogram_that_fits_lights_off_begins_there(tmp_path, write_edf, noise, lights):
    end = 160 if lights[1] == "Lights on" else 100
    notes = [(40, None, lights[0]), (end, None, lights[1])]
    seconds = 240 if lights[1] == "Lights on" else 160
    write_edf(tmp_path / "a.edf", {"Cz": (noise(seconds * 100), 100, "uV")}, notes)
    (tmp_path / "a_hypno.txt").write_text("W\nW\nN2\nN2")
    assert seconds_by_state(ss.read_recording(tmp_path / "a.edf")) == {
        "W": [(40, 100)],
        "N2": [(100, 160)],
    }


@pytest.mark.parametrize("name", ["a-Hypnogram.edf", "a_stages.csv"])
def test_the_fraction_of_a_second_in_an_edfs_start_counts(tmp_path, noise, name):
    date = edfio.Recording(startdate=datetime.date(2020, 3, 1))
    signal = edfio.EdfSignal(noise(9000), 100, label="Cz", physical_dimension="uV")
    start = datetime.time(22, 0, 0, 900_000)
    edfio.Edf([signal], recording=date, starttime=start, annotations=[]).write(tmp_path / "a.edf")
    if name.endswith("csv"):
        (tmp_path / name).write_text("onset,duration,stage\n22:00:30,30,N2")
    else:
        stage = [edfio.EdfAnnotation(19.75, 30, "N2")]
        start = datetime.time(22, 0, 10, 250_000)
        edfio.Edf([], recording=date, starttime=start, annotations=stage).write(tmp_path / name)
    assert_allclose(ss.read_recording(tmp_path / "a.edf").annotations.onset, [29.1])


@pytest.mark.parametrize("folder", ["clock_hypnogram", "lights_off"])
def test_the_sample_nights_give_their_answers(real_data, folder):
    raw = ss.read_recording(real_data / "ordinary" / folder / "night.edf")
    deep, awake = (
        ss.psd(raw, during=stage, estimator="mean").band_power({"delta": (1, 4)})["power"] * 1e12
        for stage in ("N3", "W")
    )
    assert (deep.mean(), awake.mean() < 5) == (pytest.approx(400, rel=0.1), True)
