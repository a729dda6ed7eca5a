from dataclasses import replace
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import pytest

from steadyspec.analysis.recording import analyze
from steadyspec.cohort import levels
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.cohort.summary import gather
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.entries import RecordingPaths
from steadyspec.io.tables import read_table
from steadyspec.pages.cohort import cohort_page
from steadyspec.pages.contrasts import contrasts_page
from steadyspec.project.config import load_config
from steadyspec.project.settings import AnalysisSettings, ExclusionRules

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("cohort pages")]
ILL = "<b id=x>ill</b>"


@pytest.fixture(scope="module")
def cohort(make_cap, tmp_path_factory):
    """Eight people who are well, the first far louder, and three who have twice the power."""
    folder = tmp_path_factory.mktemp("cohort")
    lines = ["path,group", "lost.edf,well"]
    for person in range(11):
        raw = make_cap(person).raw().crop(0, 24 + person).pick(["F3", "F4", "C3", "C4", "O1", "O2"])
        raw.set_annotations(mne.Annotations(0, 12, "early"))
        gain = 10 if not person else 2**0.5 if person > 7 else 1
        raw.apply_function(lambda x, gain=gain: gain * x).save(folder / f"p{person}_raw.fif")
        lines.append(f"p{person}_raw.fif,{ILL if person > 7 else 'well'}")
    (folder / "sheet.csv").write_text("\n".join(lines))
    well = {"group": "well", "recording": [f"p{person}_raw" for person in range(1, 8)]}
    contrasts = {"it": {"a": {"group": ILL}, "b": well, "correction": "cluster", "fmax": 30}}
    cohort = load_cohort(
        load_config(
            overrides={
                "datasets": {"own": {"paths": [str(folder / "sheet.csv")]}},
                "contrasts": contrasts,
            }
        )
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        for entry in cohort.listed()[1:]:
            paths = RecordingPaths(entry.folder)
            settings = AnalysisSettings.of(cohort.config)
            analyze(entry.id, cohort.reading(entry), settings, None, 1).save(paths.results)
            paths.report.touch()
        yield cohort


@pytest.fixture(scope="module")
def summary(cohort):
    return gather(cohort.listed(), {}, ExclusionRules(25.5, 0, None))


def test_a_groups_map_is_the_mean_of_its_recordings(summary):
    each = read_table("results/cohort/band_power.tsv").query(
        "estimator == 'screened' and group == @ILL"
    )
    expected = 10 * np.log10(each.query("channel == 'O1' and band == 'alpha'")["power"]).mean()
    maps = summary.overview.band_power.set_index(["group", "channel", "band"])
    assert maps.loc[(ILL, "O1", "alpha"), ["power_db", "recordings"]].tolist() == pytest.approx(
        [expected, 3]
    )


def test_the_table_sorts_and_filters_and_outliers_link_to_reports(visit, click_through, summary):
    page = visit(cohort_page(summary, {}))

    def names():
        return page.locator("#recordings tbody a").all_inner_texts()

    page.click("text=Clean (s)")
    page.keyboard.press("Enter")
    assert names()[:2] == ["p10_raw", "p9_raw"]
    page.select_option("#quality", "excluded")
    assert names() == ["p1_raw", "p0_raw"]
    page.select_option("#quality", "")
    page.fill("#search", "ILL p9")
    assert names() == ["p9_raw"]
    assert (
        page.locator("#spectra a").first.get_attribute("href") == "../recordings/p0_raw/report.html"
    )
    assert "1 failed" in page.locator(".verdict").inner_text()
    page.fill("#search", "nobody")
    click_through(page)


def test_the_charts_follow_the_choices_and_back_keeps_them(visit, saved, summary):
    page = visit(cohort_page(summary, {}))
    assert "Excluded: " in page.locator(".reasons").first.inner_text()
    page.select_option("#only-0", label="well")
    page.select_option("#channel", label="O1")
    page.select_option("#state", label="early")
    page.select_option("#measure", label="Absolute alpha power")
    page.fill("#least", "1")
    page.select_option("#quality", "excluded")
    page.wait_for_url("**quality=excluded*")
    page.goto("about:blank")
    page.go_back()
    assert page.locator("#recordings tbody a").all_inner_texts() == ["p0_raw", "p1_raw"]

    wanted = "channel == 'O1' and recording in ('p0_raw', 'p1_raw')"
    rows = read_table("results/cohort/state_measures.tsv").query(wanted)
    alpha = rows.query("measure == 'absolute_alpha'")["value"]
    dots = saved(page, "#measures button:text('TSV')")
    assert dots["value"].tolist() == pytest.approx(alpha.tolist(), rel=1e-5)
    on_map = saved(page, "#maps button:text('TSV')").set_index("channel").loc["O1"]
    assert on_map["value"] == pytest.approx(10 * np.log10(alpha).mean(), abs=0.01)
    rows = read_table("results/cohort/state_spectrum.tsv").query(wanted)
    power = rows.query("estimator == 'median' and frequency_hz == 10")["power"]
    lines = saved(page, "#spectra button:text('TSV')").query("`Frequency (Hz)` == 10")
    assert lines.iloc[:2, 2].tolist() == pytest.approx(10 * np.log10(power), abs=0.02)


def test_thousands_of_recordings_lay_out_a_hundred_rows(visit, summary):
    overview = summary.overview
    copies = 455
    many = overview._replace(
        levels=np.tile(overview.levels, (copies, 1)),
        outlying=np.tile(overview.outlying, copies),
        groups={name: values * copies for name, values in overview.groups.items()},
    )
    folders = [RecordingPaths(folder).results for folder in summary.recordings["folder"][1:]]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(levels, "_MOST_VALUES", levels._MOST_VALUES // copies)
        few = levels.levels_of(folders, summary.levels.mapped_channels, summary.levels.bands)
    assert (few.states, few.channels) == (["", "early"], [])
    tiled = few._replace(
        spectra_db=np.tile(few.spectra_db, (copies, 1)),
        band_power_db=np.tile(few.band_power_db, (copies, 1)),
    )
    recordings = pd.concat([summary.recordings[1:]] * copies)
    html = cohort_page(summary._replace(recordings=recordings, overview=many, levels=tiled), {})
    page = visit(html)
    assert (page.locator("#count").inner_text(), len(html) < 9e6) == ("100 of 5005 shown", True)
    page.click("#more")
    assert page.locator("#recordings tbody a").count() == 400


def test_a_contrast_names_its_sides_and_shows_intervals(visit, click_through, cohort):
    contrast = resolve_contrast("it", cohort)
    selectors = {"a": {"group": [ILL]}, "b": {"group": ["well"]}}
    run_contrast(replace(contrast, selectors=selectors)).save("it.json")
    released = Path(__file__).parents[1].glob("released/*/project/results/contrasts/*.json")
    for path in released:  # They have the same name, and so need a page each.
        click_through(visit(contrasts_page([path])))
    page = visit(contrasts_page(["it.json"]))
    assert f"dB higher in {ILL} than in well, over a cluster" in page.locator("main").inner_text()
    page.hover("[id='it.difference'] canvas")
    assert (
        " to "
        in page.locator("[id='it.difference'] output")
        .inner_text()
        .partition(f"{ILL} − well (dB): ")[2]
    )
    assert "Alpha peak frequency, Hz" in page.locator("details[open] table").first.inner_text()
    click_through(page)
