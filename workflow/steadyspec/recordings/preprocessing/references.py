"""Re-referencing, one channel at a time."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, pairwise

import numpy as np

from steadyspec.errors import InputError, did_you_mean, listing
from steadyspec.notes import Note
from steadyspec.recordings.channels.labels import (
    EARS,
    clean_label,
    is_electrode,
    is_scalp,
    shared_reference_in,
    standard_position,
)
from steadyspec.recordings.channels.scalp import is_derivation
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.record import Record
from steadyspec.recordings.store import ChannelStore

_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fz Cz Pz", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2")
DOUBLE_BANANA = [f"{a}-{b}" for line in _CHAINS for a, b in pairwise(line.split())]
# A channel with less of the recording than this would pass its holes on to all the others.
_LEAST_SHARE = 0.9
_USUAL_REFERENCES = re.compile(
    r"(?i)(AF|FC?|CP?|P|N)z|[AM][12]|TP(9|10)|E(33|65|129|257)|.*ref.*|nose"
)
_OFF_THE_SCALP = {"ear", "ears", "earlobe", "earlobes", "mastoid", "mastoids", "nose", "average"}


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


def named_references(channels: Sequence[Channel], settings: Preprocessing) -> list[int]:
    """Any channel of the file can serve, whether or not it is analysed."""
    names = settings.reference or ()
    if names == "average" or settings.bipolar:
        return []
    return rows_named([names] if isinstance(names, str) else names, channels, "reference")


def online_reference(zeros: Sequence[Channel], stated: str) -> list[Channel]:
    """Which of the channels that are zero throughout the others were recorded against.

    A broken channel can be zero too, so it takes the file's word or a usual site.
    """
    words = {clean_label(word).casefold() for word in re.findall(r"\w+", stated)}
    if named := [one for one in zeros if clean_label(one.label).casefold() in words]:
        return named
    usual = [one for one in zeros if _USUAL_REFERENCES.fullmatch(clean_label(one.label))]
    are_ears = all(clean_label(one.label) in EARS for one in usual)
    is_elsewhere = any(map(is_electrode, words)) or any(
        is_scalp(one.label)
        and (shared_reference_in(one.label) or words & _OFF_THE_SCALP)
        and not clean_label(one.label).startswith("TP")
        for one in usual
    )
    return usual if (len(usual) == 1 or are_ears) and not is_elsewhere else []


def is_a_guess(reference: Channel, stated: str) -> bool:
    """Few amplifiers have their reference at these sites, so a dead electrode is as likely."""
    name = clean_label(reference.label)
    return name in ("Fz", "Pz") and name.casefold() not in stated.casefold()


def whole_rows(store: ChannelStore, channels: Sequence[Channel], rows: Sequence[int]) -> list[int]:
    """Those that would pass neither long holes nor a lower rate on to others."""
    usable = [np.isfinite(store[row]).sum() for row in rows]
    fastest = max((channels[row].sfreq for row in rows), default=0)
    return [
        row
        for row, count in zip(rows, usable, strict=True)
        if count >= _LEAST_SHARE * np.median(usable) and channels[row].sfreq == fastest
    ]


def rereference(
    store: ChannelStore,
    channels: list[Channel],
    named: Sequence[Channel],
    settings: Preprocessing,
    record: Record,
) -> tuple[ChannelStore, list[Channel]]:
    """``named`` has the channels of a reference other than the average."""
    if settings.bipolar:
        if settings.reference:
            raise InputError("a bipolar montage has no reference. Set only one of the two.")
        store, channels, notes = _derive_bipolar(store, channels, settings.bipolar)
        record.steps.append("Bipolar montage")
        record.add(*notes)
    elif settings.reference:
        # A channel such as A2-A1 has no part in the reference that the others share.
        shared = [row for row, channel in enumerate(channels) if not is_derivation(channel.name)]
        shared = shared if 2 * len(shared) > len(channels) else list(range(len(channels)))
        members = rows_named([one.name for one in named], channels, "reference")
        members = members or _for_the_average(store, channels, shared, record)
        _subtract_mean(store, channels, members, shared)
        record.steps.append(
            f"Referenced to the mean of {listing([channels[r].name for r in members])}"
        )
        if bad := [f"{one.name} ({one.status})" for one in named if not one.is_sound]:
            message = f"The reference holds {listing(bad)}, which spoils every channel."
            advice = "Choose another reference, such as the average."
            record.add(doubt("bad_reference", message, advice))
        for one in named:
            _pass_on_noise(one, [channels[row] for row in shared])
    return store, channels


def _pass_on_noise(reference: Channel, channels: Sequence[Channel]) -> None:
    """A reference that is faint or unlike the others does no harm, and mains has its own notes."""
    verdict = "noisy", f"its reference {reference.name} is noisy"
    noisy_during = [name for name, (status, _) in reference.bad_during.items() if status == "noisy"]
    for channel in (channel for channel in channels if channel.status == "good"):
        channel.bad_during |= dict.fromkeys(noisy_during, verdict)
        if reference.status == "noisy" and not reference.is_sound:
            channel.status, channel.reason = verdict


def _for_the_average(
    store: ChannelStore, channels: Sequence[Channel], rows: Sequence[int], record: Record
) -> list[int]:
    sound = [row for row in rows if channels[row].is_sound]
    always = [row for row in sound if not channels[row].bad_during]
    sound = always if 2 * len(always) > len(sound) else sound
    members = whole_rows(store, channels, sound)
    if len(members) < 2:
        raise InputError(
            "an average reference takes two whole channels that are not bad. Choose another, or "
            'name channels in the sheet\'s "good_channels" column.'
        )
    if others := [channels[row].name for row in sound if row not in members]:
        message = (
            f"The average leaves out {listing(others)}, which have a lower sampling rate or long "
            "stretches of missing samples."
        )
        advice = "Compare this recording only with those that have the same reference."
        record.add(information("partial_average", message, advice))
    return members


def _subtract_mean(
    store: ChannelStore, channels: Sequence[Channel], members: Sequence[int], rows: Sequence[int]
) -> None:
    common = np.zeros(store.shape[1])
    for row in members:
        common += store[row]
    common /= len(members)
    slowest = min(channels[row].sfreq for row in members)
    for row in rows:
        store.write(row, store[row] - common)
        channels[row].sfreq = min(channels[row].sfreq, slowest)


def _derive_bipolar(
    store: ChannelStore, channels: list[Channel], montage: str | Sequence[str]
) -> tuple[ChannelStore, list[Channel], list[Note]]:
    """The differences of pairs such as "Fp1-F7", their channels, and notes."""
    notes = []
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
            message = f"The double banana lacks {listing(absent)}, whose electrodes are missing."
            advice = "To compare recordings, list the pairs that all of them have."
            notes.append(information("partial_montage", message, advice))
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
        worse = min(
            channels[first], channels[second], key=lambda one: (one.is_sound, one.status == "good")
        )
        reason = f"{worse.name}: {worse.reason}" * (worse.status != "good")
        own = replace(worse, name=name, label=name, sfreq=sfreq, position=position, reason=reason)
        derived.append(
            replace(own, bad_during=channels[first].bad_during | channels[second].bad_during)
        )
    return result, derived, notes
