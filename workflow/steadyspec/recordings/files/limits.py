"""Limits on size and header values: far above real EEG, and checked before anything is loaded."""

import math

from steadyspec.errors import InputError

# The densest caps and grids have about a thousand.
MOST_CHANNELS = 4096
# In Hz. Even recordings of single neurons stay under half of this.
MOST_SFREQ = 100_000.0
# This is 12 days at 1 kHz, and 8 GiB for the one channel that a job holds at a time.
MOST_SAMPLES_PER_CHANNEL = 2**30
# Text takes several times its size in memory while it is parsed.
MOST_TEXT_BYTES = 2**30
MOST_ARRAY_BYTES = 2**33
"""For formats that can only be loaded whole."""
LEAST_SFREQ = 16.0
"""In Hz. Slower channels do not reach the alpha band."""
SLOWEST_AMPLIFIER = 60.0
"""In Hz. Motion sensors and a device's own indices run slower than this, and no EEG amplifier."""


def check_header(n_channels: int, sfreq: float, n_samples: int) -> None:
    damaged = "If that is wrong, the header is damaged: export the recording again."
    if not 1 <= n_channels <= MOST_CHANNELS:
        raise InputError(f"it has {n_channels} channels, outside 1 to {MOST_CHANNELS}. {damaged}")
    if not (math.isfinite(sfreq) and 0 < sfreq <= MOST_SFREQ):
        raise InputError(f"its rate is {sfreq:g} Hz, outside 0 to {MOST_SFREQ:g}. {damaged}")
    if not 1 <= n_samples <= MOST_SAMPLES_PER_CHANNEL:
        raise InputError(
            f"it has {n_samples:,} samples in each channel, outside 1 to "
            f"{MOST_SAMPLES_PER_CHANNEL:,}. {damaged}"
        )


def check_loadable(n_bytes: int) -> None:
    if n_bytes > MOST_ARRAY_BYTES:
        raise InputError(
            f"it holds {n_bytes / 2**30:.1f} GiB that must be loaded at once, and the limit is "
            f"{MOST_ARRAY_BYTES // 2**30} GiB. Split it, or save it as EDF or FIF."
        )
