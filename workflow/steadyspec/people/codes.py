"""Find numbers that stand for "unknown". Planning uses this, so it needs no NumPy."""

import math
from collections.abc import Sequence

# Numbers that questionnaires and statistics programs use for "unknown".
_CODES = (99, 99.9, 777, 888, 997, 998, 999, 999.9, 7777, 8888, 9998, 9999, 99999, 999999)
_NEGATIVE_CODES = (-1, -7, -8, -9, -77, -88, -98)
# With fewer distinct values, the others have no range against which to judge one.
FEWEST_DISTINCT = 4


def codes_for_unknown(values: Sequence[float]) -> list[float]:
    """Those values, such as 999 or −99, that are usual codes and do not fit with the others."""
    distinct = sorted({value for value in values if not math.isnan(value)})
    codes = [value for value in distinct if abs(value) in _CODES or value in _NEGATIVE_CODES]
    others = [value for value in distinct if value not in codes]
    if len(others) < 2:
        return []
    low = others[0]
    high = others[-1]

    def is_apart(code: float) -> bool:
        if code < 0 <= low and (code < -9 or (low > 1 and len(others) >= FEWEST_DISTINCT)):
            return True
        ranges = 1 if len(others) >= FEWEST_DISTINCT else 10
        return bool(max(low - code, code - high) > ranges * (high - low))

    return [float(code) for code in codes if is_apart(code)]
