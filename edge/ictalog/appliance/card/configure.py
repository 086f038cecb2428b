"""The steps that the installer asks of a newly unpacked release: STEP CARD_FOLDER USER DATA_DIR."""

import hashlib
import shlex
import socket
import sys
from pathlib import Path
from string import Template

from ictalog.appliance import service
from ictalog.appliance.card.computer import prepare_computer
from ictalog.appliance.card.installer.description import Card
from ictalog.appliance.machine import Machine
from ictalog.appliance.units import common_values, template
from ictalog.diary.folder import make_private
from ictalog.errors import IctalogError
from ictalog.folders import SETTINGS_VARIABLE, settings_path
from ictalog.monitor.remote import ask
from ictalog.settings import Settings, load_settings, save_settings
from ictalog.settings.reading import changed
from ictalog.settings.schema import PAGE_PORT
from ictalog.web.access.address import Address
from ictalog.web.access.pairing import Pairing

_WIFI_TIMER = "ictalog-wifi.timer"
_PATIENCE_S = 20
_DIARY_OR_SETTINGS = ("diary", "diary_repaired", "settings")


def write_first_settings(card: Card, data_dir: Path) -> None:
    """Settings that are there already are left as they are."""
    if not settings_path().exists():
        make_private(data_dir)
        first = {
            "page": {"listen": f"0.0.0.0:{PAGE_PORT}"},
            "storage": {"data_dir": str(data_dir)},
            "family": {"language": card.language},
        }
        save_settings(changed(Settings(), first))


def install_service(machine: Machine, data_dir: Path) -> None:
    # This runs as root, whose own default folder is not the service's.
    settings = changed(Settings(), {"storage": {"data_dir": str(data_dir)}})
    wifi_unit = Template(template("ictalog-wifi.service")).substitute(common_values(machine))
    as_service = ["sudo", "-u", machine.user, "env", f"{SETTINGS_VARIABLE}={settings_path()}"]
    command = f'#!/bin/sh\nexec {shlex.join([*as_service, sys.executable, "-P", "-m", "ictalog"])} "$@"\n'
    steps = [
        service.write_step(machine, "/etc/systemd/system/ictalog-wifi.service", wifi_unit),
        service.write_step(machine, f"/etc/systemd/system/{_WIFI_TIMER}", template(_WIFI_TIMER)),
        service.write_step(machine, "/usr/local/bin/ictalog", command, mode="755"),
        *service.installation(settings, machine),
        service.Step(("systemctl", "enable", _WIFI_TIMER)),
    ]
    service.carry_out(steps, machine)


def check_health(data_dir: Path) -> None:
    """A process that is up has not yet shown that it answers, opens the diary, and serves the page."""
    notices = ask(data_dir, "status")["notices"]
    if troubles := [notice["text"] for notice in notices if notice["topic"] in _DIARY_OR_SETTINGS]:
        raise IctalogError(f"The new release cannot use the diary or the settings. It says: {' '.join(troubles)}")
    if (listen := load_settings().page.listen) != "off" and (address := Address.parse(listen)).port:
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address.host, address.host)
        try:
            socket.create_connection((host, address.port), _PATIENCE_S).close()
        except OSError as error:
            raise IctalogError(f"The page does not answer on {listen}: {error}.") from error


def install_sheet_key(card: Card, data_dir: Path) -> None:
    Pairing(data_dir).set_sheet(hashlib.sha256(card.sheet_key.encode()).hexdigest())


def main(step: str, card_folder: str, user: str, data_folder: str) -> None:
    card = Card.read(Path(card_folder))
    machine = Machine(user=user)
    data_dir = Path(data_folder)
    steps = {
        "settings": lambda: write_first_settings(card, data_dir),
        "service": lambda: install_service(machine, data_dir),
        "health": lambda: check_health(data_dir),
        "sheet": lambda: install_sheet_key(card, data_dir),
        "computer": lambda: print("\n".join(prepare_computer(card, machine))),
    }
    try:
        steps[step]()
    except IctalogError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(*sys.argv[1:])
