"""Read the settings, check them against the schema, and fill in its defaults."""

import copy
import json
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from steadyspec.errors import InputError, counted, did_you_mean
from steadyspec.io.text import read_text
from steadyspec.project.layout import WORKFLOW
from steadyspec.spectra.band_sets import BAND_SETS

Config = dict[str, Any]

# A config has a few kilobytes. A file over this size was named by mistake.
_MOST_BYTES = 2**20
_TYPE_NAMES = {
    "object": "a group of settings",
    "array": "a list, such as [a, b]",
    "string": "text",
    "number": "a number",
    "integer": "a whole number",
    "boolean": "true or false",
    "null": "empty",
}


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which PyYAML would silently keep the last."""

    def construct_mapping(self, node: Any, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise yaml.MarkedYAMLError(
                        problem=f"{key.value!r} is given twice", problem_mark=key.start_mark
                    )
                seen.add(key.value)
        # Keys are names, even where they look like 2024 or "no".
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


class _Spelled(int):
    """A number or a truth value that remembers its text, since 007 and "no" may be labels."""

    text: str


def _whole_number(loader: _Loader, node: Any) -> int | str:
    """YAML 1.1 reads 010 as eight and 1:30 as ninety. Here they are ten, and text."""
    is_truth = node.tag.endswith("bool")
    if not (is_truth or re.fullmatch(r"[-+]?\d+", node.value)):
        return node.value
    value = _Spelled(loader.construct_yaml_bool(node) if is_truth else node.value)
    value.text = node.value
    return value


_Loader.add_constructor("tag:yaml.org,2002:int", _whole_number)
_Loader.add_constructor("tag:yaml.org,2002:bool", _whole_number)


@cache
def schema() -> Config:
    return read_own_yaml(WORKFLOW / "schemas" / "config.schema.yaml")


def read_own_yaml(path: Path) -> Config:
    """The parser in C, where there is one, takes a tenth of the time."""
    return yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def read_yaml(path: Path) -> Config:
    try:
        content = yaml.load(read_text(path, _MOST_BYTES), _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(
            f"{path}{line}: {error.problem}. Write each setting once, as 'key: value', and "
            "indent with spaces."
        ) from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: this is not YAML ({error}).") from None
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected settings, each on a line as 'key: value'.")
    return _as_declared(content or {}, schema())


def load_config(
    path: Path | None = None,
    overrides: Mapping[str, Any] | None = None,
    source: str = "--config or --configfile",
) -> Config:
    """The defaults, under the file's settings if there is a file, under the overrides."""
    in_file = read_yaml(path) if path and path.exists() else {}
    extra = _as_declared(overrides, schema())
    _check(in_file, str(path))
    merged = merge(in_file, extra or {})
    _check(merged, source)
    if isinstance(name := merged.get("bands"), str):
        merged["bands"] = {band: list(edges) for band, edges in BAND_SETS[name].items()}
    config = _with_defaults(merged, schema())
    if config["events"]["names"] and not config["events"]["windows"]:
        raise InputError(
            "events.names is set, but events.windows is not. Say in which times after the event "
            "to measure the change, as in windows: {late: [0.5, 1.5]}."
        )
    return config


def _child(rules: Config, key: str) -> Config:
    patterns = rules.get("patternProperties", {})
    others = [patterns[pattern] for pattern in patterns if re.search(pattern, key)]
    child = rules.get("properties", {}).get(key, [*others, rules.get("additionalProperties")][0])
    return child if isinstance(child, dict) else {}


def _as_declared(value: Any, rules: Config) -> Any:
    """Give a value the type that the schema declares, where YAML or the command line did not."""
    types = _types(rules)
    if value is None and types == ["object"]:
        return {}  # A heading whose lines are all commented out.
    if isinstance(value, Mapping):
        return {
            str(key): _as_declared(item, _child(rules, str(key))) for key, item in value.items()
        }
    if types in (["array"], ["array", "object"]) and isinstance(value, str | int):
        value = [value]
    if isinstance(value, list):
        return [_as_declared(item, rules.get("items", {})) for item in value]
    if types == ["string"] and isinstance(value, _Spelled):
        return value.text
    if types == ["string"] and type(value) is int:
        return str(value)
    if isinstance(value, _Spelled):
        return bool(value) if value.text.isalpha() else int(value)
    # Snakemake passes every nested value of --config as text.
    is_truth = "boolean" in types and str(value).lower() in ("true", "false")
    if isinstance(value, str) and types and ("string" not in types or is_truth):
        with suppress(ValueError):
            return int(value) if value.isdigit() else json.loads(value.lower())
    return value


def merge(base: Any, over: Any) -> Any:
    if not (isinstance(base, dict) and isinstance(over, dict)):
        return over
    return base | {key: merge(base.get(key), value) for key, value in over.items()}


