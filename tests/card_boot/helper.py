"""The computer with internet on which cards are prepared."""

import os
import shutil
import subprocess
import sys
import zipfile

from card_boot.computer import run
from support.shared import ROOT

# Put before the real program. It adds a setting, and dies a little after the monitor has migrated the diary.
_BREAKAGE = b"""
import os, sqlite3, threading, time
from ictalog.folders import settings_path
from ictalog.settings import load_settings

def die(diary):
    while sqlite3.connect(diary).execute("PRAGMA user_version").fetchone() < (2,):
        time.sleep(1)
    with settings_path().open("a") as settings:
        settings.write('[family]\\nwearer = "written by the broken release"\\n')
    time.sleep(10)
    os._exit(1)

threading.Thread(target=die, args=[load_settings().data_dir / "diary.sqlite"], daemon=True).start()
"""


class Helper:
    def __init__(self, folder):
        shutil.rmtree(folder, ignore_errors=True)
        self._folder = folder
        run(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        self._wheel = next(folder.glob("ictalog-*.whl"))
        run(sys.executable, "-m", "pip", "install", "--no-deps", "--target", folder / "installed", self._wheel)

    def prepare(self, card, broken=False):
        """With an installed ictalog, which knows nothing of its source."""
        flags = ["--country", "KE", "--sheet", card.sheet, "--emulated-pc"]
        flags += ["--project", self._broken_wheel()] if broken else []
        installed = {**os.environ, "PYTHONPATH": str(self._folder / "installed")}
        done = subprocess.run(
            [sys.executable, "-P", "-m", "ictalog", "card", card.boot, *flags], env=installed, capture_output=True
        )
        assert not done.returncode, done.stderr.decode()

    def _broken_wheel(self):
        path = self._folder / "broken" / self._wheel.name
        path.parent.mkdir(exist_ok=True)
        with zipfile.ZipFile(self._wheel) as good, zipfile.ZipFile(path, "w") as broken:
            for name in good.namelist():
                broken.writestr(name, (_BREAKAGE if name == "ictalog/__main__.py" else b"") + good.read(name))
        return path
