"""Each setting changes the output that it names."""

import importlib.util
import re
from functools import cache

import mne
import numpy as np
import pandas as pd
import pytest
import yaml

from steadyspec.analysis.epochs import spaced_epochs
from steadyspec.analysis.qeeg import measure
from steadyspec.analysis.quality import quality_table
from steadyspec.analysis.recording import analyze
from steadyspec.cohort.classification.task import Task, classification_study
from steadyspec.cohort.contrasts.sides import resolve_contrast
from steadyspec.cohort.contrasts.testing import run_contrast
from steadyspec.cohort.qeeg.consistency import consistency_study
from steadyspec.cohort.qeeg.networks import network_study
from steadyspec.cohort.quality.unimodal import unimodal_study
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.for_studies import substitute_config
from steadyspec.pages.contrast_words import methods_of
from steadyspec.pages.methods import methods_text
from steadyspec.project import settings as typed
from steadyspec.project.config import load_config, merge, settings
from steadyspec.project.layout import WORKFLOW
from steadyspec.sections.catalogue import catalogue, load_function
from steadyspec.sections.plans import plans
from steadyspec.simulation import planted

pytestmark = [
    pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning"),
    pytest.mark.xdist_group("settings"),
]
BASE = """
spectra: {estimators: [quantile, trimmed_mean]}
contrasts: {NAME: {a: {group: a, session: 0, stop: 60}, b: {group: b, session: 0, stop: 60}}}
qeeg: {epoch_seconds: [8], shuffles: 2}
classification: {label: group, folds: 3, shuffles: 1, epochs: 4, passes: 1, network_shuffles: 1}
quality: {cleaners: [regression], epoch_seconds: 2}
"""
OWN_BANDS = "{slow: [2, 9], fast: [9, 30]}"
# A setting, another value for it, and a job's table or array that must then differ.
CHANGES = f"""
datasets.NAME.paths | [0_raw.fif] | cohort
datasets.NAME.sfreq | 200 | bare spectrum
datasets.NAME.unit | nV | bare spectrum
example.people | [sub-01] | cohort
physionet.people | 1 | cohort
preprocessing.preset | nahmias | whole_cap spectrum
preprocessing.channels | [Cz] | recording spectrum
preprocessing.exclude | [Cz] | recording spectrum
preprocessing.clean_labels | false | recording channels
preprocessing.start | 4 | recording spectrum
preprocessing.stop | 50 | recording spectrum
preprocessing.resample | 100 | recording spectrum
preprocessing.highpass | 2 | recording spectrum
preprocessing.lowpass | 30 | recording spectrum
preprocessing.notch | 50 | recording spectrum
preprocessing.bad_channels | drop | broken spectrum
preprocessing.cleaner | regression | recording spectrum
preprocessing.noise_channels | [Fp1] | cleaned features
preprocessing.reference | average | recording spectrum
preprocessing.bipolar | [Fp1-Cz] | recording spectrum
spectra.estimators | [winsorized_mean] | recording spectrum
spectra.quantile | 0.3 | recording spectrum
spectra.trim | 0.1 | recording spectrum
spectra.confidence | 0.8 | recording spectrum, recording band_power, recording event_spectra
spectra.segment_seconds | 2 | recording spectrum, features coherence, contrast table
spectra.method | welch | recording spectrum, features coherence, contrast table
spectra.time_bandwidth | 2 | recording spectrogram_raw_db, features coherence, contrast table
spectra.n_tapers | 3 | recording spectrum, recording spectrogram_raw_db, features coherence
spectra.detrend | linear | recording spectrum, features coherence, contrast table
spectra.remove | [] | humming spectrum
spectra.fmin | 5 | recording spectrum, contrast table
spectra.fmax | 30 | recording spectrum, contrast table
spectra.simultaneous | true | recording spectrum
spectra.window_seconds | 9 | recording spectrogram_median_db
bands | {OWN_BANDS} | recording band_power, recording band_coherence, recording stationarity
bands | {OWN_BANDS} | features features, features coherence, qeeg graphs, qeeg summary, svm bands
parameters.fmin | 4 | recording parameters
parameters.fmax | 30 | recording parameters, recording measures
parameters.alpha_range | [4, 7] | recording measures
measures | {{delta_alpha_ratio: true}} | recording measures, contrast regions
curves.epoch_seconds | 2 | recording boxplots
curves.fmin | 3 | recording boxplots
curves.fmax | 30 | recording boxplots
curves.factor | 0.2 | recording outliers
curves.phase_epochs | 10 | recording stationarity
curves.correction | bonferroni | recording stationarity
curves.regions | {{back: [O1]}} | recording stationarity
contrasts.NAME.a | {{stop: 30}} | contrast table
contrasts.NAME.b | {{stop: 30}} | contrast table
contrasts.NAME.test | rank_sum | contrast table
contrasts.NAME.alternative | less | contrast table
contrasts.NAME.estimator | mean | contrast table
contrasts.NAME.channels | [Cz] | contrast table
contrasts.NAME.fmin | 5 | contrast table
contrasts.NAME.fmax | 30 | contrast table
contrasts.NAME.term | session | modelled table
contrasts.NAME.among | {{stop: 30}} | modelled table
contrasts.NAME.covariates | [age] | contrast table, contrast regions
contrasts.NAME.categorical | [site] | modelled table
contrasts.NAME.equal_variances | false | contrast table
contrasts.NAME.correction | cluster | contrast table
contrasts.NAME.permutations | 99 | modelled table
contrasts.NAME.regions | {{back: [O1]}} | contrast regions
states.rename | {{W: wake}} | staged states
states.ignore | [W] | staged state_spectrum
states.markers | {{tone: 9}} | staged state_spectrum
states.max_analysed | 1 | staged state_spectrum
states.epoch_seconds | 20 | staged state_spectrum
datasets.NAME.states | {{ignore: [W]}} | staged state_spectrum
qeeg.epoch_seconds | [4] | features features
qeeg.coherence | mean | features coherence
qeeg.shuffles | 3 | qeeg between
qeeg.threshold | 0.05 | qeeg graphs, network_figure image
qeeg.rich_degree | 1 | qeeg graphs
qeeg.compare | session | qeeg graph_tests
seed | 1 | qeeg between, svm folds
classification.label | session | svm summary
classification.epoch_seconds | 5 | epochs samples
classification.epochs | 3 | epochs samples
classification.folds | 4 | svm folds
classification.grid | full | svm folds
classification.shuffles | 2 | svm folds
classification.perturbed_channels | [Cz] | svm bands
classification.replacement | noise | svm bands
classification.passes | 3 | network folds
classification.network_shuffles | 2 | network folds
quality.channels | [Cz] | cleaned features
quality.epoch_seconds | 4 | cleaned features
quality.cleaners | [sobi] | cleaned features
quality.threshold | 0.7 | quality errors
"""
CASES = [line.split(" | ") for line in CHANGES.strip().splitlines()]
DESCRIBED_JOBS = ("recording", "bare", "whole_cap", "broken", "humming", "staged")
IN_METHODS = [c for c in CASES if c[2].startswith((*DESCRIBED_JOBS, "contrast", "modelled"))]
# These choose targets, sources or a refusal, and have tests of their own.
TESTED_ELSEWHERE = {
    *(name for name, _ in settings() if name.startswith("events.")),
    *(f"datasets.NAME.{key}" for key in ("read_as", "column_names", "working_folder")),
    *("datasets.NAME.mirror", "datasets.NAME.retries", "studies.dataset", "studies.shown_person"),
    *("papers", "analyses", "cache", "physionet.mirror", "physionet.retries"),
    *("preprocessing.check_amplitude", "quality.scorer"),
    *("outputs.cleaned", "outputs.trace_files"),
    *("exclusion.min_clean_seconds", "exclusion.min_clean_share", "exclusion.max_bad_channels"),
}


