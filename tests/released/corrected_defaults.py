"""The defaults that differ from a release on purpose. Any other change of a default fails."""

from typing import NamedTuple


class Correction(NamedTuple):
    name: str
    """As function.argument, Class.method.argument or config.dotted.key."""
    released: object
    corrected: object
    reason: str


CORRECTED_DEFAULTS = [
    Correction(
        "compare.test",
        released="median_permutation",
        corrected="auto",
        reason="Shuffling takes segments to be independent, and neighbouring ones of EEG are not.",
    ),
    Correction(
        "config.contrasts.*.estimator",
        released="median",
        corrected=None,
        reason="It now means screened between people, since blinks raise the median.",
    ),
    *(
        Correction(
            name,
            released="constant",
            corrected="auto",
            reason="The drift of a DC amplifier leaked into delta. Without one, nothing changes.",
        )
        for name in (
            *(f"{call}.detrend" for call in ("psd", "coherence", "compare", "spectrogram")),
            "config.spectra.detrend",
        )
    ),
]


def allowed_defaults(name, released):
    corrections = [correction for correction in CORRECTED_DEFAULTS if correction.name == name]
    return [
        released,
        *(correction.corrected for correction in corrections if correction.released == released),
    ]
