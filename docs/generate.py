"""Write the manual's generated tables: ./run docs. Each lies between two comments in its page."""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import yaml

from steadyspec.project import config
from steadyspec.project.catalogue import Exhibit, catalogue
from steadyspec.project.layout import ROOT

PAGES = [ROOT / "config/README.md", ROOT / "docs/figures.md"]
_DATA = {"": "simulated", "own": "yours", "label": "yours", "whole_head": "whole head"}


def settings(*groups: str) -> Iterator[list[str]]:
    yield ["Setting", "Default", "Meaning"]
    known = {re.sub(r".*\.(?=preprocessing\.)", "", name): own for name, own in config.settings()}
    for group in groups:
        for name, rules in known.items():
            if name.partition(".")[0] == group:
                yield [f"`{name}`", _default(rules), rules["description"]]


def _default(rules: config.Config) -> str:
    if "$comment" in rules or rules.get("default") is None:
        return rules.get("$comment", "none" if "default" in rules else "needed")
    text = yaml.safe_dump([rules["default"]], default_flow_style=True, sort_keys=False, width=999)
    return f"`{text.strip()[1:-1]}`"


def figures() -> Iterator[list[str]]:
    yield ["Folder", "Figures", "Data", "Needs", "Rule"]
    for key, room in catalogue().items():
        alike = defaultdict(list)
        for name, figure in room.figures.items():
            data = _DATA.get(figure.data, "studied") + ", or studied" * bool(figure.preferred)
            rules = [study.name for study in figure.studies] or [figure.rule]
            alike[data, _needs(figure.preferred or figure), _as_code(rules)].append(name)
        yield from ([f"`{key}/`", _as_code(names), *shared] for shared, names in alike.items())


def _needs(figure: Exhibit) -> str:
    needs = {
        name: value for step in (*figure.studies, figure) for name, value in step.needs.items()
    }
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
