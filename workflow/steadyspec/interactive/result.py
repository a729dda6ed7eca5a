"""What `ss.analyze` returns."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Self

import pandas as pd

from steadyspec.analysis.annotations import OPTIONAL_ANNOTATIONS, write_annotations
from steadyspec.analysis.cleaned import cleaned_recording
from steadyspec.analysis.findings import OPTIONAL_TABLES, Findings, sound
from steadyspec.analysis.segments import segments_of
from steadyspec.artifacts.screen import Screen
from steadyspec.errors import InputError, check_choice, counted, did_you_mean, listing
from steadyspec.io.files import AnyPath, write_text
from steadyspec.notes import Note
from steadyspec.pages.recording import notebook_summary, recording_page
from steadyspec.project.settings import AnalysisSettings
from steadyspec.recordings.files.opening import MneRecording
from steadyspec.recordings.prepare import Prepared, prepare
from steadyspec.recordings.reading import Reading
from steadyspec.spectra.estimation.estimators import ESTIMATORS, make_estimator
from steadyspec.spectra.estimation.spectra_builder import SpectraBuilder
from steadyspec.spectra.estimation.spectrum import Spectrum

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Origin:
    """What it takes to prepare the recording again. Results do not hold its samples."""

    reading: Reading
    in_memory: MneRecording | None
    settings: AnalysisSettings
    workers: int
    stamps: tuple[tuple[int, int] | None, ...]

    @classmethod
    def of(
        cls,
        reading: Reading,
        in_memory: MneRecording | None,
        settings: AnalysisSettings,
        workers: int,
    ) -> Self:
        return cls(reading, in_memory, settings, workers, _stamps(reading))

    @contextmanager
    def prepared(self) -> Iterator[Prepared]:
        if _stamps(self.reading) != self.stamps:
            raise InputError(
                f"{self.reading.path}: its files have changed or moved since it was analysed. "
                "Call analyze again."
            )
        with prepare(self.reading, self.workers, self.in_memory) as prepared:
            yield prepared


def _stamps(reading: Reading) -> tuple[tuple[int, int] | None, ...]:
    paths = map(Path, reading.files)
    return tuple(
        (path.stat().st_size, path.stat().st_mtime_ns) if path.exists() else None for path in paths
    )


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """All results of one recording, from `analyze`. Tables are in µV, as in the saved files.

    Attributes
    ----------
    measures
        A row for each channel and measure, with its interval, unit and note.
    artifacts
        A row for each transient artifact and channel.
    interference
        A row for each channel and kind of steady interference, and whether it was removed.
    channels
        A row for each channel, with its status and its clean share.
    notes
        What a reader of the results should know. Each has a ``kind``, a ``severity`` and a
        ``text``.
    tables
        Every table by the name of its file, such as "band_power" or "state_measures".

    Examples
    --------
    >>> import mne
    >>> import steadyspec as ss
    >>> eeg = ss.simulate(1, segment_seconds=90, bursts_per_segment=0, seed=1)
    >>> raw = mne.io.RawArray(eeg.data[0] * 1e-5, mne.create_info(["Oz"], eeg.sfreq, "eeg"))
    >>> ss.analyze(raw).spectrum().channels
    ('Oz',)

    References
    ----------
    Melman and Victor (2016). Robust power spectral estimation for EEG data. Journal of Neuroscience
    Methods 268:14.
    """

    measures: pd.DataFrame
    artifacts: pd.DataFrame
    interference: pd.DataFrame
    channels: pd.DataFrame
    notes: tuple[Note, ...]
    tables: dict[str, pd.DataFrame]
    _findings: Findings
    _origin: Origin

    @classmethod
    def _of(cls, findings: Findings, origin: Origin) -> Self:
        # Copies, so that changing a table cannot change what `save` writes.
        tables = {
            name: table.reset_index(drop=True).copy() for name, table in findings.tables.items()
        }
        shown = (tables[name] for name in ("measures", "artifacts", "interference", "channels"))
        measures, artifacts, interference, channels = shown
        notes = tuple(map(Note.from_json, findings.sidecar["notes"]))
        return cls(measures, artifacts, interference, channels, notes, tables, findings, origin)

    def spectrum(
        self, estimator: str = "screened", during: str | Sequence[str] | None = None
    ) -> Spectrum:
        """The spectrum of the whole recording, or of some of its states.

        Parameters
        ----------
        estimator
            As for `psd`. One that the analysis did not use is computed now.
        during
            The name of a state, or several.

        Returns
        -------
        Spectrum
            In V²/Hz, like that of any MNE object. It includes the bad channels, and lists them in
            ``info["bads"]``.
        """
        check_choice("estimator", estimator, ESTIMATORS)
        states = [during] if isinstance(during, str) else list(during or ())
        known = self._findings.tables["states"]["state"].tolist()
        for name in (name for name in states if name not in known):
            hint = did_you_mean(name, known) or f" It has {listing(known) or 'none'}."
            raise InputError(f"The recording has no state {name!r}.{hint}")
        key = states[0] if states else None
        spectrum = self._findings.spectra.get((key, estimator)) if len(states) < 2 else None
        spectrum = spectrum or self._computed(estimator, states)
        if spectrum.info is None:
            return spectrum
        info = spectrum.info.copy()
        info["bads"] = [name for name in spectrum.channels if name in self._bad_channels(states)]
        return replace(spectrum, info=info)

    def cleaned(self) -> MneRecording:
        """The preprocessed signal, with its steady interference removed.

        Blinks, muscle bursts and other transient artifacts are not cut out. They are marked by BAD
        annotations that name their channels. The recording is read and cleaned again for this.

        Returns
        -------
        Raw or Epochs
            In volts, with the bad channels in ``info["bads"]``.
        """
        origin = self._origin
        with origin.prepared() as prepared:
            screen = Screen(prepared.signals, origin.settings.spectra.remove)
            return cleaned_recording(prepared, screen, origin.workers)

    def save(self, folder: AnyPath) -> Path:
        """Write the tables and the report, as the workflow writes them for a recording.

        Parameters
        ----------
        folder
            It is made if need be. The files of an earlier analysis in it are replaced.

        Returns
        -------
        Path
            That of the report.
        """
        folder = Path(folder).expanduser()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder} is a file. Give a folder for the results.")
        if (folder / "recording.json").exists():
            tables = [table + end for table in OPTIONAL_TABLES for end in (".tsv", ".json")]
            for name in (*OPTIONAL_ANNOTATIONS, *tables):
                (folder / name).unlink(missing_ok=True)
        write_annotations(self._findings, folder)
        self._findings.save(folder)
        write_text(folder / "report.html", recording_page(Findings.load(folder)))
        return folder / "report.html"

    def to_frame(self) -> pd.DataFrame:
        """The measures.

        Returns
        -------
        DataFrame
            The table ``measures``.
        """
        return self.measures.copy()

    def plot(self, channels: str | Sequence[str] | None = None) -> "Figure":
        """Draw the screened spectrum, or the median if the recording is too short to screen.

        Parameters
        ----------
        channels
            A name or several. By default, all.

        Returns
        -------
        Figure
            A new Matplotlib figure.
        """
        return self.spectrum(self._findings.sidecar["parameters"]["estimator"]).plot(channels)

    def __repr__(self) -> str:
        about = self._findings.sidecar
        parts = [
            counted(len(about["segments"]["kept"]), "channel"),
            f"{about['cleanliness']['clean_seconds']:.0f} s clean",
            about["verdict"],
            counted(len(self.notes), "note"),
        ]
        return f"<Analysis of {about['id']}: {', '.join(parts)}>"

    def _repr_html_(self) -> str:
        return notebook_summary(self._findings)

    def _bad_channels(self, states: Sequence[str]) -> set[str]:
        channels = self._findings.tables["channels"]
        bad = set(channels["channel"]) - set(sound(channels)["channel"])
        verdicts = self._findings.sidecar["state_verdicts"]
        return bad.union(*(verdicts.get(state, ()) for state in states))

    def _computed(self, estimator: str, states: Sequence[str]) -> Spectrum:
        settings = self._origin.settings
        options = settings.spectra
        quantile = options.quantile if estimator == "quantile" else 0.5
        method = make_estimator(estimator, quantile, options.trim)
        interval = method.choose_interval("serial", options.confidence, settings.seed)
        with self._origin.prepared() as prepared:
            spectra = segments_of(prepared.during(states) if states else prepared, options)
            builder = SpectraBuilder(spectra, [(method, interval)], options.simultaneous)
            spectra.feed([builder], self._origin.workers)
            return builder.result()[0]
