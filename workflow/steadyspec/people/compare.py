"""Compare people's spectra by a linear model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, decibels
from steadyspec.errors import InputError, check_choice, check_count, check_fraction, listing, warn
from steadyspec.people import corrections
from steadyspec.people.design import Design, design_of
from steadyspec.people.model import LinearModel
from steadyspec.people.result import PeopleComparison
from steadyspec.seeds import Seed
from steadyspec.spectra.estimation.spectrum import Spectrum

_PERSON = ("person", "subject", "participant", "person_id", "subject_id", "participant_id")
_OTHER_UNIT_DB = 50.0


def compare_people(
    spectra: Sequence[Spectrum],
    people: pd.DataFrame,
    term: str,
    *,
    covariates: str | Sequence[str] = (),
    correction: str = "cluster",
    seed: Seed = None,
    n_permutations: int = corrections.PERMUTATIONS,
    confidence: float = 0.95,
) -> PeopleComparison:
    """Fit a linear model to people's spectra in dB, at each channel and frequency.

    Parameters
    ----------
    spectra
        One for each row of ``people``, in order. Channels are matched by name, and each is tested
        on the people who have it. Narrow the frequencies with ``fmin`` and ``fmax`` in `psd`.
    people
        A table with the term and the covariates. Rows that share a ``person`` (or ``subject``, or
        ``participant``) are one person's: they are paired where the term differs between them, and
        averaged where it does not. A number that differs within half of the people at most is
        averaged too.
    term
        The column to test: numbers, or two groups. The difference is the second group minus the
        first, in sorted order or that of a categorical column.
    covariates
        Columns to adjust for. Numbers count as numbers, and anything else as categories.
    correction
        "cluster", over neighbouring channels and frequencies; "max", by the largest t; or "fdr".
    seed, n_permutations
        For the shuffles of the first two.
    confidence
        The level of the interval, which holds at each point on its own.

    Returns
    -------
    PeopleComparison
        The term's effect in dB, with its interval, p and the corrected q.

    Examples
    --------
    >>> import pandas as pd
    >>> import steadyspec as ss
    >>> people = pd.DataFrame({"group": ["control", "patient"] * 6, "age": range(40, 52)})
    >>> eeg = [ss.simulate(20, seed=row).data * (1 + row % 2) for row in people.index]
    >>> spectra = [ss.psd(one, 250, fmin=1, fmax=40) for one in eeg]
    >>> result = ss.compare_people(spectra, people, "group", covariates="age", seed=0)
    >>> round(result.difference_db.mean())
    6

    References
    ----------
    Freedman and Lane (1983). Journal of Business and Economic Statistics 1:292.

    Maris and Oostenveld (2007). Journal of Neuroscience Methods 164:177.
    """
    check_choice("correction", correction, corrections.CORRECTIONS)
    check_count("n_permutations", n_permutations)
    check_fraction("confidence", confidence, 0.95)
    spectra = [spectra] if isinstance(spectra, Spectrum) else list(spectra)
    if not isinstance(people, pd.DataFrame) or not all(isinstance(s, Spectrum) for s in spectra):
        raise InputError("Give a list of spectra from psd, and a DataFrame with a row for each.")
    if len(spectra) != len(people):
        raise InputError(f"There are {len(spectra)} spectra for {len(people)} rows. Give one each.")
    names = (covariates,) if isinstance(covariates, str) else tuple(covariates)
    design = design_of(people, term, names, _whose(people))
    channels, freqs, levels = _aligned(spectra)
    model = fitted(design, levels, channels)
    known = {ch["ch_name"]: ch["loc"][:3] for s in spectra[::-1] if s.info for ch in s.info["chs"]}
    pairs = corrections.neighbours(
        channels, np.array([known.get(n, [np.nan] * 3) for n in channels])
    )
    rng, shape = np.random.default_rng(seed), (len(channels), -1)
    lower, upper = model.limits(confidence)
    return PeopleComparison(
        freqs=freqs,
        difference_db=model.effect.reshape(shape),
        lower_db=lower.reshape(shape),
        upper_db=upper.reshape(shape),
        t=model.t.reshape(shape),
        **corrections.correct(
            model, len(channels), pairs, correction, n_permutations, rng
        )._asdict(),
        n_people=model.n_people().reshape(shape),
        channels=channels,
        term=term,
        levels=design.levels,
        covariates=names,
        correction=correction,
        paired=design.is_paired,
    )


def fitted(design: Design, levels: FloatArray, channels: Sequence[str]) -> LinearModel:
    """``levels`` is (the table's rows, channels, freqs)."""
    model = LinearModel(design, design.averaged(levels.reshape(len(levels), -1)))
    untested = np.isnan(model.t).reshape(len(channels), -1).all(axis=1)
    if untested.all():
        raise InputError(
            "No channel is good in half of each side's people, and differs between them. Check "
            "that the recordings name their channels alike."
        )
    if untested.any():
        names = np.array(channels)[untested].tolist()
        warn(f"Not tested, as they are good in too few people: {listing(names)}.")
    return model


def _whose(people: pd.DataFrame) -> Sequence[object]:
    for name in people:
        if str(name).casefold() in _PERSON:
            if people[name].isna().any():
                raise InputError(f"{name} is missing in some rows. Say whose each row is.")
            return people[name].astype(str).tolist()
    return range(len(people))


def _aligned(spectra: Sequence[Spectrum]) -> tuple[tuple[str, ...], FloatArray, FloatArray]:
    """Every channel, the frequencies that all have, and levels as (spectra, channels, freqs)."""
    channels = tuple(dict.fromkeys(name for one in spectra for name in one.channels))
    if any(
        one.channels != channels and all(map(str.isdigit, one.channels)) and not one.info
        for one in spectra
    ):
        raise InputError("An array's channels have no names to match by. Give all the same ones.")
    steps = [float(np.diff(one.freqs[:2]).sum()) for one in spectra]
    if max(steps) > min(steps) * (1 + 1e-6):
        raise InputError(
            f"The frequencies lie {min(steps):.6g} Hz apart in one spectrum and {max(steps):.6g} "
            "Hz in another. Give all the same segment_seconds."
        )
    bins = [np.round(one.freqs / (steps[0] or 1e-6)).astype(int) for one in spectra]
    low, high = max(own[0] for own in bins), min(own[-1] for own in bins)
    levels = np.full((len(spectra), len(channels), max(0, high + 1 - low)), np.nan)
    if not levels.size:
        raise InputError("The spectra share no frequency. Give all the same fmin and fmax.")
    for own, spectrum, at in zip(levels, spectra, bins, strict=True):
        shared = (at >= low) & (at <= high)
        own[list(map(channels.index, spectrum.channels))] = decibels(spectrum.power[:, shared])
    _warn_of_mixtures(spectra, levels)
    return channels, spectra[-1].freqs[shared], np.where(np.isfinite(levels), levels, np.nan)


def _warn_of_mixtures(spectra: Sequence[Spectrum], levels: FloatArray) -> None:
    if len({(one.estimator, round(one.resolution_hz or 0, 6)) for one in spectra}) > 1:
        warn("The spectra differ in their estimator or resolution, which can pass for an effect.")
    if len({one.sfreq for one in spectra}) > 1:
        warn(
            "The sampling rates differ, and with them the filters near the lower Nyquist frequency."
        )
    if (
        np.ptp([np.median(own[np.isfinite(own)]) for own in levels if np.isfinite(own).any()])
        > _OTHER_UNIT_DB
    ):
        warn("Some spectra lie far above others. Check that all are in one unit.")
