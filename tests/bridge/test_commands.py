"""ictalog scan and ictalog record, as a user runs them."""

import json
import shlex
import signal
from datetime import UTC, datetime

import numpy as np
import pyedflib
import pytest
from click.testing import CliRunner
from serial.tools.list_ports_common import ListPortInfo

import ictalog
from ictalog.cli.headset.record_display import RecordingDisplay
from ictalog.cli.main import main
from ictalog.settings import HeadsetSettings, Settings, save_settings
from ictalog.simulation import background
from ictalog_bridge import discovery
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.stream import Health
from support.bluez import BluezRig
from support.cli import refusal, run, run_json, started
from support.eeg import CYTON, with_offsets, write_edf
from support.headsets import HEADSETS, noise, wait_for


def emulator(name):
    return HEADSETS[name].emulator(noise(len(HEADSETS[name].labels)))


def test_scan_lists_each_headset_with_a_command_that_works(tmp_path, monkeypatch):
    other, hostile = emulator("ganglion3"), emulator("nus")
    other.name, hostile.name = "Kitchen speaker", "EEG\x1b[2J"
    with BluezRig(monkeypatch, *map(emulator, ("muse", "ganglion2", "npg")), other, hostile, speed=5):
        found = {row["source"].split(":")[0]: row for row in run_json("scan", "--duration", 1) if row["confirmed"]}
        assert sorted(found) == ["ganglion", "muse", "npg", "nus"]
        assert found["muse"]["command"] == "ictalog monitor muse:00:55:DA:B0:00:01"
        assert found["nus"]["command"].endswith("--channels Fp1,Fp2 --rate 250")
        arguments = shlex.split(found["npg"]["command"])[2:]
        (saved,) = run_json("record", *arguments, "--duration", 1, "--out", tmp_path / "a.edf")
        assert (saved["channels"], saved["duration_s"]) == (["Fp1", "Fp2"], 1)
        shown = CliRunner().invoke(main, ["scan", "--duration", "1"]).stdout
    assert "Found: Muse (Muse-1A2B)" in shown
    assert "\x1b" not in shown


def test_scan_guesses_at_serial_ports_and_carries_on_without_bluetooth(tmp_path, monkeypatch):
    def port(device, vendor=None, product=None):
        info = ListPortInfo(device, skip_link_detection=True)
        info.vid, info.pid = vendor, product
        return info

    ports = [port("/dev/ttyS0"), port("/dev/rfcomm0"), port("/dev/ttyUSB0", 0x403, 0x6015), port("/dev/ttyUSB1", 1, 2)]
    (tmp_path / "usb-FTDI").symlink_to("/dev/ttyUSB0")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/none")
    monkeypatch.setattr(discovery, "STABLE_PORT_NAMES", tmp_path)
    monkeypatch.setattr(discovery.list_ports, "comports", lambda: ports)
    result = discovery.scan()
    sources = ["thinkgear:/dev/rfcomm0", f"cyton:{tmp_path}/usb-FTDI", "text:/dev/ttyUSB1"]
    assert [(found.source, found.confirmed) for found in result.found] == [(source, False) for source in sources]
    assert result.problems == (discovery.bluetooth_problem(),)
    ports.clear()
    done = CliRunner().invoke(main, ["scan"])
    assert (done.exit_code, done.stdout.startswith("No headset was found")) == (0, True)
    assert "systemctl start bluetooth" in done.stderr


class Lossy(CytonEmulator):
    """Loses packets 1000 to 1099."""

    def packets(self, count):
        first, data = self._counter, super().packets(count)
        return b"".join(data[33 * n : 33 * n + 33] for n in range(count) if not 1000 <= first + n < 1100)


