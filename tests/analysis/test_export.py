"""The cleaned signal as a file, read back by MNE."""

import mne
import numpy as np
import pytest

import steadyspec as ss
from steadyspec.analysis.export import export_cleaned
from steadyspec.artifacts.steady.remove import KINDS
from steadyspec.project.settings import ExportSettings
from steadyspec.recordings.reading import Correction, Hints, Preprocessing, Reading
from steadyspec.simulation import planted

pytestmark = pytest.mark.filterwarnings("ignore::steadyspec.SteadyspecWarning")


def export(path, form, **how):
    stem = str(path.with_name("cleaned"))
    return export_cleaned(Reading(str(path), **how), ExportSettings(form, KINDS), stem, 1)


def test_mne_gets_our_spectrum_from_either_format(cap, tmp_path):
    """With blinks, a line at 30 Hz, labels that we rename, and a start that is not the file's."""
    raw = cap.raw("blink", cap.train(planted.blink, 12), first_samp=300).set_meas_date(1e9)
    raw.pick(["Fp1", "Fp2", "F3", "F4", "C3", "C4", "Cz", "Pz", "O1", "O2"])
    raw.apply_function(lambda samples: samples + 1e-5 * np.sin(2 * np.pi * 30 * raw.times))
    raw.rename_channels("EEG {}-REF".format).save(tmp_path / "a_raw.fif")
    result = ss.analyze(tmp_path / "a_raw.fif", start=10)
    ours = result.tables["band_power"].set_index(["estimator", "channel", "band"])["power"]
    corrections = [Correction("Pz", None, None, "bad"), Correction("O2", 20, 5, "bad")]
    for form in ("fif", "edf"):
        how = {"preprocessing": Preprocessing(start=10), "corrections": corrections}
        signal = export(tmp_path / "a_raw.fif", form, **how).files[0]
        assert [path.suffix for path in tmp_path.glob("cleaned*.*f")] == [f".{form}"]
        cleaned = mne.io.read_raw(signal, preload=True)
        for channel, band, low, high in ("Fp1", "theta", 4, 8), ("O1", "gamma", 25, 40):
            epochs = mne.make_fixed_length_epochs(cleaned.copy().pick(channel), 3, preload=True)
            spectrum = epochs.compute_psd(bandwidth=2, normalization="full", fmin=low, fmax=high)
            power = 1e12 * np.trapezoid(spectrum.get_data().mean(axis=0)[0], spectrum.freqs)
            assert power == pytest.approx(ours["screened", channel, band], rel=0.15)
            assert power < 0.7 * ours["mean", channel, band]
        assert len(epochs) == 36  # O1 loses no epoch to the blinks of Fp1.
        (marked,) = (span for span in cleaned.annotations if span["description"] == "BAD_user")
        assert (marked["onset"] - cleaned.first_time, marked["ch_names"]) == (
            pytest.approx(10, abs=0.01),
            ("O2",),
        )
        assert cleaned.info["bads"] == (["Pz"] if form == "fif" else [])
        assert "Pz\tEEG\tµV\tbad" in (tmp_path / "cleaned_channels.tsv").read_text("utf-8")


@pytest.mark.parametrize("words", ["epochs", "16 characters", "16 bits"])
def test_what_edf_cannot_hold_is_written_as_fif_with_the_reason(make_raw, tmp_path, words):
    data = make_raw(12, channels=("Fz", "Cz", "Oz"))
    if words == "16 characters":
        data.rename_channels("the_electrode_at_{}".format)
    if words == "16 bits":
        data.apply_function(lambda samples: samples / 20 + 0.1 * (data.times > 6))
    if words == "epochs":
        data = mne.make_fixed_length_epochs(data, 3, preload=True)
    path = tmp_path / ("a_epo.fif" if words == "epochs" else "a_raw.fif")
    data.save(path)
    written = export(path, "edf", preprocessing=Preprocessing(check_amplitude=False))
    assert written.files[0].suffix == ".fif"
    assert words in written.note


def test_names_that_neither_format_takes_are_replaced_and_told(noise, tmp_path):
    rows = "\n".join(",".join(map(str, row)) for row in noise(1200, 3))
    (tmp_path / "a.csv").write_text(f"one,Tête,Лоб\n{rows}", encoding="utf-8")
    written = export(tmp_path / "a.csv", "fif", hints=Hints(sfreq=100, unit="uV"))
    assert mne.io.read_raw(written.files[0]).ch_names == ["one", "Tete", "channel_3"]
    assert "Лоб is channel_3" in written.note
