"""The account of a recording's preparation, which its report shows."""

from dataclasses import dataclass, field

from steadyspec.recordings.files.source import Channel
from steadyspec.recordings.preprocessing.defects import Defects


@dataclass
class Record:
    """What happened to a recording on its way to analysis."""

    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Channels, each with the reason."""
    dropped: list[Channel] = field(default_factory=list)
    """Those of them that the check of channels found wanting."""
    defects: dict[str, Defects] = field(default_factory=dict)
