"""A paper's Methods, from the records of what was run."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from steadyspec.cohort.measures import CohortFits
from steadyspec.errors import counted
from steadyspec.io.files import AnyPath
from steadyspec.pages.contrast_words import correction_of, test_of
from steadyspec.project.settings import ExclusionRules
from steadyspec.spectra.band_sets import BAND_SETS

Sidecar = Mapping[str, Any]

_REFERENCES = Path(__file__).parent / "templates/references.md"
_MOST_WAYS = 4
_BAND_SOURCES = {
    "ifcn": ", as in the IFCN's corrected glossary (Kane et al., 2017)",
    "sleep": ", which are YASA's defaults (Vallat and Walker, 2021)",
}
_STEPS = {
    "resample": "resampled to {:g} Hz",
    "highpass": "high-pass filtered at {:g} Hz (zero-phase FIR)",
    "lowpass": "low-pass filtered at {:g} Hz (zero-phase FIR)",
    "notch": "notch filtered at {:g} Hz and its harmonics",
    "cleaner": "cleaned by {}",
    "reference": "referenced to {}",
    "bipolar": "derived as a bipolar montage ({})",
}
_INTERFERENCE = {
    "lines": "spectral lines from mains or devices",
    "muscle": "continuous muscle activity",
    "heartbeat": "cardiac artifact",
    "sway": "slow drifts such as those from sweat",
}
_HANDLING = {
    "keep": "left out of any average reference and of group statistics",
    "drop": "dropped",
    "interpolate": "dropped, unless they could be interpolated",
}


def methods_text(
    recordings: Sequence[AnyPath], rules: ExclusionRules, contrasts: Sequence[AnyPath]
) -> str:
    """From the sidecars of the recordings and the contrasts."""
    own, tested = (
        [json.loads(Path(path).read_bytes()) for path in paths] for paths in (recordings, contrasts)
    )
    own = [
        sidecar for sidecar in own if "cleanliness" in sidecar
    ]  # Others are from before an upgrade.
    if not own:
        return "# Methods\n\nNo recording has been analysed.\n"
    paragraphs = [
        [*_recordings(own), *_spectra(own), *_corrections(own), *_exclusions(own, rules)],
        *map(_contrast, tested),
    ]
    if "measures" in own[-1]:
        fits = CohortFits([Path(path).parent for path in recordings])
        paragraphs.insert(1, _measures(own[-1], fits.range_hz))
    if with_events := [sidecar for sidecar in own if "events" in sidecar]:
        paragraphs.insert(len(paragraphs) - len(tested), _events(with_events))
    text = "\n\n".join(_escaped(" ".join(sentences)) for sentences in paragraphs)
    known = _REFERENCES.read_text(encoding="utf-8").splitlines()
    cited = [line for line in known if re.split(r"(?<=\d{4})\.", line[2:])[0] in text]
    return "\n".join(["# Methods", "", text, "", "## References", "", *cited, ""])


def _escaped(text: str) -> str:
    """Our own sentences hold no markup, so any that is there came with users' names."""
    return re.sub(r"([\\`*\[\]<>&]|(?<!\w)_|_(?!\w))", r"\\\1", " ".join(text.split()))


def _joined(words: Iterable[str], last: str = "and") -> str:
    *first, final = words
    return f"{', '.join(first)} {last} {final}" if first else final


def _range(values: Iterable[float]) -> str:
    ends = sorted(values)
    return " to ".join(
        dict.fromkeys(
            f"{end:,.{0 if end >= 10 else 3}f}".removesuffix(".000") for end in (ends[0], ends[-1])
        )
    )


def _each(phrases: Iterable[str]) -> str:
    """What held for all or, where recordings differ, for how many."""
    counts = Counter(phrases)
    if len(counts) == 1:
        return next(iter(counts))
    named = counts.most_common(_MOST_WAYS)
    rest = counts.total() - sum(n for _, n in named)
    ways = [*named, ("other settings", rest)] if rest else named
    return "; or ".join(f"{phrase} ({counted(n, 'recording')})" for phrase, n in ways)


