"""How accurate the alpha peak and the exponent are, and how often the intervals hold.

python benchmarks/measures.py [alpha] [exponent] [coverage] [specparam]

The last needs STEADYSPEC_TEST_DATA. docs/measures.md quotes the results.
"""

import os
import sys
import warnings
from itertools import product
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from scipy import signal

import steadyspec as ss
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.simulation.bursts import gaussian_signal

SFREQ = 128
SECONDS = 120
FREQS = np.fft.rfftfreq(SFREQ * SECONDS, 1 / SFREQ)


def background(exponent):
    return 100 / np.maximum(FREQS, 0.5) ** exponent


def bump(centre, spread):
    return np.exp(-(((FREQS - centre) / spread) ** 2) / 2)


def peak(exponent, centre, height, spread):
    """``height`` is a multiple of the background at its centre."""
    return 100 / centre**exponent * height * bump(centre, spread)


def samples_of(densities, rng):
    return np.vstack([gaussian_signal(row, SFREQ, (1, SFREQ * SECONDS), rng) for row in densities])


def spectrum_of(samples):
    return ss.psd(samples, SFREQ, estimator="mean", workers=1)


def alpha(rng, count=50):
    """Each case has a range for the true frequency, and what it adds to the background."""
    usual = (8, 12.8)
    cases = {
        "narrow": (usual, lambda x, a: peak(x, a, 20, 0.2)),
        "usual": (usual, lambda x, a: peak(x, a, 8, 0.8)),
        "weak": (usual, lambda x, a: peak(x, a, 1.5, 0.8)),
        "broad": (usual, lambda x, a: peak(x, a, 5, 1.6)),
        "on log axes": (usual, lambda x, a: background(x) * (10 ** (0.8 * bump(a, 1.2)) - 1)),
        "beside theta": ((9, 10.3), lambda x, a: peak(x, a, 5, 0.6) + peak(x, a - 3, 6, 0.6)),
        "beside beta": ((9, 12), lambda x, a: peak(x, a, 4, 0.7) + peak(x, a + 5, 10, 1.2)),
        "split": ((8.5, 10), lambda x, a: peak(x, a, 10, 0.4) + peak(x, a + 2.7, 5, 0.4)),
        "child": ((6.6, 8), lambda x, a: peak(x, a, 8, 0.7)),
        "none: white": (usual, lambda x, a: 1 - background(x)),
        "none: 1/f": (usual, lambda x, a: 0),
        "none: knee": (usual, lambda x, a: 100 / (1 + (FREQS / a) ** (x + 2)) - background(x)),
        "none: theta": (usual, lambda x, a: peak(x, 5.8, 8, 0.7)),
        "none: beta": (usual, lambda x, a: peak(x, 16, 8, 1.2)),
    }
    rows = {}
    for name, (limits, added) in cases.items():
        truth = rng.uniform(*limits, count)
        exponents = rng.uniform(0.7, 2, count)
        densities = [background(x) + added(x, a) for x, a in zip(exponents, truth, strict=True)]
        table = ss.measure(spectrum_of(samples_of(densities, rng)), "alpha_peak_hz")
        errors = (table["value"] - truth).abs()
        rows[name] = {
            "found": errors.notna().mean(),
            "mean error": errors.mean(),
            "largest": errors.max(),
            "within 0.2": (errors <= 0.2).mean(),
        }
    return pd.DataFrame(rows).T


