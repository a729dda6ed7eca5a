"""The passband in a BIDS sidecar's HardwareFilters and SoftwareFilters.

The standard leaves their keys and values free. So each value is put into words, with the keys above
it, and read as any header's free text is.
"""

import re
from collections.abc import Iterator

from steadyspec.recordings.formats import prose

_NO_PASSBAND = re.compile(r"notch|stop ?band|band ?stop|reject|line noise")
_NO_CUTOFF = re.compile(r"order|roll|slope|oct|trans|width|attenu|ripple|length|sampl|pole|stop")
_SIDES = {
    "band-pass": r"band ?pass|pass ?band|band ?width|\bbpf?\b",
    "high-pass": r"high ?pass|low(er)? ?(cut|freq|edge)|\b(hpf?|lff|l freq)\b|time constant",
    "low-pass": r"low ?pass|(high(er)?|upper) ?(cut|freq|edge)|\b(lpf?|hff|h freq)\b|anti ?alias",
}
_EDGES = {"high-pass": r"\b(low(er)?|min|from)\b", "low-pass": r"\b(high(er)?|upper|max|to)\b"}
_CUTOFF = re.compile(r"cut|freq|corner|edge|hz|value|half|3 ?db|6 ?db|pass|constant|range")
_UNIT = re.compile(r"\b([km]?hz|s|sec(ond)?s?)\b")


def passbands(filters: object) -> Iterator[tuple[float | None, float | None]]:
    """The high-pass and the low-pass, in Hz, of each filter that is understood."""
    return map(prose.stated_filters, _in_words(filters, []))


def _in_words(value: object, keys: list[str], unit: str = "") -> Iterator[str]:
    if any(map(_NO_PASSBAND.search, keys)):
        return
    if isinstance(value, dict):
        fields = {_plain(key): inner for key, inner in value.items()}
        kind = [_plain(fields[key]) for key in ("type", "filter type", "name") if key in fields]
        unit = str(fields.get("unit") or fields.get("units") or unit)
        for key, inner in fields.items():
            yield from _in_words(inner, [*keys, *kind, key], unit)
    elif isinstance(value, list) and not all(isinstance(item, int | float) for item in value):
        for item in value:
            yield from _in_words(item, keys, unit)
    else:
        text = "-".join(map(str, value)) if isinstance(value, list) else str(value)
        if any(prose.stated_filters(text)):
            yield text
        elif side := _side(keys):
            in_key = _UNIT.search(keys[-1])
            unit = in_key[1] if in_key else "s" if "constant" in keys[-1] else unit
            yield f"{side}: {text} {unit if text[-1:].isdigit() else ''}"


def _side(keys: list[str]) -> str | None:
    """Which filter a value is the cutoff of, by the nearest key that tells."""
    sides = [side for key in keys for side, words in _SIDES.items() if re.search(words, key)]
    if not sides:
        return None
    names_a_side = any(re.search(words, keys[-1]) for words in _SIDES.values())
    if _NO_CUTOFF.search(re.sub(r"^band ?width", "", keys[-1])):
        return None
    if sides[-1] == "band-pass" and not names_a_side:
        for side, words in _EDGES.items():
            if re.search(words, keys[-1]):
                return side
    if not (names_a_side or _CUTOFF.search(keys[-1])):
        return None
    # Under a high-pass or a low-pass, "upper cutoff" is still that filter's own.
    return next((side for side in sides if side != "band-pass" and len(sides) == 2), sides[-1])


def _plain(key: object) -> str:
    """ "HighPassFilter" and "high_pass-filter" both become "high pass filter"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", str(key))
    return re.sub(r"[\W_]+", " ", spaced).strip().casefold()
