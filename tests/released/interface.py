"""Describe the installed steadyspec as plain data, both to record it and to check it."""

import argparse
import dataclasses
import inspect
import json
import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import steadyspec as ss
from steadyspec.cli import _parser
from steadyspec.project.config import schema

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/interface.json"))
SFREQ = 100


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def steadyspec_run(folder, *arguments):
    done = subprocess.run(
        [Path(sys.executable).with_name("steadyspec"), "run", *arguments, "--cores", "1"],
        cwd=folder,
        env=os.environ | {"PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def public_names():
    """Each name and member, with what it is. Constructors are left out: users get results."""
    names = {}
    for name in ss.__all__:
        value = getattr(ss, name)
        names[name] = "class" if inspect.isclass(value) else "function"
        if inspect.isclass(value) and not issubclass(value, Exception):
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else []
            for member in [*(field.name for field in fields), *dir(value)]:
                if not member.startswith("_"):
                    names[f"{name}.{member}"] = _kind_of_member(value, member)
    return names


def _kind_of_member(owner, member):
    value = getattr(owner, member, None)
    if inspect.ismethod(value):
        return "class method"
    return "method" if inspect.isfunction(value) else "field"


def base_classes():
    classes = [getattr(ss, name) for name in ss.__all__ if inspect.isclass(getattr(ss, name))]
    return {public.__name__: [base.__name__ for base in public.__mro__[1:-1]] for public in classes}


def arguments_of(dotted_name):
    function = ss
    for part in dotted_name.split("."):
        function = getattr(function, part)
    arguments = {}
    for name, parameter in inspect.signature(function).parameters.items():
        arguments[name] = {"kind": parameter.kind.name.lower()}
        if parameter.default is not parameter.empty:
            arguments[name]["default"] = json.loads(json.dumps(parameter.default, default=repr))
    return arguments


def small_calls():
    """Each function with its data given, so that only options remain."""
    rng = np.random.default_rng(0)
    rhythm = np.sin(2 * np.pi * 10 * np.arange(2 * SFREQ) / SFREQ)
    a, b = rng.normal(size=(2, 24, 2, 2 * SFREQ)) + rhythm
    unbroken = np.hstack(a)
    return {
        "band_importance": partial(
            ss.band_importance, lambda x: x[:, 0, 0] > 0, a, a[:, 0, 0] > 0, SFREQ, folds=3, seed=0
        ),
        "coherence": partial(ss.coherence, a, SFREQ),
        "compare": partial(ss.compare, a, b, SFREQ, fmin=9, fmax=11, seed=0),
        "features": partial(ss.features, unbroken, SFREQ, epoch_seconds=24),
        "functional_boxplot": partial(ss.functional_boxplot, a[:, 0]),
        "psd": partial(ss.psd, a, SFREQ, fmin=9, fmax=11),
        "simulate": partial(ss.simulate, 4, seed=0),
        "smoothed_coherence": partial(ss.smoothed_coherence, unbroken, SFREQ),
        "smoothed_periodogram": partial(ss.smoothed_periodogram, unbroken, SFREQ),
        "spectral_parameters": lambda: ss.spectral_parameters(ss.psd(a, SFREQ)),
        "spectrogram": partial(ss.spectrogram, unbroken, SFREQ, window_seconds=48),
    }


def table_columns():
    """The columns of every table that a function gives, or that its result holds or makes."""
    tables = {}
    for name, call in small_calls().items():
        result = call()
        if isinstance(result, pd.DataFrame):
            tables[f"{name}()"] = result
        elif hasattr(result, "to_frame"):
            tables[f"{name}().to_frame()"] = result.to_frame()
            for field in dir(result):
                if not field.startswith("_") and isinstance(getattr(result, field), pd.DataFrame):
                    tables[f"{name}().{field}"] = getattr(result, field)
    return {name: list(table.columns) for name, table in tables.items()}


def command_arguments(parser=None, command="steadyspec"):
    arguments = {}
    for action in (parser or _parser())._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, subparser in action.choices.items():
                arguments |= command_arguments(subparser, f"{command} {name}")
            continue
        for flag in action.option_strings or [action.metavar or action.dest]:
            arguments[f"{command} {flag}"] = {
                "values": 1 if action.nargs is None else action.nargs,
                "required": action.required,
                "default": None if action.default == argparse.SUPPRESS else action.default,
            }
    return arguments


def config_keys(rules=None, name="config"):
    """Each key with its own constraints. * is any name of the user's, and [] a list's items."""
    rules = dict(schema() if rules is None else rules)
    children = {
        f"{name}.{key}": child
        for group in ("properties", "patternProperties")
        for key, child in rules.pop(group, {}).items()
    }
    if isinstance(rules.get("additionalProperties"), dict):
        children[f"{name}.*"] = rules.pop("additionalProperties")
    if "items" in rules:
        children[f"{name}[]"] = rules.pop("items")
    if "then" in rules:
        children[f"{name} if {json.dumps(rules.pop('if'))}"] = rules.pop("then")
    if isinstance(rules.get("type"), str):
        rules["type"] = [rules["type"]]
    notes = ("$schema", "$comment", "title", "description", "examples", "deprecated")
    keys = {name: {word: value for word, value in rules.items() if word not in notes}}
    for child_name, child in children.items():
        keys |= config_keys(child, child_name)
    return keys


def rule_targets(folder):
    listing = steadyspec_run(folder, "--list-target-rules")
    return sorted(re.findall(r"^(\w+)(?: \(|$)", listing, re.M))


def planned_files(folder):
    """What the cohort's analyses and the network would write. To run them takes minutes."""
    people = [f"{person}.npy\t{'ab'[person % 2]}" for person in range(6)]
    (folder / "sheet.tsv").write_text("\n".join(["path\tgroup", *people]))
    for person in range(6):
        np.save(folder / f"{person}.npy", np.zeros((2, 100)))
    settings = {
        "papers": [],
        "datasets": {"own": {"paths": ["sheet.tsv"], "sfreq": SFREQ, "unit": "uV"}},
        "classification": {"label": "group", "folds": 3},
    }
    (folder / "settings.json").write_text(json.dumps(settings))
    targets = ["cohort_spectra", "qeeg", "classification", "quality", "deep"]
    summary = steadyspec_run(folder, *targets, "--summary", "--configfile", "settings.json")
    paths = {line.split("\t")[0] for line in summary.splitlines()}
    # Epochs are deleted once used, and the stored project pins a recording's files.
    return sorted(path for path in paths if re.match(r"results/(?!recordings/|\w+/epochs/)", path))


def result_files(folder):
    """Each result file, with its columns or its JSON keys."""
    paths = sorted(path for path in folder.glob("results/**/[!.]*") if path.is_file())
    return {path.relative_to(folder).as_posix(): _columns_or_keys(path) for path in paths}


def _columns_or_keys(path):
    if path.suffix == ".tsv":
        with path.open(encoding="utf-8") as file:
            return file.readline().rstrip("\n").split("\t")
    return sorted(set(_dotted_keys(read_json(path)))) if path.suffix == ".json" else []


def _dotted_keys(value, prefix=""):
    if isinstance(value, dict):
        for key, item in value.items():
            yield prefix + key
            yield from _dotted_keys(item, f"{prefix}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _dotted_keys(item, prefix)


def lost(released, today):
    """The names, and the entries under each, that a release had and today's code lacks."""
    gone = [name for name in released if name not in today]
    return gone + [
        f"{name}: {entry}"
        for name, entries in released.items()
        for entry in entries
        if name in today and entry not in today[name]
    ]
