"""The layouts of devices' text exports, whose EEG is in microvolts."""

import re
from dataclasses import dataclass

from steadyspec.recordings.channels import labels
from steadyspec.recordings.formats.columns import what_else
from steadyspec.recordings.formats.text_table import TextTable

_MUSE = ("TP9", "AF7", "AF8", "TP10")
_EMOTIV = ("AF3", "F7", "F3", "FC5", "T7", "P7", "O1", "O2", "P8", "T8", "FC6", "F4", "F8", "AF4")
_BRAINFLOW = {15: 4, 24: 8, 32: 16}
"""The EEG channels of OpenBCI's Ganglion, Cyton and Daisy, by the columns that BrainFlow writes."""


@dataclass(frozen=True)
class Device:
    name: str
    eeg: dict[int, str]
    """Labels by column."""


def recognise(file_name: str, table: TextTable, names: list[str]) -> Device | None:
    preamble = table.preamble
    if not any(names) and len(names) in _BRAINFLOW and _is_brainflow(file_name, table):
        return Device("BrainFlow", {at: f"ch{at}" for at in range(1, _BRAINFLOW[len(names)] + 1)})
    if "openbci" in preamble.casefold():
        count = re.search(r"Number of channels\s*=\s*(\d+)", preamble, re.IGNORECASE)
        exg = [column for column, name in enumerate(names) if name.upper().startswith("EXG")]
        # The oldest files state no count. A counter comes first, and axes and clocks after the EEG.
        fitting = max((n for n in (4, 8, 16) if n + 4 <= len(names)), default=len(names) - 4)
        exg = exg or list(range(1, min(len(names), 1 + (int(count[1]) if count else fitting))))
        return Device("OpenBCI", {column: f"ch{number}" for number, column in enumerate(exg, 1)})
    bare = [re.sub(r"^(RAW_|EEG\.)", "", name.upper()) for name in names]
    if set(_MUSE) <= set(bare) and sum(map(labels.is_electrode, bare)) == len(_MUSE):
        return Device("Muse", {bare.index(name): name for name in _MUSE})
    electrodes = [name for name in bare if labels.is_electrode(name)]
    if "EEG.Counter" in names and electrodes:
        own = [at for at, name in enumerate(names) if name.startswith("EEG.")]
        return Device("Emotiv", {at: bare[at] for at in own if bare[at] in electrodes})
    if len(electrodes) >= len(_EMOTIV) - 1 and set(electrodes) <= set(_EMOTIV):
        first = bare.index(electrodes[0])
        last = min(len(names), first + len(_EMOTIV))
        if all(bare.index(name) < last for name in electrodes):
            return Device("Emotiv", {column: bare[column] for column in range(first, last)})
    return None


def _is_brainflow(file_name: str, table: TextTable) -> bool:
    """A counter comes first, and a clock and a marker last."""
    kinds = {0: "counter", table.cells.shape[1] - 2: "clock"}
    return file_name.startswith("BrainFlow-RAW") or all(
        table.is_numeric(at) and what_else(table.numbers(at, str(at + 1))) == kind
        for at, kind in kinds.items()
    )
