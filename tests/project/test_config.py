import pytest

import steadyspec as ss
from steadyspec.project.config import load_config
from steadyspec.project.layout import ROOT


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8", overrides=None):
        (tmp_path / "config.yaml").write_text(text, encoding)
        return load_config(tmp_path / "config.yaml", overrides)

    return load


def test_overrides_beat_the_file_which_beats_the_defaults(load):
    text = "seed: 1\nstudies: {coverage_sweep: {replicates: 5, segments: [7]}}"
    config = load(text, overrides={"studies": {"coverage_sweep": {"replicates": 9}}})
    sweep = config["studies"]["coverage_sweep"]
    assert (config["seed"], sweep["replicates"], sweep["segments"]) == (1, 9, [7])
    assert config["studies"]["coverage"] == load_config()["studies"]["coverage"]


@pytest.mark.parametrize("text", ["", "# nothing\n", "studies:\n  # coverage: ...\n"])
def test_an_empty_file_or_heading_means_the_defaults(load, text):
    assert load(text) == load_config()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_any_editors_encoding_is_read(load, encoding):
    assert load("cache: données\r\nseed: 3\r\n", encoding)["cache"] == "données"


@pytest.mark.parametrize(("text", "seed"), [("010", 10), ("09", 9), ("1e3", 1000), ("7.0", 7)])
def test_numbers_mean_what_they_look_like(load, text, seed):
    assert repr(load(f"seed: {text}")["seed"]) == repr(seed)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "studies: {coverage: {replicate: 3}}",
            "coverage.replicate is not a setting. Did you mean",
        ),
        ("shown_person: sub-01", "Did you mean 'studies.shown_person'"),
        ("papers: [melman_viktor]", "Did you mean 'melman_victor'"),
        ("seed: many", "seed must be a whole number, not 'many'"),
        ("studies: {coverage: {replicates: 1}}", "less than the minimum of 2"),
        ("studies: {amplitude_rule: {clean_below: .nan}}", "finite"),
        ("seed: 1\nseed: 2", "line 2: 'seed' is given twice"),
        ("studies:\n\tcoverage: 1", "line 2"),
        ("- seed", "expected settings"),
    ],
)
def test_mistakes_name_the_file_and_the_fix(load, text, message):
    with pytest.raises(ss.InputError, match=f"config.yaml.*{message}"):
        load(text)


@pytest.mark.parametrize("path", sorted((ROOT / "config").glob("*.yaml")), ids=lambda p: p.name)
def test_shipped_configs_are_valid(path):
    assert load_config(path).keys() == load_config().keys()
