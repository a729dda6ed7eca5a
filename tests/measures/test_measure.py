import numpy as np
import pytest
from scipy import signal

import steadyspec as ss
from steadyspec.measures import registry
from steadyspec.measures.channel import Value


def values(table):
    return table.set_index("measure")["value"]


def test_the_measures_of_a_known_spectrum(make_planter):
    plant = make_planter(600)
    table = ss.measure(plant.spectrum(np.full(len(plant.freqs), 2.0)))
    assert list(table) == ["channel", "measure", "value", "lower", "upper", "unit", "note"]
    known = {
        "absolute_alpha": 8,
        "theta_beta_ratio": 4 / 9,
        "spectral_edge_hz": 1 + 0.95 * 39,
        "spectral_entropy": 1,
    }
    assert values(table)[list(known)].tolist() == pytest.approx(list(known.values()), rel=0.06)
    assert values(table)[["exponent", "offset_db", "periodic_alpha"]].tolist() == pytest.approx(
        [0, 3.01, 0], abs=0.5
    )


def test_band_powers_are_those_of_the_released_table(plant):
    spectrum = ss.psd(plant.raw({"Oz": plant.density(1)}))
    table = ss.measure(spectrum, bands="sleep").set_index("measure")
    for row in spectrum.band_power("sleep").itertuples():
        absolute = table.loc[f"absolute_{row.band}", ["value", "lower", "upper", "unit"]]
        assert absolute.tolist() == [row.power, row.lower, row.upper, "V²"]
        assert table.loc[f"relative_{row.band}", "upper"] == row.relative_upper


def test_asymmetry_is_right_over_left_and_allows_for_what_the_two_share(plant):
    raw = plant.raw({"F3": plant.density(1), "F4": plant.density(1), "Cz": plant.density(1)})
    samples = raw.get_data()
    raw[1] = 2 * samples[0] + 0.05 * samples[1]
    (row,) = ss.measure(ss.psd(raw, estimator="mean"), "alpha_asymmetry").itertuples()
    assert row.channel == "F4/F3"
    assert row.lower < np.log(4) < row.upper < row.lower + 0.02


@pytest.mark.parametrize("drift", [0, 0.25])
def test_the_intervals_hold_the_long_run_value(make_planter, drift):
    """The background and alpha each wax and wane, with a time constant of six seconds."""
    plant = make_planter(180)
    n_channels = 100
    keep = np.exp(-1 / (6 * plant.sfreq))
    background = plant.density(1.5)
    samples = 0
    for density in (background, plant.density(1.5, (10, 6, 0.7)) - background):
        noise = plant.rng.normal(size=(n_channels, plant.n_samples))
        start = plant.rng.normal(size=(n_channels, 1))
        slow, _ = signal.lfilter([np.sqrt(1 - keep**2)], [1, -keep], noise, zi=start)
        samples += plant.samples(density, n_channels) * np.exp(drift * slow)
    names = ["absolute_alpha", "relative_alpha", "periodic_alpha", "alpha_peak_hz", "exponent"]
    names += ["offset_db", "theta_beta_ratio", "spectral_edge_hz", "spectral_entropy"]
    table = ss.measure(ss.psd(samples, plant.sfreq, estimator="mean"), names)
    long_run = ss.psd(samples.reshape(-1, 1, 3 * plant.sfreq), plant.sfreq, estimator="mean")
    truth = table["measure"].map(values(ss.measure(long_run, names)))
    coverage = truth.between(table["lower"], table["upper"]).groupby(table["measure"]).mean()
    assert coverage.min() >= 0.87
    widths = (table["upper"] - table["lower"]).groupby(table["measure"]).median()
    assert (widths / table.groupby("measure")["value"].std()).max() < 7


def test_a_filter_is_noted_on_every_measure_that_it_changes(plant):
    raw = plant.raw({"Oz": plant.density(1, (10, 8, 0.7))}).filter(None, 20)
    notes = ss.measure(ss.psd(raw)).set_index("measure")["note"]
    changed = ["absolute_beta", "relative_alpha", "theta_beta_ratio", "spectral_edge_hz"]
    assert notes[changed].str.contains("low-pass filter at 20 Hz").all()
    assert notes[["absolute_alpha", "alpha_peak_hz"]].eq("").all()
    assert notes["exponent"].endswith("fitted from 2 to 16 Hz")


@pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")
def test_every_missing_value_or_interval_has_a_reason(make_planter):
    plant = make_planter(9)
    samples = plant.samples(plant.density(1, (10, 30, 0.7)), 2) * [[1], [0]]
    table = ss.measure(ss.psd(samples, plant.sfreq, fmax=30))
    assert not np.isinf(table[["value", "lower", "upper"]]).any(axis=None)
    assert (table.loc[table[["value", "lower"]].isna().any(axis=1), "note"] != "").all()


def test_a_smoothed_periodogram_has_intervals_too(plant):
    spectrum = ss.smoothed_periodogram(plant.samples(plant.density(1, (10, 8, 0.7))), plant.sfreq)
    table = ss.measure(spectrum, ["exponent", "alpha_peak_hz"])
    assert table["value"].tolist() == pytest.approx([1, 10], abs=0.15)
    assert (table["upper"] - table["lower"]).between(0.03, 0.6).all()


def test_a_users_function_gets_an_interval_and_its_failure_spares_the_rest(plant):
    def alpha(freqs, power):
        power *= freqs[1]
        return power[(freqs >= 8) & (freqs < 12)].sum()

    def broken(freqs, power):
        return power

    with pytest.warns(ss.SteadyspecWarning, match="broken failed: it must return one number"):
        table = ss.measure(plant.spectrum(plant.density(1)), [broken, alpha, "absolute_alpha"])
    failed, custom, built_in = table[["value", "lower", "upper"]].to_numpy()
    assert np.isnan(failed).all()
    assert custom == pytest.approx(built_in, rel=0.02)


def test_one_function_adds_a_measure(plant, monkeypatch):
    spectrum = plant.spectrum(plant.density(1))
    ss.measure(spectrum, "exponent")
    monkeypatch.setattr(registry, "MEASURES", [*registry.MEASURES])

    @registry.measure("{band}_width", title="Width", unit="Hz", definition="", reference="")
    def width(inputs, band):
        return inputs.each_channel(lambda _: Value(np.ptp(inputs.bands[band])))

    assert values(ss.measure(spectrum))["beta_width"] == 9


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": "exponnent"}, "Did you mean 'exponent'"),
        ({"names": "theta_beta_ratio", "bands": {"theta": (4, 8)}}, "a band is one of theta"),
        ({"names": {"exponent": len}}, "built-in"),
        ({"fmin": 40, "fmax": 2}, "lower and then a higher"),
        ({"alpha_range": 10}, "alpha_range must be"),
    ],
)
def test_bad_arguments_are_explained(plant, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.measure(plant.spectrum(plant.density(1)), **options)
