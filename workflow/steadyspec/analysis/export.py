"""Write the cleaned signal as FIF or EDF, with the files that BIDS wants beside it."""

import glob
import json
import re
import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import mne
import numpy as np
import pandas as pd

from steadyspec.analysis.cleaned import cleaned_recording
from steadyspec.arrays import FloatArray
from steadyspec.artifacts.screen import Screen
from steadyspec.errors import listing
from steadyspec.io.files import atomic, write_text
from steadyspec.io.tables import write_table
from steadyspec.project.settings import ExportSettings
from steadyspec.recordings.files.opening import MneRecording
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.reading import Reading

_EDF_STEPS = 2**16
"""EDF has 16 bits for each sample."""
_LONGEST_EDF_LABEL = 16
"""In characters."""
_COARSEST_STEP = 0.5
"""Of a channel's usual change from sample to sample. Coarser steps would add noise of their own."""
_SIGNAL_ENDINGS = (".edf", "_eeg.edf", "_eeg*.fif", "_raw*.fif", "_epo*.fif")


class Export(NamedTuple):
    files: list[Path]
    """The signal comes first."""
    note: str
    """How the file differs from what was asked for, if it does."""

    def save(self, path: Path) -> None:
        _write_json({"files": [file.as_posix() for file in self.files], "note": self.note}, path)


def export_cleaned(reading: Reading, settings: ExportSettings, stem: str, workers: int) -> Export:
    """``stem`` is the path of the files, up to BIDS's suffix or ours."""
    folder = Path(stem).parent
    folder.mkdir(parents=True, exist_ok=True)
    # An earlier run's signal in the other format would pass for a result of this one.
    for ending in _SIGNAL_ENDINGS:
        for path in folder.glob(glob.escape(Path(stem).name) + ending):
            path.unlink()
    with prepare(reading, workers) as prepared, mne.use_log_level("error"):
        cleaned = cleaned_recording(prepared, Screen(prepared.signals, settings.remove), workers)
        is_bids = stem.endswith("_desc-cleaned")
        notes = _give_ascii_names(cleaned)
        obstacle = _why_not_edf(cleaned) if settings.cleaned == "edf" else ""
        if settings.cleaned == "edf" and not obstacle:
            paths = [_write_edf(cleaned, Path(f"{stem}_eeg.edf" if is_bids else f"{stem}.edf"))]
        else:
            suffix = "epo" if isinstance(cleaned, mne.BaseEpochs) else "eeg" if is_bids else "raw"
            # Not through a temporary name: the parts of a file over 2 GB name each other.
            parts = cleaned.save(f"{stem}_{suffix}.fif", overwrite=True)
            paths = [folder / Path(part).name for part in parts]
        paths.append(_write_channels(prepared, cleaned, Path(f"{stem}_channels.tsv")))
        if is_bids:
            paths.append(_write_json(_about(prepared, cleaned, reading), Path(f"{stem}_eeg.json")))
    if obstacle:
        notes.append(f"Its cleaned signal is in FIF, because {obstacle}.")
    return Export(paths, " ".join(notes))


def _give_ascii_names(cleaned: MneRecording) -> list[str]:
    """Neither format takes others. Returns a sentence on the new names, if there are any."""
    new_names: dict[str, str] = {}
    for number, name in enumerate(cleaned.ch_names, 1):
        if not name.isascii():
            letters = unicodedata.normalize("NFKD", name)
            plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
            is_free = plain not in (*cleaned.ch_names, *new_names.values())
            new_names[name] = plain if plain.isascii() and is_free else f"channel_{number}"
    if not new_names:
        return []
    cleaned.rename_channels(new_names)
    changes = ", ".join(f"{old} is {new}" for old, new in new_names.items())
    return [f"FIF and EDF take only ASCII names, so in its cleaned signal {changes}."]


def _why_not_edf(cleaned: MneRecording) -> str:
    if isinstance(cleaned, mne.BaseEpochs):
        return "EDF cannot hold epochs"
    names = cleaned.ch_names
    if unfit := [name for name in names if len(name) > _LONGEST_EDF_LABEL]:
        return f"EDF takes names of up to {_LONGEST_EDF_LABEL} characters, unlike {listing(unfit)}"
    good = [name for name in names if name not in cleaned.info["bads"]]
    if coarse := [name for name in good if _is_too_wide(cleaned.get_data([names.index(name)])[0])]:
        return (
            f"the offset or the largest artifacts in {listing(coarse)} would leave too few of "
            "EDF's 16 bits for the EEG"
        )
    return ""


def _write_edf(cleaned: mne.io.BaseRaw, path: Path) -> Path:
    # EDF has no place for a bad channel. An annotation that began with BAD would cost all epochs.
    for name in cleaned.info["bads"]:
        cleaned.annotations.append(cleaned.first_time, 0, "Channel is bad", [(name,)])
    with atomic(path) as partial:
        cleaned.export(partial, fmt="edf", physical_range="channelwise")
    return path


def _is_too_wide(samples: FloatArray) -> bool:
    changes = np.abs(np.diff(samples))
    changes = changes[changes > 0]
    return bool(len(changes) and np.ptp(samples) / _EDF_STEPS > _COARSEST_STEP * np.median(changes))


def _write_channels(prepared: Prepared, cleaned: MneRecording, path: Path) -> Path:
    """With the columns that BIDS prescribes."""
    rows = [
        {
            "name": name,
            "type": "EEG",
            "units": "µV",
            "status": "bad" if name in cleaned.info["bads"] else "good",
            "status_description": channel.reason or "n/a",
        }
        for name, channel in zip(cleaned.ch_names, prepared.channels, strict=True)
    ]
    write_table(pd.DataFrame(rows), path)
    return path


def _about(prepared: Prepared, cleaned: MneRecording, reading: Reading) -> dict[str, Any]:
    steps = reading.preprocessing
    task = re.search(r"_task-([^_]+)", Path(reading.path).name)
    reference = "bipolar" if steps.bipolar else steps.reference or prepared.excerpt.source.reference
    filters = {
        name: {"Frequency (Hz)": getattr(steps, name)}
        for name in ("highpass", "lowpass", "notch")
        if getattr(steps, name)
    }
    return {
        "TaskName": task[1] if task else "n/a",
        "Description": "Preprocessed and without steady interference. The file's BAD annotations "
        "mark the transient artifacts, each in its channels.",
        "SamplingFrequency": cleaned.info["sfreq"],
        "PowerLineFrequency": cleaned.info["line_freq"] or "n/a",
        "EEGReference": (reference if isinstance(reference, str) else ", ".join(reference))
        or "n/a",
        "EEGChannelCount": len(cleaned.ch_names),
        "SoftwareFilters": filters or "n/a",
        "RecordingType": "epoched" if prepared.epoch_seconds else "continuous",
        "ProcessingSteps": prepared.record.steps,
    }


def _write_json(content: dict[str, Any], path: Path) -> Path:
    write_text(path, json.dumps(content, indent=2) + "\n")
    return path
