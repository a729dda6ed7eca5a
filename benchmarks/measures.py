"""How accurate the alpha peak and the exponent are, and how often the intervals hold.

All but the comparison with specparam are simulations. docs/measures.md quotes the results.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd
from scipy import signal

import steadyspec as ss
from benchmarks.accuracy import Score
from benchmarks.measuring import data_folder
from steadyspec.arrays import FloatArray
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.simulation.bursts import gaussian_signal

SFREQ = 128
SECONDS = 120
FREQS = np.fft.rfftfreq(SFREQ * SECONDS, 1 / SFREQ)
USUAL_ALPHA_HZ = (8, 12.8)
LARGE_ERROR = 0.3
"""Of an exponent. Differences between groups of people are often no larger than this."""


def background(exponent: float) -> FloatArray:
    return 100 / np.maximum(FREQS, 0.5) ** exponent


def bump(centre: float, spread: float) -> FloatArray:
    return np.exp(-(((FREQS - centre) / spread) ** 2) / 2)


def peak(exponent: float, centre: float, height: float, spread: float) -> FloatArray:
    """``height`` is a multiple of the background at its centre."""
    return 100 / centre**exponent * height * bump(centre, spread)


def samples_of(densities: Sequence[FloatArray], rng: np.random.Generator) -> FloatArray:
    return np.vstack([gaussian_signal(row, SFREQ, (1, SFREQ * SECONDS), rng) for row in densities])


def spectrum_of(samples: FloatArray) -> ss.Spectrum:
    return ss.psd(samples, SFREQ, estimator="mean", workers=1)


class AlphaCase(NamedTuple):
    added: Callable[[float, float], FloatArray]
    """What it adds to the background, given the exponent and the true frequency in Hz."""
    range_hz: tuple[float, float] = USUAL_ALPHA_HZ


def _with_neighbour(
    height: float, spread: float, apart_hz: float, other_height: float, other_spread: float
) -> Callable[[float, float], FloatArray]:
    return lambda exponent, hertz: (
        peak(exponent, hertz, height, spread)
        + peak(exponent, hertz + apart_hz, other_height, other_spread)
    )


def _knee(exponent: float, hertz: float) -> FloatArray:
    return 100 / (1 + (FREQS / hertz) ** (exponent + 2)) - background(exponent)


ALPHA_CASES = {
    "Narrow": AlphaCase(lambda exponent, hertz: peak(exponent, hertz, 20, 0.2)),
    "Usual": AlphaCase(lambda exponent, hertz: peak(exponent, hertz, 8, 0.8)),
    "Weak": AlphaCase(lambda exponent, hertz: peak(exponent, hertz, 1.5, 0.8)),
    "Broad": AlphaCase(lambda exponent, hertz: peak(exponent, hertz, 5, 1.6)),
    "Gaussian on log axes": AlphaCase(
        lambda exponent, hertz: background(exponent) * (10 ** (0.8 * bump(hertz, 1.2)) - 1)
    ),
    "Beside theta": AlphaCase(_with_neighbour(5, 0.6, -3, 6, 0.6), (9, 10.3)),
    "Beside beta": AlphaCase(_with_neighbour(4, 0.7, 5, 10, 1.2), (9, 12)),
    "Split": AlphaCase(_with_neighbour(10, 0.4, 2.7, 5, 0.4), (8.5, 10)),
    "A child's": AlphaCase(lambda exponent, hertz: peak(exponent, hertz, 8, 0.7), (6.6, 8)),
    "None, in white noise": AlphaCase(lambda exponent, _: 1 - background(exponent)),
    "None, in 1/f noise": AlphaCase(lambda *_: np.zeros(len(FREQS))),
    "None, with a knee": AlphaCase(_knee),
    "None, with theta": AlphaCase(lambda exponent, _: peak(exponent, 5.8, 8, 0.7)),
    "None, with beta": AlphaCase(lambda exponent, _: peak(exponent, 16, 8, 1.2)),
}


def alpha_peaks(count: int = 50) -> Iterator[Score]:
    rng = np.random.default_rng(0)
    for name, case in ALPHA_CASES.items():
        truths = rng.uniform(*case.range_hz, count)
        exponents = rng.uniform(0.7, 2, count)
        densities = [
            background(exponent) + case.added(exponent, hertz)
            for exponent, hertz in zip(exponents, truths, strict=True)
        ]
        table = ss.measure(spectrum_of(samples_of(densities, rng)), "alpha_peak_hz")
        errors = (table["value"] - truths).abs()
        yield Score("Alpha peaks found (%)", name, 100 * errors.notna().mean(), recordings=count)
        if not name.startswith("None"):
            yield Score("Error of the alpha peak (Hz)", name, errors.mean(), errors.max(), count)
            share = 100 * (errors <= 0.2).mean()
            yield Score("Alpha peaks within 0.2 Hz (%)", name, share, recordings=count)


def _with_peaks(exponent: float, rng: np.random.Generator) -> dict[str, FloatArray]:
    alpha_hz, beta_hz = rng.uniform([8, 17], [12.5, 24])
    plain = background(exponent)
    alpha = peak(exponent, alpha_hz, 10 ** rng.uniform(0.7, 1.7), rng.uniform(0.5, 1.3))
    theta = peak(exponent, 5.5, 4, 0.7)
    beta = peak(exponent, beta_hz, 3.5, 2)
    merged = 10 ** (1.2 * bump(alpha_hz, 2) + 0.6 * bump(beta_hz, 3.5))
    return {
        "No peak": plain,
        "Alpha": plain + alpha,
        "Theta, alpha and beta": plain + alpha + theta + beta,
        "Broad alpha and beta": plain * merged,
    }


def exponents(count: int = 8) -> Iterator[Score]:
    """Four channels share each low-pass filter, which nothing states."""
    rng = np.random.default_rng(0)
    kinds = ("No peak", "Alpha", "Theta, alpha and beta", "Broad alpha and beta")
    for order, kind in product((0, 8, 4, 2), kinds):
        errors: list[float] = []
        for _ in range(count):
            truth = rng.uniform(0.5, 2.5)
            samples = samples_of([_with_peaks(truth, rng)[kind]] * 4, rng)
            if order:
                sections = signal.butter(order, rng.uniform(30, 45), fs=SFREQ, output="sos")
                samples = signal.sosfilt(sections, samples)
            errors.extend((ss.measure(spectrum_of(samples), "exponent")["value"] - truth).abs())
        case = f"Error of the exponent, {f'low-pass of order {order}' if order else 'no filter'}"
        yield Score(case, kind, float(np.mean(errors)), max(errors), len(errors))


def coverage(count: int = 200) -> Iterator[Score]:
    """With drift, the background and alpha each wax and wane with a time constant of 6 s."""
    rng = np.random.default_rng(0)
    names = ["absolute_alpha", "relative_alpha", "periodic_alpha", "alpha_peak_hz", "exponent"]
    names += ["offset_db", "theta_beta_ratio", "spectral_edge_hz", "spectral_entropy"]
    memory = np.exp(-1 / (6 * SFREQ))
    for drift in (0, 0.25):
        samples = np.zeros((count, SFREQ * SECONDS))
        for density in (background(1.5), peak(1.5, 10, 6, 0.7)):
            noise = rng.normal(size=samples.shape)
            start = rng.normal(size=(count, 1))
            slow, _ = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise, zi=start)
            samples += samples_of([density] * count, rng) * np.exp(drift * slow)
        table = ss.measure(spectrum_of(samples), names)
        long_run = ss.measure(spectrum_of(samples.reshape(-1, 1, 3 * SFREQ)), names)
        truth = table["measure"].map(long_run.set_index("measure")["value"])
        is_held = truth.between(table["lower"], table["upper"])
        shares = is_held.groupby(table["measure"], sort=False).mean()
        case = f"Coverage of the 95% interval, {'with' if drift else 'without'} drift"
        for name, share in pd.concat([shares, _coverage_of_pairs(samples)]).items():
            yield Score(case, str(name), share, recordings=count)


def _coverage_of_pairs(samples: FloatArray) -> pd.Series:
    """Two channels share half of their power without any lag, and have it equally."""
    held = []
    info = mne.create_info(["F3", "F4"], SFREQ, "eeg")
    truth = np.array([0.25, 0, 0])
    for first in range(0, len(samples) - 2, 2):
        pair = samples[first : first + 2] + samples[first + 2]
        raw = mne.io.RawArray(pair / 1e6, info, verbose="error")
        result = ss.coherence(raw, estimator="mean", interval=None, fmax=13, workers=1)
        coupling = ss.measure(result, ["coherence_alpha", "wpli_alpha"]).query("channel == 'all'")
        asymmetry = ss.measure(ss.psd(raw, estimator="mean", fmax=13), "alpha_asymmetry")
        table = pd.concat([coupling, asymmetry]).set_index("measure")
        held.append((table["lower"] <= truth) & (table["upper"] >= truth))
    return pd.DataFrame(held).mean()


def beside_specparam() -> Iterator[Score]:
    """At O1 and Fz of every recording, on the frequencies that our fit used."""
    from specparam import SpectralModel

    patterns = ("eegmmidb/*/*R0[12].edf", "eegmat_125hz/*.edf", "depression/*.edf")
    rows = []
    for path in (path for pattern in patterns for path in sorted(data_folder().glob(pattern))):
        raw = ss.read_recording(path).pick("eeg")
        inputs = SpectrumInputs(ss.psd(raw, estimator="median", workers=1).scaled(1e12))
        for name, wanted in product(["O1", "Fz"], [(2, 40), (3, 25), (2, 15)]):
            fit = inputs.fit(inputs.channels[name], wanted)
            model = SpectralModel(peak_width_limits=(2, 12), max_n_peaks=4, verbose=False)
            model.fit(fit.channel.freqs, fit.channel.power, list(fit.range_hz))
            difference = abs(fit.exponent[0] - model.get_params("aperiodic")[-1])
            rows.append(("{} to {} Hz".format(*wanted), difference, bool(fit.doubt)))
    table = pd.DataFrame(rows, columns=["range", "difference", "uncertain"])
    for name, fits in table.groupby("range", sort=False):
        large = fits[fits["difference"] > LARGE_ERROR]
        for case, value in {
            "Median difference from specparam's exponent": fits["difference"].median(),
            f"Differences over {LARGE_ERROR}": len(large),
            "Those of them that are noted as uncertain": large["uncertain"].sum(),
        }.items():
            yield Score(case, str(name), value, recordings=len(fits))


TASKS = (alpha_peaks, exponents, coverage, beside_specparam)