@pytest.fixture(scope="module")
def folder(make_cap, tmp_path_factory):
    """Eight people, each seen twice."""
    folder = tmp_path_factory.mktemp("settings")
    lines = ["path,person,session,group,event,age,site"]
    for index in range(16):
        cap = make_cap(index)
        blinks = cap.train(planted.blink, 12)
        raw = cap.raw("blink", blinks).crop(0, 72)
        raw.save(folder / "cap_raw.fif", overwrite=True)
        eog = blinks[: raw.n_times] + cap.rng.normal(size=raw.n_times)
        samples = np.vstack([raw.get_data(["Fp1", "F3", "C3", "Cz", "O1"]), eog / 1e6])
        samples[4] *= 1 + 0.2 * (index // 8)
        info = mne.create_info(["FP1", "F3", "C3", "Cz", "O1", "EOG"], 128, ["eeg"] * 5 + ["eog"])
        mne.io.RawArray(samples, info).save(folder / f"{index}_raw.fif")
        site = index // 2 % 3
        age = index // 2 * 7 % 11
        lines.append(f"{index}_raw.fif,{index // 2},{index % 2},{'ab'[index // 8]},30,{age},{site}")
    (folder / "sheet.csv").write_text("\n".join(lines))
    mne.io.RawArray(samples, info).set_annotations(mne.Annotations(5, 0, "tone")).save(
        folder / "staged_raw.fif"
    )
    (folder / "staged_stages.txt").write_text("W\nN2")
    np.save(folder / "bare.npy", samples[:1] * 1e7)
    np.save(folder / "broken.npy", samples[:5] * np.c_[[1e6, 1e6, 1e6, 1e6, 3e7]])
    mains = 20 * np.sin(2 * np.pi * 50 * np.arange(samples.shape[1]) / 128)
    np.save(folder / "humming.npy", samples[:1] * 1e6 + mains)
    return folder


class Jobs:
    """Each job's outputs under one config. They take their settings as the rules give them."""

    def __init__(self, folder, change):
        self.folder = folder
        self.change = change
        self.cohort = self.load("sheet.csv")
        self.config = self.cohort.config
        self.members = self.cohort.members()
        self.rules = typed.ExclusionRules.of(self.config)
        self.readings = [self.cohort.reading(entry) for entry in self.cohort.entries.values()]

    def load(self, path, **dataset):
        changes = {"datasets": {"NAME": {"paths": [str(self.folder / path)], **dataset}}}
        return load_cohort(
            load_config(overrides=merge(yaml.safe_load(BASE) | changes, self.change))
        )

    def analysed(self, cohort):
        entry = next(iter(cohort.entries.values()))
        job_settings = typed.AnalysisSettings.of(cohort.config)
        findings = analyze(
            "a", cohort.reading(entry), job_settings, entry.overrides.get("event"), 1
        )
        findings.save(self.folder / "saved")
        methods = methods_text([self.folder / "saved/recording.json"], self.rules, [])
        return findings.tables | findings.views | {"methods": methods}

    def recording(self):
        return self.analysed(self.cohort)

    def bare(self):
        return self.analysed(
            self.load("bare.npy", sfreq=128, unit="uV", preprocessing={"check_amplitude": False})
        )

    def whole_cap(self):
        return self.analysed(self.load("cap_raw.fif"))

    def broken(self):
        return self.analysed(self.load("broken.npy", sfreq=128, unit="uV"))

    def humming(self):
        return self.analysed(self.load("humming.npy", sfreq=128, unit="uV"))

    def contrast(self):
        outcome = run_contrast(resolve_contrast("NAME", self.cohort))
        return outcome._asdict() | {"statistics": " ".join(methods_of(outcome.sidecar, []))}

    def modelled(self):
        """By a term, on the recordings' first halves."""
        changes = {"a": None, "b": None, "term": "age", "among": {"stop": 36}, "correction": "max"}
        changed = {"contrasts": {"NAME": changes | {"covariates": ["site"]}}}
        return Jobs(self.folder, merge(changed, self.change)).contrast()

    def staged(self):
        return self.analysed(self.load("staged_raw.fif"))

    def features(self):
        features, coherence = measure(
            self.readings[0], typed.FeatureSettings.of(self.config), None, 1
        )
        return {"features": features, "coherence": coherence}

    def qeeg(self):
        feature_settings = typed.FeatureSettings.of(self.config)
        rest = typed.QeegSettings.of(self.config)
        features, pairs = zip(
            *(measured(reading, feature_settings) for reading in self.readings), strict=True
        )
        tables = consistency_study(zip(self.members, features, strict=True), rest)
        return tables | network_study(zip(self.members, pairs, strict=True), rest)

    def network_figure(self):
        figure = catalogue()["qeeg"].figures["alpha_network"]
        draw = load_function(figure.function)
        tables = self.qeeg()
        (plan,) = plans(figure, self.config)
        lines = draw(*map(tables.get, figure.tables), **plan.arguments).axes[0]
        threshold = self.config["qeeg"]["threshold"]
        assert f"reaches {threshold}." in plan.caption
        assert lines.collections[0].get_clim() == (threshold, 1)
        return {"image": np.array(lines.collections[0].get_array())}

    def epochs(self):
        return vars(spaced_epochs(self.readings[0], typed.EpochSettings.of(self.config)))

    def classified(self, job_settings):
        paths = [self.folder / f"epochs/{member.id}.npz" for member in self.members]
        for reading, path in zip(self.readings, paths, strict=True):
            spaced_epochs(reading, typed.EpochSettings.of(self.config)).save(path)
        return classification_study(
            Task.load(self.members, paths, job_settings.label), job_settings, 1
        )

    def svm(self):
        return self.classified(typed.SvmSettings.of(self.config))

    def network(self):
        if not importlib.util.find_spec("torch"):
            pytest.skip("./run deep installs PyTorch")
        return self.classified(typed.NetworkSettings.of(self.config))

    def cleaned(self):
        return {"features": quality_table(self.readings[0], typed.CleanerSettings.of(self.config))}

    def quality(self):
        features = [(self.members[0], self.cleaned()["features"])]
        return unimodal_study(features, typed.ScorerSettings.of(self.config))[1]


MEASURED = {}


def measured(reading, feature_settings):
    if (key := repr((reading, feature_settings))) not in MEASURED:
        MEASURED[key] = measure(reading, feature_settings, None, 1)
    return MEASURED[key]


@cache
def outputs(folder, job, name=None, value=None):
    change = yaml.safe_load(value) if name else {}
    for key in (
        re.sub("^(?=preprocessing)", "datasets.NAME.", name).split(".")[::-1] if name else ()
    ):
        change = {key: change}
    jobs = Jobs(folder, change)
    return {"": np.array(list(jobs.cohort.entries))} if job == "cohort" else getattr(jobs, job)()


@pytest.mark.slow
@pytest.mark.parametrize(("name", "value", "named"), CASES, ids=[case[0] for case in CASES])
def test_a_setting_changes_the_output_that_it_names(folder, name, value, named):
    for job, _, output in (entry.partition(" ") for entry in named.split(", ")):
        a = outputs(folder, job)[output]
        b = outputs(folder, job, name, value)[output]
        assert not pd.DataFrame(np.ravel(a)).equals(pd.DataFrame(np.ravel(b))), (job, output)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "value", "named"), IN_METHODS, ids=[c[0] for c in IN_METHODS])
