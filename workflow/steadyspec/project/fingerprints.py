"""Fingerprints of the code that a job runs.

Snakemake does not notice an edited module, or a new library. A rule that takes a fingerprint as a
parameter reruns when what its code does may have changed, and not for a comment or a docstring.
"""

import ast
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from steadyspec import __version__
from steadyspec.project.layout import PACKAGE, ROOT, WORKFLOW

_LIBRARIES = {
    "matplotlib": "matplotlib",
    "mne": "mne",
    "numpy": "numpy",
    "pandas": "pandas",
    "scipy": "scipy",
    "sklearn": "scikit-learn",
    "torch": "torch",
}
"""Those whose major and minor versions count, by the name that they are imported under."""
_COMMENT = re.compile(rb"(?ms)\{#.*?#\}\n?|^ *//[^\n]*\n|^ */\*.*?\*/\n?")


class _Module(NamedTuple):
    digest: bytes
    imports: frozenset[str]


@cache
def fingerprint(script: str, *modules: str) -> str:
    """Of a script, named from workflow/scripts, and of any modules that it loads by name."""
    sources = dependencies(WORKFLOW / "scripts" / script, *map(_source, modules))
    parts = [_parsed(path).digest for path in sources]
    if pages := {path.stem for path in sources if path.parent.name == "pages"}:
        parts += _templates(pages)
    parts += [data for folder in {path.parent for path in sources} for data in _data_files(folder)]
    imports = {name for path in sources for name in _parsed(path).imports}
    if "steadyspec.__version__" in imports:  # The job writes it into its results.
        parts.append(__version__.encode())
    used = {name.partition(".")[0] for name in imports}
    parts += [_release(_LIBRARIES[name]).encode() for name in used & _LIBRARIES.keys()]
    return hashlib.sha256(b"\0".join(sorted(parts))).hexdigest()[:12]


@cache
def _data_files(folder: Path) -> list[bytes]:
    """The checksums of the tables and models that lie beside the modules of a folder."""
    paths = [path for path in folder.iterdir() if path.suffix in (".json", ".npz", ".npy", ".tsv")]
    return [hashlib.sha256(path.read_bytes()).digest() for path in paths]


def _templates(pages: set[str]) -> Iterator[bytes]:
    """Those of these pages, and those that all share, without their comments."""
    others = {path.stem for path in PACKAGE.glob("pages/*.py")} - pages
    for path in PACKAGE.glob("pages/templates/*"):
        if path.stem.partition("_")[0] not in others:
            yield _COMMENT.sub(b"", path.read_bytes())


def dependencies(*files: Path) -> set[Path]:
    """The files, and the core's modules that they import, directly or not."""
    found = set()
    waiting = list(files)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += imported_by(path)
    return found


@cache
def imported_by(path: Path) -> list[Path]:
    # Results load their quick plots on demand, and no job draws those.
    names = _parsed(path).imports - {"steadyspec.figures.results"}
    return [source for source in map(_source, names) if source.is_file()]


def imported_names(path: Path) -> frozenset[str]:
    return _parsed(path).imports


@cache
def _parsed(path: Path) -> _Module:
    tree = ast.parse(path.read_bytes())
    imports = set()
    for block in _blocks(tree):
        # Bare text is a docstring, be it of a module, a class, a function or a field.
        block[:] = [n for n in block if not (isinstance(n, ast.Expr) and _is_text(n.value))]
        for node in block:
            if isinstance(node, ast.ImportFrom):
                imports |= {
                    str(node.module),
                    *(f"{node.module}.{alias.name}" for alias in node.names),
                }
            elif isinstance(node, ast.Import):
                imports |= {alias.name for alias in node.names}
    return _Module(hashlib.sha256(ast.unparse(tree).encode()).digest(), frozenset(imports))


def _blocks(node: ast.AST) -> Iterator[list[ast.AST]]:
    """Every list of statements."""
    for name in ("body", "orelse", "finalbody", "handlers", "cases"):
        if isinstance(block := getattr(node, name, None), list):
            yield block
            for child in block:
                yield from _blocks(child)


def _is_text(node: ast.AST) -> bool:
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


@cache
def _release(library: str) -> str:
    try:
        version = metadata.version(library)
    except metadata.PackageNotFoundError:  # Under conda, only the jobs' environment has it.
        pins = (ROOT / "envs/environment.yaml").read_text(encoding="utf-8")
        version = "".join(re.findall(rf"- {library}==(\S+)", pins))
    return " ".join([library, *version.split(".")[:2]])


def _source(module: str) -> Path:
    path = PACKAGE.parent / module.replace(".", "/")
    # The top package only names the public interface.
    return path / "__init__.py" if "." in module and path.is_dir() else path.with_suffix(".py")
