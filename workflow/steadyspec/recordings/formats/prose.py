"""The rate, the unit, the filters and the labels, from a header's free text."""

import math
import re
from collections.abc import Iterable

from steadyspec.io import delimited
from steadyspec.recordings.channels import units

_NUMBER = r"(?P<number>\d{1,2}[ \xa0\u202f']000(?!\d)|\d+(?:\.\d+|,\d+(?= ?k?hz))?(?:e[+-]?\d+)?)"
_THEN = r"[\s:=,;\"]"
_IN_HERTZ = r"(?:\s*[(\[](?P<before>k?hz)[)\]]|_hz)?"
_RATES = [
    re.compile(pattern, re.IGNORECASE | re.MULTILINE)
    for pattern in (
        r"(?<![a-z])(?:sampl\w*[ _-]?(?:rate|freq\w*)|sampling|sfreq|srate|fs)"
        rf"{_IN_HERTZ}{_THEN}*(?:eeg_)?{_NUMBER}\s*(?P<after>khz)?",
        rf"^\W*(?:eeg )?rate{_IN_HERTZ}{_THEN}+{_NUMBER}\s*(?P<after>khz)?",
        rf"\bsampled at {_NUMBER}\s*(?P<after>khz)?",
        rf"{_NUMBER}\s*(?:samples(?:/| per )s|sps\b)",
        rf"sampl\w*[ _]?(?:interval|period){_THEN}*{_NUMBER}\s*(?P<after>[mµμu]?s)",
        rf"sampl\w*[ _]?(?:interval|period)\s*[(\[](?P<before>[mµμu]?s)[)\]]{_THEN}*{_NUMBER}",
    )
]
_UNIT = re.compile(rf"(?:(?<![a-z])|(?<=data)|(?<=eeg))units?\b{_THEN}*[(\[]?(\w+)", re.IGNORECASE)
_LABELS = re.compile(
    r"(?im)(?<![a-z])(?:labels|channels|electrodes|columns|(?:chan\w*|column)[ _]?(?:names|labels))"
    r"\s*[:=](.*?)(?=[,;\t]\s*[a-z][\w ]*[:=]|$)"
)
_MAINS = re.compile(rf"(?i)(?:mains|line)[ _]?freq\w*{_IN_HERTZ}{_THEN}*(?P<hz>[56]0)\b")
_REFERENCE = re.compile(
    rf"(?im)^\W*reference(?:[ _](?:location|electrode))?\s*[:=]{_THEN}*([\w +/-]+)"
)
_UNIT_IN_PASSING = re.compile(
    r"(?:\bin |[(\[])([uµμmn]V|(?:micro|milli|nano)?volts?)\b(?!/)", re.IGNORECASE
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)(?<![a-z])(acc|gyro|motion|imu|mag|ppg|e[ckmo]g|aux|audio|video|time|orig|raw )"
)
# A high-pass is also called the low-frequency filter, or the low cutoff.
_FILTER = re.compile(
    r"(?i)(?:(?<![a-z])|(?<=hz)|(?<=\ds))(?:"
    r"(?P<high>high[ _-]?pass|low[ _-]?cut|(?:HPF?|LFF|LF(?=\s*[:=]))(?![a-z]))"
    r"|(?P<low>low[ _-]?pass|high[ _-]?cut|(?:LPF?|HFF|HF(?=\s*[:=]))(?![a-z]))"
    r"|(?P<band>band[ _-]?pass|BPF?(?![a-z])|EEG filters?)"
    r"|notch|(?:band[ _-]?)?stop|(?:N|BS)F?(?=\s*[:=]))"
)
_VALUE = r"(\d{1,2},000|\d*[.,]?\d+(?:e[+-]?\d+)?)"
_HERTZ = r"\s*([km]?hz)"
_WITH_UNIT = re.compile(rf"(?i){_VALUE}\s*([km]?hz|s(?:ec\w*)?\b)")
_BARE = re.compile(rf"(?i)[a-z _-]*(?:[(\[](hz|s)[)\]])?[\s:=\"]*{_VALUE}\s*(?:$|[,;\"}}])")
_RANGE = re.compile(rf"(?i){_VALUE}(?:{_HERTZ})?\s*(?:[-–]|to)\s*{_VALUE}(?:{_HERTZ})?")
_NO_PASSBAND = re.compile(r"(?i)notch|stop|hrv")


