import os
import shutil
import signal
import subprocess
from contextlib import closing
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import numpy as np
import pytest

import ictalog
from ictalog import simulation
from ictalog.diary import Diary
from ictalog.errors import IctalogError
from ictalog.inference.folder import SHIPPED
from ictalog.monitor.model_choice import choose_model
from ictalog.monitor.remote import Listener
from ictalog.recordings.writer import EdfWriter
from ictalog.settings import DetectionSettings, HeadsetSettings, Settings, save_settings
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.stream import Block
from support.cli import ICTALOG, run, run_json, started, states_until
from support.eeg import CYTON, write_edf
from support.home import Home, invoke

UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


@pytest.fixture
def night(tmp_path):
    return write_edf(tmp_path / "night.edf", simulation.recording_with_seizure(CYTON, 100, 120, 20, 100), CYTON, 100)


def test_a_replay_has_an_alarm_for_every_event_even_across_a_long_gap(tmp_path):
    uv = simulation.recording_with_seizure(CYTON, 100, 170, 40, 30)
    cut = np.hstack([uv[:, :6000], np.zeros((8, 2500)), uv[:, 4000:]])
    with EdfWriter(tmp_path / "night.edf", CYTON, 100, None) as writer:
        for start_s, part in ((0, uv), (170, cut), (4007, uv)):
            writer.write(Block(start_s * 100, part))
    events = ictalog.detect(ictalog.read(writer.path)).events
    changes = run_json("monitor", f"replay:{writer.path}", "--speed", 0, "--data", tmp_path / "data")
    assert len(events) >= 3
    assert [change["t_s"] for change in changes if change["state"] == "alarm"] == [event.alarm_s for event in events]
    assert {tuple(change) for change in changes} == {("state", "t_s", "reason")}
    with Diary(tmp_path / "data") as diary:
        entries = diary.entries()
    assert [entry.duration_s for entry in entries[::2]] == [events[0].duration_s, events[-1].duration_s]


def test_after_kill_9_the_entry_and_its_clip_are_there_and_the_alarm_resumes(tmp_path, night):
    command = ("monitor", f"replay:{night}", "--data", tmp_path / "data", "--listen", "off")
    with started(*command, "--speed", 20) as monitor:
        alarm = states_until(monitor, "alarm")[-1]
        monitor.send_signal(signal.SIGKILL)
    assert run_json(*command, "--speed", 0, "--duration", 5)[0]["state"] == "alarm"
    with Diary(tmp_path / "data") as diary:
        (entry,) = diary.entries()
    assert (entry.is_open, entry.interrupted) == (False, True)
    assert ictalog.read(entry.clip).duration_s >= max(alarm["t_s"], entry.clip_onset_s + entry.duration_s) - 3


@pytest.mark.parametrize("disk", ["full", "read-only", "read-only and new"])
def test_the_alarm_sounds_on_a_bad_disk(tmp_path, night, disk):
    data = tmp_path / "card" / "data"
    data.parent.mkdir()
    if "new" not in disk:
        Diary(data).close()
    for path in (*data.parent.rglob("*"), data.parent) if "read-only" in disk else ():
        path.chmod(0o500)
    program = ["prlimit", "--fsize=0", *ICTALOG] if disk == "full" else [*UNPRIVILEGED, *ICTALOG]
    done = run("monitor", f"replay:{night}", "--speed", 0, "--data", data, "--listen", "127.0.0.1:0", program=program)
    assert (done.returncode, done.stdout.count("ALARM")) == (0, 1)
    assert "diary is not being saved" in done.stderr
    assert "Traceback" not in done.stderr
    assert run_json("log", "--data", data, program=program) == []


def test_a_saved_headset_is_waited_for_in_a_fault(tmp_path):
    assert "ictalog setup" in invoke("monitor").stderr
    save_settings(Settings(headset=HeadsetSettings(source=f"cyton:{tmp_path}/tty")))
    with started("monitor", "--listen", "off") as monitor:
        assert "does not exist" in states_until(monitor, "fault")[-1]["reason"]
        assert "already using" in invoke("monitor").stderr
        with PtyRig(CytonEmulator(simulation.background(CYTON, 250, 60)), tmp_path / "tty", speed=10):
            states_until(monitor, "ok")
            monitor.terminate()
            assert monitor.wait() == 0


def test_mark_and_alarm_reach_a_running_monitor_in_a_deep_folder(tmp_path):
    home = Home(tmp_path / ("deep" * 40))
    data = ("--data", home.data_dir)
    with home.monitor, closing(Listener(home.monitor, home.data_dir)):
        home.rest(80)
        assert "no seizure pattern was detected; Jerked." in invoke("mark", "--note", "Jerked.", *data).stdout
        assert "ALARM: This is a test" in invoke("alarm", "test", *data).stdout
        assert '"sound": "alarm"' in invoke("alarm", "--json", *data).stdout
        assert invoke("alarm", "acknowledge", *data).stdout.startswith("OK")
        assert "Faults are silenced" in invoke("alarm", "pause", "--minutes", 5, "--only-faults", *data).stdout
        assert home.status.pause.left_s == 300
        assert invoke("alarm", "standby", *data).stdout.startswith("STANDBY")
        assert "no alarm now" in invoke("alarm", "false", *data).stderr
        assert invoke("alarm", "resume", *data).stdout.startswith("OK")
    assert "No monitor is running" in invoke("alarm", *data).stderr


def test_a_mark_with_no_monitor_is_not_watched(tmp_path):
    assert "not watched" in invoke("mark").stdout
    assert '"kind": "marked"' in invoke("log", "--json").stdout


def test_the_personal_model_is_used_unless_another_is_named_or_it_is_damaged(tmp_path):
    def chosen(flag=None, saved="default"):
        model, notices = choose_model(flag, DetectionSettings(model=saved), tmp_path)
        return model.folder.path.name, " ".join(notice.text for notice in notices)

    assert chosen() == ("default", "")
    for name in ("personal-model", "other"):
        shutil.copytree(SHIPPED / "default", tmp_path / name)
    assert chosen() == ("personal-model", "The wearer's personal model is in use.")
    assert chosen(flag="default") == ("default", "")
    assert chosen(saved=str(tmp_path / "other")) == ("other", "")
    (tmp_path / "personal-model/model.onnx").write_bytes(b"damaged")
    name, said = chosen()
    assert name == "default"
    assert "default model is in use instead" in said
    with pytest.raises(IctalogError, match="checksum"):
        chosen(flag=str(tmp_path / "personal-model"))


def test_a_data_folder_that_is_a_file_is_refused(night):
    assert "is a file" in invoke("monitor", f"replay:{night}", "--data", night / "data").stderr


def test_the_demo_alarms_and_shows_the_page():
    command = [*ICTALOG, "demo", "--speed", "15", "--duration", "200", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as demo:
        try:
            states_until(demo, "alarm")
            link = next(line for line in demo.stderr if "http://" in line).split()[-1]
            opener = build_opener(ProxyHandler({}), HTTPCookieProcessor())
            with opener.open(link) as page:
                assert b"ictalog" in page.read()
        finally:
            demo.terminate()
        assert demo.wait() == 0
