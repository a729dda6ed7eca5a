"""A contrast in words, for its page and for the Methods."""

from collections.abc import Mapping
from typing import Any

from steadyspec.cohort.contrasts.sides import side_names

_TESTS = {
    "t": "Student's t-test",
    "two_group": "the jackknife two-group test",
    "rank_sum": "the rank-sum test",
    "serial_rank": "a rank test that allows for drift",
    "median_permutation": "the permutation test of medians",
    "bayes_box": "the Bayes box",
}
_PAIRED_TESTS = {"t": "the paired t-test", "rank_sum": "the signed-rank test"}


def names_of(contrast: Mapping[str, Any]) -> tuple[str, str]:
    """Earlier releases stored none."""
    return contrast.get("names") or side_names(contrast["a"], contrast["b"])


def test_of(contrast: Mapping[str, Any]) -> str:
    """What was compared, and how."""
    (a, b), (m, n), unit = names_of(contrast), contrast["sizes"], contrast["unit"]
    test = (_PAIRED_TESTS if unit == "paired person" else _TESTS)[contrast["test"]]
    covariates = [
        f"{name} ({f'{count} categories' if count else 'as a number'})"
        for name, count in contrast.get("covariates", {}).items()
    ]
    if covariates or contrast.get("term"):
        test = "a linear model" + " with an intercept for each person" * (unit == "paired person")
        test += f", adjusted for {', '.join(covariates)}" * bool(covariates)
    side = contrast["alternative"]
    how = f"by {test} ({side if side == 'two-sided' else f'one-sided, {side}'})"
    spectra = f"{contrast['estimator']} spectra in dB"
    how += f", with {shared}" if (shared := _shared(contrast)) else ""
    if term := contrast.get("term"):
        return f"the {spectra} of {contrast['people']} people were related to {term} {how}"
    if unit == "segment":
        return f"{a} was compared with {b} on {m} against {n} segments {how}"
    sizes = f"within {m} people" if unit == "paired person" else f"in {m} against {n} people"
    return f"the {spectra} of {a} and {b} were compared {sizes} {how}"


def _shared(contrast: Mapping[str, Any]) -> str:
    """What held for both sides, and so is in neither's name."""
    a = contrast.get("among") or contrast.get("a", {})
    both = {key: value for key, value in a.items() if contrast.get("b", a).get(key) == value}
    return " and ".join(
        f"{key} {' or '.join(value)}" if isinstance(value, list) else f"{key} at {value:g} s"
        for key, value in both.items()
    )


def correction_of(contrast: Mapping[str, Any]) -> str:
    if (correction := contrast.get("correction", "fdr")) == "fdr":
        return "The false discovery rate was controlled at 0.05 (Benjamini and Hochberg, 1995)."
    shuffles = f"{contrast['permutations']:,} permutations"
    shuffles += " within people" * (contrast["unit"] == "paired person")
    shuffles += " of the residuals (Freedman and Lane, 1983)" * bool(contrast["covariates"])
    method = (
        "the largest t (Nichols and Holmes, 2002)"
        if correction == "max"
        else "the summed t of clusters over neighbouring channels and frequencies, formed at p = "
        "0.05 (Maris and Oostenveld, 2007)"
    )
    return f"The family-wise error was controlled at 0.05 by {method}, with {shuffles}."
