"""What a channel's label says: which electrode it is."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cache

import mne

from steadyspec.notes import Note
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import information

Position = tuple[float, float, float]

EARS = ("A1", "A2", "M1", "M2")
_MODERN = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
# Linked ears or mastoids, and averages. REF and Micromed's G2 are inputs, and may be anywhere.
_SHARED = r"C?LER?|C?AR|A?AV[EGR]?|\(?A1\+?A2\)?|\(?M1\+?M2\)?"
_DECORATION = re.compile(
    rf"^(EEG|POL)[ _.:-]+|[ _-]+(REF\d?|{_SHARED})$|(?<=\w\w)(?<!G1)-G2$|[. ]+$", re.I
)
_SPARE_INPUTS = re.compile(r"E?X|EXG|EXT(ERNAL)?|IN(PUT)?|MISC|SPARE|POLY?")
_NUMBERED = re.compile(r"(?:\d-)?([^\d]*?)[ _.#-]*(\d{1,4})([A-Z]{0,2})")
_CONTACT = re.compile(r"[A-Za-z']+ ?\d+")
# Fewer labels with one stem than this, such as A1 and A2, are no series of sockets.
_SHORTEST_SERIES = 3
# A numbered cap has at least this many sockets for each electrode that has a 10-20 name.
_SOCKETS_PER_NAME = 4
# Bare numbers that begin above this go on from the named electrodes, and are spare inputs.
_LATEST_START = 8


@cache
def standard_positions() -> dict[str, Position]:
    """The electrodes of the 10-05 system, in MNE's head coordinates."""
    montage = mne.channels.make_standard_montage("colin27_1005")
    montage.apply_trans(mne.channels.compute_native_head_t(montage))
    return {name: (x, y, z) for name, (x, y, z) in montage.get_positions()["ch_pos"].items()}


@cache
def _spellings() -> dict[str, str]:
    return {name.upper(): name for name in standard_positions()}


def undecorated(label: str) -> str:
    return _DECORATION.sub("", label.strip())


def shared_reference_in(label: str) -> str:
    match = re.search(rf"[ _-]({_SHARED})$", label.strip().upper())
    return match[1] if match else ""


def electrodes_in(label: str) -> list[str]:
    """The standard electrode in a label, or the two of a derivation; else none."""
    bare = undecorated(label).upper()
    # Sleep labs also write C3A2 and C3_M2.
    parts = re.split(r"\s*[-:/]\s*|(?<=[\dZ])[ _]?(?=[AM][12]$)", bare)
    if len(parts) == 3 and parts[2].isdigit():  # MNE numbers repeated labels.
        parts.pop()
    known = [_spellings()[part] for part in parts if part in _spellings()]
    return known if len(known) == len(parts) <= 2 else []


def reference_in(label: str) -> str:
    """What a label says that its channel was recorded against: M2 in "C3-M2", LE in "C3-LE"."""
    if len(electrodes := electrodes_in(label)) == 2:
        return _MODERN.get(electrodes[1], electrodes[1])
    if shared := shared_reference_in(label):
        return shared
    # Sites that the 10-05 system lacks, as in C3-RM or the depth electrode's LA1-LA2.
    first, _, second = undecorated(label).partition("-")
    is_pair = is_scalp(first) or all(map(_CONTACT.fullmatch, (first, second)))
    return second.upper() if is_pair and not second.isdigit() else ""


def is_electrode(label: str) -> bool:
    return bool(electrodes_in(label))


def sockets_in(labels: Sequence[str]) -> set[str]:
    """The labels of a cap that numbers its electrodes, if this is one: A1 to H32, E1 to E256.

    Its C3 is not the 10-20 system's.
    """
    series = defaultdict[str, dict[str, int]](dict)
    for label in labels:
        if match := _NUMBERED.fullmatch(undecorated(label)):
            series[match[1].upper() + match[3]][label] = int(match[2])
    every = {stem: numbers for stem, numbers in series.items() if len(numbers) >= _SHORTEST_SERIES}
    numbered = {
        label for numbers in every.values() if _counts_up(numbers.values()) for label in numbers
    }
    named = [label for label in labels if is_scalp(label) and label not in numbered]
    # Spare inputs have a name of their own, or go on counting where the named electrodes end.
    long = [
        numbers
        for stem, numbers in every.items()
        if not (_SPARE_INPUTS.fullmatch(stem) and (named or len(every) > 1))
        and not (not stem and len(named) > 1 and min(numbers.values()) > _LATEST_START)
    ]
    foreign = sum(
        len(numbers) for numbers in long if 2 * sum(map(is_electrode, numbers)) <= len(numbers)
    )
    if not foreign or foreign < _SOCKETS_PER_NAME * len(named):
        return set()
    return {label for numbers in long for label in numbers} - set(named)


def _counts_up(numbers: Collection[int]) -> bool:
    return max(numbers) - min(numbers) < 1.5 * len(numbers)


def is_scalp(label: str) -> bool:
    return any(name not in EARS for name in electrodes_in(label))


def electrodes_of(labels: Sequence[str]) -> list[list[str]]:
    """As `electrodes_in` for each, unless the labels are socket numbers."""
    sockets = sockets_in(labels)
    return [[] if label in sockets else electrodes_in(label) for label in labels]


def clean_label(label: str, modern: bool = True) -> str:
    """ "EEG FP1-REF" becomes "Fp1", "Fc5." becomes "FC5", and "T3" becomes "T7"."""
    if electrodes := electrodes_in(label):
        return "-".join(_MODERN.get(name, name) if modern else name for name in electrodes)
    bare = undecorated(label)
    return bare if bare and not bare.isdigit() else label.strip()


def standard_position(label: str) -> Position | None:
    """An electrode's place, or the point between a derivation's two. Ears are only references."""
    positions = [standard_positions()[name] for name in electrodes_in(label) if name not in EARS]
    if not positions:
        return None
    x, y, z = (sum(axis) / len(positions) for axis in zip(*positions, strict=True))
    return x, y, z


def name_and_place(channels: Sequence[Channel], clean: bool = True) -> list[Note]:
    """Give every channel a unique name and, where it is known, a position."""
    eeg = [channel for channel in channels if channel.kind == "eeg"]
    sockets = sockets_in([channel.label for channel in eeg])
    spelled = {clean_label(channel.label, modern=False) for channel in eeg}
    modern = not any(old in spelled and new in spelled for old, new in _MODERN.items())
    names = [
        clean_label(channel.label, modern and not sockets)
        if clean and channel.kind == "eeg"
        else channel.label
        for channel in channels
    ]
    is_placed = any(channel.position for channel in eeg)
    for channel in eeg:
        channel.is_socket = channel.label in sockets
        if not is_placed and not sockets:
            channel.position = standard_position(channel.label)
    return _name_uniquely(channels, names)


def _name_uniquely(channels: Sequence[Channel], names: list[str]) -> list[Note]:
    taken = set(names)
    seen = Counter[str]()
    notes = []
    for number, (channel, name) in enumerate(zip(channels, names, strict=True), 1):
        channel.name = name = name or str(number)
        seen[name] += 1
        if seen[name] > 1:
            copies = (f"{name} ({copy})" for copy in range(2, len(names) + 2))
            channel.name = next(copy for copy in copies if copy not in taken)
            taken.add(channel.name)
            if channel.kind == "eeg":
                message = (
                    f"Two channels are labelled {name}. The later is now called {channel.name}."
                )
                advice = "Check which is which, and exclude one if it is a copy."
                notes.append(information("repeated_label", message, advice))
    return notes
