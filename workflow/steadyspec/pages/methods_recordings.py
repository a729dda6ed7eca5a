"""The Methods' sentences on the recordings, their preprocessing and their exclusion."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

import pandas as pd

from steadyspec.errors import counted, joined
from steadyspec.io.tables import read_table
from steadyspec.pages.phrases import for_each, some_of, spread, were
from steadyspec.project.settings import ExclusionRules
from steadyspec.recordings.channels.labels import shared_reference_in

Sidecar = Mapping[str, Any]

# A sentence names up to so many channels, which is a whole cap of 64, and up to so many states.
_MOST_CHANNELS = 70
_MOST_STATES = 12
_CLEANERS = {
    "h_infinity": "an adaptive H∞ filter",
    "volterra": "an adaptive Volterra filter",
    "regression": "regression",
    "fastica": "independent component analysis (FastICA)",
    "sobi": "second-order blind identification (SOBI)",
}
_HANDLING = {
    "keep": "left out of any average reference and of group statistics",
    "drop": "dropped",
    "interpolate": "interpolated where their neighbours allowed it, and otherwise dropped",
}
_VERDICTS = {"marked": "marked beforehand", "unlike_neighbours": "unlike their neighbours"}


class Record(NamedTuple):
    """What one recording's results say of how they were made."""

    folder: Path
    sidecar: Sidecar
    channels: pd.DataFrame

    @classmethod
    def load(cls, path: Path) -> Self | None:
        """None for results from before an upgrade, which record too little."""
        sidecar = json.loads(path.read_bytes())
        if "measures" not in sidecar:
            return None
        return cls(path.parent, sidecar, read_table(path.parent / "channels.tsv"))

    @property
    def settings(self) -> Sidecar:
        return self.sidecar["settings"]

    @property
    def steps(self) -> Sidecar:
        return self.settings["preprocessing"]


def recordings(records: Sequence[Record]) -> Iterator[str]:
    segments = [record.sidecar["segments"] for record in records]
    versions = records[-1].sidecar["versions"]
    rates = sorted({float(record.channels["sfreq"].max()) for record in records})
    yield (
        f"We analysed {counted(len(records), 'EEG recording')} "
        f"({spread(len(facts['kept']) for facts in segments)} channels, "
        f"{spread(facts['seconds_usable'] for facts in segments)} s, at "
        f"{joined([f'{rate:g}' for rate in rates], 'or')} Hz) with steadyspec "
        f"{versions['steadyspec']}, MNE-Python {versions['mne']} (Gramfort et al., 2013), NumPy "
        f"{versions['numpy']} and SciPy {versions['scipy']}, on Python {versions['python']}."
    )
    formats = (record.sidecar["input"]["format"].partition(",")[0] for record in records)
    yield f"The files' format was {for_each(formats)}."
    if any(stated := list(map(_stated, records))):
        phrases = (text or "as their headers say" for text in stated)
        yield f"The files were read {for_each(phrases)}."
    yield from _channels(records)
    if any(record.steps["start"] or record.steps["stop"] for record in records):
        yield f"We used the time {for_each(_time(record.steps) for record in records)}."
    if humming := Counter(r.sidecar["mains_hz"] for r in records if r.sidecar["mains_hz"]):
        found = (f"at {hertz:g} Hz in {counted(n, 'recording')}" for hertz, n in humming.items())
        yield f"Mains interference showed {joined(found)}."
    yield from _states(records)


def _stated(record: Record) -> str:
    hints = record.settings["hints"]
    phrases = {
        "read_as": "as {}",
        "variable": "from the variable {}",
        "sfreq": "at a rate of {:g} Hz",
        "fallback_sfreq": "at {:g} Hz where they gave no rate",
        "unit": "in {}",
        "fallback_unit": "in {} where they gave no unit",
    }
    found = [phrase.format(hints[key]) for key, phrase in phrases.items() if hints.get(key)]
    if hints.get("column_names"):
        found.append(f"with the columns named {some_of(hints['column_names'], _MOST_CHANNELS)}")
    return joined(found)


