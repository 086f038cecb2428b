"""What is shown on the emulated computer. Each `shown` line follows the assertions that show it."""

import json
import re
import time

from card_boot.household import HOME_NAME, HOME_PASSWORD, Phone, as_service, start_router
from card_boot.image import FIRST_RELEASE_COMMAND

_STARTED_S = time.monotonic()
HOTSPOT = "http://10.42.0.1:8765"
UNTIL_SOUNDING = "until grep -qs RUNNING /proc/asound/card0/pcm0p/sub*/status; do sleep 1.3; done"
DIARY_FORMAT = (
    "python3 -c \"import sqlite3, sys; print(*sqlite3.connect(sys.argv[1]).execute('PRAGMA user_version').fetchone())\""
)
IMAGER_USER = "timezone: Africa/Nairobi\nhostname: bedroom\nusers: [{name: carer, sudo: 'ALL=(ALL) NOPASSWD:ALL'}]\n"
RIGHTS = """
import os, pathlib, socket
from ictalog.system.bus import BusError, system_service

def allowed(name, action):
    try:
        action()
        print(name)
    except (OSError, BusError):
        pass

def call(service, path, interface, *rest):
    with system_service(service) as bus:
        if bus.call(path, interface, *rest) in (["challenge"], ["no"]):
            raise BusError

folders = "/var/lib/ictalog/diary /var/lib/ictalog/settings /var/lib/ictalog /etc /opt/ictalog /boot/firmware"
for folder in folders.split():
    allowed(folder, lambda: (pathlib.Path(folder, "probe").touch(), pathlib.Path(folder, "probe").unlink()))
allowed("root", lambda: os.setuid(0))
allowed("bluetooth", lambda: socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM))
logind = ("org.freedesktop.login1", "/org/freedesktop/login1", "org.freedesktop.login1.Manager")
allowed("power-off", lambda: call(*logind, "CanPowerOff"))
allowed("reboot", lambda: call(*logind, "CanReboot"))
systemd = ("org.freedesktop.systemd1", "/org/freedesktop/systemd1", "org.freedesktop.systemd1.Manager")
allowed("restart-a-unit", lambda: call(*systemd, "RestartUnit", "ss", "avahi-daemon.service", "replace"))
"""


def shown(text):
    print(f"{(time.monotonic() - _STARTED_S) / 60:5.1f} min  {text}", flush=True)


def damaged_card(card, helper):
    helper.prepare(card)
    next((card.boot / "ictalog/wheels").glob("aiohttp-*")).write_bytes(b"cut short")
    with card.booted() as computer:
        computer.run(UNTIL_SOUNDING)
        computer.shut_down()
    result = (card.boot / "ictalog-result.txt").read_text()
    assert re.search("NOBODY IS BEING WATCHED.*aiohttp.*damaged", result, re.DOTALL), result
    shown("A damaged card is told by sound, and explained on the boot partition.")


def new_card(card, helper):
    """A card with nothing chosen in Imager: the first boot, the service's rights, the Wi-Fi, and an upgrade."""
    helper.prepare(card)
    name, password, link = _read_sheet(card)
    with card.booted() as computer:
        phone = _first_boot(computer, name, password, link)
        _rights(computer)
        _wifi(computer, phone, name, password)
        computer.run("ictalog mark --note 'before the upgrade'")
        assert phone.ask("PATCH", f"{HOTSPOT}/api/settings", {"family": {"wearer": "Amani"}})[0] == 200
        assert phone.ask("POST", f"{HOTSPOT}/api/shutdown", {})[0] < 300
        computer.wait_until_off()
        shown("The phone changed a setting, and shut the computer down.")

    helper.prepare(card)
    assert _read_sheet(card) == (name, password, link)
    build = json.loads((card.boot / "ictalog/card.json").read_text())["build"]
    with card.booted() as computer:
        _expect(computer.wait_for_installer(), "Nothing is wrong")
        assert computer.run("ls /opt/ictalog") == build
        _expect(computer.run("systemctl status ictalog --lines=0 --full"), "active (running)", build)
        _expect(computer.run("ictalog log"), "before the upgrade")
        (phone := Phone(computer)).join(name, password)
        _expect(phone.ask("GET", f"{HOTSPOT}/api/settings")[1], "Amani")
        shown("An upgrade kept the diary, the settings, the sheet and the paired phone.")


