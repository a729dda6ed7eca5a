"""What a user must be told about the search for artifacts."""

from collections.abc import Sequence

from steadyspec.arrays import BoolArray
from steadyspec.artifacts.transient.marks import Artifacts
from steadyspec.errors import listing
from steadyspec.notes import Note

_SLOW_WAVES_HZ = (0.0, 4.0)
"""The frequencies that a note on slow waves concerns: delta and below."""
_SECONDS_WORTH_A_NOTE = 3.0
"""One short run of spike-wave, with its margins."""


def has_brain_bursts(artifacts: Artifacts) -> BoolArray:
    """The channels in which spike-wave or burst suppression was kept."""
    return artifacts.spared_seconds >= _SECONDS_WORTH_A_NOTE


def search_notes(channels: Sequence[str], artifacts: Artifacts) -> list[Note]:
    def names_of(chosen: BoolArray) -> tuple[str, ...]:
        return tuple(name for name, wanted in zip(channels, chosen, strict=True) if wanted)

    notes = []
    if names := names_of(artifacts.overrun):
        notes.append(
            Note(
                kind="artifacts_remain",
                severity="doubt",
                channels=names,
                message=f"What remains of {listing(names)} still looks contaminated: artifacts may "
                "fill most of the time, or be of a kind that is not known. The screened result "
                "there may be too high.",
                advice="Look at the traces.",
                label="possibly raised by artifacts that remain",
            )
        )
    if names := names_of(artifacts.n_ambiguous > 0):
        most = int(artifacts.n_ambiguous.max())
        notes.append(
            Note(
                kind="ambiguous_slow_waves",
                severity="doubt",
                channels=names,
                range_hz=_SLOW_WAVES_HZ,
                message=f"Large slow waves in {listing(names)} (up to {most} in a channel) could "
                "be the brain's or artifacts. They were kept, and raise the power under 4 Hz.",
                advice="Look at the traces. If the person is asleep, give the sleep stages.",
                label="possibly raised by slow artifacts",
            )
        )
    if names := names_of(has_brain_bursts(artifacts)):
        notes.append(
            Note(
                kind="brain_bursts_kept",
                # In one channel alone, no other electrode vouches for them.
                severity="doubt" if len(names) == 1 else "information",
                channels=names,
                message=f"Up to {artifacts.spared_seconds.max():.0f} s of large bursts in "
                f"{listing(names)} look like spike-wave or burst suppression. They were kept as "
                "brain activity.",
                advice="Look at the traces. If they are artifacts, mark them as BAD.",
                label="raised by bursts that were kept as brain activity",
            )
        )
    return notes
