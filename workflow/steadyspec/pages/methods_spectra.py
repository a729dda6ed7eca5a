"""The Methods' sentences on artifacts, spectra, measures and events."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from statistics import median
from typing import Any

import pandas as pd

from steadyspec.cohort.measures import CohortFits
from steadyspec.errors import counted, joined
from steadyspec.io.tables import read_table
from steadyspec.measures.builtin import SHAPE_HZ
from steadyspec.pages.methods_recordings import Record
from steadyspec.pages.phrases import for_each, number, spread
from steadyspec.spectra.band_sets import BAND_SETS

_BAND_SOURCES = {
    "ifcn": ", as in the IFCN's corrected glossary (Kane et al., 2017)",
    "sleep": ", which are YASA's defaults (Vallat and Walker, 2021)",
}
_INTERFERENCE = {
    "lines": "spectral lines from mains or devices",
    "muscle": "continuous muscle activity",
    "heartbeat": "cardiac artifact",
    "sway": "slow drifts such as those from sweat",
}
_DETRENDING = {
    "auto": "Each segment's mean was subtracted.",
    "constant": "Each segment's mean was subtracted, and no trend.",
    "linear": "A straight line was subtracted from each segment.",
    None: "Segments were not detrended.",
}
_MORE_ESTIMATORS = {
    "quantile": "the scaled {quantile:g} quantile",
    "pooled_median": "the median over all segments and tapers",
    "two_tier_median": "the median over segments of the median over tapers",
    "trimmed_mean": "the mean trimmed by {trim:g} at each end",
    "winsorized_mean": "the mean Winsorized by {trim:g} at each end",
}
_OF_SHAPE = {"spectral_edge_hz": "spectral edge", "spectral_entropy": "spectral entropy"}
_CORRECTIONS = {
    "fdr": "control of the false discovery rate",
    "bonferroni": "Bonferroni's correction",
}


def _screened(records: Sequence[Record]) -> list[Record]:
    """The others were too short for it."""
    return [r for r in records if r.sidecar["parameters"]["estimator"] == "screened"]


def artifacts(records: Sequence[Record]) -> Iterator[str]:
    screened = _screened(records)
    if short := len(records) - len(screened):
        yield (
            f"Screening was not possible in {counted(short, 'short recording')}, whose measures "
            "come from the median."
        )
    if not screened:
        return
    if kinds := screened[-1].settings["spectra"]["remove"]:
        noted = Counter(k for r in screened for k in {note["kind"] for note in r.sidecar["notes"]})
        counts = (
            f"{_INTERFERENCE[kind]} (removed in {noted[f'{kind}_removed']})" for kind in kinds
        )
        yield (
            f"We searched {counted(len(screened), 'recording')} for steady interference, and "
            f"subtracted it where it could be told from brain activity: {joined(counts)}."
        )
    else:
        yield "Steady interference, such as mains or continuous muscle activity, was not removed."
    yield (
        "Blinks, eye movements, bursts of muscle activity, movements and electrode pops were "
        "detected automatically, by their shape and their field on the scalp, against each "
        "recording's own quiet periods. Their time was left out in the channels that they hit. "
        "Where the eyes' share of a channel was small, it was subtracted by regression instead."
    )
    clean = [record.sidecar["cleanliness"] for record in screened]
    shares = [100 * facts["clean_share"] for facts in clean]
    yield (
        f"This left {spread(round(facts['clean_seconds'], 1) for facts in clean)} s of clean time "
        f"in a recording, on average over its channels: {spread(map(round, shares))}% of its "
        f"length{f', with a median of {median(shares):.0f}%' * (len(shares) > 1)}."
    )


def spectra(records: Sequence[Record]) -> Iterator[str]:
    options = records[-1].settings["spectra"]
    segments = [record.sidecar["segments"] for record in records]
    seconds = [facts["seconds_each"] for facts in segments]
    lengths = for_each(f"{length:.4g} s" for length in seconds)
    if options["method"] == "welch":
        yield (
            f"Power spectra were estimated by Welch's method, with a Hann window on segments of "
            f"{lengths} that overlap by half (Welch, 1967)."
        )
    else:
        bandwidth = options["time_bandwidth"]
        tapers = counted(options["n_tapers"] or int(2 * bandwidth - 1), "Slepian taper")
        yield (
            f"Power spectra were estimated by the multitaper method (Thomson, 1982), on segments "
            f"of {lengths} without overlap. We used {tapers} with a time-bandwidth product of "
            f"{bandwidth:g}, which smooth over ±{spread(bandwidth / s for s in seconds)} Hz."
        )
    yield _DETRENDING[options["detrend"]]
    drifting = sum(bool(record.sidecar["drifting_channels"]) for record in records)
    if drifting and options["detrend"] == "auto":
        yield (
            f"In {counted(drifting, 'recording')}, channels with a steady drift were detrended by "
            "a polynomial."
        )
    tops = [min(options["fmax"] or facts["sfreq"], facts["sfreq"] / 2) for facts in segments]
    top = (
        f"{tops[0]:g} Hz" if len(set(tops)) == 1 else f"between {min(tops):g} and {max(tops):g} Hz"
    )
    yield (
        f"The spectra are one-sided densities in µV²/Hz, from {options['fmin']:g} Hz to {top}, in "
        f"steps of {spread(1 / length for length in seconds)} Hz, without zero padding."
    )
    screened = ", and by the screened mean, which averages the clean time" * bool(
        _screened(records)
    )
    yield (
        f"A recording's {spread(facts['count'] for facts in segments)} segments were combined by "
        "the mean and by the scaled median (Melman and Victor, 2016), both without any removal of "
        f"artifacts{screened}."
    )
    if more := [_MORE_ESTIMATORS[n] for n in options["estimators"] if n in _MORE_ESTIMATORS]:
        yield f"We also computed {joined(phrase.format(**options) for phrase in more)}."
    scope = "a channel's whole spectrum at once" if options["simultaneous"] else "each frequency"
    yield (
        f"Their {100 * options['confidence']:g}% confidence intervals hold for {scope}, and allow "
        "for dependence between segments (Lazarus et al., 2018)."
    )
    windows = (record.sidecar.get("spectrogram_window_seconds") for record in records)
    if lengths_drawn := list(filter(None, windows)):
        yield f"Spectrograms had windows of {spread(lengths_drawn)} s."


def curves(records: Sequence[Record]) -> Iterator[str]:
    found = [r.sidecar["curves"] for r in records if "epochs" in r.sidecar.get("curves", {})]
    if not found:
        return
    options = records[-1].settings["curves"]
    yield (
        "To describe each recording, we drew functional boxplots (Ngo et al., 2015) of epochs of "
        f"{spread(facts['epoch_seconds'] for facts in found)} s, from {options['fmin']:g} Hz to at "
        f"most {options['fmax']:g} Hz, with fences at {options['factor']:g} times the height of "
        "the central region."
    )
    if phases := [facts["phase_epochs"] for facts in found if facts.get("phase_epochs")]:
        named = [f"{name} ({joined(members)})" for name, members in options["regions"].items()]
        yield (
            f"The first and the last {spread(phases)} epochs were compared in "
            f"{joined(named or ['each region'])}, with {_CORRECTIONS[options['correction']]}. "
            "Neither step excluded any data."
        )


def _with_values(table: pd.DataFrame, key: str, column: str) -> list[str]:
    return table[key][table[column].notna()].unique().tolist()


def measures(records: Sequence[Record]) -> Iterator[str]:
    """Only those that have a value in some recording."""
    settings = records[-1].settings
    bands: Counter[str] = Counter()
    computed: set[str] = set()
    for record in records:
        bands.update(_with_values(read_table(record.folder / "band_power.tsv"), "band", "power"))
        computed.update(
            _with_values(read_table(record.folder / "measures.tsv"), "measure", "value")
        )
    yield from _bands(settings["bands"], bands, len(records))
    described = {
        name: about
        for record in records
        for name, about in record.sidecar["measures"].items()
        if name in computed
    }
    if described and _screened(records):
        yield "Each recording's measures come from its screened spectrum."
    yield from _definitions(described, settings["bands"])
    nyquist = max(record.sidecar["segments"]["sfreq"] for record in records) / 2
    top = min(nyquist, settings["spectra"]["fmax"] or nyquist)
    yield from range_of_shape(computed, settings["spectra"]["fmin"], top)
    if (alpha_range := settings["parameters"]["alpha_range"]) and "alpha_peak_hz" in computed:
        yield "The alpha peak was sought from {:g} to {:g} Hz.".format(*alpha_range)
    fit_hz = CohortFits([record.folder for record in records]).range_hz
    if fit_hz and not computed.isdisjoint(("exponent", "offset_db")):
        fitted, wanted = (
            "{:.3g} to {:.3g} Hz".format(*edges)
            for edges in (fit_hz, [settings["parameters"][key] for key in ("fmin", "fmax")])
        )
        yield (
            f"For the cohort's tables, each channel was fitted from {fitted}, without any notch or "
            "mains."
        )
        if fitted != wanted:
            yield f"That is the part of {wanted} that all spectra covered and no filter changed."


def range_of_shape(names: Collection[str], low_hz: float, high_hz: float) -> Iterator[str]:
    """Where the spectrum does not cover the range that these two measures are defined on."""
    titles = [title for name, title in _OF_SHAPE.items() if name in names]
    used = (max(low_hz, SHAPE_HZ[0]), min(high_hz, SHAPE_HZ[1]))
    if titles and used != SHAPE_HZ:
        yield "The {} used only {:.3g} to {:.3g} Hz.".format(joined(titles), *used)


def _bands(
    edges: Mapping[str, Sequence[float]], counts: Mapping[str, int], n_recordings: int
) -> Iterator[str]:
    spelled = [
        f"{name} ({low:g}-{high:g} Hz"
        + f", covered in {counted(counts[name], 'recording')}" * (counts[name] < n_recordings)
        + ")"
        for name, (low, high) in edges.items()
        if counts[name]
    ]
    as_set = {name: tuple(pair) for name, pair in edges.items()}
    source = "".join(text for name, text in _BAND_SOURCES.items() if as_set == BAND_SETS[name])
    if spelled:
        yield f"The bands were {joined(spelled)}{source}. Each includes its lower edge only."


def _definitions(
    described: Mapping[str, Mapping[str, Any]], bands: Mapping[str, Any]
) -> Iterator[str]:
    """Each kind of measure describes itself. One that is not given for every band names its own."""
    by_kind: dict[tuple[str, str], list[str]] = {}
    for name, about in described.items():
        by_kind.setdefault((about["definition"], about["reference"]), []).append(name)
    for (definition, source), names in by_kind.items():
        sentence = f"{definition} ({source})" if source else definition
        of_some_bands = [
            described[name]["title"] for name in names if name.endswith(("_ratio", "_asymmetry"))
        ]
        if of_some_bands and any(name.startswith(tuple(bands)) for name in names):
            titles = (f"the {title[0].lower()}{title[1:]}" for title in of_some_bands)
            sentence += f"; we computed {joined(titles)}"
        yield f"{sentence}."


def events(records: Sequence[Record]) -> Iterator[str]:
    records = [record for record in records if "events" in record.sidecar]
    if not records:
        return
    options = records[-1].settings["measures"]["events"]
    counts: dict[str, list[int]] = {}
    for record in records:
        for name, count in record.sidecar["events"]["trials"].items():
            counts.setdefault(name, []).append(count)
    trials = []
    for name, found in counts.items():
        pooled = options["names"][name]
        markers = f"; the markers {joined(pooled)}" * (list(pooled) != [name])
        trials.append(f"{name} ({spread(found)} trials{markers})")
    part = "induced power, without the evoked response," if options["induced"] else "total power"
    start, end = (
        default if options[key] is None else f"{number(options[key])} s"
        for key, default in (("tmin", "−1 s (or the epoch's start)"), ("tmax", "2 s (or its end)"))
    )
    yield (
        f"In {counted(len(records), 'recording')}, we estimated {part} around the events "
        f"{joined(trials)}, from {start} to {end}."
    )
    yield (
        f"We used one sliding Slepian taper of {options['window_seconds']:g} s, or of two cycles "
        f"where that is longer, at each hertz from {options['fmin']:g} Hz to at most "
        f"{options['fmax']:g} Hz. A taper's window that an artifact touched was left out, in that "
        "channel only."
    )
    baseline = for_each(
        "{} to {} s".format(*map(number, record.sidecar["events"]["baseline"]))
        for record in records
    )
    windows = joined(
        f"{number(first)} to {number(last)} s ({name})"
        for name, (first, last) in options["windows"].items()
    )
    yield (
        f"Each band's power from {windows} was divided by that in the baseline, {baseline}, after "
        "averaging over trials (Grandchamp and Delorme, 2011)."
    )
