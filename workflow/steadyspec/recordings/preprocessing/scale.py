"""Bring samples to volts, and notice amplitudes that no EEG has.

A channel's unit comes from the user or from the file. It is never guessed. The typical amplitude
then shows whether that unit can be right, since the units of voltage lie 1,000 times apart.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.errors import InputError, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Hints

# Scalp EEG has some 5 to 100 µV. With a wrong unit it is 1,000 times smaller, and under this.
LEAST_VOLTS = 1e-7
# Even intracranial EEG reaches only about 1 mV. Scalp EEG that is 1,000 times larger is over this.
MOST_VOLTS = 3e-3


def typical_amplitude(samples: FloatArray, sfreq: float) -> float:
    """The median standard deviation of half-second windows, blind to drift and glitches."""
    size = min(len(samples), max(2, round(sfreq / 2)))
    windows = samples[: len(samples) // size * size].reshape(-1, size)
    windows = windows[:: 1 + len(windows) // 500]
    windows = windows[np.isfinite(windows).all(axis=1)]
    # A channel at its rail is flat, even if an odd row or two differ.
    n_changes = np.count_nonzero(np.diff(windows, axis=1), axis=1)
    deviations = windows[n_changes > min(2, size // 8)].std(axis=1)
    return float(np.median(deviations)) if len(deviations) else np.nan


def check_units_known(channels: Sequence[Channel], hints: Hints) -> None:
    for channel in channels:
        if channel.volts is None and not (hints.unit or hints.fallback_unit):
            why = channel.why_not_eeg or "it has no unit in the file"
            advice = "Give"
            if channel.sfreq < limits.SLOWEST_AMPLIFIER:
                advice = (
                    f"At {channel.sfreq:.3g} Hz it is slower than any EEG amplifier, so it may be "
                    "another sensor. Only if it is EEG, give"
                )
            raise InputError(
                f"the scale of channel {channel.name} is unknown: {why}. {advice} the unit "
                f"{units.HOW_TO_GIVE_UNIT}."
            )


def factors_to_volts(
    rows: Iterable[FloatArray],
    channels: Sequence[Channel],
    hints: Hints,
    notes: list[Note],
    refuse: bool,
) -> FloatArray:
    """What to multiply each channel by. A result that cannot be EEG is refused, or warned of."""
    amplitudes = [
        typical_amplitude(row, channel.sfreq) for row, channel in zip(rows, channels, strict=True)
    ]
    applied = np.array([channel.applied for channel in channels])
    stored = np.array(amplitudes) / applied
    given = hints.unit or hints.fallback_unit
    instead = np.full(len(channels), units.parse_unit(given) if given else np.nan)
    stated = np.array([channel.volts or np.nan for channel in channels])
    volts = instead if hints.unit else np.where(np.isnan(stated), instead, stated)
    if given and not _is_plausible(stored * volts) and _is_plausible(stored * instead):
        volts = instead
    if given and np.any(np.isfinite(stated) & (stated != instead)):
        stating = f"The file states a unit of its own; the given unit, {given},"
        if volts is instead:
            advice = "Check which is right: with the wrong unit, all power is off by 60 dB or more."
            notes.append(doubt("unit_overruled", f"{stating} was used in its place.", advice))
        else:
            notes.append(information("given_unit_unused", f"{stating} was not needed."))
    odd = (stored * volts < LEAST_VOLTS) | (stored * volts > MOST_VOLTS)
    if not _is_plausible(stored * volts):
        complaint = _complaint(stored, volts)
        advice = f"Give the right unit {units.HOW_TO_GIVE_UNIT}."
        if refuse:
            raise InputError(
                f"{complaint} {advice} If the unit is right, set check_amplitude: false."
            )
        notes.append(doubt("implausible_unit", complaint, advice))
    elif odd.any():
        names = [channels[row].name for row in np.flatnonzero(odd).tolist()]
        message = f"The amplitude of {listing(names)} is too large or too small for EEG."
        advice = "Check the electrode and the unit, or exclude the channel."
        notes.append(doubt("implausible_amplitude", message, advice, names))
    return volts / applied


def _middle(amplitudes: FloatArray) -> float:
    known = amplitudes[np.isfinite(amplitudes)]
    return float(np.median(known)) if len(known) else np.nan


def _is_plausible(amplitudes: FloatArray) -> bool:
    middle = _middle(amplitudes)
    return bool(np.isnan(middle) or LEAST_VOLTS <= middle <= MOST_VOLTS)


def _complaint(stored: FloatArray, volts: FloatArray) -> str:
    fitting = [name for name, unit in units.VOLTS.items() if _is_plausible(stored * unit)]
    guess = f" The numbers would fit {' or '.join(fitting)}." if fitting else ""
    return (
        f"its typical amplitude comes to {_middle(stored * volts) * MICROVOLTS_PER_VOLT:.3g} µV, "
        f"which no EEG has, so the unit is probably wrong.{guess}"
    )
