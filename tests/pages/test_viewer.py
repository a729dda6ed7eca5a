"""The viewer of the whole recording, and corrections that are made in it."""

import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.analysis import whole_traces
from steadyspec.simulation import planted

pytestmark = [
    pytest.mark.slow,
    pytest.mark.xdist_group("viewer"),
    pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning"),
]
TSV = "#traces button:text('TSV')"
SETTINGS = {"start": 5, "highpass": 1, "bad_channels": "drop"}


@pytest.fixture(scope="module")
def raw(make_cap):
    """With blinks, an offset, an EOG, a flat channel and a time that the file marks as BAD."""
    cap = make_cap(0)
    raw = cap.raw("blink", cap.train(planted.blink, 12)).crop(0, 60, False)
    raw.pick(["Fp1", "Fp2", "F7", "Cz", "Pz", "O1"]).rename_channels({"F7": "EOG"})
    raw.set_channel_types({"EOG": "eog"}).apply_function(lambda samples: samples + 5e-4, "Cz")
    raw.apply_function(lambda samples: 0 * samples + 1e-4, "Pz")
    return raw.set_annotations(mne.Annotations(50, 2, "BAD"))


@pytest.fixture(scope="module")
def result(raw):
    """As if it were long, so that its traces lie in several files."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(whole_traces, "_MOST_EMBEDDED", 0)
        patch.setattr(whole_traces, "_PIECE_SAMPLES", 0)
        return ss.analyze(raw, **SETTINGS)


@pytest.fixture
def page(visit, result, tmp_path):
    return drawn(visit(result.save(tmp_path).read_text(encoding="utf-8")))


def drawn(page):
    page.wait_for_selector("#viewer[aria-busy=false]")
    return page


def go_to(page, start, seconds):
    page.fill("#seconds", str(seconds))
    page.fill("#from", str(start))
    page.press("#from", "Enter")
    drawn(page)


def test_the_traces_are_the_files_and_the_cleaned_signal(page, saved, raw, result, tmp_path):
    assert len(list(tmp_path.glob("traces/*.js"))) == 7
    go_to(page, 5, 55)
    shown = saved(page, TSV).set_index("time_s")
    np.testing.assert_allclose(shown.index, raw.times[640:])
    cleaned = result.cleaned()
    # A step is a third of the usual change. The cleaned signal may add two roundings of steps.
    rounding = 1e6 * np.median(np.abs(np.diff(raw.get_data())), axis=1).max() / 2
    is_left_out = (shown.index >= 50) & (shown.index < 52)
    assert (shown["Cz (µV)"].isna() == is_left_out).all()
    for name in cleaned.ch_names:
        errors = shown[f"{name} (µV)"] - 1e6 * cleaned.get_data(name)[0]
        assert errors.abs().max() < rounding
    page.locator("#traces canvas").press("c")
    shown = saved(drawn(page), TSV)
    for name in raw.ch_names:
        np.testing.assert_allclose(
            shown[f"{name} (µV)"], 1e6 * raw.get_data(name)[0, 640:], atol=rounding
        )


def test_keys_and_clicks_go_to_a_moment(page, result):
    def middle():
        return float(drawn(page).input_value("#from")) + 5

    blinks = result.artifacts.query("kind == 'blink' and channel == 'Fp1'")["onset_s"].tolist()
    page.select_option("#stepping", label="blink")
    for key in "nnnp":
        page.locator("#traces canvas").press(key)
    assert float(page.input_value("#mark-from")) == pytest.approx(blinks[1], abs=0.01)
    for chart, left, right in ("timeline", 104, 12), ("through-time", 50, 70):
        go_to(page, 5, 10)
        canvas = page.locator(f"#{chart} canvas")
        box = canvas.bounding_box()
        canvas.click(position={"x": (left + box["width"] - right) / 2, "y": box["height"] - 42})
        assert middle() == pytest.approx(32.5, abs=0.1)
    page.wait_for_url("**from=27.*")
    page.reload()
    assert middle() == pytest.approx(32.5, abs=0.1)
    page.locator(".warnings li", has_text="Pz").get_by_text("See the traces").first.click()
    assert page.inner_text("#mark-channel option:checked") == "Pz"


def test_corrections_survive_a_reload_and_the_next_run_applies_them(
    page, saved, raw, visit, tmp_path
):
    go_to(page, 20, 10)
    page.locator("#traces canvas").scroll_into_view_if_needed()
    corner = page.locator("#traces canvas").bounding_box()
    for time, press in (22, page.mouse.down), (24, page.mouse.up):
        x, y = page.evaluate(f"[viewer.box.x({time}), viewer.box.y(2)]")
        page.mouse.move(corner["x"] + x, corner["y"] + y)
        press()
    page.fill("#mark-note", "=cough")
    page.click("#mark-bad")
    page.select_option("#mark-channel", label="O1")
    page.check("#mark-whole")
    for button in ("#mark-bad", "#mark-good"):
        page.click(button)
    page.reload()
    drawn(page).click("#undo")
    rows = saved(page, "#save-corrections")
    assert rows[["channel", "decision"]].to_numpy().tolist() == [["Cz", "bad"], ["O1", "bad"]]
    assert rows.loc[0, ["onset_s", "duration_s"]].tolist() == pytest.approx([22, 2], abs=0.02)

    rows.to_csv(tmp_path / "corrections.tsv", sep="\t", index=False)
    again = ss.analyze(raw, corrections=tmp_path / "corrections.tsv", **SETTINGS)
    assert again.channels.set_index("channel").loc["O1", "status"] == "marked"
    page = drawn(visit(again.save(tmp_path).read_text(encoding="utf-8")))
    assert not (tmp_path / "traces").exists()
    listed = page.locator("#corrections tbody tr").all_inner_texts()
    assert ["applied" in row for row in listed] == [True, True]
    assert "\t=cough\t" in listed[0]


def test_a_setting_turns_the_files_off_and_leaves_excerpts(raw, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(whole_traces, "_MOST_EMBEDDED", 0)
    report = ss.analyze(raw, outputs={"trace_files": False}).save(tmp_path)
    page = visit(report.read_text(encoding="utf-8"))
    page.click("#next")
    assert (page.input_value("#excerpt"), (tmp_path / "traces").exists()) == ("1", False)
