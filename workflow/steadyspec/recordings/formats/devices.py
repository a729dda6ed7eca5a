"""The layouts of devices' text exports: which columns are EEG, in which unit, and at what rates."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from steadyspec.errors import InputError
from steadyspec.io.text import read_text
from steadyspec.notes import Note
from steadyspec.recordings.channels import labels, units
from steadyspec.recordings.files.identify import in_either_case
from steadyspec.recordings.formats.columns import what_else
from steadyspec.recordings.formats.text_table import TextTable
from steadyspec.recordings.notes import doubt

_MUSE = ("TP9", "AF7", "AF8", "TP10")
_EMOTIV = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
_BRAINFLOW = {15: 4, 24: 8, 32: 16}
"""The EEG channels of OpenBCI's Ganglion, Cyton and Daisy, by the columns that BrainFlow writes."""
_OPENBCI_RATES = {4: (200,), 8: (250,), 16: (125, 250)}
"""In Hz, by the number of channels."""
# The numbers of EEG channels that Enobio and Starstim are made with.
_ENOBIO_SIZES = (8, 20, 32)
# After the EEG come up to three axes of acceleration, an external input, a trigger and a clock.
_ENOBIO_OTHER_COLUMNS = (2, 3, 5, 6)
# Enobio's .info file has a few kilobytes. A file over this size is something else.
_MOST_INFO_BYTES = 2**20


@dataclass(frozen=True)
class Device:
    name: str
    eeg: dict[int, str]
    """Labels by column."""
    rates: Sequence[float] = ()
    """The rates in Hz that it can run at, the likeliest first."""
    volts: float | None = 1e-6
    """The unit of the EEG's columns."""
    stated_rate: float | None = None
    trigger: int | None = None
    """The column that holds trigger codes."""
    notes: list[Note] = field(default_factory=list)


def recognise(path: Path, table: TextTable, names: list[str], is_enobio: bool) -> Device | None:
    if is_enobio:
        return _enobio(path, len(names))
    if not any(names) and len(names) in _BRAINFLOW and _is_brainflow(path.name, table):
        count = _BRAINFLOW[len(names)]
        eeg = {column: f"ch{column}" for column in range(1, count + 1)}
        return Device("BrainFlow", eeg, _OPENBCI_RATES[count])
    if "openbci" in table.preamble.casefold():
        return _openbci(table.preamble, names)
    if re.match(r"Time:\d", names[0]):
        return _openvibe(names)
    bare = [re.sub(r"^(RAW[_ ]|EEG\.)", "", name.upper()) for name in names]
    electrodes = [name for name in bare if labels.is_electrode(name)]
    if sorted(electrodes) == sorted(_MUSE):
        # Only the first model, of 2014, runs at 220 Hz.
        return Device("Muse", {bare.index(name): name for name in _MUSE}, (256, 220))
    if "EEG.Counter" in names and electrodes:
        signals = [column for column, name in enumerate(names) if name.startswith("EEG.")]
        eeg = {column: bare[column] for column in signals if bare[column] in electrodes}
        return Device("Emotiv", eeg, (128, 256))
    if len(electrodes) >= len(_EMOTIV) - 1 and set(electrodes) <= set(_EMOTIV):
        first = bare.index(electrodes[0])
        last = min(len(names), first + len(_EMOTIV))
        if all(bare.index(name) < last for name in electrodes):
            eeg = {column: bare[column] for column in range(first, last)}
            return Device("Emotiv", eeg, (128, 256))
    return None


def _is_brainflow(file_name: str, table: TextTable) -> bool:
    """A counter comes first, and a clock and a marker last."""
    kinds = {0: "counter", table.cells.shape[1] - 2: "clock"}
    return file_name.startswith("BrainFlow-RAW") or all(
        table.is_numeric(column) and what_else(table.numbers(column, str(column + 1))) == kind
        for column, kind in kinds.items()
    )


def _openbci(preamble: str, names: list[str]) -> Device:
    columns = [column for column, name in enumerate(names) if name.upper().startswith("EXG")]
    if not columns:
        stated = re.search(r"Number of channels\s*=\s*(\d+)", preamble, re.IGNORECASE)
        # The oldest files state no count. A counter comes first, and axes and clocks after the EEG.
        fitting = max((n for n in _OPENBCI_RATES if n + 4 <= len(names)), default=len(names) - 4)
        count = int(stated[1]) if stated else fitting
        columns = list(range(1, min(len(names), 1 + count)))
    eeg = {column: f"ch{number}" for number, column in enumerate(columns, 1)}
    return Device("OpenBCI", eeg, _OPENBCI_RATES.get(len(eeg), ()))


def _openvibe(names: list[str]) -> Device:
    """The header is "Time:250Hz,Epoch", the channels, and three columns for events."""
    rate = re.fullmatch(r"Time:(\d+\.?\d*) ?Hz", names[0])
    if not rate:
        raise InputError(
            f"its first heading, {names[0]!r}, shows that OpenViBE wrote spectra or features to "
            "it, and not samples. Connect the CSV File Writer to the signal, and export it again."
        )
    last = names.index("Event Id") if "Event Id" in names else len(names)
    eeg = {column: names[column] or f"ch{column - 1}" for column in range(2, last)}
    return Device("OpenViBE", eeg, volts=None, stated_rate=float(rate[1]))


def _enobio(path: Path, n_columns: int) -> Device:
    """Neuroelectrics' .easy has no header. The .info beside it has the rate and the montage."""
    beside = in_either_case(path.with_suffix(".info"))
    info = read_text(beside, _MOST_INFO_BYTES, lenient=True) if beside.is_file() else ""

    def stated(key: str) -> str:
        found = re.search(rf"(?im)^\s*{key}: *([^\s(]+)", info)
        return found[1] if found else ""

    counts = [int(stated("Number of EEG channels"))] if stated("Number of EEG channels") else []
    fitting = [n for n in counts or _ENOBIO_SIZES if n_columns - n in _ENOBIO_OTHER_COLUMNS]
    if not fitting:
        raise InputError(
            f"it is not clear which of its {n_columns} columns are EEG. Put the right "
            f'{beside.name} beside it, or set read_as to "text" and list its column_names.'
        )
    montage = dict(re.findall(r"(?im)^\s*Channel (\d+): *(\S+)", info))
    eeg = {at: montage.get(str(at + 1), f"ch{at + 1}") for at in range(fitting[0])}
    notes = []
    if (lost := stated("Number of packets lost")).isdigit() and int(lost):
        message = f"{beside.name} says that {lost} packets of samples were lost."
        advice = "Look at the traces, and mark BAD any time that the device filled in."
        notes.append(doubt("lost_samples", message, advice))
    rate = float(stated("EEG sampling rate") or 0)
    volts = units.volts_per(stated("EEG units") or "nV")
    return Device("Enobio", eeg, (500,), volts, rate, trigger=n_columns - 2, notes=notes)
