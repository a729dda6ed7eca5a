"""The figures and the tables of claims that each section of the results shows.

A section is one paper, or one analysis of the user's cohort. It has a folder in ``results``, with a
page. Beside its code lies a YAML file of its name, whose fields are those of the classes here. The
studies that compute the numbers are rules, in workflow/rules.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import Any

from steadyspec.project.config import read_own_yaml, schema
from steadyspec.project.layout import PACKAGE


@dataclass(frozen=True, kw_only=True)
class FigureOrTable:
    """A figure, or a table of claims. Its ``function`` makes it from saved ``tables``."""

    section: str
    name: str
    function: str
    """Named from the section's folder, or in full."""
    tables: Sequence[str]
    """Of its own section, or as "section/table"."""
    selection: str = ""
    """The recordings behind the tables: see `datasets.for_studies`. A simulation has none.

    "labelled" means the user's recordings, if the config gives them a label to classify.
    """
    needs: Mapping[str, Any] = field(default_factory=dict)
    """What those recordings must have: the fields of `datasets.inventory.Needs`."""
    caption: str = ""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Further arguments of the function."""
    settings: Sequence[str] = ()
    """Dotted names in the config. The function takes each by its last part."""
    words: Sequence[str] = ()
    """Which of the phrases that name its data the function takes. A caption may use any."""
    repeats: bool = False
    """Whether it is another figure again, and so is shown only if its data differ."""
    preferred: "FigureOrTable | None" = None
    """What takes a simulation's place, if the user's data set is suitable."""
    rule: str = ""
    """For the manual: the rule that makes its tables, if that rule has wildcards."""

    @property
    def inputs(self) -> list[str]:
        names = (name if "/" in name else f"{self.section}/{name}" for name in self.tables)
        return [f"results/{name}.tsv" for name in names]

    @property
    def stem(self) -> str:
        return f"results/{self.section}/{self.name}"

    @property
    def note(self) -> str:
        """The file with its final caption, or with the reason that it was left out."""
        return f"results/{self.section}/notes/{self.name}.json"

    @property
    def title(self) -> str:
        return (self.name[0].upper() + self.name[1:]).replace("_", " ").replace("Claims", "Claims:")


@dataclass(frozen=True)
class Section:
    key: str
    title: str
    citation: str
    claims: dict[str, FigureOrTable]
    figures: dict[str, FigureOrTable]
    about: str = ""
    """The sentence with which its part of the index opens."""
    finding: Mapping[str, Any] = field(default_factory=dict)
    """The next sentence: a ``text``, filled with the values of the ``claims`` that begin so."""
    key_figure: str = ""
    runs_cohort_analyses: bool = False
    """Whether it runs the analyses of a cohort on the substitute for its paper's recordings."""

    def given(self, selections: Collection[str], with_repeats: bool = False) -> "Section":
        """With only the simulations, and what these selections of recordings allow."""

        def allowed(items: Mapping[str, FigureOrTable]) -> dict[str, FigureOrTable]:
            return {
                name: item
                for name, item in items.items()
                if item.selection in ("", *selections) and (with_repeats or not item.repeats)
            }

        return replace(self, claims=allowed(self.claims), figures=allowed(self.figures))


@cache
def catalogue() -> dict[str, Section]:
    groups = (schema()["properties"][name]["items"]["enum"] for name in ("papers", "analyses"))
    return {key: _read(key) for keys in groups for key in keys}


def load_function(name: str) -> Callable[..., Any]:
    module, _, function = name.rpartition(".")
    return getattr(import_module(module), function)


@cache
def _read(key: str) -> Section:
    (path,) = PACKAGE.glob(f"*/*/{key}.yaml")
    package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    declared = read_own_yaml(path)
    defaults = declared.pop("defaults", {})

    def build(name: str, given: dict[str, Any]) -> FigureOrTable:
        """``like`` names another figure as its model, and {like} is that one's caption."""
        values = defaults | given | {"section": key, "name": name}
        if not values.get("function", "steadyspec.").startswith("steadyspec."):
            values["function"] = f"{package}.{values['function']}"
        if "preferred" in values:
            values["preferred"] = build(name, {"function": values["function"]} | given["preferred"])
        if "like" not in values:
            return FigureOrTable(**values)
        section, _, figure = values.pop("like").rpartition("/")
        if section:
            model = _read(section).figures[figure]
        else:
            model = build(figure, declared["figures"][figure])
        values["caption"] = values.get("caption", "{like}").replace("{like}", model.caption)
        return replace(model, **values)

    items: dict[str, Any] = {
        kind: {name: build(name, given) for name, given in declared.get(kind, {}).items()}
        for kind in ("claims", "figures")
    }
    return Section(key, **declared | items)
