import hashlib

import pytest

import steadyspec as ss
from steadyspec.datasets import physionet


@pytest.fixture(params=["made up", "real"])
def folder(request, tmp_path, monkeypatch):
    if request.param == "real":
        return request.getfixturevalue("real_data") / "eegmmidb"
    content = bytes(range(256)) * 100
    (tmp_path / "mirror/S001").mkdir(parents=True)
    (tmp_path / "mirror/S001/S001R01.edf").write_bytes(content)
    known = {"S001/S001R01.edf": hashlib.sha256(content).hexdigest()}
    monkeypatch.setattr(physionet, "checksums", lambda: known)
    return tmp_path / "mirror"


@pytest.fixture
def server(folder, serve):
    return serve(folder)


@pytest.mark.parametrize("fault", ["cut", "wrong"])
def test_a_bad_transfer_is_retried_and_the_good_one_cached(server, folder, tmp_path, fault):
    server.faults = [fault]
    for _ in range(2):
        physionet.fetch(tmp_path / "S001R01.edf", tmp_path / "cache", server.url, retries=1)
    assert (tmp_path / "S001R01.edf").read_bytes() == (folder / "S001/S001R01.edf").read_bytes()
    assert server.answers == 2


@pytest.mark.parametrize(("fault", "message"), [("cut", "be fetched"), ("wrong", "checksum")])
def test_a_lasting_fault_is_explained_and_leaves_no_file(server, tmp_path, fault, message):
    server.faults = [fault]
    with pytest.raises(ss.InputError, match=f"S001R01.edf.*{message}.*physionet.mirror"):
        physionet.fetch(tmp_path / "out/S001R01.edf", tmp_path / "out", server.url, retries=0)
    assert not any(path.is_file() for path in (tmp_path / "out").rglob("*"))


def test_a_folder_serves_as_a_mirror(folder, tmp_path):
    physionet.fetch(tmp_path / "S001R01.edf", tmp_path / "cache", str(folder), retries=0)
    assert (tmp_path / "S001R01.edf").read_bytes() == (folder / "S001/S001R01.edf").read_bytes()


def test_all_109_people_have_checksums():
    wanted = {f"S{n:03}/S{n:03}R0{run}.edf" for n in range(1, 110) for run in (1, 2)}
    assert wanted <= physionet.checksums().keys()
