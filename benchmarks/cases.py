"""Trials with a known truth: brain activity that must be kept, and artifacts that must go.

Fields, shapes, sizes, rates and montages change from trial to trial. `accuracy` scores the held-out
half, and `thresholds` works on the other.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import mne
import numpy as np
from scipy import signal

from benchmarks import recordings
from benchmarks.recordings import Half
from steadyspec.arrays import FloatArray
from steadyspec.seeds import stream
from steadyspec.simulation import brain_patterns, planted

DELTA = (1, 4)
GAMMA = (25, 40)
SLEEP_MONTAGE = ("Fp1", "C3", "O1")
SIX_CHANNELS = ("Fp1", "Fp2", "C3", "C4", "O1", "O2")
_MONTAGES = (planted.CAP, SLEEP_MONTAGE, planted.CAP, ("Fp1",), SIX_CHANNELS)
_SLOW_WAVE_FIELD = np.repeat([1, 0.8, 0.5, 0.3, 0.15], [2, 5, 5, 5, 2])
_BRAIN_FIELDS = (planted.field("frontal"), planted.field("central"), np.ones(19), _SLOW_WAVE_FIELD)
_FLICKER_HZ = (30, 40, 30, 15, 24, 30, 12, 35, 20)


class Trial(NamedTuple):
    raw: mne.io.BaseRaw
    truth: mne.io.BaseRaw
    """The right answer is the mean spectrum of this."""
    channel: str
    band: tuple[float, float]
    during: str | None = None


class _Person(NamedTuple):
    turn: int
    microvolts: FloatArray
    sfreq: float
    rng: np.random.Generator

    def train(self, shape: planted.Shape, per_minute: float) -> FloatArray:
        return planted.train(shape, per_minute, self.microvolts.shape[1], self.sfreq, self.rng)

    def raw(self, microvolts: FloatArray, channels: Sequence[str] = planted.CAP) -> mne.io.BaseRaw:
        rows = [planted.CAP.index(name) for name in channels]
        return _raw(microvolts[rows], channels, self.sfreq)

    def keeping(self, microvolts: FloatArray, band: tuple[float, float] = DELTA) -> Trial:
        """A trial in which all is the brain's, in this turn's montage."""
        raw = self.raw(microvolts, _MONTAGES[self.turn % len(_MONTAGES)])
        return Trial(raw, raw, "Fp1", band)

    def removing(
        self,
        artifact: FloatArray,
        channel: str,
        band: tuple[float, float] = DELTA,
        channels: Sequence[str] = planted.CAP,
    ) -> Trial:
        raw = self.raw(self.microvolts + artifact, channels)
        return Trial(raw, self.raw(self.microvolts, channels), channel, band)

    @property
    def brain_field(self) -> FloatArray:
        field = _BRAIN_FIELDS[self.turn % len(_BRAIN_FIELDS)]
        return field * self.rng.uniform(0.9, 1.1, len(field))


def _raw(microvolts: FloatArray, channels: Sequence[str], sfreq: float) -> mne.io.BaseRaw:
    return mne.io.RawArray(microvolts / 1e6, mne.create_info(list(channels), sfreq, "eeg"))


def _people(half: Half, case: str) -> Iterator[_Person]:
    for turn, person in enumerate(recordings.people(half)):
        raw = recordings.resting(person)
        yield _Person(turn, raw.get_data() * 1e6, raw.info["sfreq"], stream(0, case, person))


def spike_wave(half: Half) -> Iterator[Trial]:
    for person in _people(half, "spike-wave"):
        runs = person.train(brain_patterns.spike_wave, person.rng.uniform(1, 3))
        yield person.keeping(person.microvolts + np.outer(person.brain_field, runs))


def burst_suppression(half: Half) -> Iterator[Trial]:
    """In turn, the person's own EEG in bursts, and bursts from one source over a trace of it."""
    for person in _people(half, "burst suppression"):
        eeg = person.microvolts
        if person.turn % 2:
            yield person.keeping(brain_patterns.burst_suppression(eeg, person.sfreq, person.rng))
        else:
            bursts = brain_patterns.slow_bursts(eeg.shape[1], person.sfreq, person.rng)
            suppressed = eeg * person.rng.uniform(0.05, 0.3)
            yield person.keeping(suppressed + np.outer(person.brain_field, bursts))


def anaesthetic_bursts(half: Half) -> Iterator[Trial]:
    """Real anaesthesia on one channel, suppressed between bursts."""
    sfreq = recordings.ANAESTHESIA_SFREQ
    parts = recordings.anaesthesia(half)
    for index in np.linspace(0, len(parts) - 1, 18).astype(int).tolist():
        rng = stream(0, "anaesthetic bursts", index)
        bursts = brain_patterns.burst_suppression(parts[index][np.newaxis], sfreq, rng)
        raw = _raw(bursts, ["EEG"], sfreq)
        yield Trial(raw, raw, "EEG", DELTA)


def flicker(half: Half) -> Iterator[Trial]:
    for person in _people(half, "flicker"):
        hertz = _FLICKER_HZ[person.turn % len(_FLICKER_HZ)]
        n_samples = person.microvolts.shape[1]
        response = brain_patterns.flicker_response(hertz, n_samples, person.sfreq, person.rng)
        raw = person.raw(person.microvolts + np.outer(planted.field("occipital"), response))
        yield Trial(raw, raw, "O1", (hertz - 1, hertz + 1))


