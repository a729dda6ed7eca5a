"""The rate, the unit and the filters, from a header's free text."""

import math
import re
from collections.abc import Iterable

from steadyspec.io import delimited
from steadyspec.recordings import units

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
_UNIT = re.compile(rf"\bunits?\b{_THEN}*(\w+)", re.IGNORECASE)
_UNIT_IN_PASSING = re.compile(
    r"(?:\bin |[(\[])([uµμmn]V|(?:micro|milli|nano)?volts?)\b(?!/)", re.IGNORECASE
)
_OF_SOMETHING_ELSE = re.compile(
    r"(?i)(?<![a-z])(acc|gyro|motion|imu|mag|ppg|e[ckmo]g|aux|audio|video|time|orig|raw |hardware)"
)
# A high-pass is also called the low-frequency filter, or the low cutoff.
_FILTERS = (
    r"HPF?|high[ _-]?pass|LFF?|low[ _-]?cut",
    r"LPF?|low[ _-]?pass|HFF?|high[ _-]?cut",
)
_CUTOFF = r"(?:[ _-]?(?:filter|cut)?(?:[ _-]?off)?)(?:\s*[(\[]hz[)\]])?[\s:=\"]*(?:at )?"
_EDGE = r"(\d*[.,]?\d+)"
_BAND = re.compile(
    rf"(?i)(?:band[ _-]?pass|\bBPF?)(?: filter)?[\s:=\"]*{_EDGE}\s*(?:hz)?\s*(?:[-–]|to)\s*{_EDGE}"
)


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
    leads = {m: re.split(r"[\n,;|]", m.string[: m.start()][-60:])[-1] for m in matches}
    own = [match for match, lead in leads.items() if not _OF_SOMETHING_ELSE.search(lead)]
    return [match for match in own if "eeg" in leads[match].lower()] or own or list(leads)


def stated_unit(text: str) -> float | None:
    """In volts. A unit in passing counts only if no other is mentioned."""
    stated = _about_the_eeg(one for one in _UNIT.finditer(text) if units.volts_per(one[1]))
    mentioned = set(
        map(units.volts_per, [one[1] for one in stated] or _UNIT_IN_PASSING.findall(text))
    )
    return mentioned.pop() if len(mentioned) == 1 else None


def stated_filters(text: str) -> tuple[float | None, float | None]:
    """The high-pass and the low-pass in Hz, from such as "HP:0.1Hz LP:75Hz"."""
    if band := _BAND.search(text):
        return float(band[1].replace(",", ".")), float(band[2].replace(",", "."))
    highpass, lowpass = (_cutoff(names, text) for names in _FILTERS)
    return highpass, lowpass


def _cutoff(names: str, text: str) -> float | None:
    """A high-pass may be given as a time constant."""
    pattern = (
        rf"(?i)(?:(?<![a-z])|(?<=hz)|(?<=\ds))(?:{names}){_CUTOFF}{_EDGE}\s*(k?hz|s(?=lp|\b)|sec)?"
    )
    if not (match := re.search(pattern, text)) or not (value := float(match[1].replace(",", "."))):
        return None
    unit = (match[2] or "").lower()
    if unit.startswith("s"):
        return 1 / (2 * math.pi * value)
    return value * (1000 if unit == "khz" else 1)
