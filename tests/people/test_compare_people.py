import mne
import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import ndimage, stats

import steadyspec as ss
from steadyspec.people.model import _among
from steadyspec.simulation import planted

NAMES = planted.CAP[:12]
INFO = mne.create_info(list(NAMES), 100, "eeg").set_montage("colin27_1005")


def spectra_of(levels, info=INFO):
    """From dB as (people, channels, freqs)."""
    empty = dict.fromkeys(("lower", "upper", "interval", "n_nonfinite", "n_flat", "segment_starts"))
    return [
        ss.Spectrum(
            freqs=1 + np.arange(level.shape[-1]) / 2, power=10 ** (level / 10), info=info,
            channels=tuple(info.ch_names[: len(level)]), estimator="mean", confidence=0.95,
            sfreq=100, n_segments=np.ones(len(level)), **empty,
        )
        for level in levels
    ]  # fmt: skip


def smooth_noise(rng, n_people, n_channels=12, n_freqs=20):
    noise = rng.normal(size=(n_people, n_channels, n_freqs)) + rng.normal(
        size=(n_people, 1, n_freqs)
    )
    return ndimage.gaussian_filter1d(noise, 1.5)


@pytest.fixture
def people(rng):
    group = np.arange(24) % 2
    columns = {
        "group": np.array(["control", "patient"])[group],
        "site": rng.choice(list("xyz"), 24),
    }
    return pd.DataFrame(columns | {"age": rng.normal(50, 8, 24) + 6 * group})


@pytest.mark.parametrize(
    ("term", "covariates", "name"),
    [
        ("group", [], "group[T.patient]"),
        ("group", ["age", "site"], "group[T.patient]"),
        ("age", ["group", "site"], "age"),
    ],
)
def test_coefficients_are_statsmodels_also_where_a_channel_is_missing(
    rng, people, term, covariates, name
):
    levels = smooth_noise(rng, 24)
    levels[[3, 8], 2] = np.nan
    result = ss.compare_people(
        spectra_of(levels), people, term, covariates=covariates, correction="fdr"
    )
    for cell in [(0, 0), (2, 7)]:
        table = people.assign(y=levels[:, *cell])
        fit = smf.ols(f"y ~ {' + '.join([term, *covariates])}", table).fit()
        ours = [
            values[cell]
            for values in (result.difference_db, result.p, result.lower_db, result.upper_db)
        ]
        assert_allclose(ours, [fit.params[name], fit.pvalues[name], *fit.conf_int().loc[name]])
        assert result.n_people[cell] == fit.nobs
    assert_allclose(result.q.ravel(), stats.false_discovery_control(result.p.ravel()))