def _recordings(sidecars: Sequence[Sidecar]) -> Iterator[str]:
    segments, versions = [one["segments"] for one in sidecars], sidecars[-1]["versions"]
    rates = _joined([f"{rate:g}" for rate in sorted({one["sfreq"] for one in segments})], "or")
    yield (
        f"We analysed {counted(len(sidecars), 'EEG recording')} "
        f"({_range(len(one['kept']) for one in segments)} channels, "
        f"{_range(one['seconds_usable'] for one in segments)} s, at "
        f"{rates} Hz) with steadyspec "
        f"{versions['steadyspec']} and MNE-Python {versions['mne']} (Gramfort et al., 2013)."
    )
    steps = [one["settings"]["preprocessing"] for one in sidecars]
    if any(one[key] for one in steps for key in ("start", "stop", "channels", "exclude")):
        yield f"We used {_each(map(_selection, steps))}."
    yield f"Signals were {_each(map(_preprocessing, steps))}."
    bad = [len(one["bad_channels"]) for one in sidecars]
    yield (
        "Channels were checked for being flat, dead, noisy, unlike their neighbours, bridged or "
        f"full of mains. Bad ones ({sum(bad)} in all, in "
        f"{counted(sum(map(bool, bad)), 'recording')}) were "
        f"{_each(_HANDLING[one['bad_channels']] for one in steps)}."
    )
    if mended := sum(any(s.startswith("Interpolated") for s in one["steps"]) for one in sidecars):
        yield (
            f"Channels were interpolated in {counted(mended, 'recording')}, by spherical splines "
            "(Perrin et al., 1989)."
        )


def _selection(steps: Sidecar) -> str:
    channels = (
        f"the channels {_joined(steps['channels'])}" if steps["channels"] else "all EEG channels"
    )
    channels += f" but {_joined(steps['exclude'])}" if steps["exclude"] else ""
    if not (steps["start"] or steps["stop"]):
        return channels
    stop = f"{steps['stop']:g} s" if steps["stop"] else "the end"
    return f"{channels}, from {steps['start'] or 0:g} s to {stop}"


def _preprocessing(steps: Sidecar) -> str:
    def spelled(value: Any) -> Any:
        if isinstance(value, list):
            return _joined(value)
        return {"average": "the average", "double_banana": "double banana"}.get(value, value)

    done = [phrase.format(spelled(steps[key])) for key, phrase in _STEPS.items() if steps[key]]
    return _joined(done or ["used as recorded, with no further filter or new reference"])


def _spectra(sidecars: Sequence[Sidecar]) -> Iterator[str]:
    settings = sidecars[-1]["settings"]
    options, bands, fit = settings["spectra"], settings["bands"], settings["parameters"]
    bandwidth = options["time_bandwidth"]
    method = (
        "Welch's method (Hann windows that overlap by half; Welch, 1967)"
        if options["method"] == "welch"
        else f"the multitaper method ({options['n_tapers'] or int(2 * bandwidth - 1)} Slepian "
        f"tapers, time-bandwidth product {bandwidth:g}; Thomson, 1982)"
    )
    seconds = _each(f"{one['segments']['seconds_each']:.3g} s" for one in sidecars)
    yield f"Power spectra were estimated by {method} in segments of {seconds}."
    if drifting := sum(
        bool(one["drifting_channels"]) for one in sidecars if options["detrend"] == "auto"
    ):
        yield (
            f"In {counted(drifting, 'recording')}, channels with a steady drift were detrended by "
            "a polynomial."
        )
    shares = [one["cleanliness"]["clean_share"] for one in sidecars]
    yield (
        "Segments were combined by the mean, by the scaled median (Melman and Victor, 2016) and by "
        "the screened mean, which leaves out automatically detected blinks, eye movements, muscle, "
        f"movement and electrode pops; a median of {median(shares):.0%} of the time was clean "
        f"({min(shares):.0%} to {max(shares):.0%}). Their {100 * options['confidence']:g}% "
        "intervals allow for serial dependence (Lazarus et al., 2018)."
    )
    if options.get("remove"):
        yield _interference(sidecars, options["remove"])
    if states := list(dict.fromkeys(name for one in sidecars for name in one["states"])):
        named = _joined(states if len(states) <= 12 else [*states[:10], "others"])
        yield (
            f"Each state ({named}) was also screened and analysed by itself, and no segment "
            "crossed its edges."
        )
    edges = {name: tuple(pair) for name, pair in bands.items()}
    spelled = _joined(f"{name} ({low:g}-{high:g} Hz)" for name, (low, high) in edges.items())
    source = "".join(text for name, text in _BAND_SOURCES.items() if edges == BAND_SETS[name])
    yield (
        f"Band power is the integral over {spelled}{source}, "
        "and relative power its share of those of them that the spectrum covers."
    )
    if "measures" not in sidecars[-1]:
        yield (
            f"Slopes and peaks were fitted from {fit['fmin']:g} to {fit['fmax']:g} Hz, within each "
            "recording's passband."
        )


def _measures(sidecar: Sidecar, fit_hz: tuple[float, float] | None) -> Iterator[str]:
    """Each kind of measure describes itself, in its recording's sidecar."""
    described = sidecar["measures"].values()
    for definition, source in dict.fromkeys((m["definition"], m["reference"]) for m in described):
        yield f"{definition} ({source})." if source else f"{definition}."
    if alpha_range := sidecar["settings"]["parameters"]["alpha_range"]:
        yield "The alpha peak was sought from {:g} to {:g} Hz.".format(*alpha_range)
    if fit_hz:
        yield (
            "All recordings were fitted on one range that their filters left alone, from "
            "{:.3g} to {:.3g} Hz, without any notch or mains.".format(*fit_hz)
        )
    yield "The intervals of these measures allow for serial dependence."


