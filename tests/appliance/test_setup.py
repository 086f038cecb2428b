import re
import signal
from pathlib import Path

import click
import pytest

from ictalog.appliance.units import MONITOR_UNIT, PLACES
from ictalog.cli.setting_up import alarm, headset, phone
from ictalog.diary import Diary
from ictalog.folders import default_data_dir, settings_path
from ictalog.monitor.remote import ask
from ictalog.settings import GpioSettings, HeadsetSettings, load_settings
from ictalog.simulation import background
from ictalog.system import fault_outputs
from ictalog_bridge import discovery
from ictalog_bridge.emulators.muse import MuseEmulator
from support.bluez import BluezRig
from support.eeg import MUSE
from support.household import Phone, free_address

QUICK = ("--yes", "--no-contact-check")
ONLY_SAVE = (*QUICK, "--no-service")
SPEAKERS = """
[ "$1" = -L ] && printf 'null\\n    Discard\\nplughw:CARD=vc4hdmi,DEV=0\\n    HDMI\\nplughw:CARD=USB,DEV=0\\n    USB\\n'
cat > /dev/null
"""


@pytest.fixture(autouse=True)
def none_of_this_computers_ports(monkeypatch):
    monkeypatch.setattr(discovery.list_ports, "comports", list)
    monkeypatch.setattr(headset, "scan", lambda adapter: discovery.scan(1))
    monkeypatch.setattr(alarm, "_UNATTENDED_SOUND_S", 0)


def test_from_a_blank_pi_to_a_heard_alarm_and_back(pi, cyton):
    blank = pi.files()
    pi.command("aplay", SPEAKERS)
    pi.systemd.environment["GPIOZERO_PIN_FACTORY"] = "mock"
    find, contact, wiring = ["toaster", cyton], ["n"], ["y", "", "17", "0", ""]
    tests = ["", "n", "2", "", "y"]
    done = pi.run("setup", "--listen", "127.0.0.1:0", answers=find + contact + wiring + tests)
    assert done.exit_code == 0, done.output
    assert "not a known source" in done.output
    assert re.search(r"Fp1 +good", done.output)
    assert re.search(r"O2 +flat", done.output)
    assert "/pair?key=" in done.output
    assert "without power is silent" in done.output
    settings = load_settings()
    assert (settings.headset.source, settings.gpio) == (cyton, GpioSettings(buzzer_pin=17, button_pin=22))
    assert fault_outputs.usual_path().read_text() == "plughw:CARD=USB,DEV=0\n17\n"
    assert pi.commands("aplay -q --device=plughw:CARD=USB,DEV=0")
    assert pi.systemd.enabled
    assert not ask(settings.data_dir, "status")["is_test"]

    assert pi.run("setup", "--undo", "--dry-run").exit_code == 0
    assert pi.systemd.process
    assert "nobody is being watched" in pi.run("setup", "--undo").output
    assert (pi.files(), pi.systemd.process, pi.systemd.enabled) == (blank, None, False)
    assert "nothing to undo" in pi.run("setup", "--undo").output
    assert load_settings() == settings
    with Diary(settings.data_dir, create=False) as diary:
        assert [(entry.kind, bool(entry.answered_at)) for entry in diary.entries(tests=True)] == [("test", True)] * 2


def test_unattended_then_a_second_run_that_fails_leaves_the_service_running(pi, tmp_path, monkeypatch):
    listen = free_address()
    done = pi.run("setup", f"cyton:{tmp_path}/absent", *QUICK, "--listen", listen, "--data", tmp_path / "my diary")
    assert done.exit_code == 0, done.output
    assert "nobody confirmed it" in done.output
    assert all(pi.machine.path(place).exists() for place in PLACES)
    assert f'ReadWritePaths="-{tmp_path}/my diary"' in pi.machine.read(MONITOR_UNIT)
    assert Phone(tmp_path / "my diary", listen).news()["status"]["state"] in ("starting", "fault")

    first, saved = pi.systemd.process, settings_path().read_text()
    done = pi.run("setup", "--yes", "--set", "detection.sensitivity=low")
    assert done.exit_code == 1
    assert "--no-contact-check" in done.stderr
    assert pi.systemd.process not in (None, first)
    assert settings_path().read_text() == saved

    monkeypatch.setattr(headset, "check_contact", lambda *_: signal.raise_signal(signal.SIGHUP))
    assert "started again" in pi.run("setup", "--yes").stderr
    assert pi.systemd.process


def test_unattended_it_fails_if_an_output_does(pi):
    pi.systemd.environment["GPIOZERO_PIN_FACTORY"] = "no such pins"
    done = pi.run("setup", "muse", *QUICK, "--listen", "off", "--set", "gpio.buzzer_pin=17")
    assert done.exit_code == 1
    assert "Pin 17 does not work" in done.stderr


def test_an_alarm_that_was_not_heard_is_a_failure(pi, tmp_path):
    flags = ("--no-contact-check", "--listen", "off", "--set", "gpio.lamp_pin=")
    done = pi.run("setup", f"cyton:{tmp_path}/absent", *flags, answers=["", "n"])
    assert done.exit_code == 1
    assert "do not rely on it" in done.stderr
    assert not ask(default_data_dir(), "status")["is_test"]


@pytest.fixture
def service_that_cannot_start(pi, tmp_path):
    """No stored file can stop a monitor, so its installation is broken."""
    (tmp_path / "click.py").write_text("raise ImportError('half installed')")
    pi.systemd.environment["PYTHONPATH"] = str(tmp_path)


