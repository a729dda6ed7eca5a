"""Bad electrodes, and references."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose

import steadyspec as ss
from steadyspec.recordings.prepare import prepare
from steadyspec.recordings.reading import Preprocessing, Reading
from steadyspec.simulation import planted
from steadyspec.simulation.faults import plant_fault

C3, CZ = map(planted.CAP.index, ("C3", "Cz"))
STATUSES = dict.fromkeys(("drifting", "unrelated", "inverted"), "unlike_neighbours")
pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


def spoiled(cap, fault):
    raw = cap.raw("blink", cap.train(planted.blink, 15))
    samples = raw.get_data()
    rows = plant_fault(samples, cap.sfreq, fault, C3, CZ, cap.rng)
    return mne.io.RawArray(samples, raw.info), [planted.CAP[row] for row in sorted(rows)]


@pytest.mark.parametrize(
    "fault", ["flat", "dead", "noisy", "drifting", "unrelated", "inverted", "bridged", "mains"]
)
def test_each_fault_is_named_alike_by_the_library_and_the_workflow(analysed, cap, tmp_path, fault):
    raw, names = spoiled(cap, fault)
    table = ss.check_channels(raw)
    bad = table[table["status"] != "good"]
    assert (table["channel"].tolist(), bad["channel"].tolist()) == (raw.ch_names, names)
    assert set(bad["status"]) == {STATUSES.get(fault, fault)}
    raw.save(tmp_path / "a_raw.fif")
    saved = analysed(tmp_path / "a_raw.fif").tables["channels"]
    assert (
        saved.set_index("channel")["status"].to_dict()
        == table.set_index("channel")["status"].to_dict()
    )


@pytest.mark.parametrize("n_channels", [1, 2, 3, 6, 40])
@pytest.mark.parametrize("shared", [0, 300])
def test_plain_noise_is_not_accused_even_under_a_noisy_reference(noise, n_channels, shared):
    samples = noise(n_channels, 6000) + shared / 20 * noise(6000)
    assert set(ss.check_channels(samples, 100)["status"]) == {"good"}


def test_a_channel_in_bads_keeps_its_row(cap):
    raw = cap.raw()
    raw.info["bads"] = ["C3"]
    assert ss.check_channels(raw)["status"].tolist()[C3 - 1 : C3 + 2] == ["good", "marked", "good"]


@pytest.fixture
def prepared(tmp_path):
    def run(raw, known_bad=(), known_good=(), **steps):
        raw.save(tmp_path / "a_raw.fif", overwrite=True, fmt="double")
        reading = Reading(
            tmp_path / "a_raw.fif",
            preprocessing=Preprocessing(**steps),
            known_bad=known_bad,
            known_good=known_good,
        )
        with prepare(reading) as result:
            return dict(
                zip(result.signals.channels, map(np.array, result.signals.samples), strict=True)
            ), result

    return run


def test_a_bad_channel_stays_out_of_the_average_unless_the_sheet_says_otherwise(prepared, cap):
    raw, _ = spoiled(cap, "noisy")
    samples = raw.get_data()
    without = samples[CZ] - np.delete(samples, C3, axis=0).mean(axis=0)
    assert_allclose(prepared(raw, reference="average")[0]["Cz"], without, atol=1e-15)
    overruled, _ = prepared(raw, known_good=["c3"], reference="average")
    assert_allclose(overruled["Cz"], samples[CZ] - samples.mean(axis=0), atol=1e-15)
    assert set(raw.ch_names) - set(prepared(raw, known_bad=["O1"], bad_channels="drop")[0]) == {
        "C3",
        "O1",
    }


@pytest.mark.parametrize("fault", ["noisy", "flat"])
def test_interpolation_is_mnes(prepared, cap, fault):
    raw, _ = spoiled(cap, fault)
    ours, _ = prepared(raw, bad_channels="interpolate")
    raw.set_montage("colin27_1005").info["bads"] = ["C3"]
    expected = raw.interpolate_bads(origin=(0, 0.015, 0.045)).get_data("C3")[0]
    assert_allclose(ours["C3"], expected, atol=1e-9)


def test_the_sheet_overrules_the_verdict(analysed, cap, tmp_path):
    spoiled(cap, "noisy")[0].save(tmp_path / "a_raw.fif")
    (tmp_path / "s.csv").write_text('path,bad channels,Good_Channels\na_raw.fif,"o1, T3, Xx",C3')
    findings = analysed(tmp_path / "s.csv")
    assert findings.sidecar["bad_channels"] == ["T7", "O1"]
    assert "The sheet marks Xx as bad or good" in str(findings.sidecar["warnings"])
    parameters = findings.tables["parameters"]
    assert set(parameters.query("channel == 'O1'")["channel_status"]) == {"marked"}
    assert "O1" not in set(parameters.query("parameter == 'left_right_alpha'")["channel"])


@pytest.mark.parametrize(
    "steps", [{"reference": "average"}, {"reference": "average", "highpass": 1, "cleaner": "sobi"}]
)
def test_a_flat_online_reference_comes_back_under_the_average(prepared, cap, steps):
    raw = cap.raw().set_eeg_reference(["Cz"])
    samples, result = prepared(raw, **steps)
    assert not result.record.warnings
    assert_allclose(sum(samples.values()), 0, atol=1e-15)
    if len(steps) == 1:
        assert_allclose(samples["Cz"] * 1e6, cap.clean[CZ] - cap.clean.mean(axis=0), atol=1e-9)


def test_a_flat_channel_elsewhere_is_broken(prepared, cap):
    raw = cap.raw().apply_function(lambda x: 0 * x, "C3")
    samples, result = prepared(raw, reference="average")
    assert "C3" not in samples
    assert "C3 (flat)" in result.record.warnings[0]


def test_a_flat_mastoid_counts_as_zero_and_any_channel_can_be_the_reference(prepared, make_raw):
    raw = make_raw(channels=("Cz", "Oz", "M1", "M2", "EXG1", "EXG2")).apply_function(
        lambda x: 0 * x, "M1"
    )
    cz, _, _, m2, *extra = raw.get_data()
    assert_allclose(prepared(raw, reference=["M1", "M2"])[0]["Cz"], cz - m2 / 2)
    samples, _ = prepared(raw, reference=["EXG1", "EXG2"], channels=["Cz"])
    assert list(samples) == ["Cz"]
    assert_allclose(samples["Cz"], cz - np.mean(extra, axis=0))


@pytest.mark.parametrize(("suffix", "status"), [("-LE", "flat"), ("-REF", "good")])
def test_a_dead_pz_is_no_online_reference_in_silence(analysed, cap, tmp_path, suffix, status):
    raw = cap.raw()
    raw[raw.ch_names.index("Pz"), :] = 0
    raw.rename_channels(lambda name: name + suffix).save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", {"preprocessing": {"reference": "average"}})
    assert findings.tables["channels"].set_index("channel")["status"]["Pz"] == status
    assert "Pz" in " ".join(findings.sidecar["warnings"])


def test_a_noisy_reference_makes_every_channel_bad(analysed, cap, noise, tmp_path):
    raw = cap.raw()
    raw[raw.ch_names.index("T7"), :] = noise(cap.n_samples) * 1e-5
    raw.save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", {"preprocessing": {"reference": ["T7", "T8"]}})
    assert set(findings.tables["channels"]["status"]) == {"noisy"}


@pytest.mark.parametrize(("reference", "n_bad"), [("average", 1), (["T7", "T8"], 19)])
def test_a_lead_that_is_loose_in_one_state_spoils_no_reference_in_silence(
    analysed, cap, noise, tmp_path, reference, n_bad
):
    raw = cap.raw().set_annotations(mne.Annotations([0, 80], [80, 40], ["rest", "task"]))
    raw[raw.ch_names.index("T7"), 80 * 128 :] = noise(40 * 128) * 1e-5
    raw.save(tmp_path / "a_raw.fif")
    findings = analysed(tmp_path / "a_raw.fif", {"preprocessing": {"reference": reference}})
    assert {
        state: len(verdicts) for state, verdicts in findings.sidecar["state_verdicts"].items()
    } == {"task": n_bad}
    table = findings.tables["state_band_power"].query(
        "band == 'gamma' and channel_status == 'good'"
    )
    assert table["power"].max() < 10


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
@pytest.mark.parametrize("scale", [0.01, 5], ids=["dead", "noisy"])
def test_a_bad_fp1_hides_no_blinks_from_the_others(analysed, cap, noise, tmp_path, scale):
    raw = cap.raw("blink", cap.train(planted.blink, 10))
    raw[raw.ch_names.index("Fp1"), :] = noise(cap.n_samples) * scale / 1e6
    raw.save(tmp_path / "a_raw.fif")
    truth, kept = (
        ss.psd(recording, estimator="screened").band_power() for recording in (cap.raw(), raw)
    )
    saved = analysed(tmp_path / "a_raw.fif").tables["band_power"].query("estimator == 'screened'")
    truth, kept, saved = (
        table.query("band == 'delta' and channel == 'Fp2'")["power"].item()
        for table in (truth, kept, saved)
    )
    assert kept == pytest.approx(truth, rel=0.25)
    assert saved == pytest.approx(kept * 1e12, rel=1e-4)