def _channels(records: Sequence[Record]) -> Iterator[str]:
    counts = Counter(name for record in records for name in record.channels["channel"])
    shared = [name for name, count in counts.items() if count == len(records)]
    if shared:
        verb = "channel was" if len(shared) == 1 else "channels were"
        yield f"The {verb} {some_of(shared, _MOST_CHANNELS)}."
    if rare := [f"{name} ({count})" for name, count in counts.items() if name not in shared]:
        yield f"Only some recordings had {some_of(rare, _MOST_CHANNELS)}."
    unwanted = (
        name
        for record in records
        for name in record.sidecar["channels_left_out"]
        if name not in counts
    )
    if left_out := list(dict.fromkeys(unwanted)):
        yield f"We did not analyse {some_of(left_out, _MOST_STATES)}."
    references = [set(map(shared_reference_in, record.channels["label"])) for record in records]
    if all(len(found) == 1 for found in references) and any(map(any, references)):
        named = (f"“{name}”" if name else "nothing" for (name,) in references)
        yield f"The channels' labels give the reference as {for_each(named)}."


def _time(steps: Sidecar) -> str:
    start = f"{steps['start']:g} s" if steps["start"] else "the start"
    stop = f"{steps['stop']:g} s" if steps["stop"] else "the end"
    return f"from {start} to {stop}"


def _states(records: Sequence[Record]) -> Iterator[str]:
    counts = Counter(name for record in records for name in record.sidecar["states"])
    if counts:
        named = some_of([f"{name} (in {count})" for name, count in counts.items()], _MOST_STATES)
        yield (
            f"The recordings had the states {named}. Each state was also screened and analysed by "
            "itself, and no segment crossed its edges."
        )
    rules = [record.settings.get("state_rules", {}) for record in records]
    if any(phrases := list(map(_state_rules, rules))):
        ways = for_each(text or "we used the files alone" for text in phrases)
        yield f"To define states, {ways}."


def _state_rules(rules: Sidecar) -> str:
    found = [f"{old} was called {new}" for old, new in rules.get("rename", {}).items()]
    found += [f"{name} was ignored" for name in rules.get("ignore", ())]
    for name, length in rules.get("markers", {}).items():
        lasted = "until the next one" if length == "next" else f"for {length:g} s"
        found.append(f"the marker {name} began a state that lasted {lasted}")
    if seconds := rules.get("epoch_seconds"):
        found.append(f"each line of a hypnogram stood for {seconds:g} s")
    return joined(found)


def preprocessing(records: Sequence[Record]) -> Iterator[str]:
    """In the order in which the steps ran."""
    yield from _marks(records)
    yield from _bad_channels(records)
    filters = [_filters(record) for record in records]
    if any(filters):
        yield f"Signals were {for_each(text or 'not filtered' for text in filters)}."
    else:
        yield "We applied no filter, and kept the sampling rate."
    if any(record.steps[key] for record in records for key in ("highpass", "lowpass", "notch")):
        yield (
            "The filters were MNE-Python's zero-phase FIR filters, with a Hamming window and a "
            "length of 3.3 divided by the narrowest transition band. Their frequencies are the "
            "edges of the passband, and each unbroken stretch was filtered by itself."
        )
    yield from _passbands(records)
    if any(record.steps["cleaner"] for record in records):
        yield f"Signals were then {for_each(_cleaner(record.steps) for record in records)}."
    yield f"We {for_each(_reference(record.steps) for record in records)}."


def _marks(records: Sequence[Record]) -> Iterator[str]:
    marked = [record.sidecar["segments"]["seconds_marked_bad"] for record in records]
    if marked := [seconds for seconds in marked if seconds > 0]:
        yield (
            f"In {counted(len(marked), 'recording')}, we left out {spread(marked)} s that had been "
            "marked as bad or as missing."
        )
    for decision in ("bad", "good"):
        named = [r.settings.get("sheet_channels", {}).get(decision, ()) for r in records]
        if total := sum(map(len, named)):
            yield (
                f"We declared {counted(total, 'channel')} {decision} by hand, in "
                f"{counted(sum(map(bool, named)), 'recording')}."
            )
    corrected = [r.sidecar["corrections"] for r in records if r.sidecar.get("corrections")]
    if counts := Counter((_scope(row), row["decision"]) for rows in corrected for row in rows):
        changes = (f"{counted(n, scope)} as {how}" for (scope, how), n in sorted(counts.items()))
        yield (
            f"In {len(corrected)} of {counted(len(records), 'recording')}, the automatic marks "
            f"were corrected by hand, by marking {joined(changes)}."
        )


