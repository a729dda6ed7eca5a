"""A program written against a release keeps working. Additions pass."""

import pytest

import steadyspec as ss

from . import interface
from .corrected_defaults import allowed_defaults
from .interface import lost

# The calls are too small to be free of warnings, and warnings are no part of the promise.
pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


@pytest.fixture(scope="module")
def released(release):
    return interface.read_json(release / "interface.json")


def test_names_fields_and_methods_remain(released):
    assert released["names"].items() - interface.public_names().items() == set()


def test_classes_keep_their_bases(released):
    assert lost(released["bases"], interface.base_classes()) == []


def broken_arguments(function, then, now):
    for position, (name, was) in enumerate(then.items()):
        where = f"{function}.{name}"
        if name not in now:
            yield f"{where} is gone"
        elif now[name]["kind"] != was["kind"]:
            yield f"{where} is now {now[name]['kind']}"
        elif was["kind"].startswith("positional") and list(now).index(name) != position:
            yield f"{where} has moved"
        elif "default" in was:
            default = now[name].get("default", "no default")
            if default not in allowed_defaults(where, was["default"]):
                yield f"{where} had the default {was['default']!r}, and now {default!r}"
    if [name for name in now if name in then] != [name for name in then if name in now]:
        yield f"{function} has its arguments in another order"
    for name in now.keys() - then.keys():
        if "default" not in now[name] and not now[name]["kind"].startswith("var_"):
            yield f"{function}.{name} is new and required"


def test_arguments_keep_their_names_kinds_order_and_defaults(released):
    broken = [
        problem
        for function, then in released["arguments"].items()
        for problem in broken_arguments(function, then, interface.arguments_of(function))
    ]
    assert broken == []


def test_tables_keep_their_columns(released):
    assert lost(released["columns"], interface.table_columns()) == []


def test_option_values_are_still_accepted(released):
    calls = interface.small_calls()
    refused = []
    for function, accepted in released["options"].items():
        for options in accepted:
            try:
                calls[function](**options)
            except ss.InputError as error:
                refused.append(f"{function} with {options}: {error}")
    assert refused == []


def test_commands_keep_their_flags_and_require_no_new_one(released):
    then = released["command"]
    now = interface.command_arguments()
    assert lost(dict.fromkeys(then, ()), now) == []
    for field in ("values", "default"):
        assert {flag: now[flag][field] for flag in then} == {f: then[f][field] for f in then}
    commands = {flag.rpartition(" ")[0] for flag in then}
    required = {f for f in now if now[f]["required"] and f.rpartition(" ")[0] in commands}
    assert required <= {flag for flag in then if then[flag]["required"]}


def is_no_stricter(word, then, now):
    if word == "required":
        return set(now) <= set(then or [])
    if then is None:
        return False
    if word == "type":
        return set(then) <= {*now, *["integer"] * ("number" in now)}
    if word == "enum":
        return set(then) <= set(now)
    if word.startswith(("min", "exclusiveMin")):
        return now <= then
    if word.startswith(("max", "exclusiveMax")):
        return now >= then
    return now == then


def with_type(rules):
    """A choice among words was text, whether or not it said so."""
    are_words = "enum" in rules and all(isinstance(choice, str) for choice in rules["enum"])
    return {"type": ["string"], **rules} if are_words else rules


def test_config_keys_remain_and_allow_what_they_allowed(released):
    then = released["config"]
    now = interface.config_keys()
    assert lost(dict.fromkeys(then, ()), now) == []
    stricter = [
        f"{key}: {word} was {then[key].get(word)}, and is {value}"
        for key in then
        for word, value in now[key].items()
        if word != "default" and not is_no_stricter(word, with_type(then[key]).get(word), value)
    ]
    assert stricter == []


def test_config_keys_keep_their_defaults(released):
    now = interface.config_keys()
    # These choose what of the papers is reproduced, and at what size. The verdicts pin them.
    of_the_papers = ("config.papers", "config.studies.")
    changed = [
        key
        for key, rules in released["config"].items()
        if "default" in rules and not key.startswith(of_the_papers)
        if now.get(key, {}).get("default", "none") not in allowed_defaults(key, rules["default"])
    ]
    assert changed == []


def test_rule_targets_remain(released, tmp_path):
    assert set(released["targets"]) - set(interface.rule_targets(tmp_path)) == set()


def test_the_cohorts_analyses_and_the_network_still_plan_their_files(released, tmp_path):
    assert set(released["planned_files"]) - set(interface.planned_files(tmp_path)) == set()
