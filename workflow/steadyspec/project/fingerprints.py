"""Fingerprints of the core code that a job runs.

Snakemake notices an edited script, but not an edited module that the script imports. A rule that
takes a fingerprint as a parameter reruns when that code changes, and only then.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from steadyspec.project.layout import PACKAGE, WORKFLOW


def script_code(script: str) -> str:
    """For a script, named from workflow/scripts."""
    return _fingerprint(WORKFLOW / "scripts" / script)


def module_code(*modules: str) -> str:
    """For modules, named from the package, such as "figures.style"."""
    return "".join(_fingerprint(_source(f"steadyspec.{module}")) for module in modules)


def dependencies(start: Path) -> set[Path]:
    """The file, and the core's modules that it imports, directly or not."""
    found, waiting = set(), [start]
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting.extend(_imported_by(path))
    return found


@cache
def _fingerprint(start: Path) -> str:
    sources = dependencies(start)
    if any(path.parent.name == "pages" for path in sources):
        sources |= set((PACKAGE / "pages" / "templates").iterdir())
    contents = sorted(path.read_bytes() for path in sources)
    return hashlib.sha256(b"\0".join(contents)).hexdigest()[:12]


@cache
def _imported_by(path: Path) -> list[Path]:
    # Results load their quick plots on demand, and no job draws those.
    names = (name for name in _imported_names(path) if name != "steadyspec.figures.results")
    return [source for source in map(_source, names) if source.is_file()]


def _imported_names(path: Path) -> Iterator[str]:
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("steadyspec"):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
            yield str(node.module)


def _source(module: str) -> Path:
    return PACKAGE.parent / f"{module.replace('.', '/')}.py"
