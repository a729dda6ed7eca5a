"""What a BIDS data set says about a recording, beyond the recording's own file."""

import re
from pathlib import Path

from steadyspec.recordings.formats.through_mne import channels_of, events_of
from steadyspec.recordings.source import Source


def is_bids(path: Path) -> bool:
    return bool(re.fullmatch(r"sub-.+_i?eeg", path.stem)) and any(
        (folder / "dataset_description.json").is_file() for folder in path.absolute().parents[:4]
    )


def add_sidecars(source: Source, path: Path) -> None:
    """Take channel types, bad channels, positions and events from the sidecars."""
    import mne_bids

    raw = mne_bids.read_raw_bids(mne_bids.get_bids_path_from_fname(path.absolute(), check=False))
    described = {channel.label: channel for channel in channels_of(raw.info, raw.n_times, 1.0)}
    for channel in source.channels:
        if known := described.get(channel.label):
            channel.bad = known.bad
            channel.position = known.position or channel.position
            if known.kind:
                channel.kind, channel.why_not_eeg = known.kind, known.why_not_eeg
    have = {(round(event.onset, 3), event.text) for event in source.events}
    source.events += [new for new in events_of(raw) if (round(new.onset, 3), new.text) not in have]
    stem = path.stem.rpartition("_")[0]
    sidecars = [path.with_name(f"{stem}_{kind}.tsv") for kind in ("channels", "events")]
    source.files += filter(Path.exists, sidecars)
