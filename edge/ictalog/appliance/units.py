"""The system files that `setup` installs, filled in from the templates in templates/."""

import json
import os
import sys
from pathlib import Path
from string import Template

from ictalog.appliance.card.installer.installed import MONITOR_UNIT, unit_environment
from ictalog.appliance.machine import Machine
from ictalog.errors import IctalogError
from ictalog.folders import SETTINGS_VARIABLE, settings_path
from ictalog.settings import Settings
from ictalog.system import fault_outputs

FAULT_UNIT = "/etc/systemd/system/ictalog-fault.service"
FAULT_SCRIPT = "/usr/local/lib/ictalog/sound-fault.sh"
UDEV_RULES = "/etc/udev/rules.d/70-ictalog.rules"
POLKIT_RULES = "/etc/polkit-1/rules.d/70-ictalog.rules"
PLACES = (FAULT_SCRIPT, UDEV_RULES, POLKIT_RULES, FAULT_UNIT, MONITOR_UNIT)

_DEVICE_GROUPS = {"audio", "bluetooth", "dialout", "gpio"}
_LSL_VARIABLE = "PYLSL_LIB"


def system_files(settings: Settings, machine: Machine) -> dict[str, str]:
    """Each file's text, by its place. Nothing that the page can change is copied into them."""
    values = {
        **common_values(machine),
        "script": FAULT_SCRIPT,
        "environment": " ".join(_quoted(f"{name}={value}") for name, value in _environment(machine).items()),
        "writable": " ".join(_quoted(f"-{folder}") for folder in (settings.data_dir, settings_path().resolve().parent)),
    }
    return {
        FAULT_SCRIPT: template("sound-fault.sh"),
        UDEV_RULES: template("70-ictalog.rules"),
        POLKIT_RULES: Template(template("70-ictalog-polkit.rules")).substitute(user=json.dumps(machine.user)),
        FAULT_UNIT: Template(template("ictalog-fault.service")).substitute(values),
        MONITOR_UNIT: Template(template("ictalog.service")).substitute(values),
    }


def common_values(machine: Machine) -> dict[str, str]:
    """What every unit of ours is filled in with."""
    if set(sys.executable) & set("$\"'\\"):
        raise IctalogError(f"systemd cannot start {sys.executable}. Install ictalog under a name without quotes or $.")
    # A group that does not exist would stop the unit from starting.
    groups = " ".join(sorted(_DEVICE_GROUPS & machine.groups()))
    confinement = Template(template("confinement.conf")).substitute(user=machine.user, groups=groups)
    return {"python": _quoted(sys.executable), "confinement": confinement}


def template(name: str) -> str:
    return (Path(__file__).with_name("templates") / name).read_text()


def _environment(machine: Machine) -> dict[str, object]:
    variables: dict[str, object] = {
        SETTINGS_VARIABLE: settings_path().absolute(),
        fault_outputs.VARIABLE: fault_outputs.usual_path(),
    }
    # A service does not see the terminal's environment. Once installed, the path outlasts a terminal that lacks it.
    if library := os.environ.get(_LSL_VARIABLE) or unit_environment(machine.read(MONITOR_UNIT) or "").get(
        _LSL_VARIABLE
    ):
        variables[_LSL_VARIABLE] = Path(library).absolute()
    return variables


def _quoted(word: str) -> str:
    if not word.isprintable():
        raise IctalogError(f"{word!r} cannot go into a service's file. Use a name without control characters.")
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%") + '"'
