"""BrainVision: a header that names its data and marker files. MNE reads the samples."""

import filecmp
import re
import shutil
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import mne

from steadyspec.errors import InputError
from steadyspec.io.text import read_text
from steadyspec.notes import Note
from steadyspec.recordings.channels import units
from steadyspec.recordings.files import limits
from steadyspec.recordings.files.identify import in_either_case
from steadyspec.recordings.files.source import Source
from steadyspec.recordings.formats.through_mne import from_raw
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.spans import Event, interrupts, is_bad

_SAMPLE_BYTES = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_KNOWN_TO_MNE = ("V", "mV", "µV", "uV", "nV")
_BAD_MARKER = re.compile(r"(?im)^Mk\d+=(?:bad[^,]*,|Comment,bad)[^,]*,(\d+),(\d+),(\d+)")


def open_brainvision(path: Path, hints: Hints) -> Source:
    header = read_text(path, 2**24, lenient=True)
    if _setting(header, "NumberOfChannels").isdigit():
        limits.check_header(int(_setting(header, "NumberOfChannels")), 1, 1)
    notes: list[Note] = []
    data = _companion(path, _setting(header, "DataFile"), ".eeg", notes)
    markers = _companion(path, _setting(header, "MarkerFile"), ".vmrk", notes)
    if data is None:
        raise InputError(
            f"its data file {_setting(header, 'DataFile')!r} is missing. Put it in the same "
            f"folder, under that name or as {path.with_suffix('.eeg').name}."
        )
    if markers is None and _setting(header, "MarkerFile"):
        message = "The marker file is missing, so pauses and BAD spans are unknown."
        notes.append(doubt("missing_markers", message, "Copy the whole set of files again."))
    _check_size(header, data, notes)
    with TemporaryDirectory() as folder:  # MNE knows these two only by suffixes in lower case.
        copy = shutil.copyfile(path, Path(folder, "copy.vhdr"))
        marker_copy = markers and str(shutil.copyfile(markers, copy.with_suffix(".vmrk")))
        overrides = {"data_fname": str(data.resolve()), "marker_fname": marker_copy or False}
        raw = mne.io.read_raw_brainvision(copy, misc=[], overrides=overrides)

    source = from_raw(raw, "BrainVision", path)
    source.events = _with_bad_spans(
        source, read_text(markers, 2**28, lenient=True) if markers else ""
    )
    source.files += [markers] if markers else []
    source.notes += notes
    lines = header.partition("[Channel Infos]")[2].partition("\n[")[0]
    for number, line in re.findall(r"^Ch(\d+)=(.*)$", lines, re.MULTILINE):
        if int(number) <= len(source.channels):
            channel = source.channels[int(number) - 1]
            # The format's default unit is the microvolt.
            unit = [*line.split(","), "", "", ""][3].replace("Â", "") or "µV"
            channel.reference = [*line.split(","), ""][1].strip()
            source.reference = channel.reference or source.reference
            channel.volts = units.volts_per(unit)
            channel.applied = units.parse_unit(unit) if unit in _KNOWN_TO_MNE else 1.0
            if channel.volts is None and not units.is_blank(unit):
                channel.why_not_eeg = f"its unit is {unit!r}"
    return source


def _with_bad_spans(source: Source, markers: str) -> list[Event]:
    """MNE exports a BAD span as a comment, and reads no marker's channel."""
    labels = [channel.label for channel in source.channels]
    sfreq = source.channels[0].sfreq
    numbers = defaultdict[tuple[int, int], set[int]](set)
    for first, size, number in _BAD_MARKER.findall(markers):
        numbers[int(first) - 1, int(size)].add(int(number))
    events = []
    for event in source.events:
        if interrupts(text := event.text.removeprefix("Comment/")):
            about = numbers[round(event.onset * sfreq), round(event.duration * sfreq)]
            is_known = is_bad(text) and all(0 < number <= len(labels) for number in about)
            channels = tuple(labels[number - 1] for number in sorted(about)) if is_known else ()
            events.append(event._replace(text=text, channels=channels))
        else:
            events.append(event)
    return events


def _setting(header: str, key: str) -> str:
    match = re.search(rf"^{key}\s*=(.*)$", header, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def _companion(header: Path, name: str, suffix: str, notes: list[Note]) -> Path | None:
    """The file that the header names or, if the set was renamed, the one that shares its name."""
    name = name.replace("$b", header.stem).replace("\\", "/").rpartition("/")[2]
    named = header.parent / name
    sibling = header.with_suffix(Path(name).suffix or suffix)
    named = in_either_case(named)
    sibling = in_either_case(sibling)
    if not named.is_file():
        if name and sibling.is_file():
            message = f"The header names {name}, which is missing; {sibling.name} was read."
            notes.append(information("renamed_set", message))
            return sibling
        return None
    if suffix == ".eeg" and sibling.is_file() and not filecmp.cmp(named, sibling):
        raise InputError(
            f"it names {name} as its data, but a different {sibling.name} lies beside it. The "
            "files were probably renamed. Correct DataFile and MarkerFile in the header."
        )
    return named


def _check_size(header: str, data: Path, notes: list[Note]) -> None:
    width = _SAMPLE_BYTES.get(_setting(header, "BinaryFormat").upper())
    n_channels = _setting(header, "NumberOfChannels")
    points = _setting(header, "DataPoints")
    if not width or not n_channels.isdigit():
        return
    n_samples, extra = divmod(data.stat().st_size, width * int(n_channels))
    if not n_samples:
        raise InputError(f"{data.name} is empty or truncated. Copy it again.")
    if extra or (points.isdigit() and n_samples < int(points)):
        if _setting(header, "DataOrientation").upper() == "VECTORIZED":
            raise InputError(f"{data.name} is truncated, and lacks whole channels. Copy it again.")
        message = f"{data.name} is truncated. The samples that it holds were read."
        notes.append(doubt("truncated", message, "Copy the file again to get the rest."))
