"""The memory that a recording's jobs request, from the recording's shape and the settings.

The numbers lie about half above what jobs were measured to use. docs/cluster.md has examples.
"""

from pathlib import Path

from steadyspec.project.settings import SpectraSettings
from steadyspec.recordings.files.shapes import Shape, shape_of
from steadyspec.recordings.reading import Reading

_MB = 1e6
_LEAST_MB = 1000
"""What any job asks for."""
_BASE_MB = 600
"""For the libraries, and for the work that is done in blocks of a fixed size."""
_BYTES_PER_SAMPLE_HELD = 100
"""Filters, transforms and sorting make about ten copies of the channel that a thread holds."""
_MOST_SAMPLES_HELD = 2**23
"""As in threads.py: by all threads together, unless a single channel is longer."""
_BYTES_PER_SAMPLE = 2
"""Of every channel, for the marks of artifacts and of clean segments."""
_BYTES_PER_ROW = 330
"""Of spectrum.tsv, which has a row for each channel, frequency and estimator."""
_BYTES_PER_ROW_IN_REPORT = 200
_BYTES_PER_DRAW = 8
"""A row's sampling error is kept as a few numbers, its draws."""
_FEWEST_DRAWS = 8
_MOST_DRAWS = 40
_SEGMENTS_PER_DRAW = 25
"""Between those limits, this is a little more than spectra/inference/serial.py takes."""


def analysis_mb(
    reading: Reading, settings: SpectraSettings, threads: int, loaded_mb: float = 0
) -> float:
    """``loaded_mb`` is what the file takes if it can only be read whole."""
    shape = _shape(reading)
    n_samples = shape.n_samples * max(1, _analysed_rate(reading, shape) / shape.sfreq)
    held = max(n_samples, min(min(threads, shape.n_channels) * n_samples, _MOST_SAMPLES_HELD))
    n_segments = shape.n_samples / shape.sfreq / settings.segment_seconds
    n_draws = min(_FEWEST_DRAWS + n_segments / _SEGMENTS_PER_DRAW, _MOST_DRAWS)
    needed = (
        _BYTES_PER_SAMPLE_HELD * held
        + _BYTES_PER_SAMPLE * shape.n_channels * n_samples
        + (_BYTES_PER_ROW + _BYTES_PER_DRAW * n_draws) * _n_rows(reading, shape, settings)
    )
    return max(_LEAST_MB, _BASE_MB + loaded_mb + needed / _MB)


def report_mb(reading: Reading, settings: SpectraSettings) -> float:
    n_rows = _n_rows(reading, _shape(reading), settings)
    return max(_LEAST_MB, _BASE_MB + _BYTES_PER_ROW_IN_REPORT * n_rows / _MB)


def _shape(reading: Reading) -> Shape:
    return shape_of(Path(reading.path), reading.hints.sfreq or reading.hints.fallback_sfreq)


def _analysed_rate(reading: Reading, shape: Shape) -> float:
    return reading.preprocessing.resample or shape.sfreq


def _n_rows(reading: Reading, shape: Shape, settings: SpectraSettings) -> float:
    nyquist = _analysed_rate(reading, shape) / 2
    n_freqs = min(nyquist, settings.fmax or nyquist) * settings.segment_seconds
    n_estimators = len({"mean", "median", "screened", *settings.estimators})
    return shape.n_channels * n_freqs * n_estimators
