import subprocess
import sys
from contextlib import closing
from dataclasses import replace

from ictalog.monitor.outputs import Outputs, messages
from ictalog.monitor.status import Sound
from ictalog.settings import GpioSettings, NotifySettings, Settings, SoundSettings
from support.headsets import wait_for
from support.outputs import ALARM, FAULT, OK, complaints

SILENT = SoundSettings(enabled=False)


def test_with_no_player_it_can_ring_only_with_a_buzzer(players, pins):
    with closing(Outputs(Settings())) as outputs:
        wait_for(lambda: not outputs.can_ring())
        assert "Only a phone" in complaints(outputs)
        assert "alsa" not in complaints(outputs)
        outputs.show(ALARM)
        outputs.follow(Settings(gpio=GpioSettings(buzzer_pin=17)))
        wait_for(outputs.can_ring)
        wait_for(lambda: [state.state for state in pins.pin(17).states].count(True) >= 2)
        assert "Only a phone" not in complaints(outputs)


def test_changed_settings_take_over_the_pins_and_keep_waiting_messages(pins, server, monkeypatch):
    monkeypatch.setattr(messages, "RETRY_S", (0.01,))
    server.code = 503
    before = Settings(
        sound=SILENT, gpio=GpioSettings(buzzer_pin=17), notify=NotifySettings(urls=(f"json://{server.place}",))
    )
    with closing(Outputs(before)) as outputs:
        outputs.show(FAULT)
        outputs.show(replace(ALARM, sound=Sound.NONE))
        outputs.follow(replace(before, gpio=GpioSettings(buzzer_pin=17, lamp_pin=27)))
        wait_for(lambda: pins.pin(27).function == "output" and pins.pin(27).state)
        assert outputs.can_ring()
        server.code = 200
        wait_for(server.taken)
    assert [message["title"] for message in server.taken()] == ["ictalog: FAULT, not watching"]


def test_a_planned_stop_tells_that_nobody_is_watched_before_it_closes(server):
    with closing(Outputs(Settings(sound=SILENT, notify=NotifySettings(urls=(f"json://{server.place}",))))) as outputs:
        outputs.show(replace(OK, stopped=True))
    (message,) = server.taken()
    assert "Nobody is being watched" in message["message"]


def test_the_heartbeat_beats_with_the_loop_and_its_failure_is_shown(make_home, server):
    settings = Settings(sound=SILENT, notify=NotifySettings(heartbeat_url=f"http://me:pw@{server.place}/"))
    home = make_home(settings, outputs=None, rest_s=59)
    wait_for(lambda: server.heard)
    assert server.heard == [(200, "Basic bWU6cHc=")]
    server.code = 500
    home.rest(1)
    wait_for(lambda: home.silence(0.5, 0.5) or home.notice("heartbeat"))


def test_an_output_that_raises_silences_no_other(make_home):
    class Broken:
        show = notices = close = None

    home = make_home(outputs=[Broken()])
    home.reach_alarm()
    assert home.output.shown[-1].sound == "alarm"
    assert "Broken" in home.notice("output")


def test_outputs_and_the_diary_need_no_numpy():
    modules = "ictalog.monitor.outputs, ictalog.monitor.remote, ictalog.diary.export"
    subprocess.run([sys.executable, "-c", f"import sys, {modules}; sys.exit('numpy' in sys.modules)"], check=True)
