"""Set a DC amplifier's drift and settling apart from sway.

Drift is far larger than the EEG, and so slow that detrending each segment takes it away. The search
for sway would take it for evidence, and would remove the brain's slow waves with it. So it is
fitted with a cubic spline, and the search sees only the rest. Arrays are (channels, ticks).
"""

import numpy as np
from scipy import linalg
from scipy.interpolate import BSpline

from steadyspec.arrays import FloatArray
from steadyspec.artifacts.steady.coarse import Coarse
from steadyspec.artifacts.steady.slow_band import usual_leak

KNOT_SECONDS = 8.0
"""With knots this far apart, the spline follows changes slower than about 0.06 Hz."""
SETTLING_SECONDS = (1.0, 2.0, 4.0)
"""Further knots at the start, where an amplifier settles."""
LEAST_DRIFT = 25.0
"""The spline's variance over that of the rest. Sweat and the brain's own slow waves have less."""
MOST_RINGING = 1.1
"""A spline rings around a sudden step. It is not used if it raises the usual slow power by this."""


def drift_of(coarse: Coarse) -> FloatArray:
    """Zero in the channels that have none."""
    times = np.arange(coarse.samples.shape[1]) / coarse.rate
    evenly = np.linspace(0, times[-1], round(times[-1] / KNOT_SECONDS) + 1)
    knots = np.pad(np.union1d(evenly, SETTLING_SECONDS), 3, "edge")
    basis = BSpline.design_matrix(times, knots, 3)
    weights = linalg.solve((basis.T @ basis).toarray(), basis.T @ coarse.samples.T, assume_a="pos")
    drift = (basis @ weights).T
    rest = coarse.samples - drift
    drifting = drift.var(axis=1) > LEAST_DRIFT * rest.var(axis=1)
    if drifting.any():
        before = usual_leak(coarse.samples, coarse.rate)
        drifting &= usual_leak(rest, coarse.rate) <= MOST_RINGING * before
    return drift * drifting[:, np.newaxis]
