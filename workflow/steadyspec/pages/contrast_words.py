"""How a contrast was tested, in words for its page and for the Methods."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from steadyspec.cohort.contrasts.checks import LEAST_SHARE
from steadyspec.cohort.contrasts.sides import MOST_NAMED_VALUES, side_names
from steadyspec.errors import counted, joined
from steadyspec.pages.methods_spectra import range_of_shape
from steadyspec.pages.phrases import frequencies, some_of
from steadyspec.people.corrections import CLUSTER_FORMING_P
from steadyspec.spectra.inference.significance import FDR

Sidecar = Mapping[str, Any]

_TESTS = {
    "t": "Student's t-test",
    "two_group": "the jackknife two-group test",
    "rank_sum": "the rank-sum test",
    "serial_rank": "a rank test that allows for drift",
    "median_permutation": "the permutation test of medians",
    "bayes_box": "the Bayes box",
}
_PAIRED_TESTS = {"t": "the paired t-test", "rank_sum": "the signed-rank test"}
_SIDEDNESS = {
    "two-sided": "two-sided",
    "greater": "one-sided, for a positive effect",
    "less": "one-sided, for a negative effect",
}
FAMILIES = {
    "main": "band power with the alpha peak and the exponent",
    "other": "the other measures of the spectrum",
    "coherence": "coherence and wPLI",
    "events": "the changes around events",
}
_MOST_NAMES = 12
_MOST_CHANNELS = 32


def names_of(contrast: Sidecar) -> tuple[str, str] | None:
    """Those of a and b. An F test or an interaction has none, and earlier releases stored none."""
    return contrast["names"] if "names" in contrast else side_names(contrast["a"], contrast["b"])


def comparisons_of(contrast: Sidecar) -> dict[str, Sidecar]:
    """By name, with the main one first. Earlier releases had that one alone."""
    if "comparisons" in contrast:
        return contrast["comparisons"]
    sides = names_of(contrast) or ()
    if term := contrast.get("term"):
        return {f"per unit of {term}": {"kind": "slope", "sides": sides}}
    return {" − ".join(sides): {"kind": "difference", "sides": sides}}


def _kind(contrast: Sidecar) -> str:
    return next(iter(comparisons_of(contrast).values()))["kind"]


def _is_unequal(contrast: Sidecar) -> bool:
    return not contrast.get("equal_variances", {}).get(contrast.get("effect"), True)


def test_of(contrast: Sidecar) -> str:
    """What was compared, and how."""
    unit, kind = contrast["unit"], _kind(contrast)
    spectra = f"{contrast['estimator']} spectra in dB"
    if kind in ("interaction", "f_test"):
        factors = [_factor(factor) for factor in contrast["factors"]]
        effect = (
            f"interaction of {joined(factors)}" if len(factors) > 1 else f"effect of {factors[0]}"
        )
        what = f"the {spectra} of {contrast['people']} people were tested for the {effect}"
    elif kind == "slope":
        within = ", within people," * (unit == "paired person")
        what = f"the {spectra} of {contrast['people']} people were related to {contrast['term']}"
        what += within
    else:
        a, b = names_of(contrast) or ("a", "b")
        m, n = contrast["sizes"]
        sizes = f"within {m} people" if unit == "paired person" else f"in {m} against {n} people"
        what = f"the {spectra} of {a} and {b} were compared {sizes}"
        if unit == "segment":
            what = f"{a} was compared with {b} on {m} against {n} segments"
    shared = _selection(_shared(contrast))
    return f"{what} by {_test_name(contrast)}{f', with {shared}' * bool(shared)}"


def _factor(factor: Sidecar) -> str:
    levels = joined(map(str, factor["levels"])) if factor["levels"] else "a number"
    return f"{factor['name']} ({levels}; {'within' if factor['within'] else 'between'} people)"


def _test_name(contrast: Sidecar) -> str:
    kind = _kind(contrast)
    is_paired = contrast["unit"] == "paired person"
    covariates = [
        f"{name} ({f'{count} categories' if count else 'as a number'})"
        for name, count in contrast.get("covariates", {}).items()
    ]
    if kind == "difference" and not covariates:
        test = (_PAIRED_TESTS if is_paired else _TESTS)[contrast["test"]]
        test = "Welch's t-test" if _is_unequal(contrast) else test
    else:
        test = f"the {'F' if kind == 'f_test' else 't'}-test of a linear model"
        if len(contrast.get("factors", ())) > 1:
            test += " that also held the main effects"
        elif is_paired and kind != "f_test":
            test += " with an intercept for each person"
    test += "" if kind == "f_test" else f" ({_SIDEDNESS[contrast['alternative']]})"
    return f"{test}, adjusted for {joined(covariates)}" if covariates else test


def _shared(contrast: Sidecar) -> dict[str, Any]:
    """What held for both sides, and so is in neither's name."""
    a = contrast.get("among") or contrast.get("a", {})
    factors = {factor["name"].casefold() for factor in contrast.get("factors", ())}
    return {
        key: value
        for key, value in a.items()
        if contrast.get("b", a).get(key) == value and key.casefold() not in factors
    }


