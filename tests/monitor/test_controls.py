"""What the page can ask of a running monitor, beyond answering it."""

import json
import shutil
import socket
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

import ictalog
from ictalog import simulation
from ictalog.clock import Trust
from ictalog.errors import IctalogError
from ictalog.inference.folder import SHIPPED
from ictalog.monitor.remote import ask
from ictalog.settings import AlarmSettings, DetectionSettings, Settings, SoundSettings
from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from support.absences import with_absence
from support.cli import started, states_until
from support.headsets import wait_for
from support.home import EVENING, LABELS, RATE_HZ, FakeClock
from support.household import Phone, free_address


def apply(home, settings, until):
    home.monitor.apply_settings(settings)
    wait_for(lambda: home.monitor.turn() or until())


def test_new_limits_apply_to_the_seizure_that_is_going_on(home):
    home.seize(25)
    home.monitor.apply_settings(Settings(alarm=AlarmSettings(long_seizure_s=15, emergency_instructions="Ring Ana.")))
    assert (home.status.sound, home.status.instructions) == ("emergency", "Ring Ana.")


def test_a_new_sensitivity_leaves_no_second_unwatched_and_rings_nothing_twice(home):
    rest = home.reach_alarm()
    home.monitor.acknowledge()
    last, count = home.monitor.seconds()[-1].number, home.status.alarm_count
    apply(home, Settings(detection=DetectionSettings(sensitivity="high")), lambda: home.status.sensitivity == "high")
    home.play(rest[:, : 10 * RATE_HZ])
    assert [second.score > 0.1 for second in home.monitor.seconds(last)] == [True] * 10
    assert (home.status.alarm_count, home.status.sound) == (count, "none")
    home.recover()
    home.reach_alarm()
    assert [entry.sensitivity for entry in home.entries()] == ["normal", "high"]


def test_a_personal_model_is_taken_up_and_let_go(home):
    personal = shutil.copytree(SHIPPED / "default", home.data_dir / "personal-model")
    (manifest,) = personal.glob("*.json")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"name": "personal"}))
    apply(home, Settings(), lambda: home.status.model == "personal")
    assert "personal model is in use" in home.notice("model")
    home.rest(5)
    shutil.rmtree(personal)
    apply(home, Settings(), lambda: home.status.model == "default")
    home.rest(5)
    assert (home.states, home.notice("model")) == (["starting", "ok"], "")


def test_with_nothing_to_ring_the_state_stays_ok_and_says_so(make_home):
    home = make_home(Settings(sound=SoundSettings(enabled=False)), outputs=None)
    assert (home.status.state, home.status.cannot_ring) == ("ok", True)


def test_only_a_planned_stop_is_told_to_the_outputs(home):
    first = home.output
    home.restart(crash=True)
    home.monitor.close()
    assert (first.shown[-1].stopped, home.output.shown[-1].stopped) == (False, True)


def test_a_test_alarm_can_wait_and_be_called_off(home):
    home.monitor.test_alarm(30)
    home.rest(29)
    assert (home.status.sound, home.status.test_in_s) == ("none", 1)
    home.rest(1)
    assert (home.status.sound, home.status.is_test, home.status.test_in_s) == ("alarm", True, None)
    home.monitor.acknowledge()
    home.monitor.test_alarm(5)
    home.monitor.resume()
    home.rest(6)
    assert home.status.sound == "none"
    with pytest.raises(IctalogError, match="up to 5 minutes"):
        home.monitor.test_alarm(301)


@pytest.mark.parametrize("is_right", [True, False])
def test_a_time_that_is_hard_to_believe_waits_for_the_carer(home, is_right):
    home.monitor.close()
    home.clock = FakeClock(EVENING, Trust.DOUBTFUL, boot="second")
    home.start()
    home.monitor.set_time(EVENING + timedelta(days=365))
    assert home.status.clock_doubtful
    home.rest(10)
    assert home.status.time_question.offered == EVENING + timedelta(days=365, seconds=10)
    home.monitor.confirm_time(is_right)
    home.monitor.set_time(EVENING + timedelta(days=365, seconds=10))
    assert (home.status.time_question, home.status.clock_doubtful) == (None, not is_right)


def test_bedtime_and_a_pause_are_in_the_familys_zone(make_home):
    family = replace(Settings().family, time_zone="Africa/Nairobi")
    home = make_home(Settings(family=family, alarm=AlarmSettings(bedtime=EVENING.replace(hour=23, minute=1).time())))
    home.monitor.pause(600)
    assert "until 23:10" in home.status.pause.text
    home.monitor.standby()
    home.silence(50, step_s=10)
    assert home.notice("bedtime")


