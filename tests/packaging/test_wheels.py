"""The real pip, on a shelf of tiny wheels. `make arm` does the same with the real ones."""

import pytest

from support.cli import refusal, run
from support.wheels import use_shelf, wheel


@pytest.fixture
def shelf(tmp_path, monkeypatch):
    return use_shelf(tmp_path, monkeypatch)


def test_the_folder_holds_what_the_pi_needs_and_not_what_this_computer_does(shelf, tmp_path):
    needs = [
        "fast",
        'pins; extra == "pi"',
        'heavy; extra == "train"',
        'old; python_version < "3.13"',
        'new; python_version >= "3.13" and platform_machine == "aarch64"',
    ]
    project = wheel(shelf, "ictalog", needs=needs)
    wheel(shelf, "pins")
    wheel(shelf, "new", needs=["fast<3"])
    wheel(shelf, "fast", "1", "cp313-cp313-manylinux2014_aarch64")
    for version in "23":
        for tag in ("cp313-cp313-manylinux_2_28_aarch64", "cp313-cp313-manylinux_2_28_x86_64", "cp311-none-any"):
            wheel(shelf, "fast", version, tag)
    done = run("wheels", tmp_path / "stick", "--python", "3.13", "--project", project)
    assert done.returncode == 0, done.stderr
    assert "--no-index" in done.stdout
    assert sorted(file.name for file in (tmp_path / "stick").iterdir()) == [
        "INSTALL.txt",
        "fast-2-cp313-cp313-manylinux_2_28_aarch64.whl",
        "ictalog-1-py3-none-any.whl",
        "new-1-py3-none-any.whl",
        "pins-1-py3-none-any.whl",
    ]
    assert "not empty" in refusal("wheels", tmp_path / "stick", "--python", "3.13", "--project", project)


def test_a_missing_wheel_leaves_no_half_filled_folder(shelf, tmp_path):
    project = wheel(shelf, "ictalog", needs=["absent"])
    assert "absent" in refusal("wheels", tmp_path / "stick", "--python", "3.11", "--project", project)
    assert not list((tmp_path / "stick").iterdir())
