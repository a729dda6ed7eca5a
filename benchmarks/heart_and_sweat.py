"""The error that a planted heartbeat or sweat leaves in real EEG, and what clean EEG loses.

Each search runs by itself, and the mean's band power is compared with that before planting. The
planted cases use the odd-numbered people of eegmat; thresholds were chosen on the others.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import mne
import numpy as np

import steadyspec as ss
from benchmarks.accuracy import PEOPLE, Score, cap
from benchmarks.measuring import data_folder
from steadyspec.arrays import FloatArray, decibels
from steadyspec.artifacts.head import Head, head_of
from steadyspec.artifacts.steady.block import Block, Finding
from steadyspec.artifacts.steady.heartbeat import find_heartbeat
from steadyspec.artifacts.steady.sway import find_sway
from steadyspec.artifacts.transient.search import search
from steadyspec.recordings.user_data import as_signals
from steadyspec.seeds import stream
from steadyspec.simulation import heart_and_sweat as planting
from steadyspec.simulation import planted
from steadyspec.spectra.bands import SIX_BANDS, integrate

SFREQ = 125
DELTA, BETA = 0, 4
NO_ECG = (2, 13)
"""These people's ECG electrodes were not connected."""
LAYOUTS = ("one channel", "five channels", "all channels", "shared at the front")

Finder = Callable[[Block], Finding]


def block_of(raw: mne.io.BaseRaw) -> Block:
    samples = raw.get_data() * 1e6
    whole = np.array([[0, raw.n_times]])
    head = head_of(as_signals(raw, None))
    return Block(samples, np.ones(samples.shape, bool), whole, raw.info["sfreq"], head)


@cache
def at_rest(person: int) -> Block:
    return block_of(cap(f"eegmat_125hz/Subject{person:02}_1.edf"))


@cache
def ecg_of(person: int) -> FloatArray:
    raw = mne.io.read_raw_edf(data_folder() / f"eegmat_125hz/Subject{person:02}_1.edf")
    return raw.get_data([name for name in raw.ch_names if "ECG" in name])[0] * 1e6


def powers(samples: FloatArray, sfreq: float = SFREQ) -> FloatArray:
    """As (channels, bands), from delta to gamma."""
    spectrum = ss.psd(
        samples, sfreq, estimator="mean", interval=None, detrend="constant", workers=1
    )
    return np.array([integrate(spectrum.freqs, spectrum.power, b) for b in SIX_BANDS.values()]).T


def cleaned(block: Block, finder: Finder) -> FloatArray:
    waveform = finder(block).waveform
    return block.samples if waveform is None else block.samples - waveform


def one_channel(block: Block, row: int) -> Block:
    head = Head(block.head.positive[[row]], block.head.negative[[row]], block.head.faulty[[row]])
    return replace(block, samples=block.samples[[row]], valid=block.valid[[row]], head=head)


def in_epochs(block: Block) -> Block:
    """Epochs of 3 s in reverse order, so that time jumps at every join."""
    length = 3 * SFREQ
    count = block.samples.shape[1] // length
    order = np.arange(count * length).reshape(count, length)[::-1].ravel()
    edges = length * np.arange(count + 1)
    return replace(
        block,
        samples=block.samples[:, order],
        valid=block.valid[:, order],
        stretches=np.c_[edges[:-1], edges[1:]],
    )


def score(case: str, method: str, errors: list[float]) -> Score:
    return Score(case, method, np.abs(errors).mean(), max(errors, key=abs), len(errors))


def heartbeats() -> Iterator[Score]:
    """Another person's real ECG, with its noise, raises beta by 6 dB where it is largest."""
    errors: dict[str, list[FloatArray]] = {}
    seconds_lost = []
    donors = [person for person in PEOPLE if person not in NO_ECG]
    for turn, person in enumerate(PEOPLE):
        clean = at_rest(person)
        ecg = np.resize(
            ecg_of(donors[(turn + 5) % len(donors)])[: -3 * SFREQ], clean.valid.shape[1]
        )
        field = planting.heart_field(np.nan_to_num(clean.head.positive), stream(0, "heart", person))
        row = int(np.argmax(np.abs(field)))
        truth = powers(clean.samples[[row]])
        gain = np.sqrt(3 * truth[0, BETA] / powers(ecg[np.newaxis])[0, BETA])
        dirty = replace(clean, samples=clean.samples + gain * np.outer(field, ecg))
        without_ecg = cleaned(dirty, find_heartbeat)
        for method, samples in {
            "Nothing removed": dirty.samples[row],
            "Ours, with the ECG": cleaned(
                replace(dirty, sensors={"ecg": ecg[np.newaxis]}), find_heartbeat
            )[row],
            "Ours, no ECG": without_ecg[row],
            "Ours, no ECG, one channel": cleaned(one_channel(dirty, row), find_heartbeat)[0],
            "Ours, no ECG, epochs of 3 s": cleaned(in_epochs(dirty), find_heartbeat)[row],
        }.items():
            errors.setdefault(method, []).append(decibels(powers(samples[np.newaxis]) / truth)[0])
        lost = [
            _share_lost(samples[row]) for samples in (clean.samples, dirty.samples, without_ecg)
        ]
        seconds_lost.append(np.subtract(lost[1:], lost[0]))
    for column, band in enumerate(SIX_BANDS):
        for method, rows in errors.items():
            case = f"Heartbeat: size of {band}'s error where it is largest (dB)"
            yield score(case, method, [row[column] for row in rows])
    for method, shares in zip(("Nothing removed", "Ours"), np.transpose(seconds_lost), strict=True):
        yield score("Heartbeat: change in the time marked as artifact (%)", method, list(shares))


