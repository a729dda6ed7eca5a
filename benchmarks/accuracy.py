"""Error on real EEG, with and without planted events, beside the usual cleaners.

The search's limits were chosen on every other person, and these are the rest.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

import mne
import numpy as np
import pandas as pd
from scipy import signal

import steadyspec as ss
from benchmarks import cases, peers, recordings
from benchmarks.measuring import data_folder
from benchmarks.recordings import cap as cap
from steadyspec.arrays import FloatArray, decibels
from steadyspec.seeds import stream
from steadyspec.simulation import planted
from steadyspec.spectra.bands import SIX_BANDS

DELTA = (1, 4)
ALPHA = (8, 12)
SIGMA = (11, 16)
PEOPLE = recordings.people("held out")
# A corner in Hz and an order. People take turns; the last one rings.
AMPLIFIERS = ((0.5, 1), (0.16, 1), (0.5, 4))


class Score(NamedTuple):
    case: str
    method: str
    value: float
    worst: float = float("nan")
    recordings: int = 1


def plus(raw: mne.io.BaseRaw, microvolts: FloatArray, field: str) -> mne.io.BaseRaw:
    return mne.io.RawArray(
        raw.get_data() + np.outer(planted.field(field), microvolts) / 1e6, raw.info
    )


def power(spectrum: ss.Spectrum | None, channel: str, band: Sequence[float]) -> float:
    if spectrum is None:
        return np.nan
    return spectrum.band_power({"band": band})["power"][spectrum.channels.index(channel)]


def spectra(
    raw: mne.io.BaseRaw, methods: Mapping[str, peers.Method] = peers.WHOLE_HEAD
) -> dict[str, ss.Spectrum | None]:
    """None where a method rejects everything."""
    results: dict[str, ss.Spectrum | None] = {}
    for name, method in methods.items():
        try:
            results[name] = method(raw.copy())
        except ss.InputError:
            results[name] = None
    return results


def truths(raw: mne.io.BaseRaw) -> dict[str, ss.Spectrum]:
    as_recorded = peers.mean(raw)
    average = peers.mean(raw.copy().set_eeg_reference())
    return {
        name: average if name in peers.ON_AN_AVERAGE_REFERENCE else as_recorded
        for name in peers.WHOLE_HEAD
    }


def errors_db(
    found: Mapping[str, ss.Spectrum | None],
    clean: mne.io.BaseRaw,
    channel: str,
    band: Sequence[float],
) -> dict[str, float]:
    true = truths(clean)
    return {
        name: float(decibels(power(spectrum, channel, band) / power(true[name], channel, band)))
        for name, spectrum in found.items()
    }


def mean_size(errors: pd.Series) -> float:
    return errors.abs().mean()


def scores(
    case: str, rows: list[dict[str, float]], summary: Callable[[pd.Series], float] = pd.Series.mean
) -> Iterator[Score]:
    for method, column in pd.DataFrame(rows).items():
        known = column.dropna()
        yield Score(case, str(method), summary(known), known[known.abs().idxmax()], len(known))


@cache
def at_rest(person: int) -> tuple[mne.io.BaseRaw, dict[str, ss.Spectrum | None]]:
    raw = recordings.resting(person)
    return raw, spectra(raw)


def added_blinks() -> Iterator[Score]:
    for rate in (0, 10, 20, 28):
        front, back = [], []
        for turn, person in enumerate(PEOPLE):
            (raw, found), rng = at_rest(person), stream(0, "blinks", person, rate)
            if rate:
                blinks = planted.train(planted.blink, rate, raw.n_times, raw.info["sfreq"], rng)
                blinks = planted.amplified(blinks, raw.info["sfreq"], *AMPLIFIERS[turn % 3])
                found = spectra(plus(raw, blinks, "blink"))
            front.append(errors_db(found, raw, "Fp1", DELTA))
            back.append(errors_db(found, raw, "O1", DELTA))
        for place, rows in (("Fp1", front), ("O1", back)):
            case = f"{rate} blinks a minute: size of delta's error at {place} (dB)"
            yield from scores(case, rows, mean_size)


def natural_blinks() -> Iterator[Score]:
    """Blinks are counted here by a plain rule, so that the search does not sort its own cases."""
    rows, counts = [], []
    for path in sorted((data_folder() / "depression").glob("*_open.edf")):
        raw = cap(f"depression/{path.name}")
        forehead = raw.copy().filter(1, 10).get_data(["Fp1", "Fp2"]).mean(axis=0)
        counts.append(len(signal.find_peaks(abs(forehead), 50e-6, distance=raw.info["sfreq"])[0]))
        rows.append(
            {name: power(spectrum, "Fp1", DELTA) for name, spectrum in spectra(raw).items()}
        )
    levels = pd.DataFrame(rows).transform(decibels).iloc[np.argsort(counts, kind="stable")]
    for who, part in (("held out", levels[levels.index % 2 == 1]), ("everyone", levels)):
        third, case = (
            round(len(part) / 3),
            f"Frequent minus rare blinkers, {who}: delta at Fp1 (dB)",
        )
        for method, gap in (part[-third:].mean() - part[:third].mean()).items():
            yield Score(case, str(method), gap, recordings=2 * third)


def alpha() -> Iterator[Score]:
    rows = []
    for person in PEOPLE:
        raw = cap(f"eegmat_125hz/Subject{person:02}_2.edf")
        found = spectra(raw)
        rows += [errors_db(found, raw, channel, ALPHA) for channel in ("O1", "O2", "Pz")]
    yield from scores("Alpha during arithmetic, at O1, O2 and Pz (dB)", rows)


def planted_waves() -> Iterator[Score]:
    """How much of the power that the events add comes through."""
    for title, shape, field, rate, channel, band in (
        ("Spindles at Cz", planted.spindle, "central", 5, "Cz", SIGMA),
        ("K-complexes at Fz", planted.k_complex, "frontal", 3, "Fz", DELTA),
        ("Focal slowing at T7", planted.slowing, "left_temporal", 5, "T7", DELTA),
    ):
        rows = []
        for person in PEOPLE:
            (raw, before), rng = at_rest(person), stream(0, title, person)
            both = plus(raw, planted.train(shape, rate, raw.n_times, raw.info["sfreq"], rng), field)
            steps = [
                {name: power(b[name], channel, band) - power(a[name], channel, band) for name in a}
                for a, b in ((before, spectra(both)), (truths(raw), truths(both)))
            ]
            rows.append({name: 100 * (steps[0][name] / steps[1][name] - 1) for name in before})
        yield from scores(f"{title}: change in their power (%)", rows)


def one_channel(
    case: str, parts: list[FloatArray], sfreq: float, band: Sequence[float]
) -> Iterator[Score]:
    rows = []
    for microvolts in parts:
        raw = mne.io.RawArray([microvolts / 1e6], mne.create_info(["EEG"], sfreq, "eeg"))
        found = {
            name: power(spectrum, "EEG", band)
            for name, spectrum in spectra(raw, peers.ONE_CHANNEL).items()
        }
        rows.append({name: float(decibels(level / found["Mean"])) for name, level in found.items()})
    yield from scores(case, rows)


def sleep() -> Iterator[Score]:
    nap, stages = recordings.nap()
    edges = np.round(stages.onset[1:] * recordings.NAP_SFREQ).astype(int)
    parts = list(zip(np.split(nap, edges), stages.description, strict=True))
    for stage, name, band in (
        ("N3", "delta", DELTA),
        ("N2", "sigma", SIGMA),
        ("N2", "delta", DELTA),
    ):
        joined = np.concatenate([part for part, scored in parts if scored == stage])
        yield from one_channel(
            f"The nap's {stage} {name} (dB)", [joined], recordings.NAP_SFREQ, band
        )


def anaesthesia() -> Iterator[Score]:
    parts = recordings.anaesthesia("held out")
    sfreq = recordings.ANAESTHESIA_SFREQ
    yield from one_channel("Delta under anaesthesia (dB)", parts, sfreq, DELTA)


def scored_cases(
    chosen: Mapping[str, cases.Case], methods: Mapping[str, peers.Method]
) -> Iterator[Score]:
    for title, case in chosen.items():
        rows = []
        for raw, truth, channel, band, _ in case("held out"):
            true = power(peers.mean(truth), channel, band)
            # ICA needs more channels than a sleep montage has.
            usable = {
                name: method
                for name, method in methods.items()
                if name in peers.ONE_CHANNEL or len(raw.ch_names) == len(planted.CAP)
            }
            rows.append(
                {
                    name: float(decibels(power(spectrum, channel, band) / true))
                    for name, spectrum in spectra(raw, usable).items()
                }
            )
        yield from scores(f"{title}: size of the error (dB)", rows, mean_size)


def unusual_brain_activity() -> Iterator[Score]:
    yield from scored_cases(cases.BRAIN, peers.ONE_CHANNEL | {"ICA": peers.ica})


def other_peoples_artifacts() -> Iterator[Score]:
    for title, case in cases.ARTIFACTS.items():
        ica = peers.ica_for_muscle if case is cases.real_muscle else peers.ica
        yield from scored_cases({title: case}, peers.ONE_CHANNEL | {"ICA": ica})


def sleep_montages() -> Iterator[Score]:
    estimators = {"Ours, screened": "screened", "Mean": "mean", "Median": "median"}
    for title, case in cases.SLEEP.items():
        rows = []
        for raw, truth, channel, band, during in case("held out"):
            psd = partial(ss.psd, interval=None, workers=1, during=during)
            true = power(psd(truth, estimator="mean"), channel, band)
            rows.append(
                {
                    name: float(
                        decibels(power(psd(raw, estimator=estimator), channel, band) / true)
                    )
                    for name, estimator in estimators.items()
                }
            )
        yield from scores(f"{title}: size of the error (dB)", rows, mean_size)


def later_start() -> Iterator[Score]:
    """Each recording's largest change in any channel and band, if it starts 0.02 s later."""
    rows = []
    for name in recordings.depression("held out") + recordings.depression("held out", "closed"):
        raw = cap(name)
        row = {}
        for method in ("Ours, screened", "Mean", "Median"):
            before, after = (
                peers.ONE_CHANNEL[method](data).band_power(SIX_BANDS)["power"].to_numpy()
                for data in (raw, raw.copy().crop(0.02))
            )
            row[method] = float(np.nanmax(np.abs(decibels(after / before))))
        rows.append(row)
    yield from scores("Starting 0.02 s later: largest change of a band (dB)", rows)


