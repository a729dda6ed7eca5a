"""What each result was made from, and whether that still holds.

A job that succeeds leaves a record beside its first output: ``.NAME.provenance``, in JSON. It has
a checksum of each of the job's parameters, of each file that it read, and of each that it wrote. A
result is current only while all of these match. Dates and Snakemake's own notes play no part.

Paths are relative to the folder that holds ``results``, which must be the working folder.
"""

import hashlib
import json
import os
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from pathlib import Path
from typing import Any, Self

from steadyspec.io.files import AnyPath, write_text
from steadyspec.project.checksums import checksum
from steadyspec.recordings.reading import Reading

SUFFIX = ".provenance"
Checksums = dict[str, str | None]


@dataclass(frozen=True)
class Provenance:
    parameters: dict[str, str]
    """The settings, and under "code" the fingerprint of the code and the libraries."""
    recordings: Checksums
    """The user's files: recordings, and what is read with them."""
    inputs: Checksums
    """The results of other jobs."""
    outputs: Checksums

    @classmethod
    def before_job(cls, parameters: Mapping[str, Any], inputs: Iterable[AnyPath]) -> Self:
        """Taken before the job reads anything, so that a file that changes meanwhile is noticed."""
        recordings: list[str] = []
        digests = {name: _digest(value, recordings) for name, value in parameters.items()}
        return cls(
            parameters=digests,
            recordings={path: checksum(path) for path in dict.fromkeys(recordings)},
            inputs={name_of(path): _checksum_of_input(path) for path in inputs},
            outputs={},
        )

    def save(self, outputs: Sequence[AnyPath]) -> None:
        whole = replace(self, outputs={name_of(path): checksum(path) for path in outputs})
        write_text(record_of(outputs[0]), json.dumps(asdict(whole), indent=1) + "\n")

    @classmethod
    def load(cls, record: Path) -> Self | None:
        """None if the record is missing or damaged."""
        try:
            content = json.loads(record.read_bytes())
            return cls(**{field.name: dict(content[field.name]) for field in fields(cls)})
        except (OSError, ValueError, TypeError, KeyError):
            return None

    def changed_source(self) -> str | None:
        """A file that the job read, and that is no longer the same."""
        for path, recorded in self.recordings.items():
            if checksum(path) != recorded:
                return path
        for path, recorded in self.inputs.items():
            if _checksum_of_input(path) != recorded:
                return path
        return None


def record_of(first_output: AnyPath) -> Path:
    path = Path(first_output)
    return path.with_name(f".{path.name}{SUFFIX}")


def name_of(path: AnyPath) -> str:
    """One spelling for each file."""
    return Path(os.path.normpath(path)).as_posix()


def why_outdated(
    parameters: Mapping[str, Any],
    inputs: Sequence[AnyPath],
    outputs: Sequence[AnyPath],
    temporary: Collection[AnyPath] = (),
) -> str | None:
    """Why a job with these parameters and files must run, or None if its results are current.

    ``temporary`` outputs are deleted once they are used, and may be missing.
    """
    recorded = Provenance.load(record_of(outputs[0]))
    if recorded is None:
        return "there is no record of what it was made from"
    digests = {name: _digest(value, []) for name, value in parameters.items()}
    if digests.get("code") != recorded.parameters.get("code"):
        return "steadyspec or a library has changed"
    if digests != recorded.parameters or set(map(name_of, inputs)) != recorded.inputs.keys():
        return "its settings or its list of files have changed"
    if source := recorded.changed_source():
        return f"{source} has changed"
    may_be_missing = set(map(name_of, temporary))
    for path in dict.fromkeys([*map(name_of, outputs), *recorded.outputs]):
        found = checksum(path)
        if found is None and path not in may_be_missing:
            return f"{path} is missing"
        if found is not None and found != recorded.outputs.get(path):
            return f"{path} was changed after it was made"
    return None


def _checksum_of_input(path: AnyPath) -> str | None:
    """A job's first output stands for all of them, through its record.

    So a job that takes recording.json may read the tables beside it, and a temporary input still
    counts after it is deleted.
    """
    return checksum(record_of(path)) or checksum(path)


def _digest(parameter: Any, recordings: list[str]) -> str:
    """Also adds the files of each recording that the parameter names to ``recordings``."""

    def plain(value: Any) -> Any:
        if isinstance(value, Reading):
            recordings.extend(value.files)
        if is_dataclass(value):
            return [(field.name, plain(getattr(value, field.name))) for field in fields(value)]
        if isinstance(value, Mapping):
            return [(plain(key), plain(item)) for key, item in value.items()]
        if isinstance(value, Set):
            return sorted(map(plain, value), key=ascii)
        if isinstance(value, list | tuple):
            return [plain(item) for item in value]
        return value

    return hashlib.sha256(ascii(plain(parameter)).encode()).hexdigest()[:16]
