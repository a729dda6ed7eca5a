"""BrainVision: a header that names its data and marker files. MNE reads the samples."""

import filecmp
import re
from pathlib import Path

import mne

from steadyspec.errors import InputError
from steadyspec.io.text import read_text
from steadyspec.recordings import limits, units
from steadyspec.recordings.formats.through_mne import from_raw
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.source import Source

_SAMPLE_BYTES = {"INT_16": 2, "UINT_16": 2, "INT_32": 4, "IEEE_FLOAT_32": 4}
_KNOWN_TO_MNE = ("V", "mV", "µV", "uV", "nV")


def open_brainvision(path: Path, hints: Hints) -> Source:
    header = read_text(path, 2**24, lenient=True)
    if _setting(header, "NumberOfChannels").isdigit():
        limits.check_header(int(_setting(header, "NumberOfChannels")), 1, 1)
    warnings: list[str] = []
    data = _companion(path, _setting(header, "DataFile"), ".eeg", warnings)
    markers = _companion(path, _setting(header, "MarkerFile"), ".vmrk", warnings)
    if data is None:
        raise InputError(
            f"its data file {_setting(header, 'DataFile')!r} is missing. Put it in the same "
            f"folder, under that name or as {path.with_suffix('.eeg').name}."
        )
    if markers is None and _setting(header, "MarkerFile"):
        warnings.append("The marker file is missing, so pauses and BAD spans are unknown.")
    _check_size(header, data, warnings)
    names = {"data_fname": str(data.resolve()), "marker_fname": markers and str(markers.resolve())}
    overrides = {key: name or False for key, name in names.items()}
    raw = mne.io.read_raw_brainvision(path, misc=[], overrides=overrides)

    source = from_raw(raw, "BrainVision", path)
    source.files += [markers] if markers else []
    source.warnings += warnings
    lines = header.partition("[Channel Infos]")[2].partition("\n[")[0]
    for number, line in re.findall(r"^Ch(\d+)=(.*)$", lines, re.MULTILINE):
        if int(number) <= len(source.channels):
            channel = source.channels[int(number) - 1]
            # The format's default unit is the microvolt.
            unit = [*line.split(","), "", "", ""][3].replace("Â", "") or "µV"
            source.reference = [*line.split(","), ""][1] or source.reference
            channel.volts = units.volts_per(unit)
            channel.applied = units.parse_unit(unit) if unit in _KNOWN_TO_MNE else 1.0
            if channel.volts is None and not units.is_blank(unit):
                channel.why_not_eeg = f"its unit is {unit!r}"
    return source


def _setting(header: str, key: str) -> str:
    match = re.search(rf"^{key}\s*=(.*)$", header, re.MULTILINE | re.IGNORECASE)
    return match[1].strip() if match else ""


def _companion(header: Path, name: str, suffix: str, warnings: list[str]) -> Path | None:
    """The file that the header names or, if the set was renamed, the one that shares its name."""
    name = name.replace("$b", header.stem).replace("\\", "/").rpartition("/")[2]
    named, sibling = header.parent / name, header.with_suffix(Path(name).suffix or suffix)
    if not named.is_file():
        if name and sibling.is_file():
            warnings.append(f"The header names {name}, which is missing; {sibling.name} was read.")
            return sibling
        return None
    if suffix == ".eeg" and sibling.is_file() and not filecmp.cmp(named, sibling):
        raise InputError(
            f"it names {name} as its data, but a different {sibling.name} lies beside it, as if "
            "the set was renamed. Correct DataFile and MarkerFile in the header."
        )
    return named


def _check_size(header: str, data: Path, warnings: list[str]) -> None:
    width = _SAMPLE_BYTES.get(_setting(header, "BinaryFormat").upper())
    n_channels, points = _setting(header, "NumberOfChannels"), _setting(header, "DataPoints")
    if not width or not n_channels.isdigit():
        return
    n_samples, extra = divmod(data.stat().st_size, width * int(n_channels))
    if not n_samples:
        raise InputError(f"{data.name} is empty or truncated. Copy it again.")
    if extra or (points.isdigit() and n_samples < int(points)):
        if _setting(header, "DataOrientation").upper() == "VECTORIZED":
            raise InputError(f"{data.name} is truncated, and lacks whole channels. Copy it again.")
        warnings.append(f"{data.name} is truncated. What it holds was read; copy it for the rest.")
