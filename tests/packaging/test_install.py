"""The product as a user gets it: outside the checkout, with no extras."""

import json
import os
import subprocess
import sys
import zipfile

from ictalog.simulation import recording_with_seizure
from support.cli import refusal, run_json
from support.eeg import CYTON, write_edf
from support.shared import ROOT

# Python reports every outgoing connection and name look-up to an audit hook.
TRIPWIRE = """
import os, sys
def hook(event, args):
    if event in ("socket.connect", "socket.sendto", "socket.gethostbyname"):
        print("connection:", args, file=sys.stderr)
        os._exit(9)
sys.addaudithook(hook)
from ictalog.cli.main import main
main()
"""


def test_wheel_and_git_installs_run_light_and_leave_no_trace(tmp_path):
    outside = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def call(*args):
        return subprocess.run(args, check=True, env=outside, capture_output=True, text=True).stdout

    binaries, home = tmp_path / "venv" / "bin", tmp_path / "home"
    home.mkdir()
    call(sys.executable, "-m", "venv", "--without-pip", binaries.parent)
    pip = [sys.executable, "-m", "pip", "--python", binaries / "python"]
    call(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    file = write_edf(tmp_path / "night.edf", recording_with_seizure(CYTON, 250, 60, 25, 25), CYTON, 250)
    as_user = {"env": {"HOME": str(home), "TMPDIR": str(home)}, "cwd": home}

    for how in ([next(tmp_path.glob("*.whl"))], ["--force-reinstall", "--no-deps", f"git+file://{ROOT}"]):
        call(*pip, "install", "--no-compile", *how)
        (found,) = run_json("detect", file, program=[binaries / "ictalog"], **as_user)
        assert len(found["events"]) == 1
        watched = [binaries / "python", "-c", TRIPWIRE]
        changes = run_json("demo", "--speed", 15, "--duration", 8, program=watched, **as_user)
        assert "alarm" in [change["state"] for change in changes]

    (repacked := tmp_path / "repacked").mkdir()
    pack = "import pathlib, sys, ictalog.appliance.own_wheel as own; own.pack_installed(pathlib.Path(sys.argv[1]))"
    call(binaries / "python", "-c", pack, repacked)
    with zipfile.ZipFile(next(repacked.iterdir())) as wheel:
        assert {"ictalog/appliance/templates/start.sh", "ictalog_models/__init__.py"} <= set(wheel.namelist())
        assert not [name for name in wheel.namelist() if name.startswith("..") or name.endswith(".pyc")]
    call(*pip, "install", "--no-compile", "--force-reinstall", "--no-deps", next(repacked.iterdir()))
    assert run_json("detect", file, program=[binaries / "ictalog"], **as_user) == [found]

    assert not list(home.iterdir())
    installed = {row["name"] for row in json.loads(call(*pip, "list", "--format=json"))}
    assert not installed & {"scipy", "scikit-learn", "pandas"}
    assert "pip install" in refusal("fit", ".", "--out", "m", program=[binaries / "ictalog-train"], **as_user)
