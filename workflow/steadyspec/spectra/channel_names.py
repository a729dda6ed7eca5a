"""Channel names in the tables and plots of a result."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, did_you_mean

if TYPE_CHECKING:
    pass


def channel_and_frequency(channels: Sequence[str], freqs: FloatArray) -> dict[str, NDArray[Any]]:
    """The first columns of a table of arrays that are (channels, freqs)."""
    return {
        "channel": np.repeat(channels, len(freqs)),
        "frequency_hz": np.tile(freqs, len(channels)),
    }


def pick_names(wanted: str | Sequence[str] | None, channels: Sequence[str]) -> list[str]:
    """The wanted channels, or all of them, after a check that each exists."""
    names = list(channels if wanted is None else [wanted] if isinstance(wanted, str) else wanted)
    for name in names:
        if name not in channels:
            raise InputError(f"There is no channel {name!r}.{did_you_mean(name, channels)}")
    return names
