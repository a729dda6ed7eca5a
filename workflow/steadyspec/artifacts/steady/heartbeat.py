"""Find the heartbeat in EEG, and return it for subtraction, so that no time is lost.

The times of the beats come from an ECG channel if one works, and else from the EEG itself
(`beat_times`). Pulses that may be the brain's are kept (`beat_evidence`). What repeats with the
beats is fitted in each channel where it raises a band's power (`beat_average`).
"""

from itertools import pairwise

import numpy as np
from scipy import fft, signal

from steadyspec.arrays import FloatArray, decibels
from steadyspec.artifacts.steady.beat_average import AFTER_SECONDS, BEFORE_SECONDS, beat_waveform
from steadyspec.artifacts.steady.beat_evidence import source_of
from steadyspec.artifacts.steady.beat_times import Beats, find_trains
from steadyspec.artifacts.steady.block import Block, Doubt, Finding
from steadyspec.artifacts.steady.coarse import Coarse, coarsen, windows_around

SEARCH_RATE_HZ = 100.0
"""The search runs at this sampling rate or a little more, which still shows a QRS complex."""
LEAST_SFREQ = 40.0
"""In Hz. Below it a QRS complex is lost between the samples."""
FEWEST_SECONDS = 10.0
"""Less time holds too few beats."""
BAND_EDGES_HZ = (1.0, 4.0, 8.0, 14.0, 25.0, 40.0)
"""The heartbeat's size is measured in these bands."""
QRS_FROM_HZ = 8.0
"""The heart's own field shows in the bands from here up. A pulse wave has no power there."""
LEAST_EXCESS_DB = 1.0
"""Most recordings hold a trace of the heartbeat. It is subtracted where it adds this much."""
FURTHER_EXCESS_DB = 0.2
"""If two channels have that much, it is subtracted from each one where it adds this much."""
PULSE_WAVE_DB = 2.0
"""A slow wave with each beat, as at an electrode on an artery, is reported from this size."""
DOUBT_EXCESS_DB = 1.0
"""Pulses that may be the heart's are reported from this size."""
CLEAR_ECG = 8.0
"""In standard deviations. The times from such an ECG are exact, so the EEG is not searched."""


def find_heartbeat(block: Block) -> Finding:
    """The heartbeat to subtract from a block, or doubts if the pulses may be the brain's."""
    if block.sfreq < LEAST_SFREQ:
        return Finding()
    eeg = coarsen(block.samples, block.valid, block.stretches, block.sfreq, SEARCH_RATE_HZ)
    if eeg.samples.shape[1] < FEWEST_SECONDS * eeg.rate:
        return Finding()
    trains: dict[str, list[Beats]] = {"heart": _trains_in_ecg(block), "unsure": [], "other": []}
    if not any(beats.clarity >= CLEAR_ECG and _is_whole(beats, eeg) for beats in trains["heart"]):
        for beats in find_trains(eeg):
            trains[source_of(beats, eeg, block.head)].append(beats)
    doubts: tuple[Doubt, ...] = ()
    if trains["heart"]:
        beats, excess = _largest(trains["heart"], eeg)
        in_qrs = excess[:, np.array(BAND_EDGES_HZ[:-1]) >= QRS_FROM_HZ].max(axis=1)
        is_widespread = np.sum(in_qrs >= LEAST_EXCESS_DB) >= 2
        changed = in_qrs >= (FURTHER_EXCESS_DB if is_widespread else LEAST_EXCESS_DB)
        doubts = _doubts(excess * ~changed[:, np.newaxis], PULSE_WAVE_DB, block.sfreq)
        if changed.any():
            waveform = np.zeros(block.samples.shape)
            waveform[changed] = beat_waveform(block, np.flatnonzero(changed), beats, eeg)
            return Finding(waveform, doubts)
    if trains["unsure"] and not doubts:
        doubts = _doubts(_largest(trains["unsure"], eeg)[1], DOUBT_EXCESS_DB, block.sfreq)
    return Finding(doubts=doubts)


def _trains_in_ecg(block: Block) -> list[Beats]:
    """Empty if there is no ECG channel, or if it is flat or not connected."""
    if "ecg" not in block.sensors:
        return []
    ecg = coarsen(block.sensors["ecg"], None, block.stretches, block.sfreq, SEARCH_RATE_HZ)
    return [beats for beats in find_trains(ecg) if source_of(beats, ecg, None) == "heart"]


def _is_whole(beats: Beats, eeg: Coarse) -> bool:
    """False if the ECG's electrode came off for a part of the block."""
    gaps = np.diff(np.r_[0, beats.ticks, eeg.samples.shape[1]]) / eeg.rate
    return bool(gaps[gaps > 3].sum() < 0.05 * gaps.sum())


def _largest(trains: list[Beats], eeg: Coarse) -> tuple[Beats, FloatArray]:
    excesses = [_excess_db(beats, eeg) for beats in trains]
    best = int(np.argmax([excess.sum() for excess in excesses]))
    return trains[best], excesses[best]


def _excess_db(beats: Beats, eeg: Coarse) -> FloatArray:
    """As (channels, bands): how far the average beat raises the power of the calm time."""
    before = eeg.ticks(BEFORE_SECONDS)
    after = eeg.ticks(AFTER_SECONDS)
    # Differences keep slow waves from leaking into the other bands.
    windows = np.diff(windows_around(eeg.samples, beats.nearest_ticks, before, after))
    length = windows.shape[-1]
    spectra = fft.rfft(windows * signal.windows.tukey(length, 0.3))
    freqs = fft.rfftfreq(length, 1 / eeg.rate)
    spectra *= np.exp(2j * np.pi * np.outer(beats.ticks - beats.nearest_ticks, freqs) / eeg.rate)
    bands = np.array([(freqs >= low) & (freqs < high) for low, high in pairwise(BAND_EDGES_HZ)]).T
    energies = np.sum(np.abs(spectra) ** 2, axis=2)
    calm = energies <= 3 * np.median(energies, axis=1, keepdims=True)
    calm &= eeg.valid[:, beats.nearest_ticks]
    counts = np.maximum(calm.sum(axis=1, keepdims=True), 1)
    average = np.einsum("cb,cbf->cf", calm / counts, spectra)
    total = np.einsum("cb,cbf->cf", calm / counts, np.abs(spectra) ** 2) @ bands
    repeating = np.abs(average) ** 2 @ bands
    rest = np.maximum(total - repeating, 1e-6 * total) + 1e-300
    # By chance, the mean of n windows keeps 1/n of their power, and seldom three times that.
    share = np.maximum(repeating / rest - 3 / counts, 0) * (counts >= 10)
    beats_per_window = len(beats.ticks) * length / eeg.samples.shape[1]
    return decibels(1 + share * min(1.0, beats_per_window))


def _doubts(excess: FloatArray, least_db: float, sfreq: float) -> tuple[Doubt, ...]:
    doubts = []
    for row in np.flatnonzero(excess.max(axis=1) >= least_db):
        first, last = np.flatnonzero(excess[row] >= least_db)[[0, -1]]
        high_hz = min(BAND_EDGES_HZ[last + 1], sfreq / 2)
        size = float(excess[row, first : last + 1].mean())
        doubts.append(Doubt(int(row), BAND_EDGES_HZ[first], high_hz, size))
    return tuple(doubts)
