"""Open a recording in any format."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, check_positive
from steadyspec.recordings import labels, limits, suffixes, units
from steadyspec.recordings.formats import arrays, bids, brainvision, edf, text, through_mne
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.source import Channel, Event, Pieces, Source

_OPENERS: dict[str, Callable[[Path, Hints], Source]] = {
    **dict.fromkeys((".edf", ".bdf", ".rec"), edf.open_edf),
    **dict.fromkeys((".fif", ".fif.gz"), through_mne.open_fif),
    **dict.fromkeys((".npy", ".npz"), arrays.open_numpy),
    **dict.fromkeys(suffixes.TEXT, text.open_text),
    ".mat": arrays.open_matlab,
    ".set": through_mne.open_eeglab,
    ".vhdr": brainvision.open_brainvision,
}


@contextmanager
def naming_file(path: Path | str) -> Iterator[None]:
    """Name the file in any refusal, and keep MNE quiet."""
    try:
        with mne.use_log_level("error"):
            yield
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        raise InputError(f"{path}: {error}") from error


def open_source(path: Path, hints: Hints, clean_labels: bool = True) -> Source:
    """Read the header, and settle each channel's name, type and rate."""
    for given in filter(lambda rate: rate is not None, (hints.sfreq, hints.fallback_sfreq)):
        check_positive("sfreq", given)
    for unit in filter(None, (hints.unit, hints.fallback_unit)):
        units.parse_unit(unit)
    _check_is_recording(path)
    with _explaining_failure():
        source = _OPENERS.get(suffixes.suffix_of(path), through_mne.open_any)(path, hints)
        if bids.is_bids(path) and not source.n_epochs:
            bids.add_sidecars(source, path)
    source.pieces = _guarded(source.pieces)
    source.warnings += labels.describe(source.channels, clean_labels)
    _overrule_rate(source, hints)
    return source


def fastest_rate(channels: list[Channel]) -> float:
    fastest = max(channel.sfreq for channel in channels)
    if fastest < limits.LEAST_SFREQ:
        raise InputError(
            f"it is sampled at {fastest:.3g} Hz, too slowly for an EEG spectrum, which takes "
            f"{limits.LEAST_SFREQ:g} Hz or more. Export the raw signal at the device's full rate."
        )
    return fastest


def _check_is_recording(path: Path) -> None:
    suffix = suffixes.suffix_of(path)
    if not path.exists():
        raise InputError("there is no such file. Check the path.")
    if path.is_dir() != (suffix in suffixes.FOLDERS) or not (path.is_dir() or path.is_file()):
        raise InputError("this is not a recording's file. Give one file.")
    if path.is_file() and not path.stat().st_size:
        raise InputError("the file is empty. Copy or export it again.")
    header = suffixes.COMPANIONS.get(suffix)
    if header and (path.with_suffix(header).exists() or suffix in (".vmrk", ".fdt")):
        raise InputError(f"this is one part of a recording. Give its {header} file.")


@contextmanager
def _explaining_failure() -> Iterator[None]:
    """A library that meets a damaged file can raise nearly anything."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise InputError(
            f"it cannot be opened ({error}). Check its parts and permissions."
        ) from error
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        if "Unsupported file type" in cause:
            known = ", ".join(sorted(_OPENERS))
            raise InputError(f"its format is not known. Save it as one of {known}.") from error
        raise InputError(
            f"it could not be read ({cause}). It may be truncated, damaged, or not the format that "
            "its name says: copy or export it again."
        ) from error


def _guarded(pieces: Pieces) -> Pieces:
    def read(picks: Sequence[int]) -> Iterator[Sequence[FloatArray] | FloatArray]:
        with _explaining_failure():
            yield from pieces(picks)

    return read


def _overrule_rate(source: Source, hints: Hints) -> None:
    own = max(c.sfreq for c in [source.channels[i] for i in source.eeg()] or source.channels)
    given = hints.sfreq or hints.fallback_sfreq
    if not given or np.isclose(given, own):
        return
    if not hints.sfreq:
        source.warnings.append(f"The file's own rate of {own:g} Hz was used, not {given:g} Hz.")
        return
    limits.check_header(1, given, 1)
    source.warnings.append(f"The given rate of {given:g} Hz was used, not the file's {own:g} Hz.")
    stretch = own / given
    source.events = [Event(e.onset * stretch, e.duration * stretch, e.text) for e in source.events]
    source.native = None
    for channel in source.channels:
        channel.sfreq = given * (channel.sfreq / own)