def _scope(correction: Sidecar) -> str:
    if correction["onset_s"] is not None:
        return "span"
    return "whole channel" if correction["channel"] else "whole recording"


def _bad_channels(records: Sequence[Record]) -> Iterator[str]:
    yield (
        "Before any filter, channels were checked for being flat, dead, noisy, unlike their "
        "neighbours, bridged or full of mains."
    )
    bad = [record.channels.query("status != 'good'") for record in records]
    if not (affected := sum(map(bool, map(len, bad)))):
        yield "None was bad."
        return
    verdicts = Counter(status for rows in bad for status in rows["status"])
    kinds = joined(f"{count} {_VERDICTS.get(name, name)}" for name, count in verdicts.items())
    handling = for_each(_HANDLING[record.steps["bad_channels"]] for record in records)
    yield (
        f"In {counted(affected, 'recording')}, {counted(verdicts.total(), 'channel')} "
        f"{were(verdicts.total())} bad ({kinds}). Bad channels were {handling}."
    )
    if mended := sum(int((rows["handling"] == "interpolated").sum()) for rows in bad):
        yield (
            f"We interpolated {counted(mended, 'channel')} after any filter, by spherical splines "
            "(Perrin et al., 1989)."
        )


def _filters(record: Record) -> str:
    """The transition bands are MNE's defaults."""
    steps = record.steps
    nyquist = record.sidecar["segments"]["sfreq"] / 2
    found = [f"resampled to {steps['resample']:g} Hz by FFT"] if steps["resample"] else []
    for key, name in (("highpass", "high-pass"), ("lowpass", "low-pass")):
        if hertz := steps[key]:
            width = min(max(hertz / 4, 2), hertz if key == "highpass" else nyquist - hertz)
            found.append(f"{name} filtered at {hertz:g} Hz (transition band {width:.3g} Hz)")
    if steps["notch"]:
        found.append(f"notch filtered at {steps['notch']:g} Hz and its harmonics")
    return joined(found)


def _passbands(records: Sequence[Record]) -> Iterator[str]:
    edges = []
    for column, name in (("highpass_hz", "began"), ("lowpass_hz", "ended")):
        known = [values.median() for r in records if len(values := r.channels[column].dropna())]
        if known:
            where = f" (known in {len(known)} of {len(records)})" * (len(known) < len(records))
            edges.append(f"{name} at {spread(known)} Hz{where}")
    if edges:
        yield f"By the files' headers, our filters and the spectra, the passband {joined(edges)}."


def _cleaner(steps: Sidecar) -> str:
    if not steps["cleaner"]:
        return "left as they were"
    noise = joined(steps["noise_channels"] or ["the EOG"])
    source = f", with {noise} as the record of the noise" * (steps["cleaner"] != "sobi")
    return f"cleaned by {_CLEANERS[steps['cleaner']]}{source}"


def _reference(steps: Sidecar) -> str:
    reference = steps["reference"]
    bipolar = steps["bipolar"]
    if bipolar:
        pairs = "the double banana" if isinstance(bipolar, str) else joined(bipolar)
        return f"derived a bipolar montage ({pairs})"
    if not reference:
        return "kept the reference of the files"
    names = [reference] if isinstance(reference, str) else reference
    if names == ["average"]:
        return "re-referenced the signals to the average of the good channels"
    return f"re-referenced the signals to {'the mean of ' * (len(names) > 1)}{joined(names)}"


def exclusions(records: Sequence[Record], rules: ExclusionRules) -> Iterator[str]:
    limits = []
    if rules.min_clean_seconds:
        limits.append(f"under {rules.min_clean_seconds:g} s of clean time")
    if rules.min_clean_share:
        limits.append(f"under {100 * rules.min_clean_share:g}% of the time clean")
    if rules.max_bad_channels is not None:
        limits.append(f"more than {counted(rules.max_bad_channels, 'bad channel')}")
    if limits:
        count = 0
        for sidecar in (record.sidecar for record in records):
            clean = sidecar["cleanliness"]
            facts = (clean["clean_seconds"], clean["clean_share"], len(sidecar["bad_channels"]))
            count += bool(rules.why_excluded(*facts))
        yield (
            f"Recordings with {joined(limits, 'or')} were excluded from contrasts ({count} of "
            f"{len(records)})."
        )
