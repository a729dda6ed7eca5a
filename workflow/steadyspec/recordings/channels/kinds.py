"""Which channels are EEG. It needs positive evidence, since no list of exceptions is complete."""

import re
from collections.abc import Sequence

from steadyspec.errors import listing
from steadyspec.notes import Note
from steadyspec.recordings.channels.labels import is_electrode, is_scalp, sockets_in, undecorated
from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.notes import doubt, information

# These give a channel its type, and decide in a file that names no electrode at all.
_OTHER_SIGNALS = {
    "ecg": r"e[ck]g",
    "eog": r"eog|^[lr]oc\b|^[hv]eo|^e[12][-:/ _]?([am][12]|fpz|cz)$",
    "emg": r"emg|^chin|^(l|r|left|right)?[ _]?leg|^[lr]at[ _]?\d?$|^tib",
    "stim": r"^(status|trig|sti\b|stim|mark|mk\b|event|photic)",
    "resp": r"^(resp|(air)?flow|thor|abd|chest|nasal|snor)",
    "misc": (
        r"s[ap]o2|pleth|aux|(^|[ _.])[ce]q($|[ _.])|^(hr|ibi|pr)\b|^(pulse|heart|acc|gyro|gsr|eda"
        r"|mag[ _]?[xyz]|temp|ppg|(et)?co2|ergo|erg\d|bursts|suppr|battery|count|index|sample"
        r"|packet|epoch|class|label|target|condition|stage|quality|position|light|bis\b|dc ?\d"
        r"|bip ?\d|sound|audio|mic(ro\w*)?\b|motion|interpolate|imped|\$|-+$"
        r"|time ?stamp|[xyz][ _](dir|axis)|plet|belt|analog|digital|di[gn] ?\d)|_off$"
        # The axes of motion sensors, and a device's flags.
        r"|^([agmw]|lin|rot|q(uat)?)[ _.-]?[xyz]( ?[(\[].*)?$|^(roll|pitch|yaw|quat|valid|filled)"
    ),
}
# Clinical and Neuroscan sites beyond the 10-05 system, and the names of an online reference.
_OTHER_ELECTRODES = re.compile(r"(T[12]|SP[12]|CB[12]|C[34Z]P|V?REF|VERTEX( REFERENCE)?)(-\w+)?")
_AXES = {"x", "y", "z"}
_UNKNOWN = "its label names no known electrode"


def other_signal(label: str) -> str | None:
    """The MNE channel type of a label that plainly names something else."""
    kinds = (
        kind for kind, words in _OTHER_SIGNALS.items() if re.search(words, undecorated(label), re.I)
    )
    return None if is_electrode(label) else next(kinds, None)


def take_as_eeg(channels: Sequence[Channel]) -> None:
    """Those that a file calls EEG. Where labels show that it calls everything so, they decide."""
    vetoed = [channel for channel in channels if other_signal(channel.label)]
    if vetoed and 2 * sum(is_electrode(channel.label) for channel in channels) > len(channels):
        vetoed = list(channels)
    for channel in channels:
        channel.kind = None if channel in vetoed else "eeg"
        channel.why_not_eeg = ""


def decide_kinds(channels: Sequence[Channel]) -> None:
    """Give a type to every channel that has none yet."""
    has_volts = any(channel.volts for channel in channels)
    # Alone, x or y is a usual name for any signal.
    has_axes = _AXES.issubset(channel.label.casefold() for channel in channels)
    candidates = []
    for channel in (channel for channel in channels if channel.kind is None):
        is_axis = has_axes and channel.label.casefold() in _AXES
        if kind := "misc" if is_axis else other_signal(channel.label):
            channel.kind = kind
            channel.why_not_eeg = f"its label marks it as {kind}"
        # A label such as CP5 on a channel in siemens is not EEG, unless no unit is any better.
        elif channel.why_not_eeg and (has_volts or not is_electrode(channel.label)):
            channel.kind = "misc"
        elif has_volts and not channel.volts and not is_electrode(channel.label):
            channel.kind = "misc"
            channel.why_not_eeg = "it has no unit, although other channels have one"
        else:
            candidates.append(channel)
    known = _recognised(candidates, [channel for channel in channels if channel.kind == "eeg"])
    for channel in candidates:
        if known is None or channel.label in known:
            channel.kind = "eeg"
        elif _is_auxiliary(channel):
            channel.kind = "misc"
            channel.why_not_eeg = "it is an auxiliary input"
        else:
            channel.kind = "misc"
            channel.why_not_eeg = _UNKNOWN


def notes_on_unknown(channels: Sequence[Channel]) -> list[Note]:
    if not (unknown := [channel.label for channel in channels if channel.why_not_eeg == _UNKNOWN]):
        return []
    message = (
        "These channels are not treated as EEG, since their labels name no known electrode: "
        f"{listing(unknown)}."
    )
    advice = (
        "If they are EEG, list all the channels that you want with --channels or in "
        "preprocessing.channels. In Python, call set_channel_types on the result."
    )
    return [information("unknown_labels", message, advice)]


def _recognised(candidates: Sequence[Channel], stated: Sequence[Channel]) -> set[str] | None:
    """The labels for which there is evidence. None if there is none for any, and all must serve."""
    main = [channel.label for channel in candidates if not _is_auxiliary(channel)] or [
        channel.label for channel in candidates
    ]
    sockets = sockets_in([*main, *(channel.label for channel in stated)])
    placed = {channel.label for channel in candidates if channel.position}
    named = {
        label
        for label in (channel.label for channel in candidates)
        if is_electrode(label) or _OTHER_ELECTRODES.fullmatch(undecorated(label).upper())
    }
    if stated or placed or any(map(is_scalp, named)) or 2 * len(sockets) > len(main):
        return sockets | placed | named
    if referenced := _with_any_reference(main):
        return referenced | named
    # Where electrodes are named, a prefix proves nothing: some archives put EEG before every label.
    if prefixed := {label for label in main if label.upper().startswith("EEG")}:
        return prefixed | named
    return None if len(main) == len(candidates) else set(main)


def _with_any_reference(labels: Sequence[str]) -> set[str]:
    """Electrodes before references that we do not know, as in C3-RM and C4-LM."""
    found = {label for label in labels if is_scalp(undecorated(label).rpartition("-")[0])}
    return found if len(found) > 1 else set()


def _is_auxiliary(channel: Channel) -> bool:
    return bool(re.match(r"EXG|POL ", channel.label, re.IGNORECASE))


def notes_on_no_eeg(channels: Sequence[Channel]) -> list[Note]:
    if any(channel.kind == "eeg" for channel in channels):
        return []
    reasons = [f"{channel.name} ({channel.why_not_eeg})" for channel in channels]
    message = f"None of its channels is EEG: {listing(reasons, 4)}."
    return [doubt("no_eeg", message, "Check that this is the file with the raw EEG.")]
