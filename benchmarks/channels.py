"""Bad electrodes: faults planted in real recordings, and agreement with PyPREP."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import mne
import numpy as np

import steadyspec as ss
from benchmarks.measuring import data_folder
from steadyspec.seeds import stream
from steadyspec.simulation.faults import FAULTS, plant_fault

_RECORDINGS = {
    "depression": "depression/*.edf",
    "eegmat": "eegmat_125hz/*_1.edf",
    "eegmmidb": "eegmmidb/*/*R0[12].edf",
}


class Row(NamedTuple):
    task: str
    method: str
    value: float


def _read(name: str) -> Iterator[tuple[str, mne.io.BaseRaw]]:
    for path in sorted(data_folder().glob(_RECORDINGS[name])):
        raw = ss.read_recording(path).pick("eeg")
        yield path.stem, raw.drop_channels("A2-A1", on_missing="ignore")


def _accused(raw: mne.io.BaseRaw) -> set[str]:
    return set(ss.check_channels(raw).query("status != 'good'")["channel"])


def planted() -> Iterator[Row]:
    """Each recording gets every fault once, two at a time."""
    for name in _RECORDINGS:
        found: dict[str, list[bool]] = defaultdict(list)
        for stem, raw in _read(name):
            rng = stream(0, "faults", stem)
            names = np.array(raw.ch_names)
            before = _accused(raw)
            positions = np.array([channel["loc"][:3] for channel in raw.info["chs"]])
            found["accused before any is planted"] += np.isin(names, list(before)).tolist()
            for reference in ("average", "Cz"):
                other = raw.copy().set_eeg_reference(
                    reference if reference == "average" else [reference]
                )
                sound = ~np.isin(names, [*before, reference])
                found[f"accused anew against {reference}"] += np.isin(names, list(_accused(other)))[
                    sound
                ].tolist()
            for pair in rng.permutation(FAULTS).reshape(-1, 2).tolist():
                samples = raw.get_data()
                free = ~np.isin(names, list(before))
                spoiled = {}
                for fault in pair:
                    row = int(rng.choice(np.flatnonzero(free)))
                    free[row] = False
                    apart = np.linalg.norm(positions - positions[row], axis=1)
                    neighbour = int(np.argmin(np.where(free, apart, np.inf)))
                    spoiled[fault] = plant_fault(
                        samples, raw.info["sfreq"], fault, row, neighbour, rng
                    )
                    free[spoiled[fault]] = False
                accused = np.isin(names, list(_accused(mne.io.RawArray(samples, raw.info))))
                for fault, rows in spoiled.items():
                    found[f"found, {fault}"].append(bool(accused[rows].all()))
                    found["found, of all"].append(bool(accused[rows].all()))
                found["accused beside a planted fault"] += accused[free].tolist()
        yield from (
            Row(f"{name}, %", f"Ours: {what}", 100 * np.mean(found[what])) for what in sorted(found)
        )


def beside_pyprep() -> Iterator[Row]:
    from pyprep import NoisyChannels

    counts: dict[str, int] = defaultdict(int)
    for _, raw in _read("depression"):
        ours = _accused(raw)
        peer = NoisyChannels(raw, random_state=0)
        peer.find_all_bads(ransac=True)
        for channel in raw.ch_names:
            verdicts = channel in ours, channel in peer.get_bads()
            counts[
                ["Good by both", "Bad by PyPREP alone", "Ours alone", "Bad by both"][
                    2 * verdicts[0] + verdicts[1]
                ]
            ] += 1
        for why, channels in peer.get_bads(as_dict=True).items():
            counts[f"PyPREP's {why}"] += len(channels)
    yield from (
        Row("Channels of the depression cohort", k, n) for k, n in sorted(counts.items()) if n
    )


TASKS = [planted, beside_pyprep]
