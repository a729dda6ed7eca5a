"""Small files of the kinds that users bring, against the answers that come with them."""

import pytest

import steadyspec as ss

AVERAGE = {"preprocessing": {"reference": "average"}}


@pytest.fixture
def result(analysed, real_data):
    return lambda name, dataset=None: analysed(real_data / "ordinary" / name, dataset)


def power(findings, band):
    table = findings.tables["band_power"].query("band == @band")
    return table.pivot(index="channel", columns="estimator", values="power")


@pytest.mark.parametrize(
    ("name", "dataset", "n_channels", "sfreq", "spans", "density"),
    [
        ("emotiv.edf", None, 14, 128, 1, 1.56),
        ("heo_veo.edf", AVERAGE, 6, 128, 1, 1.3),
        ("sleep_labels.edf", None, 6, 128, 1, 1.56),
        ("BrainFlow-RAW_0.csv", {"unit": "uV"}, 4, 125, 1, 1.6),
        ("OpenBCI-RAW-bursts.txt", None, 8, 250, 1, 0.8),
        ("muse_jitter.csv", None, 4, 256, 1, None),
        ("biosemi_status.bdf", None, 1, 256, 2, 0.78),
        ("flat_mastoid.edf", {"preprocessing": {"reference": ["M1", "M2"]}}, 6, 128, 1, 1.56),
        ("biosemi_exg.bdf", {"preprocessing": {"reference": ["EXG1", "EXG2"]}}, 6, 128, 1, 2.34),
        ("bids_epochs", None, 5, 128, 20, 1.56),
        ("bids_order", None, 5, 128, 1, 1.56),
        ("bids_latin1", None, 6, 128, 1, 1.56),
        ("split", None, 6, 128, 1, 1.56),
        ("mixed/second.xdf", {"unit": "uV"}, 2, 128, 1, 1.56),
    ],
)
def test_channels_rate_and_level(result, name, dataset, n_channels, sfreq, spans, density):
    findings = result(name, dataset)
    segments = findings.sidecar["segments"]
    assert (len(segments["kept"]), segments["sfreq"], segments["unbroken_spans"]) == (
        n_channels,
        sfreq,
        spans,
    )
    # Three standard errors: each second and hertz of each channel gives one independent value.
    error = 3 / (15 * 3 * sum(segments["kept"].values())) ** 0.5
    level = power(findings, "gamma")["mean"].mean() / 15
    assert not density or level == pytest.approx(density, rel=max(error, 0.04))


def test_filters_and_drift(result):
    filtered = result("low_pass_30.edf")
    drifting = result("drift.vhdr")
    slopes = filtered.tables["parameters"].query("parameter == 'slope'")["value"]
    assert (slopes.mean(), len(filtered.tables["peaks"])) == (pytest.approx(-1, abs=0.05), 0)
    assert "contaminated" not in str(filtered.sidecar["warnings"])
    for band, expected in (("delta", 160), ("theta", 72)):
        assert power(drifting, band).mean().to_numpy() == pytest.approx(expected, rel=0.12)


def test_channels(result):
    assert result("bridged.edf").sidecar["bad_channels"] == ["C3", "C4"]
    assert list(result("one_channel_bad_raw.fif").sidecar["segments"]["kept"].values()) == [
        2,
        *[20] * 5,
    ]
    alpha = power(result("flat_vertex.edf", AVERAGE), "alpha")["mean"]
    assert (alpha["Cz"], alpha.drop("Cz").mean()) == pytest.approx((49, 1), rel=0.08)
    with pytest.raises(ss.InputError, match="code page"):
        result("sheet_cp1251.csv")
