"""`ss.analyze`: turn its arguments into a config, and call what the workflow's job calls."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne
import numpy as np

from steadyspec.analysis.recording import analyze as analyze_recording
from steadyspec.datasets.cohorts import Cohort, load_cohort
from steadyspec.datasets.entries import Entry
from steadyspec.errors import InputError, did_you_mean, warn
from steadyspec.interactive.corrections import Corrections, corrections_of
from steadyspec.interactive.result import Analysis, Origin
from steadyspec.io.files import AnyPath
from steadyspec.project.config import Config, load_config, merge, read_yaml, schema
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.files.opening import MneRecording
from steadyspec.threads import count_workers

_DATASET = "recording"
_GROUPS = (
    *("seed", "spectra", "bands", "parameters", "measures"),
    *("events", "curves", "states", "outputs"),
)
"""The settings at the top of a config that bear on one recording."""
_OF_THE_SHEET = {"bad": "known_bad", "good": "known_good", "event": "event", "variable": "variable"}
"""What a sheet would say of the recording, and the names under which an entry keeps that."""


def analyze(
    recording: AnyPath | MneRecording,
    *,
    config: AnyPath | None = None,
    corrections: Corrections | None = None,
    workers: int | None = None,
    **settings: Any,
) -> Analysis:
    """Run on one recording all that the command runs, and return the results. Nothing is saved.

    Parameters
    ----------
    recording
        The path of a file in any of the supported formats, an MNE Raw, or an MNE Epochs. It is not
        changed.
    config
        A project's config.yaml, whose settings then apply. If it has several data sets, their
        preprocessing must be the same.
    corrections
        Your decisions on what is bad and good: the path of a corrections.tsv, a DataFrame with its
        columns, or MNE annotations whose descriptions begin with BAD or GOOD.
    workers
        The number of threads. By default, every core that this process may use.
    settings
        The config's settings, such as ``bands="ifcn"`` or ``spectra={"segment_seconds": 2}``. Those
        of a data set, of its ``preprocessing`` and of ``spectra`` may be given directly, as in
        ``unit="uV", highpass=0.5, segment_seconds=2``. ``measures`` may hold functions. ``states``
        may be the path of a hypnogram, and ``bad`` and ``good`` list channels, as in a sheet.

    Returns
    -------
    Analysis
        The measures, spectra, artifacts and notes. In Jupyter it shows a summary.

    Examples
    --------
    >>> import mne
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(1, segment_seconds=90, bursts_per_segment=0, seed=1)
    >>> raw = mne.io.RawArray(eeg.data[0] * 1e-5, mne.create_info(["Oz"], eeg.sfreq, "eeg"))
    >>> result = ss.analyze(raw, bands="sleep")
    >>> result.measures.query("measure == 'exponent'").value.round(0).tolist()
    [1.0]

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.
    """
    in_memory = _own_copy(recording)
    path = type(recording).__name__ if in_memory is not None else _file(recording)
    functions = _take_functions(settings)
    overrides, of_entry = _as_config(settings, path)
    merged = _over_project(Path(config).expanduser(), overrides) if config else overrides
    full = load_config(overrides=merged, source="analyze")
    if in_memory is None:
        cohort = load_cohort(full)
        if len(cohort.entries) != 1 or not _is_one_file(cohort, path):
            raise InputError(
                f"{path}: analyze takes one recording. For a folder or a sheet, run the command "
                "steadyspec analyze."
            )
        (entry,) = cohort.entries.values()
    else:
        cohort = Cohort({}, full)
        entry = Entry(_name_of(in_memory), path, dataset=_DATASET, downloaded=True)
    entry.overrides |= of_entry
    if corrections is not None:
        reading = cohort.reading(entry)
        entry.overrides["corrections"] = corrections_of(corrections, entry.id, reading, in_memory)
    typed = AnalysisSettings.of(full)
    measures = replace(typed.measures, measures={**typed.measures.measures, **functions})
    origin = Origin.of(
        cohort.reading(entry), in_memory, replace(typed, measures=measures), count_workers(workers)
    )
    event = entry.overrides.get("event")
    findings = analyze_recording(
        entry.id, origin.reading, origin.settings, event, origin.workers, in_memory
    )
    result = Analysis._of(findings, origin)
    for note in result.notes:
        # Routine information is only in result.notes. A result that is missing is not routine.
        if note.severity == "doubt" or note.kind in ("measure_failed", "event_not_analysed"):
            warn(note)
    return result


def _own_copy(recording: object) -> MneRecording | None:
    """A copy, since `Analysis.cleaned` reads it again, and the user may have changed theirs."""
    if isinstance(recording, mne.BaseEpochs):
        with mne.use_log_level("error"):
            return recording.copy().drop_bad()
    return recording.copy() if isinstance(recording, mne.io.BaseRaw) else None


def _file(recording: object) -> str:
    if not isinstance(recording, str | os.PathLike):
        raise InputError(
            f"analyze takes a file's path, an MNE Raw or an MNE Epochs, not a "
            f"{type(recording).__name__}. For an array in volts, make a Raw with mne.io.RawArray."
        )
    path = Path(recording).expanduser().absolute()
    if not path.exists():
        raise InputError(f"{path}: there is no such file. Check the path.")
    return str(path)


def _is_one_file(cohort: Cohort, path: str) -> bool:
    (entry,) = cohort.entries.values()
    return Path(entry.path).resolve() == Path(path).resolve() or not Path(path).is_dir()


def _name_of(recording: MneRecording) -> str:
    files = [name for name in getattr(recording, "filenames", ()) if name]
    return Path(files[0]).stem if files else "recording"


def _take_functions(settings: dict[str, Any]) -> dict[str, Any]:
    """A config cannot hold functions, so they are taken out of the settings."""
    measures = settings.get("measures") or {}
    if isinstance(measures, list | tuple):
        measures = {
            getattr(item, "__name__", item): item if callable(item) else True for item in measures
        }
    if not isinstance(measures, Mapping):
        return {}
    settings["measures"] = {name: how for name, how in measures.items() if not callable(how)}
    return {name: how for name, how in measures.items() if callable(how)}


def _as_config(settings: Mapping[str, Any], path: str) -> tuple[Config, dict[str, Any]]:
    """The config's part of the settings, and the part that a sheet would hold."""
    groups = schema()["properties"]
    of_dataset = groups["datasets"]["additionalProperties"]["properties"]
    places: dict[str, tuple[str, ...]] = {
        **dict.fromkeys(groups["spectra"]["properties"], ("spectra",)),
        **dict.fromkeys(of_dataset.keys() - {"paths", "mirror", "retries"}, ("datasets", _DATASET)),
        **dict.fromkeys(
            of_dataset["preprocessing"]["properties"], ("datasets", _DATASET, "preprocessing")
        ),
        **dict.fromkeys(_GROUPS, ()),
        "alpha_range": ("parameters",),
    }
    config: Config = {"papers": [], "datasets": {_DATASET: {"paths": [path]}}}
    of_entry: dict[str, Any] = {}
    for name, given in settings.items():
        value = _plain(given)
        if name == "states" and isinstance(value, str):
            of_entry["states_path"] = str(Path(value).expanduser().absolute())
        elif name in _OF_THE_SHEET:
            is_one_channel = name in ("bad", "good") and isinstance(value, str)
            of_entry[_OF_THE_SHEET[name]] = [value] if is_one_channel else value
        elif name in places:
            nested = {name: value}
            for group in reversed(places[name]):
                nested = {group: nested}
            config = merge(config, nested)
        else:
            raise InputError(
                f"analyze has no setting {name!r}.{did_you_mean(name, [*places, *_OF_THE_SHEET])} "
                "config/README.md lists every setting."
            )
    return config, of_entry


