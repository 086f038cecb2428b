"""Whose the service is, and where its files are. An installed unit is believed, whether a card or `setup` wrote it."""

import re
import shlex
from dataclasses import dataclass
from pathlib import Path

from .host import Host

MONITOR_UNIT = "/etc/systemd/system/ictalog.service"
SETTINGS_VARIABLE = "ICTALOG_SETTINGS"
OWN_USER = "ictalog"
OWN_HOME = "/var/lib/ictalog"


@dataclass(frozen=True)
class Account:
    user: str
    settings_file: Path
    data_dir: Path


def find_account(host: Host) -> Account:
    if not host.path(MONITOR_UNIT).exists():
        home = host.path(OWN_HOME)
        return Account(OWN_USER, home / "settings" / "settings.toml", home / "diary")
    unit = host.path(MONITOR_UNIT).read_text()
    data_dir = _values(unit, "ReadWritePaths")[0].removeprefix("-")
    return Account(_values(unit, "User")[0], Path(unit_environment(unit)[SETTINGS_VARIABLE]), Path(data_dir))


def unit_environment(unit: str) -> dict[str, str]:
    pairs = (word.partition("=") for word in _values(unit, "Environment"))
    return {name: value for name, _, value in pairs}


def _values(unit: str, key: str) -> list[str]:
    lines = re.findall(rf"(?m)^{key}=(.*)", unit)
    return [word.replace("%%", "%") for line in lines for word in shlex.split(line)]
