"""What a screened result rests on, and what a user must be told about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from steadyspec.arrays import BoolArray, FloatArray, decibels
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.artifacts.transient.notes import has_brain_bursts, search_notes
from steadyspec.errors import listing
from steadyspec.notes import Note
from steadyspec.spectra.bands import SIX_BANDS, in_band
from steadyspec.spectra.estimation.clean_time import CleanPower

FEWEST_TO_SCREEN = 8
"""In segments. Fewer hold too little quiet EEG to tell artifacts by."""
_LITTLE_CLEAN = 0.15
"""A result that rests on less than this share of the time gets a note."""
_MUCH_TAKEN_DB = 1.0
"""A band gets a note if it loses this much, a fifth of its power, to doubtful artifacts."""


@dataclass(frozen=True, eq=False)
class Screening:
    """What a screened estimate of one channel rests on."""

    whole_bits: NDArray[np.uint8]
    """`whole`, with eight segments in a byte. That of every channel is kept until all are done."""
    n_segments: int
    share: float
    """Of the usable time, at the frequencies where the least was clean."""
    coarse: bool
    """Whether pieces too short for the full resolution had to serve."""
    lopsided: bool
    """Whether a few segments still hold most of the power, over much of the spectrum."""
    taken_in_doubt_db: dict[str, float]
    """By band, how much higher the power would be if what may be the brain's had been kept."""

    @property
    def whole(self) -> BoolArray:
        """Which segments it used whole, as (freqs, all segments)."""
        return np.unpackbits(self.whole_bits, axis=1, count=self.n_segments).view(bool)


def screening_of(clean: CleanPower, kept: BoolArray, freqs: FloatArray) -> Screening | None:
    if kept.sum() < FEWEST_TO_SCREEN:
        return None
    whole = np.zeros((len(clean.whole), len(kept)), dtype=bool)
    whole[:, kept] = clean.whole
    # Detrending lowers the weights near 0 Hz, whatever is clean.
    shares = np.maximum(clean.weights, clean.whole).mean(axis=1)
    share = float(np.quantile(shares, 0.05, method="higher"))
    in_doubt = _taken_in_doubt(clean, freqs)
    bits = np.packbits(whole, axis=1)
    return Screening(bits, len(kept), share, clean.coarse, clean.is_lopsided, in_doubt)


def _taken_in_doubt(clean: CleanPower, freqs: FloatArray) -> dict[str, float]:
    if clean.with_doubtful is None:
        return {}
    with np.errstate(divide="ignore", invalid="ignore"):
        screened = clean.sums.sum(axis=1) / clean.weights.sum(axis=1)
        return {
            name: float(decibels(clean.with_doubtful[band].sum() / screened[band].sum()))
            for name, edges in SIX_BANDS.items()
            if (band := in_band(freqs, edges)).any()
        }


def screening_notes(
    channels: Sequence[str], screenings: Sequence[Screening | None], artifacts: Artifacts
) -> list[Note]:
    """``artifacts`` has a row for each of these channels."""
    known = {name: found for name, found in zip(channels, screenings, strict=True) if found}
    lopsided = np.array([name in known and known[name].lopsided for name in channels])
    # The brain's own bursts put most of the power into a few segments, too.
    overrun = artifacts.overrun | (lopsided & ~has_brain_bursts(artifacts))
    return [
        *_notes_on_clean_time(known),
        *_notes_on_doubtful_losses(known),
        *search_notes(channels, replace(artifacts, overrun=overrun)),
    ]


def _notes_on_clean_time(known: dict[str, Screening]) -> Iterator[Note]:
    shares = {name: screening.share for name, screening in known.items()}
    if empty := tuple(name for name, share in shares.items() if not share):
        yield Note(
            kind="no_clean_time",
            severity="doubt",
            channels=empty,
            message=f"No time is clean in {listing(empty)}, so the screened result there is NaN.",
            advice="Look at the traces; a cleaner may help.",
            label="unknown, since no time is clean",
        )
    if little := tuple(name for name, share in shares.items() if 0 < share < _LITTLE_CLEAN):
        percent = np.ceil(100 * min(shares[name] for name in little))
        yield Note(
            kind="little_clean_time",
            severity="doubt",
            channels=little,
            message=f"Too little is clean in {listing(little)}: the screened result there rests on "
            f"as little as {percent:.0f}% of the time, and may still be too high.",
            advice="Look at the traces.",
            label="based on little clean time",
        )
    if coarse := tuple(name for name, screening in known.items() if screening.coarse):
        yield Note(
            kind="short_clean_stretches",
            severity="doubt",
            channels=coarse,
            message=f"The clean stretches in {listing(coarse)} are too short for the resolution "
            "asked for, so the screened spectrum there is smoother, and uncertain at its lowest "
            "frequencies.",
            label="smoothed more than was asked for",
        )


def _notes_on_doubtful_losses(known: dict[str, Screening]) -> Iterator[Note]:
    """One note for each run of neighbouring bands that lost much in the same channels."""

    def channels_that_lost(band: str) -> tuple[str, ...]:
        return tuple(
            name
            for name, screening in known.items()
            if screening.taken_in_doubt_db.get(band, 0) > _MUCH_TAKEN_DB
        )

    for names, run in groupby(SIX_BANDS, channels_that_lost):
        if not names:
            continue
        bands = list(run)
        low_hz = SIX_BANDS[bands[0]][0]
        high_hz = SIX_BANDS[bands[-1]][1]
        most = max(known[name].taken_in_doubt_db[band] for name in names for band in bands)
        in_words = bands[0] if len(bands) == 1 else f"{bands[0]} to {bands[-1]}"
        yield Note(
            kind="screened_on_weak_evidence",
            severity="doubt",
            channels=names,
            range_hz=(float(low_hz), float(high_hz)),
            message=f"Screening took up to {most:.1f} dB from {in_words} ({low_hz:g} to "
            f"{high_hz:g} Hz) in {listing(names)}, in events that may be artifacts or may be brain "
            "activity. The screened power there may be too low.",
            advice="Look at those events in the traces. If they are the brain's, use the mean.",
            label="possibly too low, since screening may have removed brain activity",
        )
