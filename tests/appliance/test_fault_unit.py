"""The real script, against a systemctl that tells a story, one line for each time that it is asked."""

import subprocess
import sys

import pytest

from ictalog.appliance.units import FAULT_SCRIPT, system_files
from ictalog.settings import Settings, save_settings
from ictalog.settings.reading import changed
from ictalog.system import fault_outputs
from support.household import inbox

BOOT = ["activating 0"] * 20 + ["active 0"] * 5


@pytest.fixture
def sounded_at(pi, tmp_path):
    def play(story, speaker="plughw:1", turn_s=1):
        (tmp_path / "story").write_text("\n".join(story) + "\n")
        pi.write(FAULT_SCRIPT, system_files(Settings(), pi.machine)[FAULT_SCRIPT])
        pi.command(
            "systemctl",
            'read -r state count <&3 || { kill "$WATCHER"; exit; }\n'
            '[ "$state" = silent ] || printf "NRestarts=%s\\nActiveState=%s\\n" "$count" "$state"',
        )
        (uptime := tmp_path / "uptime").write_text("100\n")
        pi.command("cut", f'read -r s < "{uptime}"; echo $((s + {turn_s})) > "{uptime}"; echo "$s"')
        for name in ("sleep", "pinctrl", "speaker-test", "message"):
            if not (pi.bin / name).exists():
                pi.command(name)
        start = f'export WATCHER=$$; exec /bin/sh "$0" message 3< {tmp_path}/story'
        outputs = {"sound": {"device": speaker}, "gpio": {"buzzer_pin": 17, "lamp_pin": 27}}
        if speaker:
            fault_outputs.save(changed(Settings(), outputs), tmp_path / "outputs")
        env = {"PATH": str(pi.bin), fault_outputs.VARIABLE: str(tmp_path / "outputs")}
        done = subprocess.run(["/bin/sh", "-c", start, pi.machine.path(FAULT_SCRIPT)], env=env, capture_output=True)
        assert done.stderr == b""
        turns = "\n".join(pi.commands()).split("systemctl show")[1:]
        return [turn for turn, commands in enumerate(turns) if "pinctrl set 17 op dh" in commands]

    return play


def test_a_slow_boot_single_restarts_and_a_planned_stop_are_silent(sounded_at, pi):
    story = [*BOOT, *["activating 1"] * 5, *["active 1"] * 121, "activating 2", "deactivating 2", *["inactive 2"] * 50]
    assert sounded_at(story) == []
    assert not pi.commands("speaker-test") + pi.commands("message")


def test_a_crash_loop_sounds_between_attempts_and_sends_one_message(sounded_at, pi):
    story = ["active 0", "activating 1", "active 1", "activating 2", "active 2", "activating 3", "active 3", "active 3"]
    assert sounded_at(story) == [3, 5]
    assert pi.commands("speaker-test") == ["speaker-test -D plughw:1 -t sine -f 440 -l 1"] * 2
    assert pi.commands("pinctrl")[-2:] == ["pinctrl set 17 op dl", "pinctrl set 27 op dl"]
    assert len(pi.commands("message")) == 1


def test_without_its_file_of_outputs_it_uses_the_default_speaker(sounded_at, pi):
    sounded_at(["active 0", "activating 2"], speaker=None)
    assert pi.commands("speaker-test") == ["speaker-test -D default -t sine -f 440 -l 1"]


@pytest.mark.parametrize("state", ["activating", "failed", "silent"])
def test_staying_down_sounds_and_a_failed_message_is_tried_again(sounded_at, pi, state):
    pi.command("message", "exit 1")
    pi.command("speaker-test", '[ "$2" = default ]')
    assert sounded_at([f"{state} 0"] * 60) == list(range(44, 60))
    assert len(pi.commands("speaker-test -D default")) == 16
    assert len(pi.commands("message")) > 1


@pytest.mark.parametrize(("turn_s", "first"), [(11, 4), (0, 44)], ids=["slow turns", "a stuck clock"])
def test_time_down_is_counted_in_seconds(sounded_at, turn_s, first):
    assert sounded_at(["silent 0"] * 50, turn_s=turn_s)[0] == first


def test_the_message_arrives_or_asks_to_be_tried_again(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    send = [sys.executable, "-m", "ictalog.appliance.fault_message"]
    with inbox() as (address, posted):
        save_settings(changed(Settings(), {"notify": {"urls": [f"json://{address}"]}}))
        assert subprocess.run(send).returncode == 0
    assert "nobody is being watched" in posted[0]["message"]
    assert subprocess.run(send).returncode == 1
