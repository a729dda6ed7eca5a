"""Notice epochs that share samples. Intervals and tests take epochs to be independent.

Files and arrays seldom say where their epochs were cut, so the samples themselves are compared.
"""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from steadyspec.arrays import FloatArray
from steadyspec.notes import Note
from steadyspec.recordings.notes import doubt

# So many pairs of neighbouring epochs are compared, spread over the recording.
_PAIRS = 8
# In samples: the piece of the later epoch that is sought in the earlier one. It starts a little
# inside the epoch, since filtering or resampling the epochs changes their edges.
_PROBE = slice(4, 28)
# In squared error. The best match must be this much better than any other, so that neither chance
# nor a periodic signal passes.
_MATCH_RATIO = 300
# A smaller share of common samples makes intervals too narrow by under 5%.
_NOTABLE_SHARE = 0.1


def notes_on_overlap(read_epoch: Callable[[int], FloatArray], n_epochs: int) -> list[Note]:
    """``read_epoch`` gives an epoch of a few channels, as (channels, samples)."""
    if n_epochs < 2:
        return []
    firsts = np.unique(np.linspace(0, n_epochs - 2, _PAIRS).astype(int))
    shares = [_shared(read_epoch(int(at)), read_epoch(int(at) + 1)) for at in firsts]
    if np.mean(shares) < _NOTABLE_SHARE:
        return []
    message = (
        f"Its epochs overlap: neighbours share up to {max(shares):.0%} of their samples. Power is "
        "right, but intervals are too narrow and p-values too small, since they take the epochs "
        "to be independent."
    )
    advice = "Cut epochs that do not overlap, or give the continuous recording."
    return [doubt("overlapping_epochs", message, advice)]


def _shared(earlier: FloatArray, later: FloatArray) -> float:
    """The share of the later epoch that repeats the end of the earlier one."""
    # Differences are the same whatever baseline was taken from each epoch.
    both = np.nan_to_num(np.array([earlier, later], float), posinf=0, neginf=0)
    earlier, later = np.diff(both / (np.abs(both).max() or 1), axis=-1)
    probe = later[:, _PROBE]
    if earlier.shape[-1] < 2 * _PROBE.stop or not probe.any():
        return 0.0
    windows = sliding_window_view(earlier[:, _PROBE.start :], probe.shape[-1], axis=-1)
    errors = np.square(windows - probe[:, np.newaxis]).sum(axis=(0, 2))
    best, second = np.partition(errors, 1)[:2]
    lag = int(errors.argmin())
    rounding = 1e-9 * np.square(probe).sum()
    if not lag or (best + rounding) * _MATCH_RATIO > second:
        return 0.0
    end = earlier[:, lag:]
    is_same = np.square(end - later[:, :-lag]).sum() < 0.1 * np.square(end).sum()
    return 1 - lag / (earlier.shape[-1] + 1) if is_same else 0.0
