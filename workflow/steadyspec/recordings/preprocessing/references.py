"""Re-referencing, one channel at a time.

A new reference is the mean of some channels, which is subtracted from all. A bipolar montage takes
the differences of pairs. Both remove the old reference only if the channels share it, so that is
checked first. Samples are (channels, samples) in volts.
"""

import re
from collections import Counter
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
    reference_in,
    shared_reference_in,
    standard_position,
)
from steadyspec.recordings.channels.scalp import is_between_ears, is_derivation
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Preprocessing
from steadyspec.recordings.record import Record
from steadyspec.recordings.store import ChannelStore

_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fz Cz Pz", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2")
DOUBLE_BANANA = [f"{front}-{back}" for line in _CHAINS for front, back in pairwise(line.split())]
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
    alike = (
        at
        for at, channel in enumerate(channels)
        if clean_label(channel.label).casefold() == electrode
    )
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
    if named := [channel for channel in zeros if clean_label(channel.label).casefold() in words]:
        return named
    usual = [
        channel for channel in zeros if _USUAL_REFERENCES.fullmatch(clean_label(channel.label))
    ]
    are_ears = all(clean_label(channel.label) in EARS for channel in usual)
    is_elsewhere = any(map(is_electrode, words)) or any(
        is_scalp(channel.label)
        and (shared_reference_in(channel.label) or words & _OFF_THE_SCALP)
        and not clean_label(channel.label).startswith("TP")
        for channel in usual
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
        shared = _sharing_a_reference(channels, named)
        if apart := [channel.name for row, channel in enumerate(channels) if row not in shared]:
            record.steps.append(f"Left {listing(apart)} with the reference that each had")
        members = rows_named([channel.name for channel in named], channels, "reference")
        members = members or _for_the_average(store, channels, shared, record)
        _subtract_mean(store, channels, members, shared)
        record.steps.append(
            f"Referenced to the mean of {listing([channels[row].name for row in members])}"
        )
        if bad := [
            f"{channel.name} ({channel.status})" for channel in named if not channel.is_sound
        ]:
            message = f"The reference includes the bad {listing(bad)}, which affects every channel."
            advice = "Choose another reference, such as the average."
            record.add(doubt("bad_reference", message, advice))
        for channel in named:
            _pass_on_noise(channel, [channels[row] for row in shared])
    return store, channels


def _reference_of(channel: Channel) -> str:
    """Empty if neither its label nor the file says. The file's word for a pair is "bipolar"."""
    stated = channel.reference and clean_label(channel.reference)
    if stated.casefold() == "bipolar":
        stated = f"the second electrode of {channel.name}"
    return reference_in(channel.label) or stated


def _sharing_a_reference(channels: Sequence[Channel], named: Sequence[Channel]) -> list[int]:
    """The rows to which a new reference applies. It cancels only an old one that they share.

    A few derivations among them, such as A2-A1, have no part in it and stay as they are.
    """
    rows = [
        row
        for row, channel in enumerate(channels)
        if channel in named or not is_between_ears(channel.name) or not is_derivation(channel.name)
    ] or list(range(len(channels)))
    old = {row: _reference_of(channels[row]) for row in rows}
    common, count = Counter(old.values()).most_common(1)[0]
    apart = [row for row in rows if old[row] not in ("", common)]
    are_extras = not common or all(is_derivation(channels[row].name) for row in apart)
    if apart and (2 * count <= len(rows) or not are_extras):
        raise _no_shared_reference([channels[row] for row in rows])
    if common and (unusable := [channels[row] for row in apart if channels[row] in named]):
        raise _no_shared_reference([*unusable, *(channels[row] for row in rows)])
    return [row for row in rows if row not in apart]


def _no_shared_reference(channels: Sequence[Channel]) -> InputError:
    examples = {_reference_of(channel): channel.name for channel in reversed(channels)}
    found = [f"{name} against {old}" for old, name in reversed(examples.items()) if old]
    return InputError(
        "its channels share no reference: they are bipolar, or were recorded against different "
        f"electrodes ({listing(found, 3)}). A new reference would spread one site's activity to "
        "all of them. Leave the settings reference and bipolar out, or choose channels that share "
        "a reference."
    )


def _pass_on_noise(reference: Channel, channels: Sequence[Channel]) -> None:
    """Mark the channels as noisy if their reference is.

    A reference that is faint or unlike the others does no harm, and mains has its own notes.
    """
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
            "an average reference needs two or more channels that are not bad and have no long "
            "gaps, and it has fewer. Choose another reference or, if a channel was wrongly called "
            'bad, name it in the sheet\'s "good_channels" column.'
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
    derived = []
    result = ChannelStore([store.shape[1]] * len(pairs))
    for row, pair in enumerate(pairs):
        first, second = (
            require_channel(name.strip(), channels, "bipolar") for name in pair.split("-", 1)
        )
        if len({_reference_of(channels[first]), _reference_of(channels[second])} - {""}) > 1:
            raise _no_shared_reference([channels[first], channels[second]])
        result.write(row, store[first] - store[second])
        name = f"{channels[first].name}-{channels[second].name}"
        sfreq = min(channels[first].sfreq, channels[second].sfreq)
        position = standard_position(name)
        worse = min(
            channels[first],
            channels[second],
            key=lambda channel: (channel.is_sound, channel.status == "good"),
        )
        reason = f"{worse.name}: {worse.reason}" * (worse.status != "good")
        pair_channel = replace(
            worse, name=name, label=name, sfreq=sfreq, position=position, reason=reason
        )
        derived.append(
            replace(
                pair_channel, bad_during=channels[first].bad_during | channels[second].bad_during
            )
        )
    return result, derived, notes
