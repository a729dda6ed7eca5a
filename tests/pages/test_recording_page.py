import base64
import re
from pathlib import Path
from xml.etree import ElementTree

import mne
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from steadyspec.analysis.findings import Findings
from steadyspec.pages.packing import packed
from steadyspec.pages.recording import recording_page
from steadyspec.simulation import planted

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("recording page")]
MARKUP = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def findings(analysed, make_cap, tmp_path_factory):
    """With blinks, a noisy channel, two states and an event."""
    cap = make_cap(0)
    folder = tmp_path_factory.mktemp("page")
    raw = cap.raw("blink", cap.train(planted.blink, 12))
    raw.apply_function(lambda x: x + cap.rng.normal(scale=2e-4, size=len(x)), "T7")
    raw.set_annotations(mne.Annotations([0, 60], 60, ["rest", MARKUP])).save(folder / "a_raw.fif")
    (folder / "sheet.csv").write_text(f"id,path,event\n{MARKUP},a_raw.fif,50")
    return analysed(folder / "sheet.csv")


@pytest.fixture
def page(visit, findings):
    return visit(recording_page(findings))


def numbers(text):
    return [float(number.replace("−", "-")) for number in re.findall(r"[−-]?\d+\.?\d*", text)]


def test_the_first_screen_answers(page):
    text = page.locator(".facts").inner_text()
    for words in ("T7: above 22 Hz", "Blink:", "Clean time", "delta"):
        assert words in text
    assert numbers(text.partition("Alpha peak")[2])[0] == pytest.approx(10, abs=0.3)
    assert page.locator(".verdict").inner_text().startswith("Usable with care It has 1 bad channel")
    assert "Bad channels: T7 (noisy)" in page.locator(".warnings").first.inner_text()
    box = page.locator(".warnings").first.bounding_box()
    assert box["y"] + box["height"] < 800
    assert page.locator("h1").inner_text() == MARKUP


def test_what_is_read_off_a_chart_is_in_the_tables(page, findings):
    page.select_option("#channel", label="F8")
    page.select_option("#state", label=MARKUP)
    page.select_option("#estimator", label="median")
    page.fill("#high", "20")
    page.press("#high", "Enter")
    page.hover("#spectrum canvas")
    hertz, *parts = page.locator("#spectrum output").inner_text().split(" · ")
    assert 8 < numbers(hertz)[0] < 11
    wanted = "channel == 'F8' and estimator == 'median' and state != 'rest'"
    rows = findings.tables["state_spectrum"].query(wanted)
    row = rows.iloc[np.argmin(abs(rows["frequency_hz"] - numbers(hertz)[0]))]
    expected = 10 * np.log10(row[["power", "lower", "upper"]].to_numpy(float))
    assert parts[1].endswith(" dB re 1 µV²/Hz")
    assert numbers(parts[1])[:3] == pytest.approx(expected, abs=0.1)
    alpha = findings.tables["state_band_power"].query(f"{wanted} and band == 'alpha'").iloc[0]
    shown = page.locator("#bands tr", has_text="alpha").locator("td").nth(2).inner_text()
    assert numbers(shown) == pytest.approx(alpha[["power", "lower", "upper"]].tolist(), rel=0.01)


def test_a_channel_is_chosen_on_the_head_by_mouse_or_by_keys(page):
    def chosen():
        return page.locator("#channel option:checked").inner_text()

    page.click("#head canvas", position={"x": 30, "y": 170})
    assert chosen() == "T7 (bad)"
    for key in ["Shift+ArrowRight"] * 5 + ["Enter"]:
        page.keyboard.press(key)
    assert chosen() == page.locator("#bands caption").inner_text()[:2] == "Cz"
    page.focus("#channel")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.id") == "estimator"