def _with_defaults(value: Any, rules: Config) -> Any:
    """Also gives each number its declared type, so that 3 and 3.0 are one setting."""
    types = _types(rules)
    if isinstance(value, list):
        return [_with_defaults(item, rules.get("items", {})) for item in value]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if "number" in types else int(value) if "integer" in types else value
    if not isinstance(value, dict):
        return value
    defaults = {
        key: copy.deepcopy(child.get("default", {}))
        for key, child in rules.get("properties", {}).items()
        if "default" in child or child.get("type") == "object"
    }
    return {
        key: _with_defaults(item, _child(rules, key)) for key, item in (defaults | value).items()
    }


def _types(rules: Any) -> list[str]:
    declared = rules.get("type", [])
    return [declared] if isinstance(declared, str) else declared


def _check(config: Config, source: str) -> None:
    errors = Draft202012Validator(schema()).iter_errors(config)
    problems = [line for error in errors for line in _explain(error)] + list(_not_finite(config))
    if not problems and isinstance(config.get("bands"), dict):
        bands = config["bands"].items()
        problems = [
            f"bands.{name} must give its lower edge first, and then a higher one."
            for name, (low, high) in bands
            if low >= high
        ]
    if not problems:
        problems = [*_measure_problems(config), *_event_problems(config.get("events", {}))]
    if problems:
        lines = [f"{source}: {problem}" for problem in sorted(set(problems))]
        raise InputError("\n".join([*lines, "config/README.md lists every setting."]))


def _measure_problems(config: Config) -> Iterator[str]:
    low, high = config.get("parameters", {}).get("alpha_range") or (0, 1)
    if low >= high:
        yield "parameters.alpha_range must give its lower edge first, and then a higher one."
    for name, how in config.get("measures", {}).items():
        if isinstance(how, str) and not re.fullmatch(r".+:[^\W\d]\w*", how):
            yield f"measures.{name} is {how!r}. Write file.py:function, or true for a built-in one."


def _event_problems(events: Config) -> Iterator[str]:
    """Limits that are left to their defaults depend on the recording, and are checked with it."""
    first = -math.inf if events.get("tmin") is None else events["tmin"]
    last = math.inf if events.get("tmax") is None else events["tmax"]
    if first >= last:
        yield "events.tmin must be less than events.tmax."
        return
    spans = {f"windows.{name}": edges for name, edges in events.get("windows", {}).items()}
    for name, edges in (spans | {"baseline": events.get("baseline", ())}).items():
        given = [edge for edge in edges if edge is not None]
        if len(given) == 2 and given[0] >= given[1]:
            yield f"events.{name} must begin before it ends."
        elif not all(first <= edge <= last for edge in given):
            yield f"events.{name} lies outside the trial. Move it, or change tmin and tmax."


def _not_finite(value: Any, where: str = "") -> Iterator[str]:
    """NaN passes every bound of a schema."""
    if isinstance(value, float) and not math.isfinite(value):
        yield f"{where[1:]} must be a finite number, not {value}."
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _not_finite(item, f"{where}.{key}")


def _explain(error: ValidationError) -> Iterator[str]:
    where = ".".join(part for part in error.absolute_path if isinstance(part, str))
    value: Any = error.instance
    rules: Any = error.schema
    match error.validator:
        case "additionalProperties":
            for key in value.keys() - rules["properties"].keys():
                hint = did_you_mean(key, rules["properties"]) or _belongs_elsewhere(key)
                yield f"{where}{'.' * bool(where)}{key} is not a setting.{hint}"
        case "enum":
            choices = [str(choice) for choice in rules["enum"] if choice is not None]
            hint = did_you_mean(value, choices)
            yield f"{where} cannot be {value!r}.{hint} Choose from {', '.join(choices)}."
        case "type":
            kinds = " or ".join(_TYPE_NAMES[name] for name in _types(rules))
            yield f"{where} must be {kinds}, not {value!r}."
        case "minItems":
            yield f"{where} needs at least {counted(rules['minItems'], 'value')}, not {value!r}."
        case "maxItems":
            yield f"{where} takes at most {counted(rules['maxItems'], 'value')}, not {value!r}."
        case _:
            yield f"{where}: {error.message}."


def _belongs_elsewhere(key: str) -> str:
    homes = [name for name, _ in settings() if name.split(".")[-1] == key]
    return f" Did you mean {homes[0]!r}?" if homes else ""


def settings(rules: Config | None = None, prefix: str = "") -> Iterator[tuple[str, Config]]:
    """Every setting's dotted name, with its part of the schema."""
    rules = rules or schema()
    for key, child in rules.get("properties", {}).items():
        named = child.get("additionalProperties")
        if "properties" in child and "description" not in child:
            yield from settings(child, f"{prefix}{key}.")
        elif isinstance(named, dict) and "properties" in named:
            yield from settings(named, f"{prefix}{key}.NAME.")
        else:
            yield prefix + key, child
