"""The rooms: each paper, and each analysis of a cohort, with its studies, claims and figures.

A room is a folder with a YAML file of its name, whose fields are those of the classes here.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, reduce
from importlib import import_module
from typing import Any

from steadyspec.project.config import Config, load_config, read_own_yaml, schema
from steadyspec.project.layout import PACKAGE


@dataclass(frozen=True, kw_only=True)
class Step:
    room: str
    name: str
    function: str
    """Named from the room's folder, or in full."""
    tables: Sequence[str]
    settings: Sequence[str] = ()
    """Dotted names in the config. The function takes each by its last part."""

    @property
    def module(self) -> str:
        return self.function.rpartition(".")[0]

    def arguments(self, config: Config) -> dict[str, Any]:
        paths, own = (
            [name.split(".") for name in self.settings],
            catalogue()[self.room].config(config),
        )
        return {path[-1]: reduce(dict.__getitem__, path, own) for path in paths}


@dataclass(frozen=True, kw_only=True)
class Study(Step):
    """An experiment, which becomes the rule of its name. It returns its ``tables`` by name."""

    summary: str
    prefix: str = ""
    """Of its files' names."""
    recordings: Mapping[str, str] = field(default_factory=dict)
    """Arguments, each with a selection that `datasets.for_studies` knows."""
    threads: int = 1
    """With more than one, the function takes ``workers``."""

    @property
    def outputs(self) -> dict[str, str]:
        files = (name if "." in name else f"{name}.tsv" for name in self.tables)
        return {file.split(".")[0]: f"results/{self.room}/{self.prefix}{file}" for file in files}


@dataclass(frozen=True, kw_only=True)
class Exhibit(Step):
    """A figure or a set of claims. It takes saved ``tables``, of its room or as "room/table"."""

    options: Mapping[str, Any] = field(default_factory=dict)
    caption: str = ""
    needs: str = ""
    """Beyond what its tables' studies read: "example", "physionet", "own", or a "label"."""
    rule: str = ""
    """The one that makes those of its tables that no study does."""

    @property
    def inputs(self) -> list[str]:
        return [f"results/{t if '/' in t else f'{self.room}/{t}'}.tsv" for t in self.tables]

    @property
    def stem(self) -> str:
        return f"results/{self.room}/{self.name}"

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    @property
    def studies(self) -> list[Study]:
        return [one for one in studies() if set(one.outputs.values()) & set(self.inputs)]

    @property
    def data(self) -> set[str]:
        """The kinds of recordings behind it. A simulation has none."""
        selections = [name for study in self.studies for name in study.recordings.values()]
        return {name.split(".")[0] for name in (self.needs, *selections) if name}

    def arguments(self, config: Config) -> dict[str, Any]:
        return {**self.options, **super().arguments(config)}

    def caption_for(self, config: Config) -> str:
        return self.caption.format(**config["studies"] | self.arguments(config))


@dataclass(frozen=True)
class Room:
    key: str
    title: str
    citation: str
    studies: dict[str, Study]
    claims: dict[str, Exhibit]
    figures: dict[str, Exhibit]
    stand_in: Config | None = None
    """For a paper that runs the cohort's analyses on the example recordings: its own settings."""
    extras: Mapping[str, str] = field(default_factory=dict)
    """Files that its target makes beside its page, each with what it needs."""

    def config(self, users: Config) -> Config:
        """Under a stand-in, the user's own analyses change nothing, and only ``studies`` does."""
        if self.stand_in is None:
            return users
        return users | {
            group: _defaults()[group]
            | users["studies"].get(group, {})
            | self.stand_in.get(group, {})
            for group in ("bands", "spectra", "qeeg", "classification", "quality")
        }

    def given(self, data: Collection[str]) -> "Room":
        """With only the exhibits that these kinds of recordings allow."""
        claims, figures = (
            {name: one for name, one in exhibits.items() if one.data <= set(data)}
            for exhibits in (self.claims, self.figures)
        )
        return replace(self, claims=claims, figures=figures)


@cache
def catalogue() -> dict[str, Room]:
    groups = (schema()["properties"][name]["items"]["enum"] for name in ("papers", "analyses"))
    return {key: _read(key) for keys in groups for key in keys}


def studies() -> list[Study]:
    return [study for room in catalogue().values() for study in room.studies.values()]


def load_function(name: str) -> Callable[..., Any]:
    module, _, function = name.rpartition(".")
    return getattr(import_module(module), function)


_defaults = cache(load_config)


@cache
def _read(key: str) -> Room:
    (path,) = PACKAGE.glob(f"*/*/{key}.yaml")
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    entry = read_own_yaml(path)

    def fields(name: str, given: dict[str, Any]) -> dict[str, Any]:
        if not given.get("function", "steadyspec.").startswith("steadyspec."):
            given = given | {"function": f"{package}.{given['function']}"}
        return given | {"room": key, "name": name}

    def exhibit(name: str, given: dict[str, Any]) -> Exhibit:
        """``like`` names another room's figure as its model, and {like} is that one's caption."""
        own = fields(name, entry.get("every_exhibit", {}) | given)
        if "like" not in own:
            return Exhibit(**own)
        room, figure = own.pop("like").split("/")
        model = _read(room).figures[figure]
        return replace(model, **own | {"caption": own["caption"].replace("{like}", model.caption)})

    claims, figures = (
        {name: exhibit(name, given) for name, given in entry.get(kind, {}).items()}
        for kind in ("claims", "figures")
    )
    own = {name: Study(**fields(name, given)) for name, given in entry.get("studies", {}).items()}
    details = {
        name: entry[name] for name in ("title", "citation", "stand_in", "extras") if name in entry
    }
    return Room(key, studies=own, claims=claims, figures=figures, **details)