def test_a_person_seen_twice_is_paired_or_averaged(rng, people):
    levels = smooth_noise(rng, 24) + 5 * rng.normal(size=(12, 1, 1)).repeat(2, axis=0)
    table = people.assign(person=np.arange(24) // 2, later=np.arange(24) >= 12)
    paired = ss.compare_people(spectra_of(levels), table, "group", seed=0)
    assert_allclose(paired.p, stats.ttest_rel(levels[1::2], levels[::2]).pvalue)
    assert "patient − control, within 12 people" in repr(paired)
    adjusted = ss.compare_people(spectra_of(levels), table, "group", covariates="age", seed=0)
    fit = smf.ols("y ~ group + age + C(person)", table.assign(y=levels[:, 0, 0])).fit()
    assert adjusted.p[0, 0] == pytest.approx(fit.pvalues["group[T.patient]"])
    means = (levels[::2] + levels[1::2]) / 2
    between = ss.compare_people(spectra_of(levels), table, "later", seed=0)
    assert_allclose(between.t, stats.ttest_ind(means[6:], means[:6]).statistic)


@pytest.mark.parametrize("paired", [False, True])
def test_clusters_are_mnes_and_a_planted_one_is_found(rng, people, paired):
    levels = smooth_noise(rng, 24)
    levels[1::2, :5, 6:11] += 1
    table = people.assign(person=np.arange(24) // (1 + paired))
    ours = ss.compare_people(spectra_of(levels), table, "group", seed=0)
    adjacency = mne.stats.combine_adjacency(mne.channels.find_ch_adjacency(INFO, "eeg")[0], 20)
    options = {"adjacency": adjacency, "n_permutations": 2000, "out_type": "mask", "rng": 0}
    options["threshold"] = stats.t.ppf(0.975, 11 if paired else 22)
    if paired:
        found = mne.stats.permutation_cluster_1samp_test(levels[1::2] - levels[::2], **options)
    else:
        sides = [levels[1::2], levels[::2]]
        found = mne.stats.permutation_cluster_test(
            sides, stat_fun=mne.stats.ttest_ind_no_p, **options
        )
    t, masks, p, _ = found
    assert_allclose(ours.t, t)
    assert len(masks) == ours.cluster.max()
    for mask, p_of_mask in zip(masks, p, strict=True):
        assert np.array_equal(mask, ours.cluster == ours.cluster[mask][0])
        assert ours.q[mask][0] == pytest.approx(p_of_mask, abs=0.04)
    assert np.mean(ours.q[:5, 6:11] <= 0.05) > 0.8


def test_the_maximum_is_scipys_permutation_test(rng, people):
    levels = smooth_noise(rng, 24, 3, 5)
    ours = ss.compare_people(spectra_of(levels), people, "group", correction="max", seed=0)

    def largest(a, b, axis):
        return np.abs(stats.ttest_ind(levels[a], levels[b], axis=-3).statistic).max(axis=(-1, -2))

    sides = np.arange(24).reshape(-1, 2).T
    theirs = stats.permutation_test(
        tuple(sides),
        largest,
        alternative="greater",
        n_resamples=4000,
        random_state=np.random.default_rng(0),
    )
    assert ours.q.min() == pytest.approx(theirs.pvalue, abs=0.04)


@pytest.mark.parametrize("correction", ["cluster", "max"])
def test_a_confound_that_a_covariate_explains_gives_no_more_false_findings(rng, people, correction):
    found = np.zeros(2)
    for seed in range(120):
        levels = smooth_noise(rng, 24, 4, 10) + 0.2 * people["age"].to_numpy()[:, None, None]
        levels[rng.integers(24, size=3), rng.integers(4, size=3)] = np.nan
        for at, covariates in enumerate(([], ["age"])):
            result = ss.compare_people(
                spectra_of(levels), people, "group", covariates=covariates, correction=correction,
                n_permutations=99, seed=seed,
            )  # fmt: skip
            found[at] += result.q.min() <= 0.05
    assert found[0] > 30
    assert found[1] <= stats.binom.ppf(0.995, 120, 0.05)


@given(st.lists(st.booleans(), min_size=2, max_size=12).filter(any), st.integers(0, 99))
def test_a_shuffle_of_all_is_one_of_those_present(present, seed):
    orders = np.argsort(np.random.default_rng(seed).random((5, len(present))))
    assert (np.sort(_among(orders, np.array(present))) == np.arange(sum(present))).all()


def test_channels_are_matched_by_name(rng, people):
    levels = smooth_noise(rng, 24)
    spectra = spectra_of(levels)
    expected = ss.compare_people(spectra, people, "age", seed=1)
    spectra[5] = spectra_of([levels[5, ::-1]], mne.pick_info(INFO, np.arange(12)[::-1]))[0]
    result = ss.compare_people(spectra, people, "age", seed=1)
    pd.testing.assert_frame_equal(result.to_frame(), expected.to_frame())
    assert result.plot().axes[0].get_ylabel() == "dB per unit of age"


@pytest.mark.parametrize(
    ("change", "term", "covariates", "message"),
    [
        ({}, "gruop", [], "Did you mean 'group'"),
        ({"age": [np.nan, *range(23)]}, "group", ["age"], "age is missing in the rows 0"),
        ({"age": list(map(str, range(24)))}, "group", ["age"], "numbers as text"),
        ({"site": list("xy") * 12}, "group", ["site"], "cannot be separated"),
        ({"person": [0, *range(23)]}, "group", [], "changes within 1 of the people"),
    ],
)
def test_mistakes_are_explained(rng, people, change, term, covariates, message):
    with pytest.raises(ss.InputError, match=message):
        ss.compare_people(
            spectra_of(smooth_noise(rng, 24)), people.assign(**change), term, covariates=covariates
        )


def test_too_few_people_to_shuffle_are_warned_of(rng, people):
    with pytest.warns(ss.SteadyspecWarning, match="no p under 0.1,"):
        ss.compare_people(spectra_of(smooth_noise(rng, 6)), people[:6], "group")
