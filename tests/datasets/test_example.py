"""The download, through the real pip, from a folder that stands in for the index."""

import socket
import zipfile

import numpy as np
import pytest

import steadyspec as ss
from steadyspec.datasets import example
from steadyspec.io.files import sha256
from steadyspec.recordings.example import read_example


@pytest.fixture
def served(tmp_path, monkeypatch, rng):
    wheel = tmp_path / "index" / example.WHEEL
    wheel.parent.mkdir()
    with zipfile.ZipFile(wheel, "w") as archive:
        about = "pyntbci-1.8.3.dist-info"
        archive.writestr(
            f"{about}/METADATA", "Metadata-Version: 2.1\nName: pyntbci\nVersion: 1.8.3"
        )
        archive.writestr(f"{about}/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any")
        with archive.open("pyntbci/data/thielen2021_sub-01.npz", "w") as member:
            np.savez(member, X=rng.normal(size=(4, 8, 2520)), fs=240)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(wheel.parent))
    return wheel


def test_a_verified_wheel_is_cached_and_a_damaged_one_replaced(served, tmp_path, monkeypatch):
    monkeypatch.setattr(example, "SHA256", sha256(served))
    example.fetch(tmp_path / "cache").write_bytes(b"damaged")
    cached = example.fetch(tmp_path / "cache")
    assert cached.read_bytes() == served.read_bytes()
    served.unlink()
    assert example.fetch(tmp_path / "cache") == cached


def test_a_wrong_checksum_leaves_nothing_behind(served, tmp_path):
    with pytest.raises(ss.InputError, match="SHA-256"):
        example.fetch(tmp_path / "cache")
    assert not (tmp_path / "cache").exists()


def test_an_unreachable_index_is_called_that(tmp_path, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/"
        for name in ("INDEX_URL", "EXTRA_INDEX_URL", "FIND_LINKS"):
            monkeypatch.setenv(f"PIP_{name}", url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        with pytest.raises(ss.InputError, match=r"no network connection.*\n.*\./run simulations"):
            example.fetch(tmp_path)


def test_no_segment_crosses_two_trials(served, tmp_path):
    example.extract(served, {"sub-01": tmp_path / "one.npz"})
    raw = read_example(tmp_path / "one.npz")
    assert raw.n_times // 720 == 14
    assert ss.psd(raw).n_segments.tolist() == [12] * 8
