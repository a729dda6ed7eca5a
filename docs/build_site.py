"""Build the manual as a searchable site in site/: ./run docs. A broken link fails it."""

import logging
import shutil
import tempfile
from pathlib import Path

from mkdocs.commands.build import build
from mkdocs.config import load_config

import steadyspec as ss
from steadyspec.project.layout import ROOT

# The pages keep their places, so that their links work here as in the repository.
SOURCES = ("*.md", "*.cff", "docs/*.md", "docs/images/*", "config/README.md", "examples/*.*")


def gather(folder: Path) -> None:
    for path in (path for pattern in SOURCES for path in ROOT.glob(pattern)):
        copy = folder / path.relative_to(ROOT)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, copy)
    functions_first = sorted(ss.__all__, key=lambda name: name[0].isupper())
    with (folder / "docs/python.md").open("a", encoding="utf-8") as page:
        page.writelines(f"\n::: steadyspec.{name}\n" for name in functions_first)


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    with tempfile.TemporaryDirectory() as sources:
        gather(Path(sources))
        build(load_config(str(ROOT / "docs/mkdocs.yml"), docs_dir=sources))
    print("Open site/index.html. For its search, serve it: python -m http.server --directory site")