def _events(sidecars: Sequence[Sidecar]) -> Iterator[str]:
    options = sidecars[-1]["settings"]["measures"]["events"]
    counts: dict[str, list[int]] = {}
    for sidecar in sidecars:
        for name, count in sidecar["events"]["trials"].items():
            counts.setdefault(name, []).append(count)
    trials = _joined(f"{name} ({_range(found)} trials)" for name, found in counts.items())
    yield (
        f"In {counted(len(sidecars), 'recording')}, {'induced' if options['induced'] else 'total'} "
        f"power around the events {trials} was estimated with one sliding Slepian taper of "
        f"{options['window_seconds']:g} s, or of two cycles where that is longer."
    )
    yield "A taper's window that an artifact touched was left out, in that channel only."
    baseline = _each(
        "{:.3g} to {:.3g} s".format(*sidecar["events"]["baseline"]) for sidecar in sidecars
    )
    windows = _joined(f"{a:g} to {b:g} s ({name})" for name, (a, b) in options["windows"].items())
    yield (
        f"Each band's power from {windows} was divided by that in the baseline, {baseline}, after "
        "averaging over trials (Grandchamp and Delorme, 2011). Contrasts control the false "
        "discovery rate of these changes as a family of their own."
    )


def _interference(sidecars: Sequence[Sidecar], kinds: Sequence[str]) -> str:
    kinds_noted = [{note["kind"] for note in sidecar.get("notes", ())} for sidecar in sidecars]
    counts = {kind: sum(f"{kind}_removed" in noted for noted in kinds_noted) for kind in kinds}
    removed = [f"{_INTERFERENCE[kind]} (in {count})" for kind, count in counts.items()]
    return (
        f"Before screening, {counted(len(sidecars), 'recording')} "
        f"{'was' if len(sidecars) == 1 else 'were'} searched for steady interference, which was "
        f"subtracted where it could be told from brain activity: {_joined(removed)}. The mean and "
        "the median were computed without this step."
    )


def _corrections(sidecars: Sequence[Sidecar]) -> Iterator[str]:
    corrected = [sidecar["corrections"] for sidecar in sidecars if sidecar.get("corrections")]
    counts = Counter(
        (_scope(row), row["decision"]) for corrections in corrected for row in corrections
    )
    if counts:
        marked = (f"{counted(n, scope)} as {how}" for (scope, how), n in sorted(counts.items()))
        yield (
            f"In {len(corrected)} of {counted(len(sidecars), 'recording')}, the automatic marks "
            f"were corrected by hand, by marking {_joined(marked)}."
        )


def _scope(correction: Sidecar) -> str:
    if correction["onset_s"] is not None:
        return "span"
    return "whole channel" if correction["channel"] else "whole recording"


def _exclusions(sidecars: Sequence[Sidecar], rules: ExclusionRules) -> Iterator[str]:
    limits = {
        f"under {rules.min_clean_seconds:g} s of clean time": rules.min_clean_seconds,
        f"under {rules.min_clean_share:.0%} of the time clean": rules.min_clean_share,
        f"more than {counted(rules.max_bad_channels or 0, 'bad channel')}": rules.max_bad_channels
        is not None,
    }
    if any(limits.values()):
        count = sum(
            bool(
                rules.why_excluded(
                    clean["clean_seconds"], clean["clean_share"], len(one["bad_channels"])
                )
            )
            for one in sidecars
            for clean in [one["cleanliness"]]
        )
        reasons = _joined(filter(limits.get, limits), "or")
        yield (
            f"Recordings with {reasons} were excluded from contrasts ({count} of {len(sidecars)})."
        )


def _contrast(contrast: Sidecar) -> Iterator[str]:
    (low, high), name = contrast["range_hz"], contrast["name"].replace("_", " ")
    yield (
        f"For the contrast “{name}”, {test_of(contrast)}, at each channel and frequency from "
        f"{low:.3g} to {high:.3g} Hz ({counted(contrast['family'], 'test')})."
    )
    yield correction_of(contrast)
    if contrast["excluded"]:
        yield f"{counted(len(contrast['excluded']), 'recording')} did not enter it."
    unit = "long stretches of each side" if contrast["unit"] == "segment" else "people"
    yield (
        "The measures were averaged by region, with all aperiodic fits on one range, and compared "
        f"across {unit} by a linear model. The false discovery rate was controlled within three "
        "families: band power with the alpha peak and the exponent, the other measures of the "
        "spectrum, and coherence (Benjamini and Hochberg, 1995)."
    )
    yield from (text for text in contrast["warnings"] if text.startswith("The sides differ"))
