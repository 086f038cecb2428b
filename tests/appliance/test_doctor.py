import json
import re
import shutil
from types import SimpleNamespace

import gpiozero
import pytest
from gpiozero.pins.mock import MockFactory

from ictalog.appliance import checks, service
from ictalog.appliance.checks import CHECKS, detector, family
from ictalog.clock import Clock, Trust
from ictalog.folders import settings_path
from ictalog.language import Phrase
from ictalog.settings import Settings, save_settings
from ictalog.settings.reading import changed
from support.bluez import BluezRig
from support.headsets import wait_for

MIXER = "Simple mixer control 'PCM',0\n  Limits: Playback 0 - 255\n  Mono: Playback 200 [{}] [0.00dB] [{}]"


@pytest.fixture
def check(pi, monkeypatch):
    monkeypatch.setenv("PATH", f"{pi.bin}")

    def run(name, status, remedy="", **sections):
        result = CHECKS[name](pi.machine, changed(Settings(), sections))
        assert result.status == status, result
        assert bool(result.remedy) == (status in ("warning", "failed"))
        assert remedy in (result.remedy or "")

    return run


def test_broken_settings_and_a_broken_check_do_not_stop_the_rest(pi, monkeypatch):
    monkeypatch.setenv("PATH", str(pi.bin))
    monkeypatch.setitem(checks.CHECKS, "clock", lambda *_: 1 / 0)
    settings_path().parent.mkdir(parents=True)
    settings_path().write_text("version = 1\n[gpio]\nbuzer_pin = 4")
    done = pi.run("doctor", "--json")
    results = {row["check"]: row for row in map(json.loads, done.stdout.splitlines())}
    assert done.exit_code == 1
    assert list(results) == ["settings", *CHECKS]
    assert [name for name, row in results.items() if row["status"] == "failed"] == ["settings", "clock"]
    assert "buzzer_pin" in results["settings"]["finding"]
    assert "-> Run: ictalog setup" in pi.run("doctor").stdout


def test_a_32_bit_system_on_a_64_bit_kernel(pi, check):
    check("os", "ok")
    pi.become(processor="aarch64", python_bits=32)
    check("os", "failed", "64-bit")


def test_power(pi, check):
    check("power", "warning", "video")
    pi.write("/sys/class/hwmon/hwmon1/name", "rpi_volt\n")
    pi.write("/sys/class/hwmon/hwmon1/in0_lcrit_alarm", "1\n")
    check("power", "failed", "power supply")
    for flags, status in (("0x0", "ok"), ("0x50005", "failed"), ("0x50000", "failed"), ("0x80000", "warning")):
        pi.command("vcgencmd", f"echo throttled={flags}")
        check("power", status)
    pi.machine.path("/proc/device-tree/model").unlink()
    check("power", "skipped")


def test_bluetooth_fails_only_for_a_headset_that_needs_it(pi, monkeypatch, request):
    with BluezRig(monkeypatch, powered=False):
        check = request.getfixturevalue("check")
        check("bluetooth", "failed", "rfkill", headset={"source": "muse"})
        check("bluetooth", "warning", "rfkill")
        check("bluetooth", "skipped", headset={"source": "cyton:/dev/ttyUSB0"})


def test_ports(pi, check):
    cyton = {"source": "cyton:/dev/ttyUSB0"}
    check("ports", "skipped")
    check("ports", "skipped", headset={"source": "thinkgear:00:11:22:33:44:55"})
    check("ports", "failed", "Plug in", headset=cyton)
    pi.write("/dev/ttyUSB0", "")
    check("ports", "ok", headset=cyton)
    pi.forbidden.add(pi.machine.path("/dev/ttyUSB0"))
    check("ports", "failed", "usermod -aG dialout carer")
    check("headset", "failed", "setup", headset={"source": "toaster"})


def test_sound(pi, check):
    check("sound", "ok")
    check("sound", "warning", "WAV", sound={"alarm_file": __file__})
    check("sound", "warning", "setup", sound={"enabled": False})
    for level, switch, status in (("78%", "on", "ok"), ("0%", "on", "failed"), ("78%", "off", "failed")):
        pi.command("amixer", f'echo "{MIXER.format(level, switch)}"')
        check("sound", status)
    pi.command("aplay", '[ -z "$2" ]')
    check("sound", "failed", "Plug it in", sound={"device": "plughw:CARD=USB"})
    (pi.bin / "aplay").unlink()
    check("sound", "failed", "alsa-utils")


