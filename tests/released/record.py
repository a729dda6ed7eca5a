"""Pin the installed release in a new folder. README.md, beside this file, has the command."""

import argparse
import ast
import dataclasses
import itertools
import json
import shutil
import tempfile
import warnings
from pathlib import Path

import mne
import numpy as np
import pandas as pd

import steadyspec as ss

from . import interface
from .interface import SFREQ

# The options of one group are tried in every combination, since not all go together.
OPTIONS = {
    "band_importance": [["replacement"]],
    "coherence": [["estimator", "interval"], ["detrend"]],
    "compare": [["test", "alternative"], ["two_tailed"], ["detrend"]],
    "functional_boxplot": [["depth"]],
    "psd": [["estimator", "interval"], ["method"], ["detrend"]],
    "simulate": [["artifact"]],
    "smoothed_coherence": [["taper"]],
    "smoothed_periodogram": [["taper"]],
    "spectrogram": [["estimator"], ["detrend"]],
}
CONFIG = """\
papers: []
datasets:
  clinic:
    paths: [config/recordings.tsv]
    preprocessing: {highpass: 1}
spectra: {segment_seconds: 1, time_bandwidth: 2, fmax: 30}
parameters: {fmax: 30}
curves: {fmax: 30}
contrasts:
  halves:
    a: {stop: 24}
    b: {start: 24}
    fmin: 8
    fmax: 12
"""
SHEET = """\
id\tpath\tperson\tcondition\tevent\tsite
007\tdose_raw.fif\tp1\tdose\t24\tNA
"""


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new folder, as tests/released/format_2")
    parser.add_argument("run", type=Path, help="the folder of the release's finished default run")
    options = parser.parse_args()
    options.folder.mkdir()
    mne.set_log_level("error")
    warnings.simplefilter("ignore", ss.SteadyspecWarning)
    record_papers(options.folder, options.run)
    record_interface(options.folder)
    record_project(options.folder)
    record_scorer(options.folder)
    record_network(options.folder)


def write_json(path, content):
    path.write_text(_entry_per_line(content) + "\n", encoding="utf-8")


def _entry_per_line(value, indent=""):
    line = json.dumps(value, ensure_ascii=False)
    if len(line) <= 80 or not isinstance(value, dict | list):
        return line
    inner = indent + " "
    if isinstance(value, list):
        entries = [_entry_per_line(item, inner) for item in value]
        brackets = "[]"
    else:
        entries = [f"{json.dumps(key)}: {_entry_per_line(value[key], inner)}" for key in value]
        brackets = "{}"
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}{brackets[1]}"


def record_interface(folder):
    names = interface.public_names()
    callables = [name for name, kind in names.items() if kind not in ("class", "field")]
    with tempfile.TemporaryDirectory() as scratch:
        content = {
            "version": ss.__version__,
            "names": names,
            "bases": interface.base_classes(),
            "arguments": {name: interface.arguments_of(name) for name in callables},
            "columns": interface.table_columns(),
            "options": accepted_options(),
            "command": interface.command_arguments(),
            "config": interface.config_keys(),
            "targets": interface.rule_targets(Path(scratch)),
            "planned_files": interface.planned_files(Path(scratch)),
        }
    write_json(folder / "interface.json", content)


def accepted_options():
    calls = interface.small_calls()
    tried = {
        name: [
            dict(zip(group, values, strict=True))
            for group in groups
            for values in itertools.product(
                *(_choices(calls[name], argument) for argument in group)
            )
        ]
        for name, groups in OPTIONS.items()
    }
    tried["features"] = [
        {"estimators": [estimator]} for estimator in _choices(calls["psd"], "estimator")
    ]
    return {
        name: [options for options in all_options if _refusal(calls[name], options) is None]
        for name, all_options in tried.items()
    }


def _refusal(call, options):
    try:
        call(**options)
    except ss.InputError as error:
        return str(error)
    return None


def _choices(call, option):
    """The refusal of an unknown value lists the known ones."""
    listed = _refusal(call, {option: "?"}).partition("Choose from ")[2]
    return ast.literal_eval(f"[{listed.removesuffix('.')}]")


