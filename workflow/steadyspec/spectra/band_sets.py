"""The named sets of frequency bands. Planning reads them, so they need no NumPy."""

from collections.abc import Mapping, Sequence

Bands = Mapping[str, Sequence[float]]

DEFAULT_BANDS: Bands = {
    "lower": (0, 1),
    "delta": (1, 4),
    "theta": (4, 8),
    "alpha": (8, 12),
    "mu": (12, 16),
    "beta": (16, 25),
    "gamma": (25, 40),
}
BAND_SETS: Mapping[str, Bands] = {
    "nahmias": DEFAULT_BANDS,
    "ifcn": {
        "delta": (0.1, 4),
        "theta": (4, 8),
        "alpha": (8, 13),
        "beta": (14, 30),
        "gamma": (30, 80),
    },
    "sleep": {
        "delta": (0.5, 4),
        "theta": (4, 8),
        "alpha": (8, 12),
        "sigma": (12, 16),
        "beta": (16, 30),
        "gamma": (30, 40),
    },
}
"""docs/spectra.md gives their sources."""