def _selection(selector: Sidecar) -> str:
    return " and ".join(
        f"{key} {' or '.join(value)}" if isinstance(value, list) else f"{key} at {value:g} s"
        for key, value in selector.items()
    )


def correction_of(contrast: Sidecar) -> str:
    if (correction := contrast.get("correction", "fdr")) == "fdr":
        return f"The false discovery rate was controlled at {FDR:g} (Benjamini and Hochberg, 1995)."
    statistic = "F" if _kind(contrast) == "f_test" else "t"
    method = f"the largest {statistic} (Nichols and Holmes, 2002)"
    if correction == "cluster":
        method = (
            f"the summed {statistic} of clusters, formed at p = {CLUSTER_FORMING_P:g} over "
            "neighbouring frequencies and electrodes, by triangulation (Maris and Oostenveld, 2007)"
        )
    return (
        f"The family-wise error was controlled at {FDR:g} by {method}, with {_shuffles(contrast)}."
    )


def _shuffles(contrast: Sidecar) -> str:
    count = f"{contrast['permutations']:,}"
    if contrast.get("flips_signs"):
        return (
            f"{count} random changes of the sign of each person's residuals (Winkler et al., 2014)"
        )
    is_simple = _kind(contrast) in ("difference", "slope")
    if contrast["unit"] == "paired person":
        scope = " within people" if is_simple else " of whole people"
    else:
        scope = ""
    scope += " within the covariates' categories" * contrast.get("has_strata", False)
    if (
        contrast["covariates"]
        or _kind(contrast) == "interaction"
        or len(contrast.get("factors", ())) > 1
    ):
        scope += ", applied to the residuals (Freedman and Lane, 1983)"
    return f"{count} permutations{scope}"


def methods_of(contrast: Sidecar, earlier: Sequence[Sidecar]) -> Iterator[str]:
    """Its paragraph in the Methods, which follows those of the earlier contrasts."""
    low, high = contrast["range_hz"]
    channels = counted(len(contrast["channels"]), "channel")
    if contrast["has_chosen_channels"]:
        channels += f" ({some_of(contrast['channels'], _MOST_CHANNELS)})"
    yield f"For the contrast “{_title(contrast)}”, {test_of(contrast)}."
    for side, name in zip("ab", names_of(contrast) or (), strict=False):
        for key, values in contrast.get(side, {}).items():
            if (
                isinstance(values, list)
                and len(values) > MOST_NAMED_VALUES
                and key not in _shared(contrast)
            ):
                yield f"“{name}” stands for the {key} {joined(values, 'or')}."
    yield from _about_model(contrast)
    yield (
        f"We tested {channels} {'at each frequency ' * (low < high)}{frequencies(low, high)} "
        f"({counted(contrast['family'], 'test')})."
    )
    yield correction_of(contrast)
    if contrast["correction"] != "fdr" or contrast["test"] == "median_permutation":
        yield f"The random seed was {contrast['seed']}."
    if n_pairs := len(contrast["comparisons"]) - 1:
        how = "by the same method within each, and by Bonferroni's over all"
        how = "as one family" if contrast["correction"] == "fdr" else how
        yield f"We then made {n_pairs} comparisons of two levels by t-tests, corrected {how}."
    if on_measures := list(_about_measures(contrast)):
        alike = [other for other in earlier if list(_about_measures(other)) == on_measures]
        if alike:
            yield f"The measures were compared as for “{_title(alike[0])}”."
        else:
            yield from on_measures
        yield families_of(contrast)
    yield from _about_exclusions(contrast)


def _title(contrast: Sidecar) -> str:
    return contrast["name"].replace("_", " ")


def _about_model(contrast: Sidecar) -> Iterator[str]:
    if contrast["unit"] == "segment":
        yield (
            "The segments' multitaper spectra were not screened, and each side's level is their "
            f"{contrast['estimator']}."
        )
        return
    if contrast["averages_recordings"]:
        yield "A person's recordings that the model does not tell apart were averaged first."
    if contrast["unit"] == "paired person" and _kind(contrast) in ("interaction", "f_test"):
        yield (
            "Each person's values were reduced to their differences between conditions, as in a "
            "repeated-measures analysis of variance."
        )
    if contrast["test"] != "t":
        yield "The sizes of effects and their intervals come from a linear model."
    yield from _about_variances(contrast)


