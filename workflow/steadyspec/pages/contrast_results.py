"""What a contrast found, in words: its headline, its Results, and its figure's caption."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from steadyspec.cohort.contrasts.checks import HOLDS
from steadyspec.cohort.contrasts.measure_tests import OLDER
from steadyspec.errors import counted, joined
from steadyspec.pages.contrast_words import FAMILIES, names_of
from steadyspec.pages.phrases import capitalised, frequencies, number, probability
from steadyspec.spectra.inference.significance import FDR

Sidecar = Mapping[str, Any]

# The Results describe this many areas of the main comparison, and this many measures of the main
# family. Each other family gives one.
_MOST_AREAS = 3
_MOST_MAIN_MEASURES = 3
_MOST_MEANS = 9
_MOST_NAMED_CHANNELS = 6


def headline_of(contrast: Sidecar) -> str:
    """The largest area's direction and size."""
    if "areas" not in contrast:  # An earlier release stored only the counts.
        a, b = names_of(contrast) or ("a", "b")
        higher = counted(contrast["higher"], "point")
        return f"{a} was higher than {b} at {higher}, and lower at {contrast['lower']}."
    main = main_areas(contrast)
    if not main:
        return _nothing_found(contrast)
    # An F test has no direction and no size, so the clearest pair of levels gives them.
    of_pairs = [area for area in contrast["areas"] if area not in main]
    clearest = sorted(of_pairs, key=lambda area: (area["q"], -area["points"]))[:1]
    return " ".join(area_sentence(area, contrast) for area in [main[0], *clearest])


def main_areas(contrast: Sidecar) -> list[Sidecar]:
    return [area for area in contrast["areas"] if area["comparison"] == contrast["effect"]]


def _nothing_found(contrast: Sidecar) -> str:
    about = contrast["comparisons"][contrast["effect"]]
    names = [factor["name"] for factor in contrast.get("factors", ())]
    if about["kind"] == "difference":
        what = f"difference between {joined(about['sides'])}"
    else:
        what = f"{'interaction' if len(names) > 1 else 'effect'} of {joined(names)}"
    return f"No {what} was found in the spectra, which does not show that there is none."


def area_sentence(area: Sidecar, contrast: Sidecar) -> str:
    about = contrast["comparisons"][area["comparison"]]
    channels = area["channels"]
    place = f"at {joined(channels)}"
    if len(channels) > _MOST_NAMED_CHANNELS:
        place = f"in {len(channels)} channels"
    freqs = frequencies(area["low_hz"], area["high_hz"])
    q = probability("smallest q", area["q"])
    if contrast["correction"] == "cluster":
        freqs = f"over a cluster {freqs}"
        q = probability("cluster p", area["q"])
    effect = _effect(about, area["comparison"], "power", area["effect"], "dB", contrast)
    details = [_count(area["n"], contrast), q]
    if about["kind"] != "f_test":
        details.insert(0, _interval(about, area["effect"], area["lower"], area["upper"], contrast))
    return f"{capitalised(effect)}, {freqs} {place} ({'; '.join(details)})."


def _count(n: int, contrast: Sidecar) -> str:
    return f"{n} stretches" if contrast["unit"] == "segment" else f"n = {n}"


def _effect(about: Sidecar, name: str, what: str, size: float, unit: str, contrast: Sidecar) -> str:
    amount = f"{number(abs(size))} {unit}".strip()
    factors = [factor["name"] for factor in contrast.get("factors", ())]
    if about["kind"] == "difference":
        a, b = about["sides"]
        return f"{what} was {amount} {'higher' if size > 0 else 'lower'} in {a} than in {b}"
    if about["kind"] == "slope":
        return f"{what} {'rose' if size > 0 else 'fell'} by {amount} for each unit of {factors[0]}"
    if about["kind"] == "interaction":
        return f"{what} showed an interaction, {name}, of {number(size, sign=True)} {unit}".strip()
    if len(factors) > 1:
        return f"{what} showed an interaction of {joined(factors)}"
    return f"{what} differed with {factors[0]}"


def _interval(about: Sidecar, size: float, lower: float, upper: float, contrast: Sidecar) -> str:
    """In the direction of the sentence, which says "lower" or "fell" for a negative effect."""
    if size < 0 and about["kind"] != "interaction":
        lower, upper = -upper, -lower
    return f"{100 * contrast['confidence']:g}% CI {number(lower)} to {number(upper)}"


def _as_sentence(verdict: str) -> str:
    """A verdict can have several sentences, of which the first may lack its subject."""
    if verdict.startswith((HOLDS, "Depends")):
        return f"This {verdict[0].lower()}{verdict[1:]}."
    return f"{verdict}."


def results_of(contrast: Sidecar, regions: pd.DataFrame) -> list[list[str]]:
    """Paragraphs, as their sentences."""
    return [list(_on_spectra(contrast)), list(_on_measures(contrast, regions))]


def _group_sizes(contrast: Sidecar) -> str:
    counts = contrast["groups"]
    if set(counts.values()) == {contrast["people"]}:
        return ", each in every condition"
    if not all(factor["levels"] for factor in contrast["factors"]):
        return ""
    return " ({})".format("; ".join(f"{count} in {name}" for name, count in counts.items()))


