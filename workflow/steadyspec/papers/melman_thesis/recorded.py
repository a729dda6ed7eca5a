"""The standard and robust tests on real EEG (Figures 3.8 and 3.9)."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from steadyspec.arrays import MICROVOLTS_PER_VOLT, FloatArray
from steadyspec.datasets.for_studies import Recording
from steadyspec.errors import InputError
from steadyspec.papers.amplitude_rule import SortedSegments, sort_by_amplitude
from steadyspec.recordings.prepare import load_signals
from steadyspec.recordings.reading import Reading
from steadyspec.seeds import stream
from steadyspec.spectra.compare import compare

People = Sequence[tuple[str, Reading, Reading]]
"""Each one's name, and their runs with eyes open and closed."""


def clean_against_contaminated(
    recordings: Sequence[Recording],
    shown_person: str,
    clean_below: float,
    contaminated_above: float,
    seed: int,
) -> pd.DataFrame:
    """As in the thesis: 21 clean and 9 contaminated segments against 30 other clean ones."""
    tables: list[pd.DataFrame] = []
    # The figure draws the first person in its table.
    for person, _, reading, _ in sorted(recordings, key=lambda one: one.name != shown_person):
        segments = sort_by_amplitude(load_signals(reading), 3.0, clean_below, contaminated_above)
        clean, contaminated = segments.draw(51, 9, stream(seed, "false positives", person))
        mixed, reference = (
            segments.samples[np.r_[clean[:21], contaminated]],
            segments.samples[clean[21:]],
        )
        tables += (
            one.assign(person=person) for one in _both_tests(mixed, reference, segments, seed)
        )
    return pd.concat(tables)


def eyes_closed(
    opened: Sequence[Recording],
    closed: Sequence[Recording],
    clean_below: float,
    contaminated_above: float,
    seed: int,
) -> dict[str, pd.DataFrame]:
    people = [(a.person, a.reading, b.reading) for a, b in zip(opened, closed, strict=True)]
    eyes = _closed_against_open(people, clean_below, contaminated_above, seed)
    return {"eyes": eyes, "alpha_rise": _alpha_rise(people, seed)}


def _closed_against_open(
    people: People, clean_below: float, contaminated_above: float, seed: int
) -> pd.DataFrame:
    """Twenty segments of 1 s a side, from the first person in whom the rule finds enough."""
    for name, *runs in people:
        bipolar = (load_signals(run.with_steps(bipolar="double_banana")) for run in runs)
        opened, closed = (
            sort_by_amplitude(run, 1.0, clean_below, contaminated_above) for run in bipolar
        )
        if not (opened.has(20, 6) and closed.has(20, 0)):
            continue
        rng = stream(seed, "eyes")
        clean, contaminated = opened.draw(20, 6, rng)
        shut = closed.samples[closed.draw(20, 0, rng)[0]]
        sets = {"clean": clean, "30% contaminated": np.r_[clean[6:], contaminated]}
        return pd.concat(
            table.assign(person=name, data=data)
            for data, chosen in sets.items()
            for table in _both_tests(shut, opened.samples[chosen], opened, seed)
        )
    raise InputError(
        "No PhysioNet person has 20 clean segments in both runs and 6 contaminated ones. Add "
        "people, or loosen studies.amplitude_rule."
    )


def _alpha_rise(people: People, seed: int) -> pd.DataFrame:
    """Oz's alpha band, from a comparison of whole runs that is corrected over the whole head."""
    tables = []
    for name, *runs in people:
        opened, closed = map(load_signals, runs)
        table = compare(closed, opened, test="median_permutation", seed=seed, workers=1).to_frame()
        tables.append(table.query("channel == 'Oz' and 8 <= frequency_hz < 12").assign(person=name))
    return pd.concat(tables)


def _both_tests(
    a: FloatArray, b: FloatArray, like: SortedSegments, seed: int
) -> Iterator[pd.DataFrame]:
    a, b = a * MICROVOLTS_PER_VOLT, b * MICROVOLTS_PER_VOLT
    for test in ("two_group", "median_permutation"):
        result = compare(a, b, like.sfreq, test=test, seed=seed, fmin=1, fmax=45, workers=1)
        yield result.to_frame().assign(
            channel=np.repeat(like.channels, len(result.freqs)), test=test
        )