def stated_rates(text: str) -> list[float]:
    """In Hz. There are several only if nothing tells which is the EEG's."""
    found = [match for pattern in _RATES for match in pattern.finditer(text)]
    return list(dict.fromkeys(filter(None, map(_hertz, _about_the_eeg(found)))))


def _hertz(match: re.Match[str]) -> float:
    digits = re.sub(r"[\s']", "", match["number"])
    number = delimited.parse_number(digits) or delimited.parse_number(digits, ",") or 0
    unit = (match.groupdict().get("before") or match.groupdict().get("after") or "hz").lower()
    if unit.endswith("s"):
        return number and {"s": 1, "ms": 1e3}.get(unit, 1e6) / number
    return number * (1000 if unit == "khz" else 1)


def _about_the_eeg(matches: Iterable[re.Match[str]]) -> list[re.Match[str]]:
    """By the words that lead up to each."""
    leads = {
        match: re.split(r"[\n,;|]", match.string[: match.start()][-60:])[-1] for match in matches
    }
    of_no_other = [match for match, lead in leads.items() if not _OF_SOMETHING_ELSE.search(lead)]
    return (
        [match for match in of_no_other if "eeg" in leads[match].lower()]
        or of_no_other
        or list(leads)
    )


def stated_unit(text: str) -> float | None:
    """In volts. A unit in passing counts only if no other is mentioned."""
    stated = _about_the_eeg(match for match in _UNIT.finditer(text) if units.volts_per(match[1]))
    mentioned = set(
        map(units.volts_per, [match[1] for match in stated] or _UNIT_IN_PASSING.findall(text))
    )
    return mentioned.pop() if len(mentioned) == 1 else None


def stated_labels(text: str) -> list[str]:
    """From such as "labels: Fp1 Fp2" or "# Channels = Fp1, Fp2"."""
    lists = [
        delimited.split_names(match[1].strip(" ,;\t"))
        for match in _LABELS.finditer(text.replace('"', ""))
    ]
    # A sentence about the channels is no list. Labels have numbers, or lie on the midline.
    lists = [
        names
        for names in lists
        if any(re.search(r"[A-Za-z]\d+$|^[A-Z]\w?[zZ]$", name) for name in names)
    ]
    return max((names for names in lists if len(names) > 1), key=len, default=[])


def stated_mains(text: str) -> float | None:
    return float(match["hz"]) if (match := _MAINS.search(text)) else None


def stated_reference(text: str) -> str:
    return match[1].strip() if (match := _REFERENCE.search(text)) else ""


def stated_filters(text: str) -> tuple[float | None, float | None]:
    """The high-pass and the low-pass in Hz, from such as "HP:0.1Hz LP:75Hz"."""
    edges: dict[str | None, float | None] = {}
    for line in text.splitlines():
        names = list(_FILTER.finditer(line))
        for name, end in zip(names, [*(match.start() for match in names[1:]), None], strict=False):
            lead = re.split(r"[\d;|]", line[: name.start()])[-1]
            words = line[name.end() : end]
            if _OF_SOMETHING_ELSE.search(lead) or _NO_PASSBAND.search(lead):
                continue
            if name["band"] and (band := _RANGE.search(words)):
                low = _in_hertz(band[1], band[2])
                high = _in_hertz(band[3], band[4])
                edges = {"high": low, "low": high} | edges
            elif not re.search(r"(?i)[(:]\s*off\b", words) and (edge := _cutoff(words)):
                edges.setdefault(name.lastgroup, edge)
    return edges.get("high"), edges.get("low")


def _cutoff(words: str) -> float | None:
    """Any number in hertz or seconds, or one that stands alone. An order or a slope is neither."""
    if match := _WITH_UNIT.search(words):
        return _in_hertz(match[1], match[2])
    return _in_hertz(match[2], match[1]) if (match := _BARE.match(words)) else None


def _in_hertz(number: str, unit: str | None) -> float | None:
    """A high-pass may be given as a time constant."""
    is_grouped = number.endswith(",000") and not number.startswith("0")
    value = float(number.replace(",", "" if is_grouped else "."))
    unit = (unit or "hz").lower()
    if not value:
        return None
    return (
        1 / (2 * math.pi * value)
        if unit[0] == "s"
        else value * {"k": 1e3, "m": 1e-3}.get(unit[0], 1)
    )
