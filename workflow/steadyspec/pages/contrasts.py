"""The page of contrasts."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from steadyspec.pages.render import png_url, render
from steadyspec.spectra.significance import FDR

_TESTS = {
    "t": "Student's t-test",
    "two_group": "the jackknife two-group test",
    "rank_sum": "the rank-sum test",
    "serial_rank": "the rank test that allows for drift",
    "median_permutation": "the permutation test of medians",
    "bayes_box": "the Bayes box",
}
_PAIRED_TESTS = {"t": "the paired t-test", "rank_sum": "the signed-rank test"}


def contrasts_page(sidecars: Sequence[str]) -> str:
    contrasts = []
    for path in map(Path, sidecars):
        contrast = json.loads(path.read_text(encoding="utf-8"))
        names = _PAIRED_TESTS if contrast["unit"] == "paired person" else _TESTS
        shown = {"test": names[contrast["test"]], "figure": png_url(path.with_suffix(".png"))}
        contrasts.append(contrast | shown | {side: _described(contrast[side]) for side in "ab"})
    return render("contrasts.html", contrasts=contrasts, fdr=FDR)


def _described(selector: Mapping[str, float | list[str]]) -> str:
    return ", ".join(
        f"{key} {' or '.join(value)}" if isinstance(value, list) else f"{key} at {value:g} s"
        for key, value in selector.items()
    )
