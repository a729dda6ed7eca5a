import mne
import pandas as pd
import pytest

import steadyspec as ss
from steadyspec.datasets import for_studies
from steadyspec.datasets.cohorts import load_cohort
from steadyspec.datasets.for_studies import Recording
from steadyspec.datasets.inventory import Needs, eyes_in, inventory
from steadyspec.project.config import load_config
from steadyspec.recordings.reading import Reading
from steadyspec.sections.catalogue import catalogue

TABLE = pd.DataFrame(
    {
        "recording": ["a1", "a2", "b1", "c1"],
        "person": ["a", "a", "b", "c"],
        "label": ["x", "y", "x", "y"],
        "eyes": ["open", "closed", "open", ""],
        "event_s": [None, None, 5.0, None],
        "seconds": [60, 100, 30, 9000],
        "channels": [19, 19, 1, 64],
        "reason": ["", "", "", "It is damaged."],
    }
).assign(positions=0, banana_pairs=0, unbroken_seconds=10)


@pytest.mark.parametrize(
    ("needs", "outcome"),
    [
        ({}, ["a1", "a2", "b1"]),
        ({"channels": 2, "seconds": 90}, ["a2"]),
        ({"event_or_seconds": 90}, ["a2", "b1"]),
        ({"both_eyes": True}, ["a1", "a2"]),
        ({"channels": 20}, "needs 20 channels, and the test recordings have at most 19"),
        ({"positions": 4}, "4 channels with positions, and the test recordings have none"),
        ({"people": 2, "sessions": 2}, "2 people with 2 recordings each .* have 1"),
        ({"people": 2, "label": True}, "2 people in each of the two classes .* have 1"),
    ],
)
def test_needs_choose_recordings_or_say_what_is_lacking(needs, outcome):
    if isinstance(outcome, list):
        assert Needs(**needs).met_by(TABLE, "test recordings")["recording"].tolist() == outcome
    else:
        with pytest.raises(ss.InputError, match=outcome):
            Needs(**needs).met_by(TABLE, "test recordings")


def test_every_declared_need_is_known():
    for section in catalogue().values():
        for item in (section.claims | section.figures).values():
            assert Needs(**item.needs).people >= 1


def test_the_inventory_reads_headers_and_lists_what_it_cannot(make_raw, tmp_path):
    raw = make_raw(30, channels=("Fz", "Cz", "Pz"))
    raw.set_annotations(mne.Annotations([10], [5], ["BAD_move"])).save(tmp_path / "a_raw.fif")
    found = [Recording(n, n, Reading(str(tmp_path / f"{n}_raw.fif")), {}) for n in "ab"]
    good, missing = inventory(found).to_dict("records")
    facts = ("seconds", "unbroken_seconds", "channels", "positions", "banana_pairs")
    assert [good[name] for name in facts] == [25, 15, 3, 3, 2]
    assert "b_raw.fif" in missing["reason"]


@pytest.mark.parametrize(
    ("condition", "eyes"),
    [("eyes_closed", "closed"), ("EO", "open"), ("restEyesOpen", "open"), ("closed", "closed"),
     ("c", ""), ("rest", ""), ("open field", ""), ("", "")],
)  # fmt: skip
def test_conditions_that_name_the_eyes(condition, eyes):
    assert eyes_in(Recording("a", "a", Reading(""), {"condition": condition})) == eyes


def cohort_of(tmp_path, rows, **settings):
    (tmp_path / "sheet.csv").write_text("path,person,group,condition\n" + "\n".join(rows))
    settings["studies"] = {"dataset": "mine", **settings.get("studies", {})}
    datasets = {"mine": {"paths": [str(tmp_path / "sheet.csv")]}}
    return load_cohort(load_config(overrides={"datasets": datasets, **settings}))


def test_a_substitute_cohort_takes_the_first_label_with_enough_people(tmp_path):
    rows = [f"{n}{c}.edf,p{n},{'ab'[n == 0]},{c}" for n in range(4) for c in ("rest", "task")]
    settings = for_studies.substitute_cohort(cohort_of(tmp_path, rows)).config["classification"]
    assert (settings["label"], settings["folds"]) == ("condition", 4)


def test_mistyped_names_are_refused(tmp_path):
    cohort = cohort_of(tmp_path, ["a.edf,anna,,"], studies={"shown_person": "ana"})
    with pytest.raises(ss.InputError, match="Did you mean 'anna'"):
        for_studies.select("studied", cohort)
    with pytest.raises(ss.InputError, match="Did you mean 'physionet'"):
        for_studies.check_settings(load_config(overrides={"studies": {"dataset": "physinet"}}))
