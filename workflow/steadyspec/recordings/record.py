"""The account of a recording's preparation, which its report shows."""

from dataclasses import dataclass, field

from steadyspec.recordings.defects import Defects


@dataclass
class Record:
    """What happened to a recording on its way to analysis."""

    steps: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    """Channels, each with the reason."""
    defects: dict[str, Defects] = field(default_factory=dict)
