"""From any data set, the recordings and channels that come closest to a paper's."""

import math
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.datasets.for_studies import Recording
from steadyspec.datasets.inventory import eyes_in
from steadyspec.errors import InputError
from steadyspec.recordings.channels import scalp
from steadyspec.recordings.channels.labels import standard_positions
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.signals import Signals
from steadyspec.sections.caveats import add_caveat
from steadyspec.spectra.estimation.psd import psd
from steadyspec.spectra.passband import passbands

TEN_TWENTY = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2".split()  # noqa: SIM905
DOUBLE_BANANA: dict[str, Any] = {"bipolar": "double_banana", "reference": None}
# Enough for every draw of segments, and so short that a night is not read whole.
_MOST_SECONDS = 1200.0
# A channel that is farther from the paper's electrode gets a caveat. It is nearly one step of the
# 10-20 system.
_NEAR_METRES = 0.05


def by_person(recordings: Iterable[Recording], most: int) -> list[list[Recording]]:
    grouped = defaultdict(list)
    for recording in recordings:
        grouped[recording.person].append(recording)
    return list(grouped.values())[:most]


def preferring(eyes: str, recordings: Iterable[Recording]) -> list[Recording]:
    """The shown person's first, and then those with the eyes "open" or "closed", as asked."""
    return sorted(
        recordings, key=lambda recording: (not recording.is_shown, eyes_in(recording) != eyes)
    )


def nearest(
    wanted: Sequence[str], names: Sequence[str], positions: FloatArray | None = None
) -> list[str]:
    """A different channel for each electrode, as far as they go. Unplaced ones come last."""
    if positions is None:
        positions = scalp.on_the_head(names, np.full((len(names), 3), np.nan))
    chosen = {name: name for name in wanted if name in names}
    for name in wanted:
        if name not in chosen and len(chosen) < len(names):
            distances = np.linalg.norm(positions - standard_positions()[name], axis=1)
            ranked = (names[row] for row in np.argsort(distances, kind="stable"))
            chosen[name] = next(
                candidate for candidate in ranked if candidate not in chosen.values()
            )
    return [chosen[name] for name in wanted if name in chosen]


def positions_of(signals: Signals) -> FloatArray:
    return scalp.on_the_head(signals.channels, signals.positions, signals.has_sockets)


def near(signals: Signals, *wanted: str) -> list[str]:
    """As `nearest`, with a caveat about any that is not near."""
    positions = positions_of(signals)
    chosen = nearest(wanted, signals.channels, positions)
    for name in chosen:
        position = positions[signals.channels.index(name)]
        if not np.isfinite(position).all():
            add_caveat(f"The channel used is {name}, whose place on the head is not known.")
        elif (
            min(math.dist(position, standard_positions()[electrode]) for electrode in wanted)
            > _NEAR_METRES
        ):
            add_caveat(f"No channel lies near {' or '.join(wanted)}, and {name} was used.")
    return chosen


def pass_over(recording: Recording, error: InputError) -> None:
    reason = str(error).removeprefix(f"{recording.reading.path}: ")
    add_caveat(f"{recording.name} was passed over: {reason}")


def segment_seconds(signals: Signals) -> float:
    """The usual three, or an epoched file's shorter epochs."""
    return min(3.0, max(last - first for first, last in signals.stretches) / signals.sfreq)


@contextmanager
def opened(
    recording: Recording, seconds: float = np.inf, **steps: Any
) -> Iterator[tuple[Signals, Prepared]]:
    """The good channels of its first seconds."""
    if recording.seconds > seconds:
        steps["stop"] = (recording.reading.preprocessing.start or 0) + seconds
    with prepare(recording.reading.with_steps(**steps)) as prepared:
        signals = prepared.signals
        if not (rows := prepared.sound_rows):
            raise InputError("all of its channels are bad.")
        # What lies between the ears is no scalp EEG.
        on_scalp = [row for row in rows if not scalp.is_between_ears(signals.channels[row])]
        yield signals.of_rows(on_scalp or rows), prepared


def loaded(
    recordings: Iterable[Recording],
    electrodes: Sequence[str] = (),
    seconds: float = _MOST_SECONDS,
    **steps: Any,
) -> Iterator[tuple[Recording, Signals]]:
    """Each that can be read, with all of its channels or those nearest to some ``electrodes``."""
    for recording in recordings:
        try:
            with opened(recording, seconds, **steps) as (signals, _):
                if electrodes:
                    wanted = nearest(electrodes, signals.channels, positions_of(signals))
                    signals = signals.named([name for name in signals.channels if name in wanted])
                signals = signals.in_memory()
        except InputError as error:
            pass_over(recording, error)
        else:
            yield recording, signals


def first_loaded(recordings: Sequence[Recording], **options: Any) -> tuple[Recording, Signals]:
    for found in loaded(recordings, **options):
        return found
    raise InputError("None of the recordings can be analysed. Their own reports say why.")


def top_frequency(signals: Signals, wanted: float) -> float:
    """``wanted``, or less where the sampling rate or a low-pass filter ends the spectrum."""
    lowpass = np.inf
    with suppress(InputError), warnings.catch_warnings(action="ignore"):  # No segment may fit.
        spectrum = psd(signals, interval=None, segment_seconds=segment_seconds(signals), workers=1)
        lowpass = passbands(spectrum)[:, 1].min()
    return float(min(wanted, 0.45 * signals.slowest_rate, lowpass))