def test_a_setting_changes_the_methods(folder, name, value, named):
    job = named.partition(" ")[0]
    text = "statistics" if name.startswith("contrasts") else "methods"
    assert outputs(folder, job)[text] != outputs(folder, job, name, value)[text]


def test_every_setting_is_tried_or_is_a_studys_argument():
    rules = "".join(path.read_text() for path in WORKFLOW.glob("rules/papers/*.smk"))
    of_studies = {keys.replace('"]["', ".") for keys in re.findall(r'=config\["(.*)"\]', rules)}
    names = {re.sub(r".*\.(?=preprocessing)", "", name) for name, _ in settings()}
    untried = names - {case[0] for case in CASES} - TESTED_ELSEWHERE - of_studies
    for name in untried:
        _, group, key = name.split(".")
        config = load_config(
            overrides={"studies": {group: {key: [7, 8] if "seconds" in key else 7}}}
        )
        assert substitute_config(config)[group][key] in (7, [7, 8]), name


def test_the_users_analyses_leave_the_substitute_cohort_alone():
    changes = yaml.safe_load(
        f"{{bands: {OWN_BANDS}, qeeg: {{threshold: 0.5}}, spectra: {{n_tapers: 2}}}}"
    )
    assert substitute_config(load_config(overrides=changes)) == substitute_config(load_config())


def test_on_their_own_data_the_users_analyses_count():
    changes = {
        "qeeg": {"threshold": 0.5},
        "classification": {"epochs": 4},
        "studies": {"dataset": "x"},
    }
    config = substitute_config(load_config(overrides=changes))
    assert (config["qeeg"]["threshold"], config["qeeg"]["epoch_seconds"][-1]) == (0.5, 120)
    assert (config["classification"]["epochs"], config["classification"]["shuffles"]) == (4, 19)