def k_complexes(half: Half) -> Iterator[Trial]:
    for person in _people(half, "K-complexes"):
        waves = person.train(planted.k_complex, person.rng.uniform(2, 6))
        field = _SLOW_WAVE_FIELD ** person.rng.uniform(0.7, 1.3)
        channels = (SLEEP_MONTAGE, SIX_CHANNELS)[person.turn % 2]
        raw = person.raw(person.microvolts + np.outer(field, waves), channels)
        yield Trial(raw, raw, "Fp1", DELTA)


def focal_slowing(half: Half) -> Iterator[Trial]:
    for person in _people(half, "slowing"):
        field, channel = (("left_temporal", "T7"), ("left_frontal", "F3"), ("frontal", "Fp1"))[
            person.turn % 3
        ]
        waves = np.outer(planted.field(field), person.train(planted.slowing, 5))
        raw = person.raw(person.microvolts + waves)
        yield Trial(raw, raw, channel, DELTA)


def spread_nap(_: Half, stage: str, scored: bool, movements: bool = True) -> Iterator[Trial]:
    """The nap over several sleep montages. There is only one nap, so none of it is held out.

    Without ``movements``, the truth leaves out the three large ones that N2 holds.
    """
    samples, stages = recordings.nap()
    name = stage if scored else "chosen"
    chosen = stages[stages.description == stage]
    annotations = mne.Annotations(chosen.onset, chosen.duration, name)
    for channels, gains, unshared in (
        (SLEEP_MONTAGE, (1, 0.5, 0.15), 0),
        (SLEEP_MONTAGE, (1, 0.35, 0.1), 0.3),
        (SIX_CHANNELS, (1, 0.95, 0.5, 0.5, 0.15, 0.15), 0.2),
        (("Fpz", "Cz", "Oz"), (1, 0.6, 0.1), 0.2),
    ):
        # Each channel also gets activity of its own, from other minutes of the nap.
        others = [np.roll(samples.clip(-60, 60), 3700 * (row + 1)) for row in range(len(gains))]
        microvolts = np.outer(gains, samples) + unshared * np.array(others)
        raw = _raw(microvolts, channels, recordings.NAP_SFREQ).set_annotations(annotations)
        truth = raw.copy()
        for onset, seconds in () if movements else recordings.NAP_MOVEMENTS:
            truth.annotations.append(onset, seconds, "BAD_movement")
        yield Trial(raw, truth, channels[0], DELTA, name)


def _grafted(person: _Person, cuts: FloatArray, per_minute: float) -> FloatArray:
    """Events drawn from these (events, channels, samples) of a depression recording."""
    length = round(cuts.shape[-1] * person.sfreq / recordings.DEPRESSION_SFREQ)
    cuts = signal.resample(cuts, length, axis=-1)
    artifact = np.zeros_like(person.microvolts)
    for first in np.flatnonzero(person.train(lambda *_: np.ones(1), per_minute)[:-length]):
        artifact[:, first : first + length] += cuts[person.rng.integers(len(cuts))]
    return artifact


def real_blinks(half: Half, channels: Sequence[str] = planted.CAP) -> Iterator[Trial]:
    donors = (cuts for cuts in map(recordings.blinks_of, recordings.depression(half)) if len(cuts))
    for cuts, person in zip(donors, _people(half, "real blinks"), strict=False):
        yield person.removing(_grafted(person, cuts, 15), "Fp1", channels=channels)


def real_muscle(half: Half) -> Iterator[Trial]:
    bursts = map(recordings.muscle_bursts_of, recordings.depression(half))
    donors = (cuts for cuts in bursts if len(cuts) >= 2)
    for cuts, person in zip(donors, _people(half, "real muscle"), strict=False):
        nearest = planted.CAP[int(np.sum(cuts**2, axis=(0, 2)).argmax())]
        yield person.removing(_grafted(person, cuts, 8), nearest, GAMMA)


def movements(half: Half) -> Iterator[Trial]:
    """In turn: one lead's sway, the reference's, every lead's own, a pop, and sideways glances."""
    for person in _people(half, "movements"):
        at_f7 = np.equal(planted.CAP, "F7")
        field, shape = (
            (at_f7, planted.sway),
            (np.ones(19), planted.sway),
            (np.where(at_f7, 1, person.rng.uniform(-1, 1, 19)), planted.sway),
            (at_f7, planted.pop),
            (planted.field("glance"), planted.glance),
        )[person.turn % 5]
        yield person.removing(np.outer(field, person.train(shape, 4)), "F7")


Case = Callable[[Half], Iterator[Trial]]

BRAIN: dict[str, Case] = {
    "Runs of spike-wave": spike_wave,
    "Burst suppression": burst_suppression,
    "Anaesthesia in bursts, one channel": anaesthetic_bursts,
    "Blocks of flicker": flicker,
    "K-complexes in a sleep montage": k_complexes,
    "Runs of focal or frontal slowing": focal_slowing,
}
SLEEP: dict[str, Case] = {
    "The nap's N3, unscored": partial(spread_nap, stage="N3", scored=False),
    "The nap's N3, scored": partial(spread_nap, stage="N3", scored=True),
    "The nap's N2, unscored": partial(spread_nap, stage="N2", scored=False),
    "The nap's N2, scored": partial(spread_nap, stage="N2", scored=True),
    "The nap's N2, scored, against the mean without its three movements": partial(
        spread_nap, stage="N2", scored=True, movements=False
    ),
}
ARTIFACTS: dict[str, Case] = {
    "Another person's blinks": real_blinks,
    "Another person's blinks, in a sleep montage": partial(real_blinks, channels=SLEEP_MONTAGE),
    "Another person's bursts of muscle": real_muscle,
    "Movements, pops and glances": movements,
}