def test_a_reload_keeps_the_view_and_its_charts_are_saved(page, saved, findings):
    page.select_option("#pair-first", label="O2")
    page.select_option("#pair-second", label="Fp1")
    page.select_option("#channel", label="F8")
    page.wait_for_url("**channel=F8*")
    page.reload()
    svg = ElementTree.fromstring(saved(page, "#spectrum button:text('SVG')"))
    assert {"F8", "Frequency (Hz)"} <= {node.text for node in svg.iter()}
    curve = saved(page, "#pair button:text('TSV')")
    assert set(curve["series"]) == {"O2 with Fp1"}
    pairs = findings.tables["band_coherence"].set_index(["channel", "other_channel", "band"])
    theta = curve.query("4 <= `Frequency (Hz)` < 8")["Coherence"].mean()
    assert theta == pytest.approx(pairs.loc[("Fp1", "O2", "theta"), "coherence"], abs=0.01)
    with page.expect_download() as download:
        page.click("#spectrum button")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_the_time_left_out_and_the_spectrogram_reach_the_whole_recording(page, saved, findings):
    text = page.inner_text("#time-left-out")
    lost = 120 - findings.sidecar["cleanliness"]["clean_seconds"]
    assert numbers(text.partition("skipped")[2])[0] == pytest.approx(lost, abs=0.1)
    # Six windows of 18 s leave 12 s over, so the last one lasts from 90 to 120 s.
    assert saved(page, "#through-time button:text('TSV')")["Time (s)"].max() == 105


def test_sleep_has_a_hypnogram_and_a_short_stage_is_labelled_as_the_median(
    analysed, make_raw, visit, saved, tmp_path
):
    stages = mne.Annotations([0, 30, 42], [30, 12, 48], ["W", "Sleep stage R", "Sleep stage 2"])
    make_raw(90, channels=["Cz"]).set_annotations(stages).save(tmp_path / "a_raw.fif")
    page = visit(recording_page(analysed(tmp_path / "a_raw.fif")))
    assert saved(page, "#hypnogram button:text('TSV')")["stage"].tolist() == ["Wake", "REM", "N2"]
    assert numbers(page.locator("#stages tr", has_text="REM").inner_text())[:2] == [0.2, 20]
    page.select_option("#state", label="Sleep stage R")
    assert page.inner_text("#bands caption").endswith("median (too short for screened)")
    assert page.inner_text(".fitted").startswith("median")
    drawn = saved(page, "#spectrum button:text('TSV')").dropna(subset="dB re 1 µV²/Hz")
    assert set(drawn["series"]) == {"mean", "median"}


def test_every_control_works_and_the_page_prints(page, click_through):
    click_through(page)
    assert page.locator("figure").count() == 18
    page.evaluate("""() => addEventListener("beforeprint", () => {
        window.printed = {
            closed: document.querySelectorAll("details:not([open])").length,
            widest: Math.max(...[...document.querySelectorAll("figure")].map((f) => f.chart.width)),
        };
    })""")
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("printed") == {"closed": 0, "widest": 700}


@pytest.mark.parametrize(
    ("seconds", "channels"),
    [(3, ["Cz"]), (40, ["Cz"]), (7, ["Fz", "Cz", "Pz", "Oz"]), (30, [MARKUP, "=1+1", "a&amp;b"])],
)
def test_the_smallest_recordings_have_working_pages(
    analysed, make_raw, visit, click_through, tmp_path, seconds, channels
):
    make_raw(seconds, channels=channels).save(tmp_path / "a_raw.fif")
    page = visit(recording_page(analysed(tmp_path / "a_raw.fif")))
    click_through(page)
    assert ("Hardly usable" in page.locator(".verdict").inner_text()) == (seconds < 20)
    assert ("Too few segments" in page.content()) == (seconds < 18)


def test_results_of_each_release_give_a_working_page_with_every_figure(visit, click_through):
    for release in Path(__file__).parents[1].glob("released/format_*"):
        page = visit(recording_page(Findings.load(release / "project/results/recordings/007")))
        click_through(page)
        assert page.locator("figure").count() >= numbers((release / "report.json").read_text())[0]


def test_many_channels_and_states_at_a_high_rate_stay_under_five_megabytes(
    analysed, make_raw, tmp_path
):
    names = mne.channels.make_standard_montage("biosemi64").ch_names
    raw = make_raw(48, 1024, names).set_annotations(
        mne.Annotations(np.arange(0, 48, 8), 8, list("abcdef"))
    )
    raw.save(tmp_path / "a_raw.fif")
    assert len(recording_page(analysed(tmp_path / "a_raw.fif")).encode()) < 5e6


@given(
    arrays(float, (3, 4), elements=st.floats(-1e3, 1e3) | st.just(np.nan)), st.sampled_from([1, 2])
)
def test_packing_loses_half_a_step_at_most(values, size):
    result = packed(values, size)
    codes = np.frombuffer(base64.b64decode(result["base64"]), f"<u{size}").reshape(result["shape"])
    restored = np.where(codes == 256**size - 1, np.nan, result["low"] + result["step"] * codes)
    np.testing.assert_allclose(restored, values, atol=result["step"] * 0.501)
