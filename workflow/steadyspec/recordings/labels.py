"""What a channel's label says: which electrode it is, or that it is not EEG."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cache

import mne

from steadyspec.recordings.source import Channel

Position = tuple[float, float, float]

EARS = ("A1", "A2", "M1", "M2")
_MODERN = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_DECORATION = re.compile(r"^(EEG|POL)[ _.:-]+|[ _-]+(REF|LE|AR|AVG?|CAR)$|[. ]+$", re.IGNORECASE)
_KINDS = {
    "ecg": r"e[ck]g",
    "eog": r"eog|^[lr]oc\b|^e[12]-[am][12]$",
    "emg": r"emg|^chin|^(l|r|left|right)?[ _]?leg",
    "stim": r"^(status|trig|sti\b|stim|mark|mk\b|event|photic)",
    "resp": r"^(resp|(air)?flow|thor|abd|chest|nasal|snor)",
    "misc": (
        r"s[ap]o2|pleth|aux|^(hr|ibi|pr)\b|^(pulse|heart|acc|gyro|mag[ _]?[xyz]|gsr|eda|temp|ppg"
        r"|(et)?co2|ergo|erg\d|bursts|suppr|battery|count|index|sample|packet|epoch|class|label"
        r"|target|condition|stage|quality|position|light|bis\b|dc ?\d|\$|-+$)"
    ),
}


@cache
def standard_positions() -> dict[str, Position]:
    """The electrodes of the 10-05 system, in MNE's head coordinates."""
    montage = mne.channels.make_standard_montage("colin27_1005")
    montage.apply_trans(mne.channels.compute_native_head_t(montage))
    return {name: (x, y, z) for name, (x, y, z) in montage.get_positions()["ch_pos"].items()}


@cache
def _spellings() -> dict[str, str]:
    return {name.upper(): name for name in standard_positions()}


def electrodes_in(label: str) -> list[str]:
    """The standard electrode in a label, or the two of a derivation; else none."""
    parts = re.split(r"\s*[-:]\s*", _DECORATION.sub("", label.strip()).upper())
    if len(parts) == 3 and parts[2].isdigit():  # MNE numbers repeated labels.
        parts.pop()
    known = [_spellings()[part] for part in parts if part in _spellings()]
    return known if len(known) == len(parts) <= 2 else []


def is_electrode(label: str) -> bool:
    return bool(electrodes_in(label))


def clean_label(label: str, modern: bool = True) -> str:
    """ "EEG FP1-REF" becomes "Fp1", "Fc5." becomes "FC5", and "T3" becomes "T7"."""
    if electrodes := electrodes_in(label):
        return "-".join(_MODERN.get(name, name) if modern else name for name in electrodes)
    bare = _DECORATION.sub("", label.strip())
    return bare if bare and not bare.isdigit() else label.strip()


def describe(channels: Sequence[Channel], clean: bool = True) -> list[str]:
    """Give every channel a type, a unique name and, where it is known, a position.

    Returns warnings.
    """
    for channel in channels:
        if channel.kind is None:
            _set_kind(channel, channels)
    eeg = [channel for channel in channels if channel.kind == "eeg"]
    # Some caps number their electrodes A1 to H32. Their C3 is not the 10-20 system's.
    is_standard = 2 * sum(is_electrode(channel.label) for channel in eeg) >= len(eeg)
    spelled = {clean_label(channel.label, modern=False) for channel in eeg}
    modern = is_standard and not any(
        old in spelled and new in spelled for old, new in _MODERN.items()
    )
    names = [
        clean_label(channel.label, modern) if clean and channel.kind == "eeg" else channel.label
        for channel in channels
    ]
    warnings = _name_uniquely(channels, names)
    if is_standard and not any(channel.position for channel in eeg):
        for channel in eeg:
            channel.position = standard_position(channel.label)
    return warnings


def standard_position(label: str) -> Position | None:
    """An electrode's place, or the point between a derivation's two. Ears are only references."""
    positions = [standard_positions()[name] for name in electrodes_in(label) if name not in EARS]
    if not positions:
        return None
    x, y, z = (sum(axis) / len(positions) for axis in zip(*positions, strict=True))
    return x, y, z


def _set_kind(channel: Channel, channels: Sequence[Channel]) -> None:
    label = channel.label.strip()
    bare = _DECORATION.sub("", label)
    kind = next((kind for kind, words in _KINDS.items() if re.search(words, bare, re.I)), None)
    if is_electrode(label) or (not kind and label.upper().startswith("EEG")):
        channel.kind = "eeg"
    elif kind:
        channel.kind, channel.why_not_eeg = kind, f"its label marks it as {kind}"
    else:
        channel.why_not_eeg = channel.why_not_eeg or _why_auxiliary(channel, channels)
        channel.kind = "misc" if channel.why_not_eeg else "eeg"
    # A label such as CP5 on a channel in siemens is not EEG, unless no channel has a better unit.
    if channel.kind == "eeg" and channel.why_not_eeg and any(c.volts for c in channels):
        channel.kind = "misc"


def _why_auxiliary(channel: Channel, channels: Sequence[Channel]) -> str:
    """An unknown label is EEG, unless the file marks its EEG in a way that this channel lacks."""
    if any(other.label.upper().startswith("EEG ") for other in channels):
        return "the EEG channels' labels begin with EEG, and its label does not"
    if channel.volts is None and any(other.volts for other in channels):
        return "it has no unit, and the other channels have"
    is_external = re.match(r"EXG|POL ", channel.label, re.IGNORECASE)
    if is_external and not all(re.match(r"EXG|POL |Status", c.label, re.I) for c in channels):
        return "it is an auxiliary input"
    return ""


def _name_uniquely(channels: Sequence[Channel], names: list[str]) -> list[str]:
    taken, seen, warnings = set(names), Counter[str](), []
    for number, (channel, name) in enumerate(zip(channels, names, strict=True), 1):
        channel.name = name = name or str(number)
        seen[name] += 1
        if seen[name] > 1:
            copies = (f"{name} ({copy})" for copy in range(2, len(names) + 2))
            channel.name = next(copy for copy in copies if copy not in taken)
            taken.add(channel.name)
            if channel.kind == "eeg":
                warnings.append(f"Two channels are labelled {name}; the later is {channel.name}.")
    return warnings