def test_pins_and_messages(pi, check):
    check("gpio", "failed", "Raspberry Pi", gpio={"buzzer_pin": 17})
    pi.write("/dev/gpiochip0", "")
    pi.forbidden.add(pi.machine.path("/dev/gpiochip0"))
    check("gpio", "failed", "usermod -aG gpio carer", gpio={"buzzer_pin": 17})
    check("messages", "ok", notify={"urls": ["json://127.0.0.1:9"]})
    check("messages", "failed", "Apprise", notify={"urls": ["pigeon://loft"]})


def test_the_pins_are_really_opened(pi, check, monkeypatch):
    pi.write("/dev/gpiochip0", "")
    monkeypatch.setattr(gpiozero.Device, "pin_factory", MockFactory())
    check("gpio", "ok", gpio={"buzzer_pin": 17, "button_pin": 22})
    with gpiozero.LED(22):
        check("gpio", "failed", "other program", gpio={"buzzer_pin": 17, "button_pin": 22})


def test_the_page_gets_findings_that_can_be_translated_and_need_no_terminal(pi, monkeypatch):
    monkeypatch.setenv("PATH", str(pi.bin))
    found = {finding.check: finding for finding in family.findings()}
    assert (found["models"].status, found["headset"].finding) == ("ok", "No headset is chosen.")
    assert "gpio" not in found
    for finding in found.values():
        assert bool(finding.remedy) == (finding.status != "ok")
        for text in filter(None, (finding.title, finding.finding, finding.remedy)):
            assert isinstance(text, Phrase)
            assert not re.search("`|sudo|Run|/", text)
    assert list(family.TITLES) == ["settings", *CHECKS]


def test_clock_and_disk(pi, check, monkeypatch, tmp_path):
    for trust, status in ((Trust.SYNCHRONISED, "ok"), (Trust.DOUBTFUL, "warning")):
        monkeypatch.setattr(Clock, "trust", lambda _, trust=trust: trust)
        check("clock", status)
    long_ago = Clock().now().replace(year=1972)
    monkeypatch.setattr(Clock, "now", lambda _: long_ago)
    check("clock", "failed", "phone")
    for free_bytes, status in ((5e9, "ok"), (5e8, "warning"), (5e6, "failed")):
        monkeypatch.setattr(shutil, "disk_usage", lambda _, free=free_bytes: SimpleNamespace(free=free))
        check("disk", status)
    pi.forbidden.add(tmp_path)
    check("disk", "failed", "belongs to carer", storage={"data_dir": f"{tmp_path}/new"})


def test_models_and_speed(check, monkeypatch, tmp_path):
    check("models", "ok")
    check("models", "failed", "ictalog models", detection={"model": str(tmp_path)})
    for taken_s, status in ((1, "ok"), (10, "warning"), (25, "failed")):
        monkeypatch.setattr(detector, "time", SimpleNamespace(process_time=iter((0, taken_s)).__next__))
        check("speed", status)


def test_the_service_and_its_monitor(pi, check, tmp_path):
    check("service", "warning", "ictalog setup")
    check("monitor", "skipped")
    saved = {"headset": {"source": f"cyton:{tmp_path}/absent"}, "storage": {"data_dir": f"{tmp_path}/diary"}}
    settings = changed(Settings(), {**saved, "page": {"listen": "off"}})
    save_settings(settings)
    service.carry_out(service.installation(settings, pi.machine), pi.machine)
    wait_for(lambda: service.unit_property(pi.machine, service.MONITOR, "ActiveState") == "active")
    check("service", "ok", **saved)
    check("service", "ok", **saved, gpio={"buzzer_pin": 4})
    check("service", "failed", "ictalog setup", storage={"data_dir": f"{tmp_path}/moved"})
    pi.write("/dev/gpiochip0", "")
    assert "monitor holds the pins" in CHECKS["gpio"](pi.machine, changed(settings, {"gpio": {"lamp_pin": 4}})).finding
    wait_for(lambda: "fault" in CHECKS["monitor"](pi.machine, settings).finding)
    check("monitor", "failed", "does not exist", **saved)
    pi.systemd.enabled = False
    check("service", "failed", "systemctl enable", **saved)
    pi.systemd.stop()
    check("service", "failed", "systemctl restart", **saved)
    check("monitor", "failed", "systemctl restart", **saved)