def halves() -> Iterator[Score]:
    for test in ("serial_rank", "median_permutation"):
        found = []
        for person in PEOPLE:
            raw = ss.read_recording(data_folder() / f"eegmat_125hz/Subject{person:02}_1.edf")
            samples = raw.get_data(list(planted.CAP))
            first, second = np.array_split(samples, 2, axis=1)
            result = ss.compare(first, second, 125, test=test, fmin=1, fmax=40, seed=0, workers=1)
            found.append((result.q <= 0.05).any())
        case = "Halves of a resting recording: people with a finding (%)"
        yield Score(case, test, 100 * np.mean(found), recordings=len(found))


def drifting_power() -> Iterator[Score]:
    """Simulated: 400 recordings of 60 segments, from 2 to 48 Hz."""
    for spread, correlation in ((0, 0), (0.45, 0.35), (0.6, 0.75)):
        rng, title = (
            stream(0, "drift", spread),
            f"Log power of SD {spread}, correlation {correlation}",
        )
        a, b = (planted.waxing_noise((60, 400, 300), spread, correlation, rng) for _ in "ab")
        for name, interval in (("mean", "jackknife"), ("mean", "serial"), ("screened", "serial")):
            spectrum = ss.psd(a, 100, estimator=name, interval=interval, fmin=2, fmax=48, workers=1)
            bands = spectrum.band_power().dropna()
            method = f"{name}, {interval}"
            true = 0.02 * (bands["high_hz"] - bands["low_hz"])
            for what, values in (
                ("coverage", (spectrum.lower <= 0.02) & (spectrum.upper >= 0.02)),
                ("width (dB)", decibels(spectrum.upper / spectrum.lower)),
                ("coverage of band power", true.between(bands["lower"], bands["upper"])),
            ):
                yield Score(f"{title}: {what}", method, float(np.mean(values)), recordings=400)
        for test in ("serial_rank", "rank_sum"):
            p = ss.compare(a, b, 100, test=test, fmin=2, fmax=48, workers=1).p
            yield Score(
                f"{title}: false positives (%)", test, 100 * np.mean(p <= 0.05), recordings=400
            )


TASKS = (
    drifting_power,
    halves,
    sleep,
    anaesthesia,
    natural_blinks,
    alpha,
    added_blinks,
    planted_waves,
    unusual_brain_activity,
    sleep_montages,
    other_peoples_artifacts,
    later_start,
)