@pytest.mark.parametrize("on_bursts", [False, True])
def test_bursts_are_counted_the_clearest_is_kept_and_they_ring_only_if_asked(make_home, on_bursts):
    # A low sensitivity keeps them from being seizure patterns as well.
    home = make_home(Settings(alarm=AlarmSettings(on_bursts=on_bursts), detection=DetectionSettings(sensitivity="low")))
    for _ in range(2):
        home.play(with_absence(home.background(40), LABELS, RATE_HZ, 10, 4))
    assert ("spike-wave" in home.status.reason, home.status.sound == "alarm") == (on_bursts, on_bursts)
    home.monitor.close()
    with home.diary() as diary:
        (hour,) = diary.burst_hours(EVENING - timedelta(hours=1), EVENING + timedelta(hours=1))
        (clip,) = diary.kept("burst")
        assert diary.entries() == []
    assert (hour.count, hour.searched_s) == (2, pytest.approx(97, abs=5))
    assert ictalog.read(clip.path).duration_s == pytest.approx(clip.burst.duration_s + 10, abs=1)


class VisitRecorder:
    def __init__(self):
        self.blocks, self.seizures, self.endings = [], {}, 0

    def samples(self, info, block):
        self.blocks.append(block.uv)

    def seizure(self, onset, duration_s):
        self.seizures[onset] = duration_s

    def ended(self):
        self.endings += 1


def test_a_visits_seizure_sounds_and_nothing_of_the_visit_is_the_wearers(make_home):
    home, recorder = make_home(rest_s=60), VisitRecorder()
    home.monitor.begin_visit(recorder)
    with pytest.raises(IctalogError, match="cannot begin"):
        home.monitor.begin_visit(VisitRecorder())
    home.rest(1)
    home.monitor.flush()
    baseline, sent = (home.data_dir / "baseline.bin").read_bytes(), home.background(60)
    home.play(sent)
    assert (home.status.state, home.status.visit.left_s) == ("standby", 3539)
    assert np.array_equal(np.hstack(recorder.blocks[1:]), sent)
    home.reach_alarm()
    assert (home.status.sound, home.status.entry_id) == ("alarm", None)
    home.monitor.acknowledge()
    home.recover()
    home.monitor.end_visit()
    home.rest(40)
    home.flat(15)
    home.monitor.close()
    ((onset, duration_s),) = recorder.seizures.items()
    assert ((onset - EVENING).total_seconds(), duration_s > 5, recorder.endings) == (pytest.approx(121, abs=8), True, 1)
    assert (home.data_dir / "baseline.bin").read_bytes() == baseline
    with home.diary() as diary:
        assert (diary.entries(), diary.clips.where("true")) == ([], [])
        assert diary.coverage(EVENING, home.clock.now()).watched_s < 61


def test_a_forgotten_visit_ends_and_the_wearer_is_watched_again(home):
    recorder = VisitRecorder()
    home.monitor.begin_visit(recorder)
    home.silence(3600, step_s=60)
    assert (home.status.visit, recorder.endings, home.sounds) == (None, 1, {"none"})
    home.rest(45)
    home.reach_alarm()
    assert len(home.entries()) == 1


def test_a_home_that_has_been_watched_is_not_quiet_without_its_headset(home):
    home.restart()
    home.monitor.set_needs_headset(True)
    home.silence(25)
    assert (home.status.sound, home.status.needs_headset) == ("fault", True)


def is_listening(address):
    host, port = address.split(":")
    with socket.socket() as probe:
        return probe.connect_ex((host, int(port))) == 0


def test_it_serves_the_page_until_a_headset_is_chosen_and_then_follows_each_choice(tmp_path):
    listen, data_dir = free_address(), Settings().data_dir
    boards = [CytonEmulator(simulation.background(LABELS, 250, 60)) for _ in range(2)]
    with started("monitor", "--listen", listen) as monitor:
        assert "No headset has been chosen" in states_until(monitor, "standby")[-1]["reason"]
        wait_for(lambda: is_listening(listen))
        phone = Phone(data_dir, listen)
        assert ask(data_dir, "status")["needs_headset"]
        for number, board in enumerate(boards):
            with PtyRig(board, tmp_path / f"tty{number}", speed=20) as rig:
                phone.change_settings({"headset": {"source": f"cyton:{rig.port}"}})
                wait_for(lambda board=board: board.streaming)
                wait_for(lambda: phone.news()["seconds"] and ask(data_dir, "status")["state"] == "ok")
        assert not ask(data_dir, "status")["needs_headset"]