def _about_variances(contrast: Sidecar) -> Iterator[str]:
    factors = contrast["factors"]
    has_groups = any(factor["levels"] and not factor["within"] for factor in factors)
    has_groups |= not factors and contrast["unit"] == "person"
    has_repeats = any(factor["within"] and len(factor["levels"] or ()) > 2 for factor in factors)
    methods = []
    if has_groups:
        methods += ["Brown and Forsythe's F (Brown and Forsythe, 1974)"] * (
            _kind(contrast) == "f_test"
        )
        methods.append("Welch's t (Welch, 1947)")
    if has_repeats:
        methods.append("the correction for non-sphericity (Greenhouse and Geisser, 1959)")
    if not methods:
        return
    choices = {
        "spectra": set(contrast.get("equal_variances", {}).values()),
        "measures": set(contrast["measures"]["equal_variances"]),
    }
    unequal = [
        f"{'some tests of ' * (True in found)}the {name}"
        for name, found in choices.items()
        if False in found
    ]
    is_checked = contrast["equal_variances_setting"] is None
    if not unequal:
        yield (
            "Variances were taken to be equal"
            + ", since they did not plainly differ" * is_checked
            + "."
        )
    elif is_checked:
        yield f"Variances plainly differed, so for {joined(unequal)} we used {joined(methods)}."
    else:
        yield f"We allowed for unequal variances by {joined(methods)}."


def _about_measures(contrast: Sidecar) -> Iterator[str]:
    measures = contrast["measures"]
    if not measures["tested"]:
        return
    bands = dict.fromkeys(band for measure in measures["tested"] for band in measure["bands"])
    of_bands = f", in {joined(b for b in contrast['bands'] if b in bands)}" if bands else ""
    unit = "up to eight long stretches of each side" if contrast["unit"] == "segment" else "people"
    regions = [
        f"{name} ({some_of(members, _MOST_NAMES)})"
        if len(members) < len(contrast["channels"])
        else name
        for name, members in measures["regions"].items()
    ]
    yield (
        f"We also compared {counted(len(measures['tested']), 'measure')} across {unit} by a linear "
        f"model{of_bands}. Absolute power and ratios were taken in dB. Each measure was computed "
        f"for each channel, and averaged over the regions {joined(regions)}."
    )
    kinds = {measure["kind"] for measure in measures["tested"]}
    if "relative_{band}" in kinds:
        shares = [m["bands"][0] for m in measures["tested"] if m["kind"] == "relative_{band}"]
        yield f"Relative power was a share of the sum of {joined(shares)}."
    if measures["fit_hz"]:
        yield "Here, all aperiodic fits ran from {:.3g} to {:.3g} Hz.".format(*measures["fit_hz"])
    yield from range_of_shape(kinds, *contrast["range_hz"])
    yield f"Confidence intervals are at {100 * contrast['confidence']:g}%."


def families_of(contrast: Sidecar) -> str:
    """Which tests each q of the measures belongs to."""
    sizes = contrast["measures"]["families"]
    families = []
    for name, words in FAMILIES.items():
        counts = [
            f"{sizes[by][name]} by {by}"
            for by in ("region", "channel")
            if name in sizes.get(by, {})
        ]
        families += [f"{words} ({joined(counts)})"] if counts else []
    pairs = " The comparisons of two levels had such families of their own."
    return (
        "The false discovery rate was controlled (Benjamini and Hochberg, 1995) within each of "
        f"these families of tests, by region and by channel separately: {'; '.join(families)}."
        + pairs
        * (len(contrast["comparisons"]) > 1)
    )


def _about_exclusions(contrast: Sidecar) -> Iterator[str]:
    if excluded := contrast["excluded"]:
        names: dict[str, list[str]] = {}
        for name, reason in excluded.items():
            names.setdefault(reason, []).append(name)
        reasons = [f"{some_of(ids, _MOST_NAMES)} ({reason})" for reason, ids in names.items()]
        yield f"We left out {counted(len(excluded), 'recording')}: {some_of(reasons, _MOST_NAMES)}."


def methods_of_checks(contrasts: Sequence[Sidecar]) -> Iterator[str]:
    checked = [contrast for contrast in contrasts if contrast["n_checked"]]
    if not checked:
        return
    yield (
        "Each finding was computed again with the mean, the median and the screened mean (after "
        "Steegen et al., 2016). For a cluster or an area, we used its mean level."
    )
    if any(contrast["unit"] != "segment" for contrast in checked):
        covariates = ["clean time", "blink rate", "the interference that had been removed"]
        if any(contrast["checks_set_up"] for contrast in checked):
            covariates.append("any difference in the recording set-up")
        yield (
            "Between people, it was also tested without each person in turn, and adjusted in turn "
            f"for {joined(covariates)}."
        )
    yield (
        f"A finding held if it kept its direction and {LEAST_SHARE:.0%} of its size and, between "
        f"people, an uncorrected p of at most {FDR:g}. These checks did not alter the primary "
        "results."
    )