def _share_lost(samples: FloatArray) -> float:
    return 100 * float(np.mean(search(as_signals(samples, SFREQ)).marks > 0))


def sweat() -> Iterator[Score]:
    """Each model of sweat raises delta by about 3.6 dB in the channels that have it."""
    for layout in LAYOUTS:
        errors: dict[str, list[float]] = {}
        for model, draw in planting.SWEAT.items():
            for person in PEOPLE:
                clean = at_rest(person)
                rng = stream(0, "sweat", layout, model, person)
                count = (1, 5, 19, 7)[LAYOUTS.index(layout)]
                rows = np.arange(count) if "shared" in layout else rng.choice(19, count, False)
                traces = np.array([draw(clean.samples.shape[1], SFREQ, rng) for _ in rows])
                if "shared" in layout:
                    traces = np.outer(rng.uniform(0.7, 1, count), traces[0])
                truth = powers(clean.samples[rows])[:, DELTA]
                samples = clean.samples.copy()
                samples[rows] += traces * np.sqrt(1.3 / np.mean(powers(traces)[:, DELTA] / truth))
                after = cleaned(replace(clean, samples=samples), find_sway)
                for method, result in (("Nothing removed", samples), (f"Ours, {model}", after)):
                    error = np.abs(decibels(powers(result[rows])[:, DELTA] / truth)).mean()
                    errors.setdefault(method, []).append(float(error))
        for method, values in errors.items():
            yield score(f"Sweat, {layout}: size of delta's error (dB)", method, values)


def look_alikes() -> Iterator[Score]:
    cases = {
        "3 Hz spike-wave": (planting.SPIKE_WAVE, 3, 0.03, "frontal"),
        "Periodic sharp waves at T7": (planting.SHARP_WAVE, 1, 0.08, "left_temporal"),
        "Triphasic waves": (planting.TRIPHASIC_WAVE, 1.5, 0.08, "frontal"),
        "Responses to a regular stimulus": (planting.VISUAL_RESPONSE, 2, 0.0, "central"),
        "Responses to a jittered stimulus": (planting.VISUAL_RESPONSE, 1, 0.1, "central"),
        "Slow waves of 0.3 to 1 Hz at Fz": (None, 0.3, 1.0, "frontal"),
        "Slow waves of 0.5 to 2 Hz at T7": (None, 0.5, 2.0, "left_temporal"),
    }
    for case, (waves, first, second, field) in cases.items():
        changes = []
        for person in PEOPLE:
            clean = at_rest(person)
            arguments = (first, second, clean.samples.shape[1], SFREQ, stream(0, case, person))
            trace = (
                80 * planting.periodic(waves, *arguments)
                if waves
                else 40 * planting.slow_noise(*arguments)
            )
            block = replace(clean, samples=clean.samples + np.outer(planted.field(field), trace))
            rows = [int(np.argmax(planted.field(field)))]
            after = cleaned(block, find_heartbeat if waves else find_sway)
            changes.append(float(decibels(powers(after[rows]) / powers(block.samples[rows])).min()))
        yield score(f"{case}: largest loss in a band (dB)", "Ours", changes)


def as_recorded() -> Iterator[Score]:
    """Some of these have a real heartbeat or real sway, so a change need not be an error."""
    for pattern in ("eegmat_125hz/*.edf", "depression/*.edf", "eegmmidb/*/*.edf", "eeglab*/*.set"):
        changes: dict[str, list[float]] = {"heartbeat": [], "sway": []}
        for path in sorted(data_folder().glob(pattern)):
            raw = ss.read_recording(path)
            raw.crop(0, min(120, raw.times[-1] - 3))
            sensors = {"ecg": raw.get_data("ecg")} if "ecg" in raw else {}
            # The channel between the ears is nearly an ECG.
            raw.pick("eeg").drop_channels("A2-A1", on_missing="ignore")
            block = replace(block_of(raw), sensors=sensors)
            for kind, finder in (("heartbeat", find_heartbeat), ("sway", find_sway)):
                after = cleaned(block, finder)
                ratio = np.ones(1)
                if after is not block.samples:
                    ratio = powers(after, block.sfreq) / powers(block.samples, block.sfreq)
                changes[kind].append(float(np.abs(decibels(ratio)).max()))
        for kind, values in changes.items():
            case = f"{pattern.split('/')[0].strip('*')}: recordings with a change over 0.3 dB"
            yield Score(
                case,
                f"Ours, {kind}",
                sum(value > 0.3 for value in values),
                max(values),
                len(values),
            )


TASKS = (heartbeats, sweat, look_alikes, as_recorded)
