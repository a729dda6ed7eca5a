"""Two excerpts of a recording for its report: an ordinary one, and the wildest."""

import numpy as np

from steadyspec.analysis.findings import Findings
from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.recordings.segments import Segments

SECONDS = 10
MOST_CHANNELS = 24
_MOST_POINTS = 2600


def typical_and_wildest(segments: Segments, peak_to_peak: FloatArray, start: float) -> Findings:
    signals, amplitudes = segments.signals, np.ma.masked_invalid(peak_to_peak)
    excess = amplitudes / np.ma.median(amplitudes, axis=1, keepdims=True)
    order = np.ma.argsort(excess.max(axis=0))[: excess.max(axis=0).count()]
    typical, wildest = order[len(order) // 2], order[-1]
    spread = np.linspace(0, len(excess) - 1, min(len(excess), MOST_CHANNELS - 1)).round()
    rows = sorted({*map(int, spread), int(excess[:, wildest].argmax())})

    total = signals.samples.shape[-1]
    length = min(total, round(SECONDS * signals.sfreq))
    centres = segments.starts[[typical, wildest]] + segments.n_samples // 2
    firsts = np.clip(centres - length // 2, 0, total - length)
    excerpts = np.array(
        [[signals.samples[row][at : at + length].copy() for row in rows] for at in firsts]
    )
    excerpts -= np.ma.median(np.ma.masked_invalid(excerpts), axis=-1, keepdims=True).filled(0)
    points = _thinned(excerpts)
    views = {
        "trace_channels": np.array(signals.channels)[rows],
        "trace_times": start
        + (firsts[:, np.newaxis] + np.linspace(0, length - 1, points.shape[-1])) / signals.sfreq,
        "trace_microvolts": (points * MICROVOLTS_PER_VOLT).astype(np.float32),
        "trace_spacing": np.array(np.ma.median(amplitudes) * MICROVOLTS_PER_VOLT),
    }
    return Findings(views=views)


def _thinned(samples: FloatArray) -> FloatArray:
    """Each stretch's lowest and highest value, which keeps the spikes that skipping would lose."""
    if samples.shape[-1] <= _MOST_POINTS:
        return samples
    edges = np.linspace(0, samples.shape[-1], _MOST_POINTS // 2, endpoint=False).astype(int)
    pairs = [extreme.reduceat(samples, edges, axis=-1) for extreme in (np.minimum, np.maximum)]
    return np.stack(pairs, axis=-1).reshape(*samples.shape[:-1], -1)