def test_a_service_that_does_not_start_is_reported_with_its_cause(pi, service_that_cannot_start):
    done = pi.run("setup", "muse", *QUICK)
    assert done.exit_code == 1
    assert re.search("nobody is being watched.*half installed", done.stderr)


def test_a_log_without_an_error_is_quoted(pi, service_that_cannot_start):
    pi.command("journalctl", "echo Starting ictalog.service")
    assert 'watched. Its log ends with "Starting ictalog.service". Run' in pi.run("setup", "muse", *QUICK).stderr


def test_an_installation_that_stops_half_way_can_be_undone(pi):
    blank = pi.files()
    pi.command("udevadm", '[ "$1" = control ] || { echo "no such subsystem" >&2; exit 1; }')
    assert "no such subsystem" in pi.run("setup", "muse", *QUICK).stderr
    assert pi.run("setup", "--undo").exit_code == 0
    assert pi.files() == blank


@pytest.mark.parametrize("is_root", [False, True])
def test_a_dry_run_shows_everything_and_touches_nothing(pi, is_root):
    blank = pi.files()
    pi.become(is_root=is_root, user="root" if is_root else "carer")
    done = pi.run("setup", "muse", "--dry-run", "--set", "alarm.bedtime=21:30")
    assert done.exit_code == 0
    for shown in (*PLACES, 'bedtime = "21:30"', "WatchdogSec=", "systemctl enable"):
        assert shown in done.output
    assert "User=root" not in done.output
    assert (pi.files(), pi.commands()) == (blank, [])
    assert not settings_path().exists()
    assert not default_data_dir().exists()


def test_the_only_headset_in_reach_is_found_and_checked(pi, monkeypatch):
    with BluezRig(monkeypatch, MuseEmulator(background(MUSE, 256, 30)), speed=4):
        monkeypatch.setattr(headset, "scan", lambda adapter: next(s for s in map(discovery.scan, [1] * 60) if s.found))
        done = pi.run("setup", "--yes", "--no-service")
    assert done.exit_code == 0, done.output
    assert load_settings().headset.source.startswith("muse:")
    assert re.search(r"TP9 +good", done.output)
    assert pi.commands() == []


def test_a_board_is_asked_about_and_another_headset_forgets_the_answers(pi):
    flags = ("--no-contact-check", "--no-service")
    assert pi.run("setup", "text:/dev/x", *flags, answers=["C3, C4", "5", "250", "y", "n"]).exit_code == 0
    assert load_settings().headset == HeadsetSettings(source="text:/dev/x", channels=("C3", "C4"), rate_hz=250)
    assert load_settings().page.listen == "0.0.0.0:8765"
    assert pi.run("setup", "muse", *flags, answers=["n", "n"]).exit_code == 0
    assert load_settings().headset == HeadsetSettings(source="muse")
    assert load_settings().page.listen == "127.0.0.1:8765"


def test_set_takes_text_lists_and_an_empty_value(pi):
    plan = "5 # minutes, then ring"
    given = [f"alarm.emergency_instructions={plan}", 'notify.urls=["json://127.0.0.1:9/#a"]', "gpio.lamp_pin=4"]
    pi.run("setup", "muse", *ONLY_SAVE, *(f"--set={each}" for each in given))
    assert load_settings().gpio.lamp_pin == 4
    pi.run("setup", *ONLY_SAVE, "--set", "gpio.lamp_pin=", "--data", "here", "--dry-run")
    pi.run("setup", *ONLY_SAVE, "--set", "gpio.lamp_pin=")
    settings = load_settings()
    assert (settings.alarm.emergency_instructions, settings.gpio.lamp_pin) == (plan, None)
    assert settings.notify.urls == ("json://127.0.0.1:9/#a",)
    assert not Path("here").exists()


@pytest.mark.parametrize(("scanned", "said"), [(True, "The phone is paired"), (False, "No phone was paired")])
def test_pairing_says_whether_the_phone_came(tmp_path, monkeypatch, capsys, scanned, said):
    monkeypatch.setattr(click, "prompt", lambda *_, **__: scanned and phone.Pairing(tmp_path).add_phone("a phone"))
    phone.pair(tmp_path, "0.0.0.0:8765", unattended=False)
    printed = capsys.readouterr().out
    assert "█" in printed
    assert said in printed


@pytest.mark.parametrize(
    ("args", "remedy"),
    [
        ((), "No headsets were found"),
        (("replay:night.edf",), "not a headset"),
        (("cyton",), "needs a port"),
        (("ganglion",), "--channels"),
        (("muse", "--listen", "everywhere"), "HOST:PORT"),
        (("muse", "--set", "gpio.buzer_pin=4"), "buzzer_pin"),
        (("muse", "--set", "detection.model=absent"), "absent"),
        (("muse", "--data", __file__), "is a file"),
    ],
)
def test_bad_input_is_refused_before_anything_changes(pi, args, remedy):
    done = pi.run("setup", *args, *QUICK)
    assert done.exit_code == 1
    assert remedy in done.stderr
    assert (pi.commands("sudo"), settings_path().exists()) == ([], False)


def test_it_refuses_a_temporary_folder_root_and_a_computer_without_systemd(pi):
    assert "would be lost" in pi.run("setup", "muse", *QUICK, "--data", pi.root / "tmp/diary").stderr
    pi.become(is_root=True)
    assert "ordinary user" in pi.run("setup", "muse", *QUICK).stderr
    pi.machine.path("/run/systemd").rename(pi.root / "gone")
    assert "does not run systemd" in pi.run("setup", "muse", *QUICK).stderr
    assert pi.commands() == []
    assert pi.run("setup", "muse", *ONLY_SAVE).exit_code == 0
