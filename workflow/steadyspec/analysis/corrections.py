"""What the results say of the user's corrections."""

import pandas as pd

from steadyspec.analysis.findings import Findings
from steadyspec.recordings.prepare import Prepared

USER_KIND = "user"
"""In artifacts.tsv, the kind of a span that the user marked as bad."""


def _user_marks(prepared: Prepared) -> list[tuple[float, float, str, str]]:
    """As the rows of artifacts.tsv, with onsets from the first sample that is analysed."""
    sfreq = prepared.signals.sfreq
    return [
        (first / sfreq, (last - first) / sfreq, USER_KIND, name)
        for name in prepared.signals.channels
        for first, last in prepared.decisions.samples(name, "bad", prepared.excerpt).tolist()
    ]


def with_user_marks(findings: Findings, prepared: Prepared) -> Findings:
    artifacts = findings.tables["artifacts"]
    if marks := _user_marks(prepared):
        added = pd.DataFrame(marks, columns=["onset_s", "duration_s", "kind", "channel"])
        added["onset_s"] += prepared.start
        artifacts = pd.concat([artifacts, added]) if len(artifacts) else added
        artifacts = artifacts.sort_values(["onset_s", "duration_s"], kind="stable")
    pairs = zip(prepared.decisions.rows, prepared.decisions.as_written, strict=True)
    rows = [row._asdict() | {"written": written.channel} for row, written in pairs]
    return findings | Findings({"artifacts": artifacts}, sidecar={"corrections": rows})
