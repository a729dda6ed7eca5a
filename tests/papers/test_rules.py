"""The studies' rules agree with the functions that they call, and with the declared figures."""

import inspect
import re

import pytest

from steadyspec.project.layout import WORKFLOW
from steadyspec.sections.catalogue import catalogue, load_function

TEXT = "".join(path.read_text() for path in sorted(WORKFLOW.glob("rules/papers/*.smk")))
STUDIES = {rule.split(":")[0]: rule for rule in TEXT.split("\nrule ") if "**study(" in rule}


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_is_given_all_its_arguments_and_uses_each(name):
    rule = STUDIES[name]
    function = load_function("steadyspec.papers." + re.search(r'study\("(.*)"', rule)[1])
    given = set(re.findall(r"^ {8}(\w+)=", rule.partition("params:")[2], re.M))
    if "inventory=" in rule:
        given.remove("needs")
        given.remove("dataset")
    if "threads: 1\n" not in rule:
        given.add("workers")
    assert given == set(inspect.signature(function).parameters)
    source = inspect.getsource(function)
    assert all(len(re.findall(rf"\b{argument}\b", source)) > 1 for argument in given)


@pytest.mark.parametrize("name", STUDIES)
def test_a_figure_names_the_recordings_that_its_study_takes(name):
    """Otherwise its caption would name other data, or a page of simulations would download some."""
    rule = STUDIES[name]
    selections = set(re.findall(r'(?:recordings|downloads|inventory|dataset)=\w+\("(\w+)"', rule))
    for section in catalogue().values():
        items = [*section.figures.values(), *section.claims.values()]
        for item in [*items, *(item.preferred for item in items if item.preferred)]:
            if any(f'"{path}"' in rule for path in item.inputs):
                assert {item.selection} == (selections or {""}), item.stem
