import shutil
from pathlib import Path

import pytest

RELEASES = sorted(Path(__file__).parent.glob("[0-9]*"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def stored(request, tmp_path, monkeypatch):
    """A copy of what one release stored."""
    monkeypatch.setenv("TZ", "UTC")
    return shutil.copytree(request.param, tmp_path / "stored")
