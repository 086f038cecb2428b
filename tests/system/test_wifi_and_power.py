import pytest

from ictalog import IctalogError
from ictalog.system import power, wifi
from support.system_bus import HOTSPOT, SystemRig

PASSWORD = "correct horse"


@pytest.fixture
def rig(monkeypatch):
    monkeypatch.setattr(wifi, "_last_failure", None)
    with SystemRig(monkeypatch, {"Café": "", "": "hidden one", HOTSPOT: "our own", "Home": PASSWORD}) as rig:
        yield rig


def test_a_scan_lists_other_named_networks_strongest_first(rig):
    assert [(found.name, found.needs_password) for found in wifi.scan()] == [("Home", True), ("Café", False)]


@pytest.mark.parametrize(("name", "password"), [("Home", "wrong password"), ("Elsewhere", PASSWORD), ("Home", "")])
def test_a_failed_join_brings_the_hotspot_back_and_leaves_nothing(rig, name, password):
    with pytest.raises(IctalogError, match=f"could not join {name}") as failure:
        wifi.join(name, password)
    assert wifi.status() == wifi.WifiStatus("hotspot", HOTSPOT, True, str(failure.value))
    assert rig.known == [(HOTSPOT, True)]


def test_a_network_is_saved_once_survives_a_later_typing_slip_and_can_be_forgotten(rig):
    wifi.join("Home", PASSWORD)
    wifi.join("Home", PASSWORD)
    assert wifi.status() == wifi.WifiStatus("home", "Home", True)
    with pytest.raises(IctalogError):
        wifi.join("Home", "wrong password")
    assert (rig.active_name, rig.known) == ("Home", [(HOTSPOT, True), ("Home", True)])
    wifi.use_hotspot()
    assert (wifi.status(), rig.known) == (wifi.WifiStatus("hotspot", HOTSPOT, True), [(HOTSPOT, True)])


def test_without_a_hotspot_the_home_network_is_never_forgotten(monkeypatch):
    with SystemRig(monkeypatch, {"Café": ""}, hotspot=False) as rig:
        wifi.join("Café", "")
        with pytest.raises(IctalogError, match="did not start"):
            wifi.use_hotspot()
        assert (rig.active_name, rig.known) == ("Café", [("Café", True)])


def test_the_pi_returns_home_only_once_the_router_is_back(rig):
    wifi.join("Home", PASSWORD)
    del rig.networks["Home"]
    rig.fall_back_to_hotspot()
    wifi.return_home()
    assert rig.active_name == HOTSPOT
    rig.networks["Home"] = PASSWORD
    wifi.return_home()
    assert rig.active_name == "Home"


@pytest.mark.parametrize(
    ("name", "password"),
    [("", ""), ("é" * 17, ""), ("a\nb", ""), ("\ud800", ""), ("Home", "short"), ("Home", "x" * 64)],
)
def test_what_cannot_be_a_name_or_a_password_leaves_the_radio_alone(rig, name, password):
    with pytest.raises(IctalogError, match=r"not the name|8 to 63"):
        wifi.join(name, password)
    assert rig.active_name == HOTSPOT


def test_shutting_down_and_being_refused(rig):
    rig.allowed = False
    assert not power.can_shut_down()
    for refused in (power.shut_down, lambda: wifi.join("Home", PASSWORD)):
        with pytest.raises(IctalogError, match=r"did not shut down|cannot be changed"):
            refused()
    assert (rig.powered_off, rig.active_name) == (False, HOTSPOT)
    rig.allowed = True
    assert power.can_shut_down()
    power.shut_down()
    assert rig.powered_off


def test_a_computer_with_no_bus(monkeypatch, tmp_path):
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    assert (wifi.status().mode, power.can_shut_down()) == ("absent", False)
    with pytest.raises(IctalogError, match="cannot be changed"):
        wifi.scan()
