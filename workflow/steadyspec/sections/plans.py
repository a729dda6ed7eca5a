"""What the job of a figure or of a table of claims is told: its function, tables and caption."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

from steadyspec.datasets import for_studies
from steadyspec.project.config import Config
from steadyspec.sections.catalogue import FigureOrTable


@dataclass(frozen=True)
class Plan:
    function: str
    arguments: Mapping[str, Any]
    needs: Mapping[str, Any]
    data: str
    """In words, such as "example recordings"."""
    inventory: str | None
    tables: Sequence[str]
    caption: str
    """It may still hold {shown}, since the study chooses the recording."""

    @property
    def inputs(self) -> list[str]:
        return [*self.tables, *([self.inventory] if self.inventory else [])]

    def caption_for(self, recording: str = "one") -> str:
        return self.caption.replace("{shown}", f"{recording} of the {self.data}")


def plans(item: FigureOrTable, config: Config) -> list[Plan]:
    """To be tried in order. The example recordings are too short to replace a simulation."""
    is_example = config["studies"]["dataset"] == "example"
    versions = [item] if is_example or not item.preferred else [item.preferred, item]
    return [_plan(version, config) for version in versions]


def _plan(item: FigureOrTable, config: Config) -> Plan:
    inventory = None
    data = ""
    if item.selection in for_studies.INVENTORIES:
        inventory = for_studies.inventory_of(item.selection, config)
        data = for_studies.words_for(item.selection, config)
    settings = for_studies.substitute_config(config) if item.selection == "substitute" else config
    arguments = dict(item.options)
    for name in item.settings:
        keys = name.split(".")
        arguments[keys[-1]] = reduce(dict.__getitem__, keys, settings)
    words = {"data": data, "shown": "{shown}", **for_studies.substitute_words(config)}
    caption = item.caption.format(**config["studies"] | arguments | words)
    arguments |= {name: words[name] for name in item.words}
    return Plan(item.function, arguments, item.needs, data, inventory, item.inputs, caption)
