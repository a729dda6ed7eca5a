"""Write the manual's generated tables: ./run docs. Each lies between two comments in its page."""

import ast
import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from steadyspec.project import config
from steadyspec.project.layout import ROOT, WORKFLOW
from steadyspec.sections.catalogue import FigureOrTable, catalogue

PAGES = [ROOT / "config/README.md", ROOT / "docs/figures.md"]
_DATA = {"": "simulated", "user": "yours", "labelled": "yours", "whole_head": "whole head"}


def settings(*groups: str) -> Iterator[list[str]]:
    yield ["Setting", "Default", "Meaning"]
    known = {
        re.sub(r".*\.(?=preprocessing\.)", "", name): rules for name, rules in config.settings()
    }
    for group in groups:
        for name, rules in known.items():
            if name.partition(".")[0] == group:
                yield [f"`{name}`", _default(rules), rules["description"]]


def _default(rules: config.Config) -> str:
    if "$comment" in rules or rules.get("default") is None:
        return rules.get("$comment", "none" if "default" in rules else "needed")
    text = yaml.safe_dump([rules["default"]], default_flow_style=True, sort_keys=False, width=999)
    return f"`{text.strip()[1:-1]}`"


class Study(NamedTuple):
    """What the manual says of a rule in workflow/rules/papers."""

    name: str
    outputs: list[str]
    needs: dict[str, Any]


def studies() -> Iterator[Study]:
    text = "".join(path.read_text("utf-8") for path in sorted(WORKFLOW.glob("rules/papers/*.smk")))
    for rule in re.split(r"(?m)^rule ", text):
        if "**study(" in rule:
            needs = re.search(r"needs=(\{.*?\})", rule, re.DOTALL)
            yield Study(
                name=rule.partition(":")[0],
                outputs=re.findall(r'"(results/.*?)"', rule.partition("output:")[2]),
                needs=ast.literal_eval(needs[1]) if needs else {},
            )


def figures() -> Iterator[list[str]]:
    yield ["Folder", "Figures", "Data", "Needs", "Rule"]
    made_by = {path: study for study in studies() for path in study.outputs}

    def behind(figure: FigureOrTable) -> list[Study]:
        found = {study.name: study for path, study in made_by.items() if path in figure.inputs}
        return list(found.values())

    for key, section in catalogue().items():
        alike = defaultdict(list)
        for name, figure in section.figures.items():
            data = _DATA.get(figure.selection, "studied") + ", or studied" * bool(figure.preferred)
            rules = [study.name for study in behind(figure)] or [figure.rule]
            best = figure.preferred or figure
            alike[data, _needs(best, behind(best)), _as_code(rules)].append(name)
        yield from ([f"`{key}/`", _as_code(names), *shared] for shared, names in alike.items())


def _needs(figure: FigureOrTable, behind: list[Study]) -> str:
    needs = {name: value for study in behind for name, value in study.needs.items()}
    needs |= figure.needs
    return ", ".join(
        name.replace("_", " ") + ("" if value is True else f" ≥ {value}")
        for name, value in needs.items()
    )


def _as_code(names: list[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def up_to_date(page: Path) -> str:
    def fill(block: re.Match[str]) -> str:
        kind, *arguments = block[1].split()
        header, *rows = settings(*arguments) if kind == "settings" else figures()
        lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
        return "\n".join([f"<!-- {block[1]} -->", *lines, "<!-- end -->"])

    return re.sub(r"(?s)<!-- ([\w ]+) -->.*?<!-- end -->", fill, page.read_text(encoding="utf-8"))


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(up_to_date(path), encoding="utf-8")
