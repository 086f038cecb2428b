"""The card's installer under a temporary root, with stand-ins for systemd and the release's own steps."""

import os
import platform
import shutil
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from ictalog.appliance.card.installer.description import Card
from ictalog.appliance.card.installer.host import Host, InstallError
from ictalog.appliance.card.installer.installed import MONITOR_UNIT, find_account
from ictalog.appliance.card.installer.release import file_digest
from ictalog.appliance.card.installer.upgrade import Outcome, Upgrade
from ictalog.appliance.units import template


class PowerCut(BaseException):
    pass


class Pi(Host):
    """Each release writes its own name into the unit, the settings and the diary, as a migration would."""

    def __init__(self, root):
        super().__init__(root)
        vars(self).update(commands=[], trouble={}, running=[], folder=root / "boot/ictalog")

    def prepare(self, build, python=None):
        (self.folder / "wheels").mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(wheel := self.folder / "wheels/ictalog.whl", "w") as archive:
            archive.writestr("ictalog-1.data/purelib/ictalog/build.txt", build)
        system = {"python": python or "{}.{}".format(*sys.version_info), "processor": platform.machine()}
        keys = dict.fromkeys(("language", "hotspot_name", "hotspot_password", "sheet_key"), "")
        card = Card(build=build, wheels={wheel.name: file_digest(wheel)}, **system, **keys)
        (self.folder / "card.json").write_text(card.to_json())

    def boot(self, **trouble):
        self.commands.clear()
        vars(self)["trouble"] = trouble
        self.running[:] = self.path(MONITOR_UNIT).exists() * [self.state()[0]]
        return Upgrade(self, self.folder).run()

    def state(self):
        account = find_account(self)
        files = (self.path(MONITOR_UNIT), account.settings_file, account.data_dir / "diary.sqlite")
        return [file.read_text().split("\n")[0] if file.exists() else None for file in files]

    def result(self):
        return (self.folder.parent / "ictalog-result.txt").read_text()

    def sleep(self, seconds):
        pass

    def run(self, *command, variables=None):
        words = [str(word) for word in command]
        self.commands.append(" ".join(words))
        if len(self.commands) == self.trouble.get("cut_at"):
            raise PowerCut
        if "venv" in words:
            Path(words[-1]).mkdir()
            Path(words[-1], "pyvenv.cfg").touch()
        if words[:2] == ["systemctl", "stop"]:
            self.running.clear()
        if words[:2] == ["systemctl", "start"]:
            self.running[:] = [self.state()[0]]
        if words[:2] == ["systemctl", "show"]:
            return self.trouble.get("unit", "ActiveState=active\nSubState=running\nMainPID=7").format(
                len(self.commands)
            )
        if variables:
            return self._step(words[-4], Card.read(self.folder).build)
        return ""

    def _step(self, step, build):
        account = find_account(self)
        if step == "service":
            assert not self.running
            unit = f'User=ictalog\nEnvironment="ICTALOG_SETTINGS={account.settings_file}"\n'
            unit += f'ReadWritePaths="-{account.data_dir}"'
            written = (self.path(MONITOR_UNIT), account.settings_file, account.data_dir / "diary.sqlite")
            for file in (*written, account.data_dir / f"diary.sqlite-{build}"):
                file.parent.mkdir(parents=True, exist_ok=True)
                file.write_text(f"{build}\n{unit}")
            self.running.append(build)
        if isinstance(trouble := self.trouble.get(step, ""), BaseException):
            raise trouble
        return trouble


@pytest.fixture(autouse=True)
def quickly(monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)


@pytest.fixture
def pi(tmp_path):
    pi = Pi(tmp_path / "a [pi]")
    pi.prepare("old")
    return pi


@pytest.fixture
def used(pi):
    assert pi.boot() == Outcome.WELL
    pi.prepare("new")
    return pi


def releases(pi):
    return [folder.name for folder in pi.path("/opt/ictalog").iterdir()]


def test_an_upgrade_replaces_the_old_release_and_later_boots_do_nothing(used):
    assert used.boot() == Outcome.WELL
    assert (used.state(), used.running, releases(used)) == (["new"] * 3, ["new"], ["new"])
    assert next(used.path("/opt/ictalog/new").glob("lib/*/site-packages/ictalog/build.txt")).read_text() == "new"
    assert "Nothing is wrong" in used.result()
    assert (used.boot(), used.commands) == (Outcome.WELL, [])


