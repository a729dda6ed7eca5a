"""What the job of a study or an exhibit is told: its function, its tables and its data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from steadyspec.datasets import for_studies
from steadyspec.project.catalogue import Exhibit, Step
from steadyspec.project.config import Config


@dataclass(frozen=True)
class Plan:
    function: str
    arguments: Mapping[str, Any]
    needs: Mapping[str, Any]
    data: str
    """In words, such as "example recordings"."""
    inventory: str | None
    tables: Sequence[str] = ()
    caption: str = ""
    """It may still hold {shown}, since the study chooses the recording."""

    @property
    def inputs(self) -> list[str]:
        return [*self.tables, *([self.inventory] if self.inventory else [])]

    def caption_for(self, recording: str = "one") -> str:
        return self.caption.replace("{shown}", f"{recording} of the {self.data}")


def plan(step: Step, selection: str, config: Config) -> Plan:
    is_studied = selection in ("studied", "whole_head", "stand_in")
    inventory = for_studies.inventory_of(selection, config) if is_studied else None
    data = for_studies.words_for(selection, config) if is_studied else ""
    arguments = step.arguments(config)
    if not isinstance(step, Exhibit):
        return Plan(step.function, arguments, step.needs, data, inventory)
    words = {"data": data, "shown": "{shown}", **for_studies.stand_in_words(config)}
    caption = step.caption.format(**config["studies"] | arguments | words)
    arguments |= {name: words[name] for name in step.words}
    return Plan(step.function, arguments, step.needs, data, inventory, step.inputs, caption)


def plans(exhibit: Exhibit, config: Config) -> list[Plan]:
    """To be tried in order. The example recordings are too short to replace a simulation."""
    is_example = config["studies"]["dataset"] == "example"
    versions = [exhibit] if is_example or not exhibit.preferred else [exhibit.preferred, exhibit]
    return [plan(one, one.data, config) for one in versions]