def used_card(card, helper):
    """The first release, set up by hand: a release that migrates the diary and then dies, and then a good one."""
    old, diary = f"sudo -iu carer {FIRST_RELEASE_COMMAND}", "/home/carer/.local/share/ictalog/diary.sqlite"
    settings = "cat /home/carer/.config/ictalog/settings.toml"
    with card.booted() as computer:
        computer.wait_until("id carer && systemctl is-active basic.target")
        # Under emulation, setup may tire of waiting for the service that it has installed.
        computer.attempt(f"{old} setup cyton:/dev/ttyUSB0 --yes --no-contact-check --listen 0.0.0.0:8765")
        computer.run("systemctl is-enabled ictalog")
        computer.wait_until("systemctl is-active ictalog")
        computer.run(f"{old} mark --note 'from the first release'")
        saved = computer.run(settings)
        computer.shut_down()

    helper.prepare(card, broken=True)
    with card.booted() as computer:
        _expect(computer.wait_for_installer(), "The upgrade was given up")
        set_aside = "/var/lib/ictalog-card/after-failed-upgrade"
        assert [computer.run(f"{DIARY_FORMAT} {place}{diary}") for place in (set_aside, "")] == ["2", "1"]
        _expect(computer.run(settings.replace("/home", f"{set_aside}/home")), "written by the broken release")
        assert computer.run(settings) == saved
        computer.wait_until("systemctl is-active ictalog")
        _expect(computer.run("systemctl show ictalog --property=ExecStart"), "/opt/by-hand")
        computer.run(f"{old} mark --note 'after the rollback'")
        _expect(computer.run(f"{old} log"), "from the first release", "after the rollback")
        shown("A release that migrated the diary and then died was rolled back to the first release.")
        computer.shut_down()

    helper.prepare(card)
    with card.booted() as computer:
        _expect(computer.wait_for_installer(), "Nothing is wrong")
        assert (computer.run(f"{DIARY_FORMAT} {diary}"), computer.run(settings)) == ("2", saved)
        _expect(computer.run("ictalog log"), "from the first release", "after the rollback")
        _expect(computer.run("hostname; date +%Z; id carer"), "bedroom", "EAT", "carer")
        shown("The first release was upgraded, with its diary, its settings and Imager's choices.")


def _first_boot(computer, name, password, link):
    _expect(computer.wait_for_installer(), "Nothing is wrong")
    computer.run("systemctl is-active ictalog && systemctl is-active ictalog-fault")
    assert computer.run("cat /sys/class/watchdog/watchdog0/{state,timeout}").split() == ["active", "14"]
    assert computer.attempt("systemctl is-enabled userconfig")["out"].strip() == "masked"
    assert computer.run("awk -F: '$2 !~ /^[!*]/' /etc/shadow") == ""
    _expect(computer.run("iw reg get"), "country KE")
    shown("The first boot started the service and the hardware watchdog. Nobody can log in.")
    (phone := Phone(computer)).join(name, password)
    assert phone.ask("GET", f"{HOTSPOT}/api/settings")[0] == 401
    assert phone.ask("GET", link)[0] == phone.ask("GET", f"{HOTSPOT}/api/settings")[0] == 200
    assert phone.ask("POST", f"{HOTSPOT}/api/actions/test-alarm", {})[0] == 200
    computer.run(UNTIL_SOUNDING)
    assert phone.ask("POST", f"{HOTSPOT}/api/actions/acknowledge", {})[0] == 200
    shown("A phone joined the hotspot and paired, both from the sheet, and sounded a test alarm.")
    return phone


def _rights(computer):
    allowed = as_service(computer, RIGHTS).split()
    assert allowed == ["/var/lib/ictalog/diary", "/var/lib/ictalog/settings", "bluetooth", "power-off"], allowed
    as_another = "runuser -u nobody -- nmcli -t general permissions | grep -E 'network-control|modify.system'"
    assert ":yes" not in computer.run(as_another)
    shown("The service may write its two folders, use Bluetooth and power off; it may not reboot or restart a unit.")


def _wifi(computer, phone, name, password):
    def join(home_password):
        asked = {"name": HOME_NAME, "password": home_password}
        assert phone.ask("POST", f"{HOTSPOT}/api/wifi", asked)[0] < 300

    on_hotspot = "nmcli -t -f NAME,STATE connection show --active | grep ictalog-hotspot:activated"
    on_home = f"nmcli -t -f NAME,STATE connection show --active | grep '{HOME_NAME}:activated'"
    saved = f"grep -rq '{HOME_PASSWORD}' /etc/NetworkManager/system-connections"
    start_router(computer)
    shown(f"While it was a hotspot, the radio saw: {phone.ask('GET', f'{HOTSPOT}/api/wifi/networks')[1]}")
    join("a wrong password")
    computer.wait_until(f"journalctl -b -u NetworkManager | grep -q 'connection .{HOME_NAME}' && {on_hotspot}")
    phone.join(name, password)
    _expect(phone.ask("GET", f"{HOTSPOT}/api/wifi")[1], "could not join")
    assert HOME_NAME not in computer.run("nmcli connection show")
    join(HOME_PASSWORD)
    computer.wait_until(f"{on_home} && {saved}")
    shown("A wrong Wi-Fi password brought the hotspot back. The right one joined the home network, and was saved.")
    computer.run("systemctl stop router phone")
    computer.wait_until(on_hotspot)
    start_router(computer)
    computer.wait_until(f"systemctl start ictalog-wifi && {on_home}")
    shown("The hotspot took over when the router went off, and gave way when it came back.")
    as_service(computer, "from ictalog.system import wifi; wifi.use_hotspot()")
    computer.run(f"{on_hotspot} && ! {saved}")
    phone.join(name, password)


def _read_sheet(card):
    return tuple(re.findall("<code>(.*?)</code>", card.sheet.read_text())[:3])


def _expect(text, *parts):
    assert all(part in text for part in parts), text
