"""Numbers and lists as the Methods and Results spell them."""

from collections import Counter
from collections.abc import Iterable, Sequence

from steadyspec.errors import counted, joined

# Where recordings were treated in more ways than this, the rarest are counted together.
_MOST_WAYS = 4


def number(value: float, sign: bool = False) -> str:
    """With three digits, and a true minus sign."""
    plus = "+" * sign
    text = f"{value:{plus},.0f}" if abs(value) >= 999.5 else f"{value:{plus}.3g}"
    return text.replace("-", "−", 1) if text.startswith("-") else text


def probability(name: str, value: float) -> str:
    return f"{name} < 0.0001" if value < 1e-4 else f"{name} = {value:.2g}"


def spread(values: Iterable[float]) -> str:
    """The lowest to the highest, or the one value."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(map(number, (ordered[0], ordered[-1]))))


def frequencies(low_hz: float, high_hz: float) -> str:
    return f"from {low_hz:.3g} to {high_hz:.3g} Hz" if low_hz < high_hz else f"at {low_hz:.3g} Hz"


def for_each(phrases: Iterable[str]) -> str:
    """What held for all recordings or, where they differ, for how many each phrase held."""
    counts = Counter(phrases)
    if len(counts) == 1:
        return next(iter(counts))
    named = counts.most_common(_MOST_WAYS)
    rest = counts.total() - sum(count for _, count in named)
    ways = [*named, ("otherwise", rest)] if rest else named
    return ", or ".join(f"{phrase} ({counted(count, 'recording')})" for phrase, count in ways)


def some_of(names: Sequence[str], most: int) -> str:
    rest = len(names) - most
    return joined([*names[:most], f"{rest} others"] if rest > 1 else names)


def were(count: int) -> str:
    return "was" if count == 1 else "were"


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
