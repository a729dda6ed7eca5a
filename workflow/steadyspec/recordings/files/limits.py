"""Limits on size and header values: far above real EEG, and checked before anything is loaded."""

import math

from steadyspec.errors import InputError

MOST_CHANNELS = 4096
MOST_SFREQ = 100_000.0
MOST_SAMPLES_PER_CHANNEL = 2**30
MOST_TEXT_BYTES = 2**30
MOST_ARRAY_BYTES = 2**33
"""For formats that can only be loaded whole."""
LEAST_SFREQ = 16.0
"""Slower channels do not reach the alpha band."""


def check_header(n_channels: int, sfreq: float, n_samples: int) -> None:
    damaged = "If that is wrong, the header is damaged: export the recording again."
    if not 1 <= n_channels <= MOST_CHANNELS:
        raise InputError(f"it has {n_channels} channels, outside 1 to {MOST_CHANNELS}. {damaged}")
    if not (math.isfinite(sfreq) and 0 < sfreq <= MOST_SFREQ):
        raise InputError(f"its rate is {sfreq:g} Hz, outside 0 to {MOST_SFREQ:g}. {damaged}")
    if not 1 <= n_samples <= MOST_SAMPLES_PER_CHANNEL:
        raise InputError(
            f"it has {n_samples:,} samples a channel, outside 1 to "
            f"{MOST_SAMPLES_PER_CHANNEL:,}. {damaged}"
        )


def check_loadable(n_bytes: int) -> None:
    if n_bytes > MOST_ARRAY_BYTES:
        raise InputError(
            f"it holds {n_bytes / 2**30:.1f} GiB that must be loaded at once, and the limit is "
            f"{MOST_ARRAY_BYTES // 2**30} GiB. Split it, or save it as EDF or FIF."
        )
