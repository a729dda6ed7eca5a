"""Interactions, F tests and repeated measures, against SciPy and statsmodels."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.oneway import anova_oneway

import steadyspec as ss
from steadyspec.people.codes import codes_for_unknown
from steadyspec.people.design import design_of
from steadyspec.people.model import LinearModel


def compare(values, people, term, **options):
    """``values`` is (rows, freqs) in dB, of one channel."""
    empty = dict.fromkeys(("lower", "upper", "interval", "n_nonfinite", "n_flat", "segment_starts"))
    spectra = [
        ss.Spectrum(
            freqs=1.0 + np.arange(len(row)), power=10 ** (row[np.newaxis] / 10), sfreq=100,
            channels=("Cz",), estimator="mean", confidence=0.95, n_segments=np.ones(1), **empty,
        )
        for row in values
    ]  # fmt: skip
    return ss.compare_people(spectra, people, term, **{"correction": "fdr"} | options)


def crossed(groups, **within):
    levels = {"person": range(len(groups)), **within}
    table = pd.MultiIndex.from_product(levels.values(), names=list(levels)).to_frame(index=False)
    return table.assign(group=np.array(list(groups))[table["person"]])


@pytest.mark.parametrize("term", ["site", "group:site", "group * sex", "group:age", "site:age"])
def test_terms_between_people_are_those_of_statsmodels(rng, term):
    people = pd.DataFrame({"site": list("xyz" * 13), "group": list("ab" * 20)[:39]})
    people = people.assign(sex=rng.choice(list("fm"), 39), age=rng.normal(50, 9, 39))
    people["weight"] = rng.normal(70, 9, 39)
    values = rng.normal(size=(39, 40)) + 3 * np.c_[people["group"] == "a"]
    result = compare(values, people, term, covariates="weight", equal_variances=True)
    formula = f"y ~ weight + {term.replace(':', '*')}"
    fit = smf.ols(formula, people.assign(y=values[:, 0])).fit()
    expected = anova_lm(fit, typ=2).loc[term.replace(" * ", ":")]
    assert_allclose([result.f[0, 0], result.p[0, 0]], expected[["F", "PR(>F)"]])
    if expected["df"] == 1:
        (name,) = [name for name in fit.params.index if ":" in name]
        ours = [result.difference_db[0, 0], result.lower_db[0, 0], result.upper_db[0, 0]]
        assert_allclose(ours, [fit.params[name], *fit.conf_int().loc[name]])
    assert result.plot().axes


def test_pairs_follow_an_f_test_as_one_family(rng):
    people = pd.DataFrame({"site": list("xyz" * 8)})
    values = rng.normal(size=(24, 30)) + 2 * np.c_[people["site"] == "z"]
    result = compare(values, people, "site")
    assert_allclose(result.p[0], stats.f_oneway(*(values[at::3] for at in range(3))).pvalue)
    assert list(result.pairwise) == [("x", "y"), ("x", "z"), ("y", "z")]
    assert_allclose(result.pairwise["x", "z"].t[0], stats.ttest_ind(values[2::3], values[::3])[0])
    p, q = (np.ravel([getattr(pair, name) for pair in result.pairwise.values()]) for name in "pq")
    assert_allclose(q, stats.false_discovery_control(p))
    pairs = compare(
        values, people, "site", correction="cluster", n_permutations=199, seed=0
    ).pairwise
    assert pairs["y", "z"].q.min() == pytest.approx(3 / 200)


@pytest.mark.parametrize("term", ["dose", "dose:eyes"])
def test_repeated_measures_are_those_of_statsmodels_in_any_order(rng, term):
    people = crossed("a" * 14, dose=list("lmh"), eyes=list("co")).sample(frac=1, random_state=0)
    values = rng.normal(size=(84, 40)) + 5 * rng.normal(size=(14, 40))[people["person"]]
    result = compare(values, people, term)
    fit = AnovaRM(people.assign(y=values[:, 0]), "y", "person", ["dose", "eyes"]).fit()
    assert_allclose([result.f[0, 0], result.p[0, 0]], fit.anova_table.loc[term].iloc[[0, 3]])


def test_a_mixed_interaction_compares_peoples_changes(rng):
    people = crossed("aaaaaaabbbbbbbb", eyes=["closed", "open"])
    people["age"] = rng.normal(size=15).repeat(2)
    values = rng.normal(size=(30, 40)) + 5 * rng.normal(size=(15, 1)).repeat(2, axis=0)
    changes = values[1::2] - values[::2]
    result = compare(values, people, "group:eyes")
    assert_allclose(result.t[0], stats.ttest_ind(changes[7:], changes[:7]).statistic)
    assert_allclose(result.difference_db[0], changes[7:].mean(axis=0) - changes[:7].mean(axis=0))
    assert result.effect == "(b − a) × (open − closed)"
    fit = smf.ols("y ~ group + age", people[::2].assign(y=changes[:, 0])).fit()
    adjusted = compare(values, people, "group:eyes", covariates="age")
    assert adjusted.p[0, 0] == pytest.approx(fit.pvalues["group[T.b]"])


def test_a_mixed_f_test_leaves_out_and_names_whoever_lacks_a_level(rng):
    people = crossed("aaaaaabbbbbcccccc", dose=list("lmh"))
    values = rng.normal(size=(51, 40))
    with pytest.warns(ss.SteadyspecWarning, match="leaves out the 1 who lack one of its values: 0"):
        result = compare(values[1:], people[1:], "group:dose")
    table = people.assign(y=values[:, 0])[3:].copy()
    for group in "bc":
        for dose in "mh":
            table[group + dose] = (table["group"] == group) & (table["dose"] == dose)
    rests = ("dose", "dose + bm + bh + cm + ch")
    fits = [smf.ols(f"y ~ C(person) + {rest}", table).fit() for rest in rests]
    assert result.p[0, 0] == pytest.approx(fits[1].compare_f_test(fits[0])[1])
    assert (len(result.pairwise), result.n_people.max()) == (9, 16)


def test_a_small_group_that_varies_more_gets_welchs_test(rng):
    people = pd.DataFrame(
        {"group": list("a" * 20 + "b" * 7), "site": list("x" * 12 + "y" * 8 + "z" * 7)}
    )
    values = rng.normal(size=(27, 40))
    assert compare(values, people, "group").equal_variances
    values[20:] *= 3
    result = compare(values, people, "group")
    assert_allclose(result.p[0], stats.ttest_ind(values[20:], values[:20], equal_var=False).pvalue)
    expected = anova_oneway(values[:, 0], people["site"], use_var="bf")
    result = compare(values, people, "site")
    assert_allclose([result.f[0, 0], result.p[0, 0]], [expected.statistic, expected.pvalue])


def test_one_condition_that_varies_more_gets_greenhouse_and_geissers_correction(rng):
    values = rng.normal(size=(12, 3, 40)) * np.c_[[1, 1, 6]]
    result = compare(values.reshape(36, 40), crossed("a" * 12, dose=list("abc")), "dose")
    centring = np.eye(3) - 1 / 3
    roots = np.linalg.eigvalsh(centring @ np.cov(values[..., 0].T) @ centring)
    epsilon = roots.sum() ** 2 / (2 * np.sum(roots**2))
    assert result.p[0, 0] == pytest.approx(stats.f.sf(result.f[0, 0], 2 * epsilon, 22 * epsilon))


@pytest.mark.parametrize("spread", [1, 3])
@pytest.mark.parametrize("term", ["group", "dose", "group:dose"])
def test_shuffles_keep_their_level_beside_other_effects_and_unequal_groups(rng, term, spread):
    people = crossed("a" * 16 + "b" * 8, dose=list("abc"))
    is_small = np.c_[people["group"] == "b"]
    others = {"group": 4 * is_small, "dose": 4 * np.c_[people["dose"] == "c"]}
    values = rng.normal(size=(72, 2000)) + rng.normal(size=(24, 2000)).repeat(3, axis=0)
    values = values * np.where(is_small, spread, 1) + sum(
        others[key] for key in others if key != term
    )
    design = design_of(people, term, (), people["person"])
    model = LinearModel(design, design.responses(values))
    (null,) = model.shuffled(399, 399, rng)
    p = (1 + np.sum(np.abs(null) >= np.abs(model.statistic), axis=0)) / 400
    assert 0.03 < np.mean(p <= 0.05) < 0.075


def test_a_value_that_never_changes_within_people_is_not_tested(rng):
    people = crossed("aaaaabbbbb", dose=list("lmh"))
    values = np.c_[rng.normal(size=30), rng.normal(size=10).repeat(3)]
    assert np.isnan(compare(values, people, "group:dose").p[0]).tolist() == [False, True]


def test_numbered_sites_are_not_fitted_by_a_line_in_silence(rng):
    people = pd.DataFrame({"site": [1, 2, 3] * 4})
    with pytest.warns(ss.SteadyspecWarning, match="a straight line was fitted"):
        compare(rng.normal(size=(12, 3)), people, "site")
    assert len(compare(rng.normal(size=(12, 3)), people.astype("category"), "site").pairwise) == 3


@settings(max_examples=10)
@given(st.permutations(range(36)), st.permutations("xyz"))
def test_neither_the_order_of_rows_nor_the_names_of_levels_change_f(order, names):
    people = crossed("aaaaabbbbccc", dose=list("xyz"))
    values = np.random.default_rng(0).normal(size=(36, 3))
    renamed = people.replace(dict(zip("xyz", names, strict=True))).iloc[order]
    results = [
        compare(*given, "group:dose") for given in ((values, people), (values[order], renamed))
    ]
    assert_allclose(results[0].p, results[1].p)


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        ([20, 35, 41, 77, 999, 999], [999]),
        ([300, 450, 700, 900, -99], [-99]),
        ([20, 35, 41, 77, -1, 9999], [-1, 9999]),
        ([0, 1, 1, 0, 99], [99]),
        ([62, 70, 85, 91, 99], []),
        ([-1, 0, 1, 2, 3], []),
        ([450, 700, 820, 999, 1200], []),
    ],
)
def test_codes_for_unknown_are_told_from_real_values(values, codes):
    assert codes_for_unknown(values) == codes


@pytest.mark.parametrize(
    ("change", "term", "message"),
    [
        ({"age": [999, *range(20, 31)]}, "group:age", "age is 999 in the rows 0"),
        ({}, "group + age", "not one term"),
        ({}, "group:group", "different columns"),
        ({"group": ["a.", *"ab" * 5, "b"]}, "group", "group 'a.' has 1 member"),
        ({"site": list("xy" * 6)}, "group:site", "has 0 members"),
    ],
)
def test_mistakes_are_explained(rng, change, term, message):
    people = pd.DataFrame({"group": list("ab" * 6), "age": range(12)}).assign(**change)
    with pytest.raises(ss.InputError, match=message):
        compare(rng.normal(size=(12, 3)), people, term)
