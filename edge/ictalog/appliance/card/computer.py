"""Turns on the hardware watchdog and the Wi-Fi, as root, and says what the system lacks."""

import shutil
import time
import uuid
from collections.abc import Iterator
from string import Template

from ictalog.appliance import service
from ictalog.appliance.card.installer.description import HOTSPOT_ADDRESS, Card
from ictalog.appliance.machine import Machine
from ictalog.appliance.units import template
from ictalog.settings import load_settings
from ictalog.settings.schema import PAGE_PORT
from ictalog.system import speakers, wifi

HOTSPOT_FILE = "/etc/NetworkManager/system-connections/ictalog-hotspot.nmconnection"
WATCHDOG_FILE = "/etc/systemd/system.conf.d/70-ictalog-watchdog.conf"
# The Pi's watchdog counts to 15 s at most.
_WATCHDOG = "[Manager]\nRuntimeWatchdogSec=14\n"
# Long enough for NetworkManager to give up on a home network, and open the hotspot.
_WIFI_S = 240
_NEEDED = {
    "aplay": ("alsa-utils", "the speaker is silent"),
    "dnsmasq": ("dnsmasq-base", "no phone can join the hotspot"),
    "pkcheck": ("polkitd", "the page cannot change the Wi-Fi or shut down"),
    "nmcli": ("network-manager", "there is no hotspot"),
}


def prepare_computer(card: Card, machine: Machine) -> Iterator[str]:
    """Yields each problem."""
    for program, (package, effect) in _NEEDED.items():
        if not shutil.which(program, path=machine.search_path):
            yield f"The system lacks {package}, so {effect}. With a network, run: sudo apt install {package}"
    if machine.read(WATCHDOG_FILE) != _WATCHDOG:
        reload = service.Step(("systemctl", "daemon-reexec"))
        service.carry_out([service.write_step(machine, WATCHDOG_FILE, _WATCHDOG), reload], machine)
    settings = load_settings()
    if not settings.headset.source:
        speakers.turn_up(settings.sound.device, machine.ask)
    if settings.page.listen not in (f"0.0.0.0:{PAGE_PORT}", f"[::]:{PAGE_PORT}"):
        yield (
            f"The page's setting is {settings.page.listen}, so the sheet's codes do not work. "
            f"Run: ictalog setup --yes --no-contact-check --no-service --listen 0.0.0.0:{PAGE_PORT}"
        )
    if not _start_wifi(card, machine) and not machine.ask("ip", "route", "show", "default"):
        yield "Neither the home Wi-Fi nor the hotspot started, so no phone can reach the page. Check the country."
    machine.change("sync")


def _start_wifi(card: Card, machine: Machine) -> bool:
    profile = Template(template("hotspot.nmconnection")).substitute(
        uuid=uuid.uuid5(uuid.NAMESPACE_DNS, "ictalog-hotspot"),
        name=card.hotspot_name,
        password=card.hotspot_password,
        address=HOTSPOT_ADDRESS,
    )
    is_new = machine.read(HOTSPOT_FILE) != profile
    before = wifi.status().mode
    service.carry_out([service.write_step(machine, HOTSPOT_FILE, profile, mode="600")], machine)
    if before == "absent":
        return False
    machine.ask("rfkill", "unblock", "wifi")
    machine.change("nmcli", "connection", "load", str(machine.path(HOTSPOT_FILE)))
    machine.change("nmcli", "radio", "wifi", "on")
    machine.ask("systemctl", "start", "ictalog-wifi.timer")
    if is_new and before == "hotspot":
        machine.change("nmcli", "connection", "up", "ictalog-hotspot")
    deadline_s = time.monotonic() + _WIFI_S
    while wifi.status().mode not in ("home", "hotspot"):
        if time.monotonic() > deadline_s:
            return False
        time.sleep(1)
    return True
