"""Installs, starts and removes the service. Each change is a Step, so that --dry-run shows just what would run."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ictalog.appliance.card.installer.installed import MONITOR_UNIT
from ictalog.appliance.machine import Machine
from ictalog.appliance.units import FAULT_SCRIPT, FAULT_UNIT, PLACES, system_files
from ictalog.settings import Settings

MONITOR, FAULT = Path(MONITOR_UNIT).name, Path(FAULT_UNIT).name


@dataclass(frozen=True)
class Step:
    """A command for root, and its input."""

    command: tuple[str, ...]
    given: str = ""


STOP = Step(("systemctl", "stop", FAULT, MONITOR))
# Not waiting lets setup say why, if the monitor never becomes ready.
START = Step(("systemctl", "start", "--no-block", FAULT, MONITOR))
_RELOAD = Step(("systemctl", "daemon-reload"))
_RELOAD_RULES = Step(("udevadm", "control", "--reload"))


def write_step(machine: Machine, place: str, text: str, mode: str = "644") -> Step:
    return Step(("install", "-D", "-m", mode, "/dev/stdin", str(machine.path(place))), text)


def installation(settings: Settings, machine: Machine) -> list[Step]:
    return [
        *(write_step(machine, place, text) for place, text in system_files(settings, machine).items()),
        _RELOAD_RULES,
        Step(("udevadm", "trigger", "--subsystem-match=tty", "--subsystem-match=usb-serial")),
        _RELOAD,
        Step(("systemctl", "enable", FAULT, MONITOR)),
        # People switch a Pi off by pulling its plug.
        Step(("sync",)),
        STOP,
        START,
    ]


def removal(machine: Machine) -> list[Step]:
    """Of whatever is there, so that it also clears up after an installation that stopped half way."""
    present = [place for place in PLACES if machine.path(place).exists()]
    if not present:
        return []
    steps = [Step(("systemctl", "disable", "--now", Path(u).name)) for u in (FAULT_UNIT, MONITOR_UNIT) if u in present]
    steps.append(Step(("rm", "-f", *(str(machine.path(place)) for place in present))))
    if FAULT_SCRIPT in present:
        steps.append(Step(("rmdir", "--ignore-fail-on-non-empty", str(machine.path(FAULT_SCRIPT).parent))))
    return [*steps, _RELOAD, _RELOAD_RULES]


def carry_out(steps: Iterable[Step], machine: Machine) -> None:
    for step in steps:
        machine.change(*step.command, given=step.given)


def is_installed(machine: Machine) -> bool:
    return machine.path(MONITOR_UNIT).exists()


def is_current(settings: Settings, machine: Machine) -> bool:
    """The units hold a few paths, which an edit or an upgrade can outdate."""
    return all(machine.read(place) == text for place, text in system_files(settings, machine).items())


def unit_property(machine: Machine, unit: str, name: str) -> str | None:
    return machine.ask("systemctl", "show", unit, "--value", f"--property={name}")


def restarts(machine: Machine) -> int:
    """How often systemd has had to start the monitor again. Stopping it does not always reset this."""
    return int(unit_property(machine, MONITOR, "NRestarts") or 0)


def last_words(machine: Machine, unit: str) -> str:
    """A unit's latest error, or else the end of its log."""
    lines = (machine.ask("journalctl", "--unit", unit, "--lines=20", "--output=cat") or "").splitlines()
    # The last line is often systemd's own, which reads as nonsense unless it is quoted.
    ending = f'Its log ends with "{lines[-1]}".' if lines else ""
    return next((line for line in reversed(lines) if "Error" in line), ending)


def is_running(machine: Machine) -> bool:
    """Or trying to."""
    return is_installed(machine) and unit_property(machine, MONITOR, "ActiveState") in ("active", "activating")