def record_project(folder):
    with tempfile.TemporaryDirectory() as scratch:
        project = Path(scratch).resolve()
        (project / "config").mkdir()
        (project / "config/config.yaml").write_text(CONFIG)
        (project / "config/recordings.tsv").write_text(SHEET)
        _write_recording(project / "dose_raw.fif")
        interface.steadyspec_run(project)
        write_json(folder / "project_files.json", interface.result_files(project))
        report = (project / "results/recordings/007/report.html").read_text(encoding="utf-8")
        write_json(folder / "report.json", {"figures": report.count("<figure")})
        for path in [*project.glob("results/**/*.json"), *project.glob("results/**/*.tsv")]:
            path.write_bytes(path.read_bytes().replace(bytes(project) + b"/", b""))
        # Pages are large, and nothing reads them back.
        unstored = shutil.ignore_patterns(".*", "logs", "*.html", "*.pdf")
        shutil.copytree(project, folder / "project", ignore=unstored)


def _write_recording(path):
    channels = ["F3", "F4", "O1", "O2"]
    eeg = ss.simulate(16, n_channels=len(channels), sfreq=SFREQ, fmax=45, seed=2)
    samples = np.hstack(eeg.data) / eeg.clean.std()
    samples += np.sin(2 * np.pi * 10 * np.arange(samples.shape[1]) / SFREQ)
    raw = mne.io.RawArray(20e-6 * samples, mne.create_info(channels, SFREQ, "eeg"))
    raw.save(path)


def record_scorer(folder):
    rng = np.random.default_rng(0)
    clean, eog = rng.normal(scale=[[20e-6], [100e-6]], size=(2, 60 * SFREQ))
    scorer = ss.QualityScorer.fit(clean, clean + eog / 3, eog, SFREQ, epoch_seconds=5)
    # Each feature takes 20 kB. These are on both kinds of scale, and one is above the threshold.
    kept = ("absolute_alpha", "curve_length", "minimum", "mobility", "relative_lower")
    densities = {name: scorer._densities[name] for name in kept}
    scorer = dataclasses.replace(scorer, threshold=1.0, _densities=densities)
    scorer.save(folder / "scorer.json")
    data = rng.normal(scale=[[20e-6], [40e-6], [100e-6]], size=(3, 10 * SFREQ)).astype(np.float32)
    np.save(folder / "scorer_input.npy", data)
    expected = {"score": scorer.score(data, SFREQ), "to_frame": scorer.to_frame()}
    tables = {name: table.to_dict("list") for name, table in expected.items()}
    write_json(folder / "scorer_output.json", tables)


def record_network(folder):
    epochs = np.random.default_rng(0).normal(size=(4, 2, 441)).astype(np.float32)
    network = ss.Network.fit(epochs, ["rest", "task"] * 2, passes=1)
    # Trained weights take a megabyte. Repeating each layer's first few lets the file be deflated.
    weights = {
        name: np.resize(values.ravel()[:211], values.shape)
        for name, values in network._weights.items()
    }
    path = folder / "network.npz"
    dataclasses.replace(network, _weights=weights).save(path)
    with np.load(path) as file:
        arrays = dict(file)
    np.savez_compressed(path, **arrays)
    network = ss.Network.load(path)
    np.savez(
        folder / "network_example.npz",
        epochs=epochs,
        probability=network.probability(epochs),
        predicted=network.predict(epochs),
    )


def record_papers(folder, run):
    claims = pd.read_csv(run / "results/claims.tsv", sep="\t", dtype=str, keep_default_na=False)
    verdicts = claims[["paper", "claim", "data", "verdict"]]
    verdicts.to_csv(folder / "verdicts.tsv", sep="\t", index=False, lineterminator="\n")
    # Whether there are reports depends on the folder's config. The stored project pins those.
    others = ("results/recordings/", "results/cohort/", "results/README.md")
    files = interface.result_files(run)
    papers = {path: names for path, names in files.items() if not path.startswith(others)}
    write_json(folder / "paper_files.json", papers)


if __name__ == "__main__":
    main()
