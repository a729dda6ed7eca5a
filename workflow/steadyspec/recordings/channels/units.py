"""Units of voltage, as headers and people spell them."""

import re

from steadyspec.errors import InputError

VOLTS = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
HOW_TO_GIVE_UNIT = "with --unit uV, in the sheet's \"unit\" column, or as unit='uV' in Python"

_PREFIXES = {"": 1.0, "m": 1e-3, "milli": 1e-3, "n": 1e-9, "nano": 1e-9}
# The micro sign, and what it becomes when Shift JIS, a DOS page or UTF-8 is read as Latin-1.
_MICRO = ("u", "μ", "micro", "micro-", "mu", "mc", "\x83ê", "æ", "âμ", "î¼")


def volts_per(unit: str) -> float | None:
    """How many volts one of this unit is, or None if it is not a voltage."""
    match = re.fullmatch(r"(.*?)\s*v(olts?)?", unit.strip().casefold())
    if not match:
        return None
    return 1e-6 if match[1] in _MICRO else _PREFIXES.get(match[1])


def parse_unit(unit: str) -> float:
    volts = volts_per(unit) if isinstance(unit, str) else None
    if volts is None:
        raise InputError(f"the unit {unit!r} is not a voltage. Choose from {', '.join(VOLTS)}.")
    return volts


def is_blank(unit: str) -> bool:
    return unit.strip().casefold() in ("", "n/a", "na", "none", "unknown", "?", "-")