def _over_project(path: Path, overrides: Config) -> Config:
    """The project's settings for one recording, under the arguments."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such config. Check the path.")
    project = read_yaml(path)
    load_config(overrides=project, source=str(path))
    datasets = [
        {key: value for key, value in dataset.items() if key not in ("paths", "mirror", "retries")}
        for dataset in project.get("datasets", {}).values()
    ]
    if any(dataset != datasets[0] for dataset in datasets):
        raise InputError(
            f"{path}: its data sets have different settings, so it is unclear which apply. Give "
            "the settings as arguments."
        )
    base = {key: project[key] for key in _GROUPS if key in project and key != "bands"}
    base["datasets"] = {_DATASET: datasets[0] if datasets else {}}
    # A project's paths start from the folder that it runs in, which holds its config folder.
    root = path.absolute().parents[1] if path.absolute().parent.name == "config" else Path.cwd()
    base["measures"] = {
        name: str(root / Path(how).expanduser()) if isinstance(how, str) else how
        for name, how in base.get("measures", {}).items()
    }
    # Bands replace each other as a whole.
    return {key: project[key] for key in ("bands",) if key in project} | merge(base, overrides)


def _plain(value: Any) -> Any:
    """As YAML would give it: lists for tuples and arrays, and text for paths."""
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.item() if isinstance(value, np.generic) else value
