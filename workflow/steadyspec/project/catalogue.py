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
    needs: Mapping[str, Any] = field(default_factory=dict)
    """Of its recordings: the fields of `datasets.inventory.Needs`."""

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
    """Arguments, each "studied", "whole_head", "stand_in", "example" or "own"."""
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
    words: Sequence[str] = ()
    """Which of the phrases that name its data the function takes. A caption may use any."""
    selection: str = ""
    """Its recordings, if no study names them: "stand_in", "own", or own ones with a "label"."""
    repeats: bool = False
    """Whether it is another figure again, and so is shown only if its data differ."""
    preferred: "Exhibit | None" = None
    """What takes a simulation's place, if the user's data set will do."""
    rule: str = ""
    """The one that makes those of its tables that no study does."""

    @property
    def inputs(self) -> list[str]:
        return [f"results/{t if '/' in t else f'{self.room}/{t}'}.tsv" for t in self.tables]

    @property
    def stem(self) -> str:
        return f"results/{self.room}/{self.name}"

    @property
    def note(self) -> str:
        """The file with its caption as it turned out, or the reason that it was left out."""
        return f"results/{self.room}/notes/{self.name}.json"

    @property
    def title(self) -> str:
        return (self.name[0].upper() + self.name[1:]).replace("_", " ").replace("Claims", "Claims:")

    @property
    def studies(self) -> list[Study]:
        return [one for one in studies() if set(one.outputs.values()) & set(self.inputs)]

    @property
    def data(self) -> str:
        """The selection of recordings behind it. A simulation has none."""
        studied = (name for study in self.studies for name in study.recordings.values())
        return self.selection or next(studied, "")

    def arguments(self, config: Config) -> dict[str, Any]:
        return {**self.options, **super().arguments(config)}


@dataclass(frozen=True)
class Room:
    key: str
    title: str
    citation: str
    studies: dict[str, Study]
    claims: dict[str, Exhibit]
    figures: dict[str, Exhibit]
    about: str = ""
    """The sentence with which its part of the index opens."""
    finding: Mapping[str, Any] = field(default_factory=dict)
    """The next: a ``text``, filled with the values of the ``claims`` that begin so."""
    key_figure: str = ""
    stand_in: bool = False
    """Whether it runs the cohort's analyses on the studies' data set."""
    extras: Mapping[str, str] = field(default_factory=dict)
    """Files that its target makes beside its page, each with what it needs."""

    def config(self, users: Config) -> Config:
        """A stand-in's ``studies`` settings overrule the analyses' own.

        For the example recordings those count for nothing. For a user's, only changed ones count.
        """
        if not self.stand_in:
            return users
        groups, studies, defaults = {}, users["studies"], _defaults()
        for name in ("bands", "spectra", "qeeg", "classification", "quality"):
            small = studies.get(name, {})
            if studies["dataset"] == "example":
                groups[name] = defaults[name] | small
            elif small:
                # Short epochs suit the example's trials alone. Few shuffles suit any first look.
                base = defaults[name] | (small if name == "classification" else {})
                own = _changed(users[name], defaults[name])
                groups[name] = base | own | _changed(small, defaults["studies"][name])
        return users | groups

    def given(self, data: Collection[str]) -> "Room":
        """With only the exhibits that these selections allow. "repeats" lets those in too."""
        claims, figures = (
            {
                name: one
                for name, one in exhibits.items()
                if one.data in ("", *data) and (not one.repeats or "repeats" in data)
            }
            for exhibits in (self.claims, self.figures)
        )
        return replace(self, claims=claims, figures=figures)


def _changed(settings: Config, defaults: Config) -> Config:
    return {name: value for name, value in settings.items() if value != defaults[name]}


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
        """``like`` names another figure as its model, and {like} is that one's caption."""
        given = entry.get("every_exhibit", {}) | given
        own = fields(name, given)
        if "preferred" in own:
            model = {"function": given["function"]}
            own["preferred"] = exhibit(name, model | own["preferred"])
        if "like" not in own:
            return Exhibit(**own)
        room, _, figure = own.pop("like").rpartition("/")
        other = _read(room).figures[figure] if room else exhibit(figure, entry["figures"][figure])
        caption = own.get("caption", "{like}").replace("{like}", other.caption)
        return replace(other, **own | {"caption": caption})

    claims, figures = (
        {name: exhibit(name, given) for name, given in entry.get(kind, {}).items()}
        for kind in ("claims", "figures")
    )
    own = {name: Study(**fields(name, given)) for name, given in entry.get("studies", {}).items()}
    parts = ("studies", "claims", "figures", "every_exhibit")
    details = {name: value for name, value in entry.items() if name not in parts}
    return Room(key, studies=own, claims=claims, figures=figures, **details)
