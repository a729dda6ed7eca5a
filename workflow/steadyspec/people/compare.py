"""Compare people's spectra by a linear model.

Each person's levels in dB, as (channels, freqs), are fitted to the term and the covariates at every
point. `design` lays out the model, `model` fits it, and `corrections` allows for the many tests.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from steadyspec.arrays import FloatArray, decibels
from steadyspec.errors import InputError, check_choice, check_count, check_fraction, warn
from steadyspec.notes import Note
from steadyspec.people import corrections
from steadyspec.people.design import design_of
from steadyspec.people.maps import MapTest
from steadyspec.people.model import LinearModel
from steadyspec.people.pairs import effect_name, pair_designs
from steadyspec.people.result import PeopleComparison
from steadyspec.seeds import Seed
from steadyspec.spectra.estimation.spectrum import Spectrum

_PERSON = ("person", "subject", "participant", "person_id", "subject_id", "participant_id")
# People differ by 20 dB at most, and a mistaken unit makes 60 dB or more.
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
    equal_variances: bool | None = None,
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
        The column to test, of numbers or of groups. The difference is the second group minus the
        first, in sorted order or that of a categorical column. Three groups or more get an F test,
        and then each pair is compared. "group:condition" or "group*condition" tests an interaction,
        with its main effects in the model. Each column may vary between or within people.
    covariates
        Columns to adjust for. Numbers count as numbers, and anything else as categories.
    correction
        "cluster", over neighbouring channels and frequencies; "max", by the largest t or F; or
        "fdr".
    seed, n_permutations
        For the shuffles of the first two.
    confidence
        The level of the interval, which holds at each point on its own.
    equal_variances
        True gives the textbook t or F. False allows the groups' variances to differ, as Welch's
        test does, and corrects repeated measures by Greenhouse and Geisser's method. By default the
        textbook test is used unless the two plainly disagree. The result says which was used.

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
    >>> spectra = [ss.psd(data, 250, estimator="screened", fmin=1, fmax=40) for data in eeg]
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
        raise InputError(
            f"There are {len(spectra)} spectra, but people has {len(people)} rows. Give one row "
            "for each spectrum, in the same order."
        )
    names = (covariates,) if isinstance(covariates, str) else tuple(covariates)
    whose = np.array(_whose(people))
    design = design_of(people, term, names, whose)
    channels, freqs, levels = _aligned(spectra)
    positions = {
        channel["ch_name"]: channel["loc"][:3]
        for spectrum in spectra[::-1]
        if spectrum.info
        for channel in spectrum.info["chs"]
    }
    places = np.array([positions.get(name, [np.nan] * 3) for name in channels])
    test = MapTest(
        channels,
        corrections.neighbours(channels, places),
        correction,
        n_permutations,
        np.random.default_rng(seed),
        equal_variances=equal_variances,
    )

    def described(model: LinearModel, corrected: corrections.Corrected) -> PeopleComparison:
        shape = (len(channels), -1)
        lower, upper = model.limits(confidence)
        return PeopleComparison(
            freqs=freqs,
            difference_db=model.effect.reshape(shape),
            lower_db=lower.reshape(shape),
            upper_db=upper.reshape(shape),
            t=model.t.reshape(shape),
            f=model.f.reshape(shape),
            **corrected._asdict(),
            n_people=model.n_people().reshape(shape),
            channels=channels,
            term=term,
            levels=model.design.levels,
            covariates=names,
            correction=correction,
            paired=design.is_paired,
            equal_variances=model.equal_variances,
            effect=effect_name(model.design),
        )

    result = described(*test.of_term(design, levels))
    pairs = test.of_pairs(pair_designs(design, people, names, whose), levels)
    return replace(result, pairwise={pair[0].design.levels: described(*pair) for pair in pairs})


def _whose(people: pd.DataFrame) -> Sequence[object]:
    for name in people:
        if str(name).casefold() in _PERSON:
            if people[name].isna().any():
                raise InputError(f"{name} is missing in some rows. Name the person in every row.")
            return people[name].astype(str).tolist()
    return range(len(people))


def _aligned(spectra: Sequence[Spectrum]) -> tuple[tuple[str, ...], FloatArray, FloatArray]:
    """Every channel, the frequencies that all have, and levels as (spectra, channels, freqs)."""
    channels = tuple(dict.fromkeys(name for spectrum in spectra for name in spectrum.channels))
    if any(
        spectrum.channels != channels
        and all(map(str.isdigit, spectrum.channels))
        and not spectrum.info
        for spectrum in spectra
    ):
        raise InputError(
            "The spectra have different channels, and an array's channels have no names to match "
            "them by. Give all arrays the same channels, in the same order."
        )
    steps = [float(np.diff(spectrum.freqs[:2]).sum()) for spectrum in spectra]
    if max(steps) > min(steps) * (1 + 1e-6):
        raise InputError(
            f"The frequencies lie {min(steps):.6g} Hz apart in one spectrum and {max(steps):.6g} "
            "Hz in another. Compute all with the same segment_seconds."
        )
    bins = [np.round(spectrum.freqs / (steps[0] or 1e-6)).astype(int) for spectrum in spectra]
    low = max(numbers[0] for numbers in bins)
    high = min(numbers[-1] for numbers in bins)
    levels = np.full((len(spectra), len(channels), max(0, high + 1 - low)), np.nan)
    if not levels.size:
        raise InputError("The spectra share no frequency. Compute all with the same fmin and fmax.")
    for row, spectrum, at in zip(levels, spectra, bins, strict=True):
        shared = (at >= low) & (at <= high)
        row[list(map(channels.index, spectrum.channels))] = decibels(spectrum.power[:, shared])
    _warn_of_mixtures(spectra, levels)
    return channels, spectra[-1].freqs[shared], np.where(np.isfinite(levels), levels, np.nan)


def _warn_of_mixtures(spectra: Sequence[Spectrum], levels: FloatArray) -> None:
    if (
        len({(spectrum.estimator, round(spectrum.resolution_hz or 0, 6)) for spectrum in spectra})
        > 1
    ):
        message = (
            "The spectra differ in their estimator or resolution. That can look like an effect."
        )
        warn(Note(kind="different_estimators", severity="doubt", message=message))
    if len({spectrum.sfreq for spectrum in spectra}) > 1:
        message = (
            "The sampling rates differ. Near half of the lowest rate, the amplifiers' filters can "
            "then look like an effect."
        )
        warn(Note(kind="different_sampling_rates", severity="doubt", message=message))
    typical = [np.median(row[np.isfinite(row)]) for row in levels if np.isfinite(row).any()]
    if typical and np.ptp(typical) > _OTHER_UNIT_DB:
        message = "Some spectra have far more power than others. Check that all are in one unit."
        warn(Note(kind="other_unit", severity="doubt", message=message))
