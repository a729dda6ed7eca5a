"""The list of all measures. Tables, pages, contrasts and the Methods take them from here.

To add a measure, write one function in builtin.py with the decorator `measure`, and a test.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import permutations
from string import Formatter
from typing import Any, NamedTuple, TypeVar

from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.measures.channel import Value
from steadyspec.spectra.band_sets import Bands

Rows = Iterable[tuple[str, Value]]
"""Each with the name of a channel, a pair of channels or a region."""
Compute = TypeVar("Compute", bound=Callable[..., Rows])


@dataclass(frozen=True, kw_only=True)
class Measure:
    name: str
    """With {band} or {other} where a band's name goes, as in "relative_{band}"."""
    title: str
    """For figures and pages. It may have the same fields as the name."""
    unit: str
    """{unit} stands for the signal's, such as µV."""
    definition: str
    """A sentence for the Methods."""
    reference: str
    compute: Callable[..., Rows]
    """Takes the inputs, and then a band's name for each field of the name."""
    source: str = "spectrum"
    """What the inputs come from: "spectrum" or "coherence"."""
    usual_bands: Sequence[Sequence[str]] | None = None
    """The bands with which it is given unasked. By default, every band."""
    uses_fit: bool = False
    """Whether it rests on the aperiodic fit, so that people compare only on one range."""
    compared_as: str = "value"
    """How people are averaged and compared: "value", "decibels" or "percent"."""

    @property
    def fields(self) -> list[str]:
        return [field for _, field, _, _ in Formatter().parse(self.name) if field]


class Chosen(NamedTuple):
    """A measure with its bands filled in."""

    measure: Measure
    bands: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self._filled(self.measure.name)

    @property
    def title(self) -> str:
        return self._filled(self.measure.title)

    def _filled(self, text: str) -> str:
        return text.format_map(dict(zip(self.measure.fields, self.bands, strict=True)))


MEASURES: list[Measure] = []


def measure(name: str, **details: Any) -> Callable[[Compute], Compute]:
    """Register a function as a measure. The details are the fields of `Measure`."""

    def register(compute: Compute) -> Compute:
        MEASURES.append(Measure(name=name, compute=compute, **details))
        return compute

    return register


def every_measure(bands: Bands) -> dict[str, Chosen]:
    """All that these bands allow, by name."""
    return {chosen.name: chosen for chosen in _filled_in(bands)}


def usual_measures(bands: Bands, sources: Sequence[str]) -> list[Chosen]:
    """Those that are given unless others are asked for."""
    return [
        chosen
        for chosen in _filled_in(bands)
        if chosen.measure.source in sources
        and (chosen.measure.usual_bands is None or chosen.bands in chosen.measure.usual_bands)
    ]


def named(name: str, known: Mapping[str, Chosen], bands: Bands) -> Chosen:
    if name not in known:
        raise InputError(
            f"There is no measure {name!r}.{did_you_mean(name, known)} The names are "
            f"{', '.join(known_measure.name for known_measure in MEASURES)}, where a band is one "
            f"of {listing(list(bands), 12)}."
        )
    return known[name]


def _filled_in(bands: Bands) -> Iterator[Chosen]:
    for known_measure in MEASURES:
        for names in permutations(bands, len(known_measure.fields)):
            yield Chosen(known_measure, names)
