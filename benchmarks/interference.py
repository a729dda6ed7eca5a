"""The error that lines and steady muscle leave in real EEG, and the brain activity that survives.

Planted cases use the odd-numbered people of eegmat. The thresholds were tried on the others.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import redirect_stdout
from functools import cache, partial

import mne
import numpy as np
from mne.io import BaseRaw as Raw
from scipy import linalg, signal

import steadyspec as ss
from benchmarks import peers
from benchmarks.accuracy import PEOPLE, Score, cap
from steadyspec.arrays import FloatArray, decibels
from steadyspec.seeds import stream
from steadyspec.simulation import planted, steady
from steadyspec.spectra.bands import SIX_BANDS, integrate

THETA = (4, 8)
ALPHA = (8, 12)
BETA = (13, 30)
WITH_A_COMB = ("c04", "c06", "c08", "c14", "c26", "c28")
MUSCLE_DONORS = ("c04_closed", "c06_closed", "c22_open", "c26_closed")
"""Recordings of other people in which one temporal muscle is always tense."""


def spectrum_fit(raw: Raw, _: float) -> ss.Spectrum:
    """MNE's line remover, left to find the frequencies itself."""
    return peers.mean(raw.copy().notch_filter(None, method="spectrum_fit"))


def zapline(raw: Raw, hertz: float) -> ss.Spectrum:
    """meegkit's ZapLine. It is told the line's frequency, which the others must find."""
    from meegkit.dss import dss_line

    with redirect_stdout(None):
        cleaned, _ = dss_line(raw.get_data().T, hertz, raw.info["sfreq"], nremove=2)
    return peers.mean(mne.io.RawArray(cleaned.T, raw.info))


def ica_muscle(raw: Raw, _: float) -> ss.Spectrum:
    model = mne.preprocessing.ICA(rng=0).fit(raw.copy().filter(1, None))
    return peers.mean(model.apply(raw.copy(), exclude=model.find_bads_muscle(raw)[0]))


def bss_cca(raw: Raw, _: float) -> ss.Spectrum:
    """De Clercq et al. (2006), who chose the components by eye.

    Here a component counts as muscle if its log-log slope from 7 to 40 Hz is over -0.6.
    """
    samples = raw.get_data()
    now = samples[:, 1:]
    lagged = now @ samples[:, :-1].T
    power = now @ now.T
    _, filters = linalg.eigh(lagged + lagged.T, power + 1e-9 * np.diag(np.diag(power)))
    sources = filters.T @ samples
    freqs, density = signal.welch(sources, raw.info["sfreq"], nperseg=round(raw.info["sfreq"]))
    fitted = (freqs >= 7) & (freqs <= 40)
    is_muscle = np.polyfit(np.log(freqs[fitted]), np.log(density[:, fitted].T), 1)[0] > -0.6
    muscle = np.linalg.inv(filters.T)[:, is_muscle] @ sources[is_muscle]
    return peers.mean(mne.io.RawArray(samples - muscle, raw.info))


Remover = Callable[[Raw, float], ss.Spectrum]
OURS: dict[str, Remover] = {
    "Ours, screened": lambda raw, _: peers.screened(raw),
    "Mean": lambda raw, _: peers.mean(raw),
}
LINE_REMOVERS = OURS | {"MNE, spectrum_fit": spectrum_fit, "ZapLine": zapline}
MUSCLE_REMOVERS = OURS | {"ICA, find_bads_muscle": ica_muscle, "BSS-CCA": bss_cca}


@cache
def at_rest(person: int) -> Raw:
    return cap(f"eegmat_125hz/Subject{person:02}_1.edf")


def plus(raw: Raw, volts: FloatArray) -> Raw:
    return mne.io.RawArray(raw.get_data() + volts, raw.info)


def levels(spectrum: ss.Spectrum, band: Sequence[float]) -> FloatArray:
    return decibels(integrate(spectrum.freqs, spectrum.power, (band[0], band[1])))


def scores(case: str, errors: Mapping[str, Sequence[float]]) -> Iterator[Score]:
    for method, of_method in errors.items():
        yield Score(case, method, float(np.mean(of_method)), max(of_method), len(of_method))


def real_combs() -> Iterator[Score]:
    """The truth is a median spectrum of 0.125 Hz resolution, with the comb's line bridged."""
    errors: dict[str, list[float]] = {name: [] for name in LINE_REMOVERS}
    for person in WITH_A_COMB:
        for eyes in ("open", "closed"):
            raw = cap(f"depression/{person}_{eyes}.edf")
            # Blinks would raise the truth at the front.
            rows = [planted.CAP.index(name) for name in ("P7", "P3", "Pz", "P4", "P8", "O1", "O2")]
            freqs, power = signal.welch(raw.get_data(rows), 256, nperseg=2048, average="median")
            in_theta = (freqs >= 4) & (freqs <= 6.5)
            hertz = freqs[in_theta][power[:, in_theta].mean(axis=0).argmax()]
            clear = np.abs(freqs - hertz * np.round(freqs / hertz)) > 0.5
            bridged = np.array([np.interp(freqs, freqs[clear], row[clear]) for row in power])
            truth = decibels(integrate(freqs, bridged, THETA))
            for name, remover in LINE_REMOVERS.items():
                errors[name].append(np.abs(levels(remover(raw, hertz), THETA)[rows] - truth).mean())
    yield from scores("Real combs: error in theta (dB)", errors)


