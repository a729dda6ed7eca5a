"""Compute measures, and lay them out as a table with their units and notes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from steadyspec.errors import InputError, check_positive
from steadyspec.measures import builtin  # noqa: F401 (importing it registers its measures)
from steadyspec.measures.aperiodic import DEFAULT_RANGE_HZ
from steadyspec.measures.channel import Value
from steadyspec.measures.connectivity import CoherenceInputs
from steadyspec.measures.custom import UserFunction, custom_measure
from steadyspec.measures.inputs import SpectrumInputs
from steadyspec.measures.notes import noted
from steadyspec.measures.registry import Chosen, every_measure, named, usual_measures
from steadyspec.recordings.signals import in_volts
from steadyspec.spectra.bands import DEFAULT_BANDS, Bands, check_bands
from steadyspec.spectra.connectivity.coherence_result import Coherence
from steadyspec.spectra.estimation.spectrum import Spectrum

COLUMNS = ["channel", "measure", "value", "lower", "upper", "unit", "note"]
RANGE_COLUMNS = ["low_hz", "high_hz"]
Wanted = Mapping[str, UserFunction | str | bool]
"""Names, each with a user's function, its "file.py:function", or True for a built-in measure."""


def measure(
    spectrum: Spectrum | Coherence,
    names: str | Iterable[str | UserFunction] | Wanted | None = None,
    *,
    bands: Bands | str | None = None,
    fmin: float = DEFAULT_RANGE_HZ[0],
    fmax: float = DEFAULT_RANGE_HZ[1],
    alpha_range: Sequence[float] | None = None,
) -> pd.DataFrame:
    """Compute band powers, the alpha peak, the exponent and other measures, with intervals.

    Parameters
    ----------
    spectrum
        From `psd` or `smoothed_periodogram`. The intervals have its level of confidence. A result
        of `coherence` gives the measures of coherence, by region.
    names
        The measures, such as "exponent", "relative_alpha" or "delta_alpha_ratio". By default, the
        usual ones. A function ``f(freqs, power)`` that returns a number is a measure too, and gets
        an interval like the others. Give a dict to name such functions.
    bands
        Names with their edges in Hz, or the name of a set such as "ifcn".
    fmin, fmax
        The range of the aperiodic fit in Hz. What filters or mains have changed is left out, and
        each row's note gives the range that was used.
    alpha_range
        Where to look for the alpha peak, in Hz, such as (5, 9) for infants.

    Returns
    -------
    DataFrame
        With ``channel``, ``measure``, ``value``, ``lower``, ``upper``, ``unit`` and ``note``. Where
        there is no value, the note gives the reason. Powers are in the spectrum's unit.

    Examples
    --------
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(200, bursts_per_segment=0, seed=1)
    >>> table = ss.measure(ss.psd(eeg.data, eeg.sfreq), ["exponent", "alpha_peak_hz"])
    >>> table.value.round(1).tolist()  # Pure 1/f has no alpha peak.
    [1.0, nan]

    References
    ----------
    Donoghue et al. (2020). Parameterizing neural power spectra into periodic and aperiodic
    components.

    Corcoran et al. (2018). Toward a reliable, automated method of individual alpha frequency (IAF)
    quantification.
    """
    if not isinstance(spectrum, Spectrum | Coherence):
        raise InputError("spectrum must come from psd, smoothed_periodogram or coherence.")
    bands = check_bands(DEFAULT_BANDS if bands is None else bands)
    check_range("fmin and fmax", (fmin, fmax))
    if alpha_range is not None:
        check_range("alpha_range", alpha_range)
        alpha_range = tuple(alpha_range)
    inputs: dict[str, Any]
    unit = "unit"
    if isinstance(spectrum, Coherence):
        inputs = {"coherence": CoherenceInputs(spectrum, bands)}
    else:
        bad = spectrum.info["bads"] if spectrum.info else ()
        inputs = {"spectrum": SpectrumInputs(spectrum, bands, (fmin, fmax), alpha_range, bad)}
        unit = "V" if in_volts(spectrum.info) else unit
    chosen = usual_measures(bands, list(inputs)) if names is None else choose(_wanted(names), bands)
    return measure_table(inputs, chosen, unit)[COLUMNS]


def choose(wanted: Wanted, bands: Bands) -> list[Chosen]:
    known = every_measure(bands)
    chosen = []
    for name, how in wanted.items():
        if not (isinstance(how, str) or callable(how)):
            chosen += [named(name, known, bands)] if how else []
        elif name in known:
            raise InputError(f"{name} is a built-in measure. Give your own measure another name.")
        else:
            chosen.append(custom_measure(name, how))
    return chosen


def measure_table(inputs: Mapping[str, Any], chosen: Sequence[Chosen], unit: str) -> pd.DataFrame:
    """``inputs`` has those of each source, and ``unit`` is the signal's."""
    rows: list[tuple[Chosen, str, Value]] = []
    for item in chosen:
        if item.measure.source not in inputs:
            raise InputError(
                f"{item.name} is a measure of {item.measure.source}, and cannot be computed from a "
                f"{' or '.join(inputs)}."
            )
        values = item.measure.compute(inputs[item.measure.source], *item.bands)
        rows += [(item, channel, value) for channel, value in values]
    records = [
        (channel, item.name, *value[:3], item.measure.unit.format(unit=unit), *value[3:])
        for item, channel, value in noted(rows, inputs.get("spectrum"))
    ]
    numbers = dict.fromkeys(["value", "lower", "upper", *RANGE_COLUMNS], float)
    return pd.DataFrame(records, columns=[*COLUMNS, *RANGE_COLUMNS]).astype(numbers)


def check_range(name: str, edges: Sequence[float]) -> None:
    if np.shape(edges) != (2,):
        raise InputError(f"{name} must be a lower and a higher frequency in Hz, not {edges!r}.")
    for edge in edges:
        check_positive(name, edge)
    if edges[0] >= edges[1]:
        raise InputError(f"{name} must be a lower and then a higher frequency, not {edges!r}.")


def _wanted(names: str | Iterable[str | UserFunction] | Wanted) -> Wanted:
    if isinstance(names, Mapping):
        return names
    wanted: dict[str, UserFunction | bool] = {}
    is_single = isinstance(names, str) or callable(names) or not isinstance(names, Iterable)
    items: Iterable[Any] = [names] if is_single else names
    for item in items:
        function: Callable[..., Any] | None = item if callable(item) else None
        name = getattr(function, "__name__", "function") if function else str(item)
        if function and name in wanted:
            raise InputError(f"Two functions are called {name}. Give a dict that names each one.")
        wanted[name] = function or True
    return wanted