def exponent(rng, count=8):
    """Four channels share each filter, which nothing states."""
    rows = []
    for order in (0, 8, 4, 2):
        for peaks in ("none", "alpha", "theta, alpha and beta", "broad alpha and beta"):
            for _ in range(count):
                x = rng.uniform(0.5, 2.5)
                a, b = rng.uniform([8, 17], [12.5, 24])
                tall = peak(x, a, 10 ** rng.uniform(0.7, 1.7), rng.uniform(0.5, 1.3))
                added = {
                    "none": 0,
                    "alpha": tall,
                    "theta, alpha and beta": tall + peak(x, 5.5, 4, 0.7) + peak(x, b, 3.5, 2),
                    "broad alpha and beta": background(x)
                    * (10 ** (1.2 * bump(a, 2) + 0.6 * bump(b, 3.5)) - 1),
                }[peaks]
                samples = samples_of([background(x) + added] * 4, rng)
                if order:
                    sections = signal.butter(order, rng.uniform(30, 45), fs=SFREQ, output="sos")
                    samples = signal.sosfilt(sections, samples)
                table = ss.measure(spectrum_of(samples), "exponent")
                for row in table.itertuples():
                    rows.append((peaks, order, abs(row.value - x), "uncertain" in row.note))
    table = pd.DataFrame(rows, columns=["peaks", "order of low-pass", "error", "uncertain"])
    print("Errors over 0.3:", table.query("error > 0.3")["uncertain"].agg(["size", "sum"]).tolist())
    return table.pivot_table("error", "peaks", "order of low-pass", ["mean", "max"], sort=False)


def coverage(rng, count=200):
    """With drift, the background and alpha each wax and wane with a time constant of 6 s."""
    names = ["absolute_alpha", "relative_alpha", "periodic_alpha", "alpha_peak_hz", "exponent"]
    names += ["offset_db", "theta_beta_ratio", "spectral_edge_hz", "spectral_entropy"]
    keep = np.exp(-1 / (6 * SFREQ))
    columns = {}
    for drift in (0, 0.25):
        samples = 0
        for density in (background(1.5), peak(1.5, 10, 6, 0.7)):
            noise = rng.normal(size=(count, SFREQ * SECONDS))
            start = rng.normal(size=(count, 1))
            slow, _ = signal.lfilter([np.sqrt(1 - keep**2)], [1, -keep], noise, zi=start)
            samples = samples + samples_of([density] * count, rng) * np.exp(drift * slow)
        table = ss.measure(spectrum_of(samples), names)
        long_run = ss.measure(spectrum_of(samples.reshape(-1, 1, 3 * SFREQ)), names)
        truth = table["measure"].map(long_run.set_index("measure")["value"])
        is_held = truth.between(table["lower"], table["upper"])
        shares = is_held.groupby(table["measure"], sort=False).mean()
        columns[f"drift {drift}"] = pd.concat([shares, _coverage_of_pairs(samples)])
    return pd.DataFrame(columns)


def _coverage_of_pairs(samples):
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


def specparam(rng):
    """At O1 and Fz of every recording, on the frequencies that our fit used."""
    from specparam import SpectralModel

    data = Path(os.environ["STEADYSPEC_TEST_DATA"])
    patterns = ("eegmmidb/*/*R0[12].edf", "eegmat_125hz/*.edf", "depression/*.edf")
    rows = []
    for path in (path for pattern in patterns for path in sorted(data.glob(pattern))):
        raw = ss.read_recording(path).pick("eeg")
        inputs = SpectrumInputs(ss.psd(raw, estimator="median", workers=1).scaled(1e12))
        for name, wanted in product(["O1", "Fz"], [(2, 40), (3, 25), (2, 15)]):
            fit = inputs.fit(inputs.channels[name], wanted)
            model = SpectralModel(peak_width_limits=(2, 12), max_n_peaks=4, verbose=False)
            model.fit(fit.channel.freqs, fit.channel.power, list(fit.range_hz))
            difference = abs(fit.exponent[0] - model.get_params("aperiodic")[-1])
            rows.append(("{} to {} Hz".format(*wanted), difference, bool(fit.doubt)))
    table = pd.DataFrame(rows, columns=["range", "difference", "uncertain"])
    is_large = table["difference"] > 0.3
    table = table.assign(large=is_large, large_and_noted=is_large & table["uncertain"])
    how = {
        "range": "size",
        "difference": "median",
        "large": "sum",
        "large_and_noted": "sum",
        "uncertain": "mean",
    }
    return table.groupby("range", sort=False).agg(how)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or ["alpha", "exponent", "coverage"]:
        print(globals()[name](np.random.default_rng(0)).round(2).to_string(), flush=True)
