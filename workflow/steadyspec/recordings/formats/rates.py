"""Choose the sampling rate from what the header, the clock, the device and the user say.

All rates are in Hz. The position of the mains line is a last check.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage, signal

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, listing
from steadyspec.notes import Note
from steadyspec.recordings.notes import doubt
from steadyspec.recordings.reading import Hints

# The rates at which EEG amplifiers usually run.
USUAL_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2000, 2048)

# As a share of the rate. A clock that is off by this moves alpha by 0.3 Hz, which is worth a note.
_NOTABLY_APART = 0.03
# As a share of the rate. A clock that is off by more contradicts the rate.
_MOST_APART = 0.1
# As a share of the rate. An amplifier that is set to a rate is never further from it.
_DEVICE_TOLERANCE = 0.01
# A clock that shows an odd rate may have lost up to this share of the samples.
_MOST_LOST = 0.4

# The two frequencies of mains electricity in the world.
_MAINS_HZ = (50, 60)
# Windows of this length resolve 0.25 Hz. A rate of 250 in place of 256 moves mains by 1.2 Hz.
_WINDOW_SECONDS = 4
# A line within two frequency steps of 50 or 60 Hz is mains.
_MAINS_TOLERANCE_HZ = 0.5
# No notch filter reaches this far from mains.
_BESIDE_NOTCH_HZ = 7
# A line has this many times the power of the frequencies around it, which is 10 dB.
_LINE_RATIO = 10
# Under this the brain has narrow peaks of its own. Half of the true rate puts mains at 25 Hz.
_LOWEST_LINE_HZ = 24


def settle_rate(
    stated: Sequence[float],
    clocked: float | None,
    hints: Hints,
    device_rates: Sequence[float] = (),
) -> tuple[float, list[Note]]:
    """The rate to use. ``device_rates`` are those that the device has, the likeliest first."""
    known = clocked or hints.fallback_sfreq
    stated = [rate for rate in stated if rate]
    stated = [rate for rate in stated if known and _within(known, rate, _MOST_APART)] or stated
    if len(stated) > 1 and not hints.sfreq:
        raise InputError(
            f"it states the rates {listing([f'{rate:g}' for rate in stated])} Hz. Give the rate "
            'of the EEG with --sfreq, in the sheet\'s "sfreq" column, or as sfreq= in Python.'
        )
    sfreq = hints.sfreq or next(iter(stated), None)
    if not clocked:
        return sfreq or hints.required_sfreq(), []
    if not sfreq:
        return _from_the_clock(clocked, hints.fallback_sfreq, device_rates)
    # The user may side with the header against the clock.
    is_confirmed = sfreq in stated and sfreq in (hints.sfreq, hints.fallback_sfreq)
    if not (_within(clocked, sfreq, _MOST_APART) or is_confirmed or _shows_loss(clocked, sfreq)):
        problem = f"its clock shows {clocked:.4g} samples a second, not the {sfreq:g} Hz that"
        if hints.sfreq:
            raise InputError(
                f"{problem} was given. Leave the rate out. If the clock is what is wrong, name its "
                'column "skip" in column_names.'
            )
        raise InputError(
            f'{problem} it states. Give the one that is right in the sheet\'s "sfreq" column, or '
            "as sfreq= in Python."
        )
    return sfreq, _notes_on_clock(clocked, sfreq)


def _from_the_clock(
    clocked: float, fallback: float | None, device_rates: Sequence[float]
) -> tuple[float, list[Note]]:
    """Where no rate is stated. A clock that was straightened over lost samples shows an odd one."""
    if fallback and (_within(clocked, fallback, 0.02) or _shows_loss(clocked, fallback)):
        return fallback, _notes_on_clock(clocked, fallback)
    if clocked in USUAL_RATES:
        return clocked, []
    for rate in device_rates:
        if _within(clocked, rate, _DEVICE_TOLERANCE):
            return float(rate), []
    for rate in device_rates:
        if 1 - _MOST_LOST < clocked / rate < 1 + _NOTABLY_APART:
            message = (
                f"Its clock shows {clocked:.4g} samples a second, but this device does not run at "
                f"that rate. Its usual {rate:g} Hz was used. Samples were probably lost, at times "
                "that the clock does not show."
            )
            advice = f"If you resampled it to {clocked:.4g} Hz, give that as sfreq."
            return float(rate), [doubt("clock_disagrees", message, advice)]
    if _is_round(clocked):
        return clocked, []
    message = (
        f"Its rate of {clocked:.5g} Hz comes from its clock alone, and is unusual. If samples were "
        "lost, every frequency is too low."
    )
    return clocked, [doubt("unusual_rate", message, "Give the device's true rate as sfreq.")]


def _within(rate: float, other: float, share: float) -> bool:
    return abs(rate / other - 1) <= share


def _is_round(rate: float) -> bool:
    """Whether someone may have chosen it, as 240 or 128."""
    return any(rate % step == 0 for step in (8, 10, 25))


def _shows_loss(clocked: float, sfreq: float) -> bool:
    return not _is_round(clocked) and 1 - _MOST_LOST < clocked / sfreq < 1


def _notes_on_clock(clocked: float, sfreq: float) -> list[Note]:
    if _within(clocked, sfreq, _NOTABLY_APART):
        return []
    message = (
        f"Its clock shows {clocked:.4g} samples a second, and {sfreq:g} Hz was used. "
        "Either samples were lost, or every frequency is wrong by the same factor."
    )
    return [doubt("clock_disagrees", message, "Check the device's sampling rate.")]


def notes_on_mains(samples: FloatArray, sfreq: float) -> list[Note]:
    """A doubt, if the strongest line is not mains, but would be at another usual rate.

    ``samples`` is (channels, samples), in any unit.
    """
    size = round(_WINDOW_SECONDS * sfreq)
    if samples.shape[1] < 4 * size or sfreq < 2 * _LOWEST_LINE_HZ + 4:
        return []
    freqs, _, powers = signal.spectrogram(np.nan_to_num(samples), sfreq, "hann", size, size // 2)
    power = np.median(powers, axis=-1)
    power = power[(power > 0).all(axis=1)]
    if not len(power):
        return []
    around = ndimage.median_filter(power, (1, 6 * _WINDOW_SECONDS + 1), mode="mirror")
    is_line = (np.median(power / around, axis=0) > _LINE_RATIO) & (freqs >= _LOWEST_LINE_HZ)
    if not is_line.any():
        return []
    line = float(freqs[is_line][np.argmax(np.median(power, axis=0)[is_line])])
    typical = np.median(power, axis=0)
    has_mains = np.abs(freqs[is_line, np.newaxis] - _MAINS_HZ) <= _MAINS_TOLERANCE_HZ
    harmonics = [at for mains in _MAINS_HZ for at in _harmonics(mains, freqs, typical, sfreq)]
    if has_mains.any() or any(abs(at - line) <= _MAINS_TOLERANCE_HZ for at in harmonics):
        return []
    options = [
        f"{rate} Hz (with mains at {mains} Hz)"
        for mains in _MAINS_HZ
        for rate in USUAL_RATES
        if abs(line * rate / sfreq - mains) <= _MAINS_TOLERANCE_HZ * 0.6
    ]
    if not options:
        return []
    message = (
        f"At the rate of {sfreq:g} Hz, it has a strong line at {line:.1f} Hz, and none at 50 or 60 "
        f"Hz. If that line is mains, the true rate is {' or '.join(options)}, and every frequency "
        "is wrong."
    )
    return [doubt("mains_misplaced", message, "Check the device's rate, and give it as sfreq.")]


def _harmonics(mains: float, freqs: FloatArray, power: FloatArray, sfreq: float) -> list[float]:
    """Where mains may show, in a recording that has no line at mains itself."""
    at_mains, below = np.interp([mains, mains - _BESIDE_NOTCH_HZ], freqs, power)
    if mains < sfreq / 2 and at_mains > below / 2:
        return [2 * mains]  # Lamps and rectifiers give this one alone.
    # A notch leaves the harmonics, which fold back at the Nyquist frequency.
    return [abs((n * mains + sfreq / 2) % sfreq - sfreq / 2) for n in range(1, 6)]
