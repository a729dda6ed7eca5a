import hashlib
from importlib.resources import files
from pathlib import Path

import edfio
import pytest

import steadyspec as ss
from steadyspec.datasets.downloads import Download, RemoteFile
from steadyspec.datasets.sheet import read_sheet
from steadyspec.project.layout import ROOT
from steadyspec.recordings.states.companions import companions_of

CONTENT = bytes(range(256)) * 40
SHA256 = hashlib.sha256(CONTENT).hexdigest()


def entries(tmp_path, text):
    (tmp_path / "sheet.csv").write_text(text)
    return read_sheet(tmp_path / "sheet.csv")


def fetch(tmp_path, url, mirror=None, checksum=f"sha256:{SHA256}", retries=0):
    file = RemoteFile(url, checksum)
    Download([file], "mine", tmp_path / "cache", mirror, retries, Path()).into(tmp_path / "out")
    return (tmp_path / "out" / file.name).read_bytes()


@pytest.fixture
def server(tmp_path, serve):
    (tmp_path / "site/night 1").mkdir(parents=True)
    (tmp_path / "site/night 1/a b.edf").write_bytes(CONTENT)
    return serve(tmp_path / "site")


@pytest.mark.parametrize("kind", ["sha256", "sha1", "md5"])
def test_a_bad_transfer_is_retried_and_the_good_one_cached(server, tmp_path, kind, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    server.faults = ["cut", "wrong"]
    checksum = f"{kind}:{hashlib.new(kind, CONTENT).hexdigest()}"
    for _ in range(2):
        url = f"{server.url}/night%201/a%20b.edf"
        assert fetch(tmp_path, url, checksum=checksum, retries=2) == CONTENT
    assert server.answers == 3


@pytest.mark.parametrize("mirror", ["{url}", "{url}/night%201/", "{site}", "{site}/night 1"])
def test_a_mirror_holds_the_file_at_any_depth(server, tmp_path, mirror):
    mirror = mirror.format(url=server.url, site=tmp_path / "site")
    assert fetch(tmp_path, f"{server.url}/gone/v1/night%201/a%20b.edf", mirror) == CONTENT


def test_a_checksum_that_was_filled_down_is_refused(tmp_path):
    rows = [f"https://example.org/{name}.edf,{SHA256}" for name in "aab"]
    assert len(entries(tmp_path, "\n".join(["url,sha256", *rows[:2]]))) == 2
    with pytest.raises(ss.InputError, match=r"line 4: its checksum is also that of .*a\.edf"):
        entries(tmp_path, "\n".join(["url,sha256", *rows]))


def test_a_wrong_file_is_not_kept(server, tmp_path):
    with pytest.raises(ss.InputError, match=r"a b.edf.*checksum.*datasets.mine.mirror"):
        fetch(tmp_path, f"{server.url}/night%201/a%20b.edf", checksum=f"sha256:{'0' * 64}")
    assert not [p for name in ("cache", "out") for p in (tmp_path / name).rglob("*") if p.is_file()]


def test_a_damaged_cache_is_fetched_again(server, tmp_path):
    (tmp_path / "cache/sha256").mkdir(parents=True)
    (tmp_path / "cache/sha256" / SHA256).write_bytes(b"half")
    assert fetch(tmp_path, f"{server.url}/night%201/a%20b.edf") == CONTENT


def test_rows_may_have_a_path_or_a_url(tmp_path):
    local, remote = entries(
        tmp_path,
        "path,URL,SHA-256,group\na.edf,see the paper,,x\n"
        f",http://127.0.0.1/files/12?download=1#b.edf,{SHA256.upper()},y\n",
    )
    assert (local.downloaded, local.labels["url"]) == (False, "see the paper")
    assert (Path(remote.path).name, remote.labels) == ("b.edf", {"group": "y"})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("http://127.0.0.1/a.edf,", "no checksum"),
        (f"http://127.0.0.1/a.edf,{SHA256[:40]}", "64 hexadecimal"),
        (f"http://127.0.0.1/a.vhdr http://127.0.0.1/a.eeg,{SHA256}", "2 urls and 1 checksum"),
        (f"data/a.edf,{SHA256}", "not a web address"),
        (f"http://127.0.0.1/a/..,{SHA256}", "does not end in a file name"),
    ],
)
def test_a_flawed_row_is_named(tmp_path, row, message):
    with pytest.raises(ss.InputError, match=f"sheet.csv, line 2: .*{message}"):
        entries(tmp_path, f"url,sha256\n{row}\n")


def test_a_name_cannot_leave_its_folder():
    assert RemoteFile("http://127.0.0.1/x/..%2F..%2Fa.edf", "").name == "a.edf"


def test_the_sleep_edf_sheet_has_mnes_checksums_and_finds_its_hypnograms(tmp_path):
    lines = (files("mne") / "datasets/sleep_physionet/SHA1SUMS").read_text().splitlines()
    known = {name: f"sha1:{digits}" for digits, name in map(str.split, lines)}
    nights = read_sheet(ROOT / "examples/sleep_edf.tsv")
    assert len(nights) == 153
    assert all(known[file.name] == file.checksum for night in nights for file in night.remote)
    signals, stages = (tmp_path / file.name for file in nights[-1].remote)
    signals.touch()
    edfio.Edf([], annotations=[edfio.EdfAnnotation(0, 30, "Sleep stage W")]).write(stages)
    assert list(companions_of(signals)) == [stages]
