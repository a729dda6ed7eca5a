"""Open a recording in any format."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

import mne
import numpy as np

from steadyspec.arrays import FloatArray
from steadyspec.errors import InputError, check_positive, missing_package
from steadyspec.io.files import check_fetched
from steadyspec.recordings.channels import kinds, labels, units
from steadyspec.recordings.files import identify, limits, sidecars
from steadyspec.recordings.files.source import Channel, Pieces, Source
from steadyspec.recordings.formats import (
    arrays,
    bci2000,
    bids,
    brainvision,
    edf,
    losses,
    rates,
    text,
    through_mne,
    xdf,
)
from steadyspec.recordings.notes import doubt, information
from steadyspec.recordings.overlap import notes_on_overlap
from steadyspec.recordings.reading import Hints
from steadyspec.recordings.signals import OWN_RATES

MneRecording: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs

_OPENERS: dict[str | None, Callable[[Path, Hints], Source]] = {
    "ant": through_mne.open_ant,
    "bci2000": bci2000.open_bci2000,
    "brainvision": brainvision.open_brainvision,
    "curry": through_mne.open_curry,
    "edf": edf.open_edf,
    "eeglab": through_mne.open_eeglab,
    "egi": through_mne.open_egi,
    "fif": through_mne.open_fif,
    "matlab": arrays.open_matlab,
    "neuroscan": through_mne.open_neuroscan,
    "nicolet": through_mne.open_nicolet,
    "numpy": arrays.open_numpy,
    "xdf": xdf.open_xdf,
    **dict.fromkeys(("parquet", *identify.TEXT_FORMATS), text.open_table),
}
_TAKE_COLUMN_NAMES = ("matlab", "numpy", "parquet", *identify.TEXT_FORMATS)
# The check of the sampling rate reads this many channels. Mains is in all of them.
_CHANNELS_CHECKED = 8
# It reads this many seconds of each, which is enough for a line to stand out.
_SECONDS_CHECKED = 120
_HEADERS = (".vhdr", ".ahdr", ".set", ".lay")
NO_REFERENCE = doubt(
    "no_reference",
    "BioSemi stores its channels against the CMS electrode, with no reference. So they still "
    "contain the noise that is common to all of them.",
    "Choose a reference, such as the average.",
)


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
    form = identify.format_of(path, hints.read_as)
    # MNE would take a table of numbers for a damaged file of whichever vendor has its extension.
    is_unknown_text = (
        form in (None, "mne") and not identify.parts_of(path) and identify.holds_numbers(path)
    )
    if is_unknown_text or (form is None and identify.suffix_of(path) in identify.SHARED_SUFFIXES):
        raise _unknown_format()
    with _explaining_failure():
        source = _OPENERS.get(form, through_mne.open_any)(path, hints)
        if sidecars.root_of(path):
            bids.add_sidecars(source, path)
    files = [*source.files, *identify.parts_of(path)]
    source.files = list({file.resolve(): file for file in reversed(files)}.values())[::-1]
    _settle(source, hints, clean_labels)
    if hints.column_names and form not in _TAKE_COLUMN_NAMES:
        message = "The file has labels of its own, so column_names was not used."
        source.notes.append(information("column_names_unused", message))
    return source


def open_in_memory(recording: MneRecording, hints: Hints, clean_labels: bool = True) -> Source:
    """As `open_source` would open the same recording from a FIF file."""
    pending = [
        projector["desc"] for projector in recording.info["projs"] if not projector["active"]
    ]
    if pending:
        recording = recording.copy().apply_proj()
    if isinstance(recording, mne.io.BaseRaw):
        source = through_mne.from_raw(recording, "MNE Raw", Path())
    else:
        source = through_mne.from_epochs(recording, "MNE Epochs", Path())
    source.files = []
    source.steps += [f"Applied the projector {name!r}" for name in pending]
    # `read_recording` upsamples slower channels, which hold nothing above their own Nyquist rate.
    extras = recording.info.get("temp")
    rates = extras.get(OWN_RATES, {}) if isinstance(extras, dict) else {}
    for channel in source.channels:
        channel.filtered(None, rates.get(channel.label, 0) / 2)
    _settle(source, hints, clean_labels)
    return source


def _settle(source: Source, hints: Hints, clean_labels: bool) -> None:
    source.pieces = _guarded(source.pieces)
    kinds.decide_kinds(source.channels)
    source.notes += labels.name_and_place(source.channels, clean_labels)
    _overrule_rate(source, hints)
    losses.check_status_channels(source)
    _check_samples(source)


def _check_samples(source: Source) -> None:
    """Check the rate against the mains line, and epochs for overlap, in the first samples."""
    picks = source.eeg()[:_CHANNELS_CHECKED]
    picks = [at for at in picks if source.channels[at].sfreq == source.channels[picks[0]].sfreq]
    if not picks or not (source.rate_is_uncertain or source.n_epochs):
        return
    channel = source.channels[picks[0]]
    wanted = round(_SECONDS_CHECKED * channel.sfreq)
    pieces = []
    for piece in source.pieces(picks):
        pieces.append(np.array([row[:wanted] for row in piece]))
        if sum(part.shape[1] for part in pieces) >= wanted:
            break
    samples = np.hstack(pieces)
    if source.rate_is_uncertain:
        source.notes += rates.notes_on_mains(samples, channel.sfreq)
    if source.n_epochs:
        size = channel.n_samples // source.n_epochs
        source.notes += notes_on_overlap(
            lambda at: samples[:2, at * size : (at + 1) * size], samples.shape[1] // size
        )


def _unknown_format() -> InputError:
    return InputError(
        f"its format is not known. {identify.HOW_TO_STATE_FORMAT} If it is not text, export it "
        "as EDF from the program that wrote it."
    )


def fastest_rate(channels: list[Channel]) -> float:
    fastest = max(channel.sfreq for channel in channels)
    if fastest < limits.LEAST_SFREQ:
        raise InputError(
            f"it is sampled at {fastest:.3g} Hz, too slowly for an EEG spectrum, which needs "
            f"{limits.LEAST_SFREQ:g} Hz or more. Export the raw signal at the device's full rate."
        )
    return fastest


def _check_is_recording(path: Path) -> None:
    suffix = identify.suffix_of(path)
    for file in [path, *identify.parts_of(path), *sidecars.all_of(path)]:
        check_fetched(file)
    if not path.exists():
        raise InputError("there is no such file. Check the path.")
    if path.is_dir() != (suffix in identify.FOLDERS) or not (path.is_dir() or path.is_file()):
        raise InputError("this is a folder or a special file, not a recording. Give one file.")
    if path.is_file() and not path.stat().st_size:
        raise InputError("the file is empty. Copy or export it again.")
    owners = [header for header in _HEADERS if path in identify.parts_of(path.with_suffix(header))]
    for header in owners:
        if path.with_suffix(header).exists() or suffix in (".vmrk", ".fdt"):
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
            f"it cannot be opened ({error}). Check that all of its files are there, and that you "
            "may read them."
        ) from error
    except Exception as error:
        cause = " ".join(str(error).split()) or type(error).__name__
        if package := re.search(r"(?:No module named|the module|import of) '?(\w+)", cause):
            raise InputError(missing_package(package[1])) from error
        if "Unsupported file type" in cause:
            raise _unknown_format() from error
        raise InputError(
            f"it could not be read ({cause}). If the program that wrote it still opens it, export "
            "it from there as EDF. If not, copy it again."
        ) from error


def _guarded(pieces: Pieces) -> Pieces:
    def read(picks: Sequence[int]) -> Iterator[Sequence[FloatArray] | FloatArray]:
        with _explaining_failure():
            yield from pieces(picks)

    return read


def _overrule_rate(source: Source, hints: Hints) -> None:
    eeg = [source.channels[index] for index in source.eeg()]
    in_file = max(channel.sfreq for channel in eeg or source.channels)
    given = hints.sfreq or hints.fallback_sfreq
    if not given or np.isclose(given, in_file):
        return
    if not hints.sfreq:
        message = f"The file's own rate of {in_file:g} Hz was used, not {given:g} Hz."
        advice = 'If the file is wrong, give the true rate in the sheet\'s "sfreq" column.'
        source.notes.append(information("given_rate_unused", message, advice))
        return
    limits.check_header(1, given, 1)
    message = f"The given rate of {given:g} Hz was used, not the file's {in_file:g} Hz."
    advice = "Check which is right: with the wrong rate, every frequency is wrong."
    source.notes.append(doubt("rate_overruled", message, advice))
    stretch = in_file / given
    source.events = [
        event._replace(onset=event.onset * stretch, duration=event.duration * stretch)
        for event in source.events
    ]
    source.start_time = source.date
    source.native = None
    source.rate_is_uncertain = True
    for channel in source.channels:
        channel.sfreq = given * (channel.sfreq / in_file)