def planted_lines() -> Iterator[Score]:
    for case, n_teeth, wander_hz in (("A lone line", 1, 0.05), ("A comb", 6, 0.1)):
        errors: dict[str, list[float]] = {name: [] for name in LINE_REMOVERS}
        for person in PEOPLE:
            raw = at_rest(person)
            rng = stream(0, case, person)
            hertz = rng.uniform(2, 38) if n_teeth == 1 else rng.uniform(4, 12)
            wave = steady.comb(hertz, raw.n_times, raw.info["sfreq"], rng, n_teeth, wander_hz)
            with_line = plus(raw, np.outer(rng.uniform(0.3, 1.7, len(planted.CAP)), 12e-6 * wave))
            truth = peers.mean(raw)
            for name, remover in LINE_REMOVERS.items():
                found = remover(with_line, hertz)
                by_band = [levels(found, band) - levels(truth, band) for band in SIX_BANDS.values()]
                errors[name].append(np.abs(by_band).mean(axis=1).max())
        yield from scores(f"{case} that wanders: error in the worst band (dB)", errors)


@cache
def donated_muscle(donor: str) -> FloatArray:
    """The tense temporal channel less its neighbours, without its slow EEG and its lines."""
    raw = cap(f"depression/{donor}.edf")
    side = ("T8", "F8", "C4", "P8") if donor == "c22_open" else ("T7", "F7", "C3", "P7")
    raw.notch_filter(None, method="spectrum_fit").filter(13, 44).resample(125)
    samples = raw.get_data(side[0])[0] - raw.get_data(list(side[1:])).mean(axis=0)
    return samples / samples.std()


def planted_muscle() -> Iterator[Score]:
    """At one or two electrodes, where it raises beta by 8 dB."""
    for case in ("Simulated", "Other people's"):
        errors: dict[str, dict[str, list[float]]] = {
            band: {name: [] for name in MUSCLE_REMOVERS} for band in ("beta", "alpha")
        }
        for person in PEOPLE:
            raw = at_rest(person)
            rng = stream(0, case, person)
            truth = peers.mean(raw)
            sites = rng.choice(["T7", "T8", "F7", "F8", "Fp1", "O2"], 1 + person // 2 % 2, False)
            rows = [planted.CAP.index(site) for site in sites]
            added = np.zeros((len(planted.CAP), raw.n_times))
            for row, donor in zip(rows, rng.permutation(MUSCLE_DONORS), strict=False):
                wave = steady.tension(raw.n_times, 125, rng)
                if case != "Simulated":
                    wave = np.resize(donated_muscle(donor), raw.n_times)
                own_db = levels(ss.psd(wave, 125, estimator="mean"), BETA)[0]
                gain = np.sqrt((10**0.8 - 1) * 10 ** ((levels(truth, BETA)[row] - own_db) / 10))
                field = steady.field_around(planted.CAP[row], rng.uniform(0.02, 0.04), planted.CAP)
                added += np.outer(field, gain * wave)
            for name, remover in MUSCLE_REMOVERS.items():
                found = remover(plus(raw, added), 0)
                for band, edges in (("beta", BETA), ("alpha", ALPHA)):
                    error = np.abs(levels(found, edges) - levels(truth, edges))[rows].mean()
                    errors[band][name].append(error)
        for band, of_band in errors.items():
            yield from scores(f"{case} steady muscle: error in {band} (dB)", of_band)


def brain_activity() -> Iterator[Score]:
    """Each is planted with a brain's field, and should still be there afterwards."""
    removers = LINE_REMOVERS | MUSCLE_REMOVERS
    del removers["Mean"], removers["ZapLine"]
    # Each has a centre, a width in metres, the band that is measured, an RMS in µV and a waveform.
    cases: dict[str, tuple[str, float, tuple[int, int], float, Callable[..., FloatArray]]] = {
        "Drug-induced beta": ("Fz", 0.07, (16, 30), 12, partial(steady.rhythm, 22, 3)),
        "A narrow alpha": ("Oz", 0.06, ALPHA, 25, partial(steady.rhythm, 10, 0.1)),
        "A 40 Hz response": ("FCz", 0.06, (38, 42), 1.5, partial(steady.comb, 40)),
        "Steady flicker": ("Oz", 0.05, (14, 16), 5, partial(steady.comb, 15, n_teeth=3)),
    }
    for case, (centre, metres, band, microvolts, make) in cases.items():
        errors: dict[str, list[float]] = {name: [] for name in removers}
        field = steady.field_around(centre, metres, planted.CAP)
        for person in PEOPLE:
            raw = at_rest(person)
            wave = microvolts * 1e-6 * make(raw.n_times, 125, stream(0, case, person))
            active = plus(raw, np.outer(field, wave))
            truth = levels(peers.mean(active), band)
            for name, remover in removers.items():
                errors[name].append(abs(levels(remover(active, 0), band) - truth)[field.argmax()])
        yield from scores(f"{case}: power lost (dB)", errors)


def clean_eeg() -> Iterator[Score]:
    """What removing all four kinds changes, beside the same estimator without that step."""
    changes = []
    for person in PEOPLE:
        raw = at_rest(person)
        kept = ss.psd(raw, estimator="screened", interval=None, remove=())
        removed = peers.screened(raw)
        changes.append(
            np.abs([levels(removed, band) - levels(kept, band) for band in SIX_BANDS.values()])
        )
    for case, of_people in (
        ("the worst band, on average over channels", np.mean(changes, axis=2).max(axis=1)),
        ("the worst band and channel", np.max(changes, axis=(1, 2))),
    ):
        yield from scores(f"Clean EEG: change in {case} (dB)", {"Ours, screened": of_people})


TASKS = (real_combs, planted_lines, planted_muscle, brain_activity, clean_eeg)