@pytest.mark.parametrize(("name", "words"), [("a.edf", "offsets removed"), ("a.bdf", "offsets kept")])
def test_record_keeps_fine_steps_under_large_offsets_and_marks_gaps(tmp_path, name, words):
    uv = with_offsets(background(CYTON, 250, 20), 150_000)
    uv[7] = 187_500
    began = datetime.now(UTC)
    with PtyRig(Lossy(uv), tmp_path / "tty", speed=10) as rig:
        done = run("record", f"cyton:{rig.port}", "--duration", 10, "--out", tmp_path / name, "--json")
        wait_for(lambda: not rig.device.streaming)
    summary = json.loads(done.stdout)
    assert (summary["duration_s"], summary["missing_s"], summary["good_fraction"]["O2"]) == (10, 0.4, 0)
    assert all(text in done.stderr for text in (words, "part of the time at O2 (0%).", "0.40 s of EEG is missing"))
    with pyedflib.EdfReader(str(tmp_path / name)) as file:
        assert tuple(file.getSignalLabels()) == CYTON
        error_uv = np.delete(np.array([file.readSignal(row) for row in range(8)]) - uv[:, :2500], np.s_[1000:1100], 1)
        onsets_s, durations_s, _ = file.readAnnotations()
    assert np.ptp(error_uv, axis=1).max() < 0.6
    assert (np.abs(error_uv).max() < 0.1) == name.endswith(".bdf")
    assert (onsets_s[0], durations_s[0]) == pytest.approx((4, 0.4), abs=0.01)
    assert -10 < ictalog.read(tmp_path / name).start.timestamp() - began.timestamp() < 280


def test_record_shows_each_electrodes_contact(tmp_path):
    uv = background(CYTON, 250, 20)
    uv[7] = 0
    done = run("record", f"replay:{write_edf(tmp_path / 'in.edf', uv, CYTON, 250)}", "--out", tmp_path / "out.edf")
    assert all(text in done.stderr for text in ("O2 flat", "Fp1 good"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_recording_that_is_cut_short_is_readable(tmp_path, number):
    out = tmp_path / "a.edf"
    with (
        PtyRig(emulator("cyton"), tmp_path / "tty", speed=10) as rig,
        started("record", f"cyton:{rig.port}", "--out", out) as recorder,
    ):
        wait_for(lambda: out.exists() and out.stat().st_size > 25_000)
        recorder.send_signal(number)
        if number != signal.SIGKILL:
            assert recorder.wait() == 0
            wait_for(lambda: not rig.device.streaming)
    with pyedflib.EdfReader(str(out)) as file:
        assert file.file_duration >= 3


def test_a_headset_that_never_comes_back_leaves_a_gap_to_the_end(tmp_path):
    out, rig = tmp_path / "a.edf", PtyRig(emulator("cyton"), tmp_path / "tty")
    rig.__enter__()
    with started("record", f"cyton:{rig.port}", "--duration", 3, "--out", out) as recorder:
        try:
            wait_for(out.exists)
        finally:
            rig.__exit__()
        summary = json.loads(recorder.stdout.read())
    assert summary["duration_s"] == 3
    assert summary["missing_s"] > 0


def test_record_refuses_before_it_harms(tmp_path):
    def message(source, out):
        done = CliRunner().invoke(main, ["record", source, "--out", str(out)])
        assert done.exit_code == 1
        return done.stderr

    old, absent = write_edf(tmp_path / "old.edf", noise(8, 2000), CYTON, 250), f"cyton:{tmp_path}/absent"
    before = old.read_bytes()
    assert "--force" in message(absent, old)
    assert ".edf or .bdf" in message(absent, tmp_path / "a.csv")
    assert "folder" in message(absent, tmp_path / "none" / "a.edf")
    assert "does not exist" in refusal("record", absent, "--out", old, "--force")
    assert "being replayed" in refusal("record", f"replay:{old}", "--out", old, "--force")
    assert old.read_bytes() == before


def test_the_live_display_on_a_terminal(monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with RecordingDisplay(60) as display:
        display.show_health(Health(battery_percent=71.6, loss_fraction=0.021, movement_g=0.4))
        display.show_progress(30, {"TP9": "good", "[b]": "only hum"})
    shown = capsys.readouterr().err
    for text in ("━", "0:00:30 of 0:01:00", "TP9 good", "[b] only hum", "battery 72%, 2.1% lost, the head is moving"):
        assert text in shown


def test_record_uses_the_saved_headset_and_its_placement(tmp_path):
    assert "No headset is saved" in refusal("record", "--out", tmp_path / "a.edf")
    with PtyRig(emulator("text"), tmp_path / "tty", speed=10) as rig:
        headset = HeadsetSettings(source=f"text:{rig.port},scale=2", channels=("T7", "-", "-", "T8"), rate_hz=250)
        save_settings(Settings(headset=headset))
        (saved,) = run_json("record", "--duration", 1, "--out", tmp_path / "a.edf")
    assert saved["channels"] == ["T7", "T8"]
    assert "uncalibrated" in saved["notes"][0]
