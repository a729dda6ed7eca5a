import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.feature_selection import f_classif
from sklearn.metrics import balanced_accuracy_score

from steadyspec import InputError
from steadyspec.cohort.classification.labels import check_labels
from steadyspec.datasets.entries import Member
from steadyspec.learning import folds, svm
from steadyspec.learning.importance import Perturbation
from steadyspec.learning.validation import Examples, Validation
from steadyspec.spectra.bands import SIX_BANDS


@st.composite
def cohorts(draw):
    """Some people in one class, some in the other, and some in both, with unequal epoch counts."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    both = draw(st.integers(0, 6))
    only = [draw(st.integers(max(0, 3 - both), 6)) for _ in range(2)]
    kinds = [(False, True)] * both + [(False,)] * only[0] + [(True,)] * only[1]
    pairs = [(label, f"p{at}") for at, kind in enumerate(kinds) for label in kind]
    counts = rng.integers(1, 5, len(pairs))
    labels, people = (np.repeat(column, counts) for column in zip(*pairs, strict=True))
    return labels, people, rng


@given(cohorts())
def test_no_person_is_on_both_sides_of_a_fold(cohort):
    labels, people, rng = cohort
    splits = list(folds.person_folds(labels, people, 3, rng))
    assert sorted(np.concatenate([test for _, test in splits])) == list(range(len(labels)))
    for train, test in splits:
        assert not set(people[train]) & set(people[test])
        assert labels[train].mean() == 0.5
        assert 0 < labels[test].mean() < 1


@given(cohorts())
def test_a_shuffle_moves_whole_people_and_keeps_the_classes_sizes(cohort):
    labels, people, rng = cohort
    false = folds.shuffled(labels, people, rng)
    assert all(len(set((false ^ labels)[people == person])) == 1 for person in set(people))
    assert len(set(people[false])) == len(set(people[labels]))


def test_accuracy_and_the_ranking_of_features_match_scikit_learn(rng):
    labels = rng.random(80) < 0.3
    values = rng.normal(size=(80, 20))
    guess = values[:, 0] > 0
    assert folds.balanced_accuracy(labels, guess) == balanced_accuracy_score(labels, guess)
    best = svm._k_best(values, labels, 5).argmax(axis=0)
    assert best.tolist() == np.argsort(-f_classif(values, labels)[0])[:5].tolist()


def test_the_svm_learns_a_planted_band_and_relies_on_it_alone(make_examples):
    validation = Validation(svm.SupportVectors(100), make_examples(20, gain=2), 5, seed=0)
    by_fold, summary = validation.against_shuffles(9, workers=2)
    row = summary.iloc[0]
    assert row["accuracy_low"] > 0.85
    assert row["permutation_p"] == 0.1
    assert row["kruskal_p"] < 0.01
    assert len(by_fold) == 50
    bands = validation.band_importance(Perturbation(100, SIX_BANDS, [0, 1]))
    assert bands["band"][bands["q"] <= 0.05].tolist() == ["alpha", "alpha"]


def test_random_labels_stay_at_chance_though_people_can_be_told_apart(make_examples):
    rows = [
        Validation(svm.SupportVectors(100), make_examples(), 3, seed).against_shuffles(1, 1)[1]
        for seed in range(12)
    ]
    assert np.mean([row["training_accuracy"] for row in rows]) > 0.8
    assert np.mean([row["accuracy"] for row in rows]) == pytest.approx(0.5, abs=0.08)


class NearestMean:
    def represent(self, epochs):
        return epochs[..., 0]

    def fit(self, inputs, labels, people, rng):
        first = inputs[~labels].mean(axis=0)
        second = inputs[labels].mean(axis=0)
        return lambda new: (new - (first + second) / 2) @ (second - first) > 0


@pytest.mark.parametrize("n_shuffles", [2, 9])
def test_on_random_labels_the_interval_holds_chance(rng, n_shuffles):
    people = np.arange(12).repeat(6)
    missed = 0
    for seed in range(150):
        epochs = rng.normal(size=(12, 4, 1))[people] + rng.normal(size=(72, 4, 1)) / 3
        examples = Examples(epochs, (rng.permutation(12) < 6)[people], people)
        row = (
            Validation(NearestMean(), examples, 3, seed).against_shuffles(n_shuffles, 1)[1].iloc[0]
        )
        missed += not row["accuracy_low"] <= 0.5 <= row["accuracy_high"]
    assert missed <= stats.binom.ppf(0.99, 150, 0.05)


@pytest.mark.parametrize(
    ("groups", "column", "message"),
    [
        ("aaabbb", None, "classification.label is not set.*group"),
        ("aaabbb", "gruop", "Did you mean 'group'"),
        ("aaaaaa", "group", r"holds 1 value \(a\)"),
        ("aabbcc", "group", "holds 3 values"),
        ("aaaabb", "Group", "3 folds need at least 3 people in each class, but one class has 2"),
        ("aaabbb ", "group", "is empty for r6"),
    ],
)
def test_a_label_that_cannot_work_is_refused(groups, column, message):
    members = [
        Member(f"r{at}", f"p{at}", {"group": group.strip()}) for at, group in enumerate(groups)
    ]
    with pytest.raises(InputError, match=message):
        check_labels(members, column, 3)


def test_a_label_drawn_by_epoch_is_shuffled_by_epoch(rng):
    labels = rng.random(100) < 0.5
    people = np.arange(100) // 20
    false = folds.shuffled_within(labels, people, rng)
    assert np.bincount(people, false).tolist() == np.bincount(people, labels).tolist()
    assert 0.3 < np.mean(false == labels) < 0.7


@pytest.mark.parametrize("shares", [(0.5,) * 4, (0, 0, 1, 1), (0, 1, 1, 0.5)])
def test_the_least_p_is_how_often_a_shuffle_changes_nothing_that_matters(rng, shares):
    labels = np.array([[share > 0.7, share > 0.2] for share in shares]).ravel()
    people = np.arange(8) // 2
    same = [np.ptp(1 * (folds.shuffled(labels, people, rng) ^ labels)) == 0 for _ in range(3000)]
    assert folds.least_p(labels, people) == pytest.approx(np.mean(same), abs=0.03)
