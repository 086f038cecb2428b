"""The last release, unpacked from git, so that one run can measure it beside the present code."""

import compileall
import os
import subprocess
from pathlib import Path

COMMIT = "d419150"
_ROOT = Path(__file__).parents[2]
_PACKAGE_FOLDERS = ("edge", "firmware_bridge", "models")


def release_environment(folder):
    """Variables under which `python -m ictalog` is the release. It shares this Python's libraries."""
    archive = subprocess.run(["git", "archive", COMMIT, *_PACKAGE_FOLDERS], cwd=_ROOT, capture_output=True)
    assert archive.returncode == 0, f"this needs a clone with commit {COMMIT}: {archive.stderr.decode()}"
    (unpacked := folder / "release").mkdir()
    subprocess.run(["tar", "-x", "-C", unpacked], input=archive.stdout, check=True)
    compileall.compile_dir(unpacked, quiet=1)
    return {"PYTHONPATH": os.pathsep.join(str(unpacked / name) for name in _PACKAGE_FOLDERS)}
