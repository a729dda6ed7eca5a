"""Re-referencing, one channel at a time."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.recordings.labels import clean_label, standard_position
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.record import Record
from steadyspec.recordings.source import Channel
from steadyspec.recordings.store import ChannelStore

_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fz Cz Pz", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2")
DOUBLE_BANANA = [f"{a}-{b}" for line in _CHAINS for a, b in pairwise(line.split())]
# A channel with less of the recording than this would pass its holes on to all the others.
_LEAST_SHARE_FOR_AVERAGE = 0.9


def find_channel(wanted: str, channels: Sequence[Channel]) -> int | None:
    """By its name or its label in the file, or else by any spelling of its electrode."""
    electrode = clean_label(wanted).casefold()
    exact = (at for at, channel in enumerate(channels) if wanted in (channel.name, channel.label))
    alike = (at for at, c in enumerate(channels) if clean_label(c.label).casefold() == electrode)
    return next(chain(exact, alike), None)


def require_channel(wanted: str, channels: Sequence[Channel], setting: str) -> int:
    index = find_channel(wanted, channels)
    if index is None:
        names = [channel.name for channel in channels]
        raise InputError(
            f"there is no usable channel {wanted!r}, which the setting {setting!r} names."
            f"{did_you_mean(wanted, names)} It has {listing(names, 24)}."
        )
    return index


def rows_named(names: Sequence[str], channels: Sequence[Channel], setting: str) -> list[int]:
    return list(dict.fromkeys(require_channel(name, channels, setting) for name in names))


def rereference(
    store: ChannelStore, channels: list[Channel], settings: Preprocessing, record: Record
) -> tuple[ChannelStore, list[Channel]]:
    if settings.bipolar:
        if settings.reference:
            raise InputError("a bipolar montage has no reference. Set only one of the two.")
        store, channels, warnings = _derive_bipolar(store, channels, settings.bipolar)
        record.steps.append("Bipolar montage")
        record.warnings += warnings
    elif settings.reference:
        members, warnings = _subtract_reference(store, channels, settings.reference)
        record.steps.append(f"Referenced to the mean of {listing(members)}")
        record.warnings += warnings
        if len(members) == 1:
            record.left_out[members[0]] = "it is the reference"
            rows = [row for row, channel in enumerate(channels) if channel.name != members[0]]
            if not rows:
                raise InputError("its only channel is the reference. Leave the reference out.")
            store.keep(rows)
            channels = [channels[row] for row in rows]
    return store, channels


def _subtract_reference(
    store: ChannelStore, channels: list[Channel], reference: str | Sequence[str]
) -> tuple[list[str], list[str]]:
    """Take the average, or the mean of named channels, off every channel.

    Returns the channels in the reference, and warnings.
    """
    warnings = []
    if reference == "average":
        usable = np.array([np.isfinite(store[row]).sum() for row in range(len(channels))])
        fastest = max(channel.sfreq for channel in channels)
        members = [
            row
            for row, channel in enumerate(channels)
            if usable[row] >= _LEAST_SHARE_FOR_AVERAGE * np.median(usable)
            and channel.sfreq == fastest
        ]
        if len(members) < 2:
            raise InputError("an average reference takes two whole channels. Choose another.")
        if others := [c.name for row, c in enumerate(channels) if row not in members]:
            warnings.append(f"The average leaves out {listing(others)}: slower, or with holes.")
    else:
        names = [reference] if isinstance(reference, str) else reference
        members = [require_channel(name, channels, "reference") for name in names]
    common = np.zeros(store.shape[1])
    for row in members:
        common += store[row]
    common /= len(members)
    slowest = min(channels[row].sfreq for row in members)
    for row, channel in enumerate(channels):
        store.write(row, store[row] - common)
        channel.sfreq = min(channel.sfreq, slowest)
    return [channels[row].name for row in members], warnings


def _derive_bipolar(
    store: ChannelStore, channels: list[Channel], montage: str | Sequence[str]
) -> tuple[ChannelStore, list[Channel], list[str]]:
    """The differences of pairs such as "Fp1-F7", their channels, and warnings."""
    warnings = []
    if montage == "double_banana":
        pairs = [
            pair
            for pair in DOUBLE_BANANA
            if all(find_channel(name, channels) is not None for name in pair.split("-"))
        ]
        if not pairs:
            raise InputError(
                "no pair of the double banana is among its channels, which may be bipolar "
                "already. Leave bipolar out, or list the pairs."
            )
        if absent := [pair for pair in DOUBLE_BANANA if pair not in pairs]:
            warnings.append(f"The double banana lacks {listing(absent)}.")
    else:
        pairs = list(dict.fromkeys(montage))
    derived, result = [], ChannelStore([store.shape[1]] * len(pairs))
    for row, pair in enumerate(pairs):
        first, second = (
            require_channel(n.strip(), channels, "bipolar") for n in pair.split("-", 1)
        )
        result.write(row, store[first] - store[second])
        name = f"{channels[first].name}-{channels[second].name}"
        sfreq = min(channels[first].sfreq, channels[second].sfreq)
        position = standard_position(name)
        derived.append(
            replace(channels[first], name=name, label=name, sfreq=sfreq, position=position)
        )
    return result, derived, warnings