@pytest.mark.parametrize(
    "trouble",
    [
        {"service": InstallError("no")},
        {"service": OSError("no")},
        {"health": InstallError("no")},
        {"unit": "ActiveState=activating\nSubState=auto-restart\nMainPID=0"},
        {"unit": "ActiveState=activating\nSubState=start\nMainPID=7"},
        {"unit": "ActiveState=active\nSubState=running\nMainPID={}"},
    ],
)
def test_a_release_that_does_not_start_is_rolled_back_once(used, trouble):
    data_dir = find_account(used).data_dir
    assert used.boot(**trouble) == Outcome.NEEDS_ATTENTION
    assert (used.state(), used.running, releases(used)) == (["old"] * 3, ["old"], ["old"])
    assert sorted(file.name for file in data_dir.iterdir()) == ["diary.sqlite", "diary.sqlite-old"]
    assert used.result().startswith("FAILED. The upgrade was given up.")
    assert list(used.path("/var/lib/ictalog-card/after-failed-upgrade").rglob("diary.sqlite-new"))
    assert (used.boot(), used.commands) == (Outcome.WELL, [])


@pytest.mark.parametrize(("trouble", "ends_with"), [({}, "new"), ({"health": InstallError("no")}, "old")])
def test_a_power_cut_at_any_step_ends_in_one_whole_release(tmp_path, trouble, ends_with):
    for step in range(1, 100):
        pi = Pi(tmp_path / str(step))
        pi.prepare("old")
        pi.boot()
        pi.prepare("new")
        try:
            pi.boot(cut_at=step, **trouble)
        except PowerCut:
            pi.boot(**trouble)
            assert (pi.state(), pi.running, releases(pi)) == ([ends_with] * 3, [ends_with], [ends_with]), step
        else:
            break
    assert 10 < step < 99


def test_a_release_that_keeps_bringing_the_pi_down_is_given_up(used):
    for _ in range(2):
        with pytest.raises(PowerCut):
            used.boot(health=PowerCut())
    assert used.boot(health=PowerCut()) == Outcome.NEEDS_ATTENTION
    assert (used.state(), used.running) == (["old"] * 3, ["old"])


def test_entries_still_in_the_write_ahead_log_come_back(used):
    path = find_account(used).data_dir / "diary-log.sqlite"
    program = "import os, sqlite3, sys; db = sqlite3.connect(sys.argv[1]); db.executescript(sys.argv[2]); os._exit(0)"
    subprocess.run([sys.executable, "-c", program, path, "PRAGMA journal_mode=wal; CREATE TABLE kept AS SELECT 7"])
    used.boot(health=InstallError("no"))
    with closing(sqlite3.connect(path)) as db:
        assert db.execute("SELECT * FROM kept").fetchall() == [(7,)]


def test_a_damaged_wheel_never_stops_the_running_release(used):
    (used.folder / "wheels/ictalog.whl").write_text("half")
    assert used.boot() == Outcome.NEEDS_ATTENTION
    assert "ictalog.whl is missing or damaged" in used.result()
    assert not [command for command in used.commands if " stop " in command]


def test_a_failed_first_installation_says_so_at_every_start(pi):
    pi.prepare("old", python="3.99")
    assert (pi.boot(), pi.boot()) == (Outcome.NOT_INSTALLED,) * 2
    assert "NOBODY IS BEING WATCHED" in pi.result()
    pi.prepare("mended")
    assert (pi.boot(health=InstallError("no")), pi.state()) == (Outcome.NOT_INSTALLED, [None] * 3)
    assert pi.boot(computer="There is no hotspot.") == Outcome.NEEDS_ATTENTION
    assert "There is no hotspot." in pi.result()
    assert (pi.boot(), pi.running) == (Outcome.WELL, ["mended"])


@pytest.mark.parametrize(("status", "tones"), [(0, 0), (10, 6), (11, 10), (1, 10)])
def test_the_start_script_sounds_a_failure_until_a_monitor_runs(tmp_path, status, tones):
    (tmp_path / "ictalog").mkdir()
    (tmp_path / "ictalog/start.sh").write_text(template("start.sh"))
    stand_ins = {
        "python3": f"echo Traceback >&2; exit {status}",
        "aplay": 'if [ "$1" = -L ]; then echo plughw:CARD=USB; else echo "$*" >> tones; fi',
        "systemctl": '[ "$1" = is-active ] && [ "$(wc -l < tones)" -ge 10 ]',
        "sleep": "",
        "sync": "",
    }
    for name, script in stand_ins.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "ictalog/tones").touch()
    env = {"PATH": f"{tmp_path}:{os.defpath}"}
    assert subprocess.run([shutil.which("sh"), tmp_path / "ictalog/start.sh"], env=env).returncode == status
    assert len((tmp_path / "ictalog/tones").read_text().splitlines()) == tones
    assert (tmp_path / "ictalog-result.txt").exists() == (status == 1)
