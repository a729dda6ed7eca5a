"""How well the five tests tell a true difference from none (Figures 3.4 to 3.7).

Each replicate simulates two sides, with a true difference or without, and each test gives a
one-sided p. The ROC curve is the share of true differences found against the share of false ones,
as the threshold on p varies. Reference: Melman's thesis, chapter 3.
"""

import numpy as np
import pandas as pd
from scipy import stats

from steadyspec.arrays import FloatArray
from steadyspec.cohort.estimates import Measured
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation.bursts import simulate
from steadyspec.spectra.estimation.psd import cut_and_taper
from steadyspec.spectra.estimation.segment_spectra import Needs
from steadyspec.spectra.inference.significance import THESIS_TESTS, Test

SFREQ = 250.0
"""In Hz, as in the human recordings of Melman and Victor."""
SECONDS = 0.2
"""The length of a segment."""
N_SEGMENTS = 30
"""On each side, as in the thesis."""
GAIN = 1.58
"""The true difference between the two sides."""
BURST_LEVEL = 3.3
"""A burst's density, as a multiple of the signal's at the lowest frequency."""
FREQS = (20.0, 50.0, 80.0)
"""In Hz, where the tests are scored. The signal falls as 1/f, so bursts matter most at the last."""
# The thesis does not give the unequal level. Ten times is our choice.
NOISES = {"clean": (0.0, 0.0), "equal": (1.0, 1.0), "unequal": (1.0, 10.0)}
"""The bursts' power in a and in b. Where there is a true difference, a is the higher."""


def roc_study(roc_replicates: int, seed: int) -> dict[str, pd.DataFrame]:
    p = p_values(roc_replicates, seed)
    curves, areas = curves_and_areas(p)
    tables = {"scenarios": scenarios(), "p_values": p, "p_correlations": correlations(p)}
    return tables | {"roc": curves, "auc": areas}


def scenarios() -> pd.DataFrame:
    """The spectra of each side's signal, and of its bursts while they last."""
    freqs = np.arange(5.0, 101, 5)
    tables = []
    for differs in (True, False):
        for noise, levels in NOISES.items():
            for side, gain, level in zip("ab", (GAIN if differs else 1, 1), levels, strict=True):
                keys = {"differs": differs, "noise": noise, "side": side, "frequency_hz": freqs}
                spectra = {"signal": gain / freqs, "bursts": level * BURST_LEVEL * SECONDS}
                tables.append(pd.DataFrame(keys | spectra))
    return pd.concat(tables)


def p_values(replicates: int, seed: int) -> pd.DataFrame:
    """Each test's one-sided p for a > b, in every scenario, replicate and frequency."""
    tables = []
    for noise, (level_a, level_b) in NOISES.items():
        for differs in (True, False):
            keys = [("roc", noise, differs, replicate) for replicate in range(replicates)]
            a = np.vstack(
                [_tapered(GAIN if differs else 1, level_a, stream(seed, *key, "a")) for key in keys]
            )
            b = np.vstack([_tapered(1, level_b, stream(seed, *key, "b")) for key in keys])
            columns = {
                "noise": noise,
                "differs": differs,
                "replicate": np.repeat(np.arange(replicates), len(FREQS)),
                "frequency_hz": np.tile(FREQS, replicates),
            }
            tests = [Test(name, "greater", seed=seed) for name in THESIS_TESTS]
            tables.append(
                pd.DataFrame(columns | {test.name: test.p_from_tapers(a, b) for test in tests})
            )
    return pd.concat(tables)


def _tapered(gain: float, noise: float, rng: np.random.Generator) -> FloatArray:
    simulation = simulate(
        N_SEGMENTS,
        sfreq=SFREQ,
        segment_seconds=SECONDS,
        bursts_per_segment=0.2,
        burst_seconds=0.1,
        burst_level=BURST_LEVEL * noise / gain,
        seed=rng,
    )
    spectra = cut_and_taper(as_signals(simulation.data * np.sqrt(gain), SFREQ))
    return spectra.power(0, Needs(tapers=True)).by_taper()[np.isin(spectra.freqs, FREQS)]


def curves_and_areas(p: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    curves = []
    areas = []
    for (noise, freq), rows in p.groupby(["noise", "frequency_hz"], sort=False):
        for test in THESIS_TESTS:
            true, null = (
                rows[test][rows["differs"] == differs].to_numpy() for differs in (True, False)
            )
            keys = {"noise": noise, "frequency_hz": freq, "test": test}
            thresholds = np.r_[-1, np.quantile(np.r_[true, null], np.linspace(0, 1, 101))]
            rates = {
                name: np.mean(values <= thresholds[:, np.newaxis], axis=1)
                for name, values in (("false_positive", null), ("true_positive", true))
            }
            curves.append(pd.DataFrame(keys | rates))
            areas.append(
                keys | area_under_curve(true, null).columns("auc") | {"replicates": len(true)}
            )
    return pd.concat(curves), pd.DataFrame(areas)


def area_under_curve(true: FloatArray, null: FloatArray) -> Measured:
    """The chance that a true difference gets the smaller p, with DeLong's interval."""
    wins = (np.sign(null - true[:, np.newaxis]) + 1) / 2
    area = float(wins.mean())
    margin = 1.96 * float(np.hypot(stats.sem(wins.mean(axis=0)), stats.sem(wins.mean(axis=1))))
    return Measured(area, max(0, area - margin), min(1, area + margin))


def correlations(p: pd.DataFrame) -> pd.DataFrame:
    """Between the tests' p-values, given a true difference, at the highest frequency."""
    rows = p[p["differs"] & (p["frequency_hz"] == FREQS[-1])]
    matrices = rows.groupby("noise", sort=False)[list(THESIS_TESTS)].corr()
    return matrices.rename_axis(["noise", "test"]).reset_index()
