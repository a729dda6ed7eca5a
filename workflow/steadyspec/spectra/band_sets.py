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
    # The IFCN's glossary (Kane et al., 2017). Its corrigendum (doi:10.1016/j.cnp.2019.06.001) moves
    # the start of beta from 14 Hz to just above 13 Hz.
    "ifcn": {
        "delta": (0.1, 4),
        "theta": (4, 8),
        "alpha": (8, 13),
        "beta": (13, 30),
        "gamma": (30, 80),
    },
    # The defaults of YASA (Vallat and Walker, 2021). They are not a clinical standard.
    "sleep": {
        "delta": (0.5, 4),
        "theta": (4, 8),
        "alpha": (8, 12),
        "sigma": (12, 16),
        "beta": (16, 30),
        "gamma": (30, 40),
    },
}
