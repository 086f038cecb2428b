"""What the card's last step and its timer do to a make-believe Pi."""

import pytest

from ictalog.appliance.card import computer
from ictalog.appliance.card.configure import write_first_settings
from ictalog.appliance.card.home_wifi import return_home_if_unused
from ictalog.appliance.card.installer.description import Card
from ictalog.folders import settings_path
from ictalog.settings import load_settings
from ictalog.system import wifi
from support.system_bus import HOTSPOT, SystemRig

KEYS = {"hotspot_name": "ictalog-abcd", "hotspot_password": "abcd-efgh", "sheet_key": "key"}
CARD = Card(build="1", python="3.13", processor="aarch64", wheels={}, language="sw", **KEYS)


def test_settings_are_written_once(tmp_path):
    write_first_settings(CARD, tmp_path / "diary")
    settings = load_settings()
    assert (settings.page.listen, settings.family.language, settings.headset.source) == ("0.0.0.0:8765", "sw", None)
    settings_path().write_text("version = 1\n")
    write_first_settings(CARD, tmp_path / "diary")
    assert settings_path().read_text() == "version = 1\n"


def test_the_hotspots_password_is_private_and_what_is_missing_is_named(pi, tmp_path, monkeypatch):
    for name in ("nmcli", "pkcheck"):
        pi.command(name)
    problems = list(computer.prepare_computer(CARD, pi.machine))
    for problem, named in zip(problems, ("dnsmasq-base", "sheet's codes do not work", "no phone can"), strict=True):
        assert named in problem
    pi.command("dnsmasq")
    write_first_settings(CARD, tmp_path / "diary")
    with SystemRig(monkeypatch):
        assert not list(computer.prepare_computer(CARD, pi.machine))
    assert "psk=abcd-efgh\n" in pi.machine.read(computer.HOTSPOT_FILE)
    assert pi.machine.path(computer.HOTSPOT_FILE).stat().st_mode & 0o777 == 0o600
    assert len(pi.commands("systemctl daemon-reexec")) == 1


@pytest.mark.parametrize(("neighbours", "network"), [("10.42.0.57 dev wlan0 REACHABLE", HOTSPOT), ("", "Home")])
def test_the_hotspot_is_left_only_while_no_phone_uses_it(pi, monkeypatch, neighbours, network):
    pi.command("ip", f"echo {neighbours}")
    with SystemRig(monkeypatch, {"Home": ""}) as rig:
        wifi.join("Home", "")
        rig.fall_back_to_hotspot()
        return_home_if_unused(pi.machine)
        assert rig.active_name == network
