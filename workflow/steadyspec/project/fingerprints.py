"""Fingerprints of the code that a job runs.

Snakemake does not notice an edited module, or a new library. A rule that takes a fingerprint as a
parameter reruns when what its code does may have changed, and not for a comment or a docstring.
"""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from importlib import metadata
from pathlib import Path

from steadyspec import __version__
from steadyspec.project.layout import PACKAGE, ROOT, WORKFLOW
from steadyspec.project.modules import Module, module_of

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
def _parsed(path: Path) -> Module:
    return module_of(path.read_bytes())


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
