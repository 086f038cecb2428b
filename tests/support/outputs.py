"""Statuses to show to an output, and stand-ins for the sound players."""

import shutil

from ictalog.monitor.status import Sound, State, Status
from support.headsets import wait_for

ALARM = Status(state=State.ALARM, reason="A seizure pattern was detected.", sound=Sound.ALARM, alarm_count=1)
FAULT = Status(state=State.FAULT, reason="No EEG.", sound=Sound.FAULT)
OK = Status(state=State.OK, reason="Watching.")


def complaints(output):
    return " ".join(notice.text for notice in output.notices())


class Players:
    """Stand-ins for the system's players. Each keeps what it was last sent."""

    def __init__(self, folder):
        self.folder, self._cat, self._sleep = folder, shutil.which("cat"), shutil.which("sleep")

    def install(self, name, then="exit 0"):
        script = self.folder / name
        script.write_text(f'#!/bin/sh\n{self._cat} > "$0.wav"\n{then.replace("sleep", self._sleep)}\n')
        script.chmod(0o755)

    def wait_for(self, name, wav):
        heard = self.folder / f"{name}.wav"
        wait_for(lambda: heard.exists() and heard.read_bytes() == wav)
