"""Score repeated estimates of a known spectrum.

Each estimate and the truth are (freqs,), in the same unit. Errors are in dB, and coverage is the
share of frequencies at which the interval holds the truth.
"""

from collections.abc import Sequence

import numpy as np

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.cohort.estimates import Measured
from steadyspec.spectra.estimation.estimators import Estimate


def covers(estimates: Sequence[Estimate], truth: FloatArray) -> BoolArray:
    """Whether each interval holds the truth, as (replicates, freqs)."""
    return np.array(
        [(estimate.lower <= truth) & (truth <= estimate.upper) for estimate in estimates]
    )


def accuracy(estimates: Sequence[Estimate], truth: FloatArray) -> dict[str, float]:
    """Coverage, bias and RMS error, with Monte Carlo intervals.

    Neighbouring frequencies share their errors, so each replicate counts as one observation.
    """
    errors = decibels([estimate.power / truth for estimate in estimates])
    squared = Measured.mean_of(np.mean(errors**2, axis=1))
    # One rare breakdown can dominate the squares, so their interval is taken on the log scale.
    rms = np.sqrt(squared.value)
    factor = np.exp((squared.high / squared.value - 1) / 2)
    has_limits = not np.isnan(estimates[0].lower).any()
    coverage = Measured.mean_of(covers(estimates, truth).mean(axis=1), within=(0, 1))
    return {
        **(coverage if has_limits else Measured.exactly(np.nan)).columns("coverage"),
        **Measured.mean_of(errors.mean(axis=1)).columns("bias_db"),
        **Measured(rms, rms / factor, rms * factor).columns("rms_db"),
    }
