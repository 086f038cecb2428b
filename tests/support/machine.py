"""A make-believe Raspberry Pi under a temporary root. None of this computer's system commands is on its path."""

import os
import re
import shlex
import shutil
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass, replace

from click.testing import CliRunner

from ictalog.appliance.machine import Machine
from ictalog.appliance.units import MONITOR_UNIT
from ictalog.cli.main import main
from support.notify_socket import NotifySocket

_REAL_TOOLS = ("cat", "install", "rm", "rmdir", "timeout")
_QUIET_TOOLS = ("sync", "systemctl", "udevadm")


@dataclass(frozen=True, kw_only=True)
class _Machine(Machine):
    pi: "FakePi"

    def may_write(self, path):
        return path not in self.pi.forbidden

    def _run(self, command, *args):
        done = super()._run(command, *args)
        words = command[command[0] == "sudo" :]
        if words[0] == "systemctl" and not done.returncode:
            done.stdout = self.pi.systemd.obey(*words[1:]).encode()
        return done


class _Systemd:
    """Runs the monitor just as the installed unit says to, but as this user and unconfined."""

    def __init__(self, pi):
        self.process, self.enabled, self.environment, self._pi = None, False, {}, pi
        self._restarts, self._ready, self._sockets = 0, False, ExitStack()
        self.journal = pi.bin.parent / "journal"

    def obey(self, verb, *words):
        if verb in ("enable", "disable"):
            self.enabled = verb == "enable"
        if verb in ("stop", "disable"):
            self.stop()
        if verb == "start" and "ictalog.service" in words and not self.process:
            self._start()
        crashed = self.process and self.process.poll() is not None
        self._restarts += bool(crashed)
        state = "inactive"
        if self.process:
            # As for any unit of Type=notify, a process that has not said so is not yet active.
            self._ready |= "READY=1" in self._notices.drain()
            state = "active" if self._ready and not crashed else "activating"
        return {
            "--property=ActiveState": state,
            "--property=NRestarts": str(self._restarts),
            "--property=UnitFileState": "enabled" if self.enabled else "disabled",
        }.get(words[-1] if words else "", "")

    def stop(self):
        if self.process:
            self.process.terminate()
            self.process.wait()
        self.process, self._ready = None, False
        self._sockets.close()

    def _start(self):
        unit = dict(re.findall(r"(?m)^(\w+)=(.*)", self._pi.machine.read(MONITOR_UNIT)))
        env = {"PATH": str(self._pi.bin), "HOME": str(self._pi.root), "PYTHONPATH": os.environ.get("PYTHONPATH", "")}
        env["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={self._pi.root}/no-bus"
        self._notices = self._sockets.enter_context(NotifySocket())
        env["NOTIFY_SOCKET"] = self._notices.address
        env |= dict(pair.split("=", 1) for pair in shlex.split(unit["Environment"])) | self.environment
        with self.journal.open("w") as log:
            command = shlex.split(unit["ExecStart"])
            self.process = subprocess.Popen(command, env=env, stdin=subprocess.DEVNULL, stdout=log, stderr=log)


class FakePi:
    def __init__(self, folder):
        self.root, self.bin, self._log = folder / "root", folder / "bin", folder / "commands.log"
        self.bin.mkdir(parents=True)
        self._log.touch()
        self.systemd, self.forbidden = _Systemd(self), set()
        self.machine = _Machine(pi=self, root=self.root, search_path=str(self.bin), user="carer", is_root=False)
        self.write("/etc/group", "root:x:0:\ndialout:x:20:carer\naudio:x:29:carer\ngpio:x:997:carer\n")
        self.write("/proc/device-tree/model", "Raspberry Pi 4 Model B Rev 1.4\0")
        self.write("/run/systemd/system/marker", "")
        for name in _REAL_TOOLS:
            (self.bin / name).symlink_to(shutil.which(name))
        for name in _QUIET_TOOLS:
            self.command(name)
        self.command("sudo", 'exec "$@"')
        self.command("journalctl", f'cat "{self.systemd.journal}"')
        self.command("aplay", "cat > /dev/null")

    def run(self, *args, answers=()):
        """An ictalog command on this Pi, in this process."""
        typed = "".join(f"{answer}\n" for answer in answers)
        return CliRunner().invoke(main, list(map(str, args)), typed, obj=self.machine, catch_exceptions=False)

    def write(self, place, text):
        self.machine.path(place).parent.mkdir(parents=True, exist_ok=True)
        self.machine.path(place).write_text(text)

    def command(self, name, script=""):
        """A stand-in that notes its arguments, then runs `script`."""
        (self.bin / name).unlink(missing_ok=True)
        (self.bin / name).write_text(f'#!/bin/sh\necho "{name} $*" >> "{self._log}"\n{script}\n')
        (self.bin / name).chmod(0o755)

    def become(self, **facts):
        self.machine = replace(self.machine, **facts)

    def commands(self, start=""):
        return [line for line in self._log.read_text().splitlines() if line.startswith(start)]

    def files(self):
        return {path: path.read_bytes() for path in self.root.rglob("*") if path.is_file()}
