"""A real browser. A test fails if its page logs an error or asks the network for anything."""

import io
import os
import shutil

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright

FIGURES = "[...document.querySelectorAll('figure:not([hidden])')]"


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not path and not os.environ.get("STEADYSPEC_TEST_BROWSER"):
        pytest.skip("install Chromium to test the pages")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def visit(browser, tmp_path):
    faults = []
    context = browser.new_context(viewport={"width": 1280, "height": 800}, offline=True)

    def check_request(request):
        if not request.url.startswith((tmp_path.as_uri(), "blob:")):
            faults.append(request.url)

    def open_page(html):
        (tmp_path / "page.html").write_text(html, encoding="utf-8")
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: faults.append(message.text))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", check_request)
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    context.close()
    assert faults == []


@pytest.fixture(scope="session")
def click_through():
    """Try every control and point at every chart, on a desk's screen and on a phone's."""

    def run(page):
        page.wait_for_function(f"() => {FIGURES}.every((one) => one.chart)")
        page.evaluate("""() => {
            for (const select of document.querySelectorAll("select")) {
                for (const option of [...select.options].slice(0, 6).reverse()) {
                    select.value = option.value;
                    for (const kind of ["input", "change"])
                        select.dispatchEvent(new Event(kind, {bubbles: true}));
                    for (const {chart} of document.querySelectorAll("figure:not([hidden])"))
                        chart.pointAt(chart.width / 2, chart.height / 2);
                }
            }
        }""")
        for link in page.locator("a[href^='#']").all():
            assert page.locator(f"[id='{link.get_attribute('href')[1:]}']").count() == 1
        page.set_viewport_size({"width": 360, "height": 700})
        page.wait_for_function(f"() => {FIGURES}.every((one) => one.chart.width <= 360)")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert page.locator("main b[id], main img, main script").count() == 0
        page.set_viewport_size({"width": 1280, "height": 800})

    return run


@pytest.fixture(scope="session")
def saved():
    """Press a button, and return the file that it saves: a table, or else its text."""

    def press(page, selector):
        with page.expect_download() as download:
            page.click(selector)
        text = download.value.path().read_text(encoding="utf-8")
        is_table = download.value.suggested_filename.endswith(".tsv")
        return pd.read_csv(io.StringIO(text), sep="\t") if is_table else text

    return press
