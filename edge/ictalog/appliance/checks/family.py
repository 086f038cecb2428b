"""Doctor's findings for the page. The checks run in a child process at low priority, so the alarm is not slowed."""

import os
import pickle
import subprocess
import sys

from ictalog.appliance.checks import advice, run_checks
from ictalog.appliance.checks.result import Result
from ictalog.appliance.machine import Machine
from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.system.check_results import Finding

_PATIENCE_S = 180
_LOWEST_PRIORITY = 19
TITLES = {
    "settings": phrase("Settings"),
    "os": phrase("System"),
    "headset": phrase("Headset"),
    "bluetooth": phrase("Bluetooth"),
    "ports": phrase("USB"),
    "sound": phrase("Speaker"),
    "gpio": phrase("Buzzer, lamp and button"),
    "messages": phrase("Messages"),
    "clock": phrase("Clock"),
    "disk": phrase("Storage"),
    "power": phrase("Power"),
    "models": phrase("Detector"),
    "speed": phrase("Speed"),
    "service": phrase("Starting by itself"),
    "monitor": phrase("The watch"),
}


def findings() -> list[Finding]:
    """Blocks for some seconds. Checks that do not apply are left out."""
    command = [sys.executable, "-m", __name__]
    try:
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=_PATIENCE_S, check=True
        )
    except (OSError, subprocess.SubprocessError) as error:
        raise IctalogError(phrase("The checks did not finish. Try again in a few minutes.")) from error
    # Pickled by our own child, so that each Phrase keeps its template.
    found: list[Finding] = pickle.loads(done.stdout)
    return found


def as_finding(check: str, result: Result) -> Finding | None:
    if result.status == "skipped":
        return None
    if result.status == "ok":
        return Finding(check, TITLES[check], "ok", phrase("No problem was found."), None)
    told = result.advice or advice.BROKEN
    return Finding(check, TITLES[check], result.status, told.finding, told.remedy)


def _report_to_parent() -> None:
    os.setpriority(os.PRIO_PROCESS, 0, _LOWEST_PRIORITY)
    with os.fdopen(os.dup(1), "wb") as parent:
        os.dup2(2, 1)  # Whatever a library prints must not mix with the answer.
        pickle.dump([found for each in run_checks(Machine()) if (found := as_finding(*each))], parent)


if __name__ == "__main__":
    _report_to_parent()
