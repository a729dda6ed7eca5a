"""The catalogue in workflow/papers: each paper's figures and claims, and the tables behind them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

import yaml

from steadyspec.project.config import schema
from steadyspec.project.layout import WORKFLOW


@dataclass(frozen=True)
class Exhibit:
    """A figure or a set of claims: a function of the core, applied to saved tables."""

    paper: str
    name: str
    function: str
    """Named from the package, such as "figures.melman_victor.theory.gaps"."""
    tables: list[str]
    """The function's arguments, named from results/ and without .tsv."""
    options: dict[str, Any] = field(default_factory=dict)
    needs: str = "simulation"
    """Where its data come from: "simulation", "example", "physionet", or the user's "own"
    recordings, which with "label" must have one for the classifiers."""
    caption: str = ""

    @property
    def module(self) -> str:
        return self.function.rpartition(".")[0]

    @property
    def inputs(self) -> list[str]:
        return [f"results/{table}.tsv" for table in self.tables]

    @property
    def stem(self) -> str:
        return f"results/{self.paper}/{self.name}"

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Paper:
    key: str
    title: str
    citation: str
    figures: dict[str, Exhibit]
    claims: dict[str, Exhibit]


@cache
def catalogue() -> dict[str, Paper]:
    """The papers, and the analyses of a user's cohort, which are shown in the same way."""
    groups = (schema()["properties"][name]["items"]["enum"] for name in ("papers", "analyses"))
    return {key: _read(key) for keys in groups for key in keys}


def select(keys: Collection[str], available: Collection[str]) -> list[Paper]:
    """These papers, each with only the exhibits whose data are available."""

    def possible(exhibits: dict[str, Exhibit]) -> dict[str, Exhibit]:
        return {name: exhibit for name, exhibit in exhibits.items() if exhibit.needs in available}

    return [
        Paper(key, paper.title, paper.citation, possible(paper.figures), possible(paper.claims))
        for key, paper in catalogue().items()
        if key in keys
    ]


def load_function(name: str) -> Callable[..., Any]:
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"steadyspec.{module}"), function)


def _read(key: str) -> Paper:
    entry = yaml.safe_load((WORKFLOW / "papers" / f"{key}.yaml").read_bytes())
    figures, claims = (
        {name: Exhibit(key, name, **details) for name, details in entry[kind].items()}
        for kind in ("figures", "claims")
    )
    return Paper(key, entry["title"], entry["citation"], figures, claims)
