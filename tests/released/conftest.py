import pytest

from .interface import RELEASES


@pytest.fixture(scope="session", params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    """The folder in which one release is pinned."""
    return request.param
