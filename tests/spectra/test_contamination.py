"""The median warns where blinks defeat it, and nowhere else."""

import numpy as np
import pytest

import steadyspec as ss
from steadyspec.simulation import planted


def blinking(cap, per_minute, field="blink"):
    return cap.raw(field, cap.train(planted.blink, per_minute))


def test_the_median_warns_where_blinks_raise_it(cap):
    with pytest.warns(ss.SteadyspecWarning, match='Fp1, Fp2.*Use estimator="screened"'):
        raised = ss.psd(blinking(cap, 25), fmin=1, fmax=4)
    clean = ss.psd(cap.raw(), fmin=1, fmax=4)
    assert 10 * np.log10(raised.power[0].sum() / clean.power[0].sum()) > 6


@pytest.mark.parametrize(
    ("per_minute", "field", "options"),
    [
        (4, "blink", {}),
        (25, "blink", {"fmin": 8}),
        (25, "blink", {"estimator": "mean"}),
        (25, np.ones(len(planted.CAP)), {}),
    ],
    ids=["few blinks", "other frequencies", "the mean", "slow waves all over the head"],
)
@pytest.mark.filterwarnings("error::steadyspec.SteadyspecWarning")
def test_it_is_silent_otherwise(cap, per_minute, field, options):
    assert np.isfinite(ss.psd(blinking(cap, per_minute, field), **options).power).all()