def _on_spectra(contrast: Sidecar) -> Iterator[str]:
    if contrast["unit"] != "segment":
        yield f"The analysis included {contrast['people']} people{_group_sizes(contrast)}."
    yield from contrast["imbalances"]
    main = main_areas(contrast)
    if not main:
        yield _nothing_found(contrast)
        return
    kind = contrast["comparisons"][contrast["effect"]]["kind"]
    for area in main[:_MOST_AREAS]:
        yield area_sentence(area, contrast)
        yield _as_sentence(area["verdict"])
        if kind in ("interaction", "f_test") and len(area["means"]) <= _MOST_MEANS:
            means = "; ".join(f"{number(level)} in {name}" for name, level in area["means"].items())
            yield f"The mean levels there, in dB re 1 µV²/Hz, were: {means}."
    word = "cluster" if contrast["correction"] == "cluster" else "area"
    if (more := contrast["n_areas"][contrast["effect"]] - _MOST_AREAS) > 0:
        yield f"We found {counted(more, f'smaller {word}')} too."
    pairs = list(contrast["comparisons"])[1:]
    for pair in pairs:
        if found := [area for area in contrast["areas"] if area["comparison"] == pair]:
            yield area_sentence(found[0], contrast)
            yield _as_sentence(found[0]["verdict"])
    if empty := [pair for pair in pairs if not contrast["n_areas"][pair]]:
        yield f"No difference was found for {'; '.join(empty)}."
    if all(
        contrast["comparisons"][area["comparison"]]["kind"] == "f_test"
        for area in contrast["areas"]
    ):
        return
    yield (
        f"These sizes are means over the {word}s that the test itself chose, so they tend to "
        "overstate the effect."
    )


def _on_measures(contrast: Sidecar, regions: pd.DataFrame) -> Iterator[str]:
    tests = regions[~regions["measure"].isin(OLDER) & (regions["comparison"] == contrast["effect"])]
    if tests.empty:
        return
    found = tests[tests["q"] <= FDR]
    summary = f"Of {counted(len(tests), 'test')} of measures by region, "
    summary += f"{len(found) or 'none'} had q ≤ {FDR:g}"
    if found.empty:
        yield f"{summary}."
        return
    n_holding = int(found["verdict"].str.startswith(HOLDS).sum())
    yield f"{summary}, and {n_holding or 'none'} of those held under all checks that apply."
    about = contrast["comparisons"][contrast["effect"]]
    by_family = found.sort_values("p").drop_duplicates("title").groupby("family")
    clearest = pd.concat(
        by_family.get_group(name).head(_MOST_MAIN_MEASURES if name == "main" else 1)
        for name in FAMILIES
        if name in by_family.groups
    )
    if len(found) > len(clearest):
        yield "We give the clearest of each family."
    for row in clearest.itertuples():
        # A difference of levels in dB has no reference, and one of percentages is in points.
        unit = {"%": "percentage points"}.get(row.unit, row.unit.partition(" re ")[0])
        what = f"{row.title} ({'all channels' if row.region == 'all' else row.region})"
        if about["kind"] == "f_test":
            test = f"F({row.dof:.3g}, {row.error_dof:.3g}) = {number(row.f)}"
        else:
            test = _interval(about, row.difference, row.lower, row.upper, contrast)
        size = f"{row.effect_kind} = {number(round(row.effect_size, 2))}"
        details = "; ".join([test, size, _count(int(row.n), contrast), probability("q", row.q)])
        yield f"{_effect(about, row.comparison, what, row.difference, unit, contrast)} ({details})."
        yield _as_sentence(row.verdict)


def caption_of(contrast: Sidecar) -> str:
    shown = contrast["shown"]
    unit = "stretch" if contrast["unit"] == "segment" else "person"
    interval = f"{100 * contrast['confidence']:g}% confidence interval"
    if shown["area"]:
        channels = f"the channels of {shown['area']}"
        shading = " Its frequencies are shaded."
        points = shown["area"]
    else:
        channels = "the scalp"
        shading = ""
        points = "all channels and frequencies"
    marks = f"Squares show each group's mean, with its {interval}."
    if shown["number"]:
        marks = f"It is drawn against {shown['number']['name']}, in the colours of a."
    if contrast["unit"] == "paired person" and not shown["number"]:
        marks += " Lines join the values of one person."
    unadjusted = " Panels a and b are not adjusted for the covariates." * bool(
        contrast.get("covariates")
    )
    is_f_test = contrast["comparisons"][contrast["effect"]]["kind"] == "f_test"
    return (
        f"(a) Each group's mean spectrum over {channels}, with its {interval}.{shading} "
        f"(b) Each {unit}'s mean level over {points}. {marks}{unadjusted} "
        f"(c) {'The F statistic' if is_f_test else 'The effect in dB'}: its mean over each band on "
        "the scalp with the nose up, or its curve at each channel where no map can be drawn. "
        f"Dots mark where q ≤ {FDR:g}, which on a map means somewhere in that band."
    )
